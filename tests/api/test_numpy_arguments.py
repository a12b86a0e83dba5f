import json

import numpy as np
import pandas as pd
import pytest

import linebalance as lb
from linebalance.milp import salbp2_model, solve_model

SETTINGS = {"seed": np.int32(3), "threads": np.uint8(1), "time_limit": np.float32(60)}


@pytest.fixture
def line(examples):
    return lb.read_line(examples / "instrument.toml")


def test_settings_reach_the_solver(line):
    assert lb.balance(line, method="textbook", **SETTINGS).objective == 54
    assert solve_model(salbp2_model(line), **SETTINGS).objective == 54


def test_a_checked_plan_is_plain_json(line):
    assert json.loads(json.dumps(lb.check(line, {"1": 1}, **SETTINGS).to_dict()))["seed"] == 3


def test_arrays_and_ranges_stand_for_lists():
    tasks = [
        {"id": np.int64(1), "time": np.float32(1.1), "stations": range(1, 3)},
        {"id": 2, "time": 2, "predecessors": np.array([1])},
    ]
    line = lb.Line.from_dict(
        {"tasks": tasks, "apart": np.array([[1, 2]]), "station_accepts": {1: np.array([1])}}
    )
    assert (line.apart, line.station_accepts) == ((("1", "2"),), {1: ("1",)})
    assert (line.tasks[0].stations, line.tasks[1].predecessors) == ((1, 2), ("1",))


def test_a_mix_keeps_the_digits_that_an_array_shows():
    model = {"id": np.int64(9), "demand": np.int64(1), "times": np.float32([1.1])}
    mix = lb.Mix.from_dict({"models": [model], "launch_interval": 1, "station_lengths": [2]})
    assert mix.to_dict()["models"] == [{"id": "9", "demand": 1, "times": [1.1]}]


def test_demands_may_be_a_series():
    frame = pd.DataFrame({"task": [1, 2], "A": [1, 2], "B": [2, 3]})
    assert lb.Line.from_frame(frame, models=pd.Series({"A": 1, "B": 2})).models == {"A": 1, "B": 2}
