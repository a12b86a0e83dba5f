"""`curve` with `between`: its table, its words and its files."""

import csv
import json

import pandas as pd
import pytest
from command_line import run

import linebalance as lb
from linebalance.benchmarks import curve
from linebalance.plots import plot

TASKS = [
    lb.Task(name, 2, attributes={"risk": risk}) for name, risk in zip("abc", (5, 3, 2), strict=True)
]
LINE = lb.Line(TASKS, cycle_time=6, unit="s", name="Trio", unordered=True)
BETWEEN = ("stations", "max:risk")


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "line.json").write_text(json.dumps(LINE.to_dict()))
    return path


def test_a_front_has_a_row_for_each_point_with_a_plan_that_check_takes():
    table = curve(LINE, between=BETWEEN, threads=1)
    assert table[[*BETWEEN, "proven"]].to_numpy().tolist() == [[1, 10, True], [2, 5, True]]
    assert table.attrs["complete"] is True
    for plan, risk in zip(table["plan"], table["max:risk"], strict=True):
        assert lb.check(LINE, plan, minimize="max:risk", time_limit=0).objective == risk
    assert plot(table[table["proven"]]).axes[0].get_ylabel() == "Largest risk at a station"


def test_the_calls_limits_replace_the_lines_own():
    assert curve(LINE, between=BETWEEN, cycle_time=4, threads=1)["stations"].tolist() == [2]
    table = curve(LINE, 2, between="Cycle-time, stations", layout="u", threads=1)
    assert table[["cycle_time", "stations"]].to_numpy().tolist() == [[4, 2], [6, 1]]
    assert table.attrs["terms"] == " within 2 stations on a U-line"
    assert all(set(plan) == {"assignment", "legs"} for plan in table["plan"])


def test_the_command_shows_and_saves_the_front(file, tmp_path):
    def saved(name, *more):
        flags = ["--between", ",".join(BETWEEN), "--threads", 1, "--out", tmp_path / name]
        return run("curve", file, *flags, *more)

    shown = saved("a.xlsx", "--report", tmp_path / "a.html").out
    assert "Trio: stations against largest risk at a station within a cycle time of 6 s" in shown
    for text in (shown, (tmp_path / "a.html").read_text("utf-8")):
        assert "Proven complete: 2 points." in text
    sheet = pd.read_excel(tmp_path / "a.xlsx", "Stations", engine="calamine")
    assert sheet["Point 1"].tolist() == [1, 1, 1]
    records = saved("a.json", "--json").json
    assert records == json.loads((tmp_path / "a.json").read_text()) and records[1]["complete"]
    saved("a.csv")
    rows = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert [json.loads(row["plan"]) for row in rows] == [row["plan"] for row in records]

    nothing = saved("a.csv", "--stations", 1, "--cycle-time", 4)
    assert nothing.code == 1 and "Infeasible" in nothing.out and "left as it is" in nothing.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--between", "stations"], "between takes two objectives"),
        (["--between", "stations,costs"], "did you mean cost?"),
        (["--between", "stations,max:rsk"], "did you mean max:risk?"),
        (["--between", "stations,idle", "--stations", "2-4"], "the most stations as one number"),
        (["--between", "stations,idle", "--moves"], "not both"),
        (["--minimize", "idle"], "--between"),
        (["--cycle-time", 5], "only with --between"),
    ],
)
def test_a_wrong_front_is_refused(file, flags, message):
    outcome = run("curve", file, *flags)
    assert outcome.code == 2 and message in outcome.err
