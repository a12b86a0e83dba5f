"""Line types, second objectives and samples in a campaign."""

import json

import pytest
from campaigns import chain, chain_file
from command_line import run

from linebalance import InputError, Line, Task
from linebalance.benchmarks import bench, generate_mix
from linebalance.benchmarks.campaign.cases import load_cases
from linebalance.benchmarks.campaign.store import read_rows

pytestmark = pytest.mark.slow


@pytest.fixture
def suite(tmp_path):
    """A chain of 3, 7 and 4 with a cycle time of 7: three stations, or two as a U."""
    tasks = (Task("a", 3), Task("b", 7, ("a",)), Task("c", 4, ("b",)))
    (tmp_path / "line.json").write_text(json.dumps(Line(tasks, cycle_time=7).to_dict()))
    path = tmp_path / "suite.csv"
    path.write_text(
        "file,Layout,max_operators,operators,family\n"
        "line.json,straight,,,x\nline.json,,,,x\nline.json,straight,2,4,y\n"
    )
    return path


def test_pins_and_machine_costs_are_keys():
    line = Line((Task("a", 4, machine="press", current_station=1),), cycle_time=5)
    (case,) = load_cases(
        [line], {"pin": ["a"], "machine_costs": {"press": 0.5}, "minimize": "cost"}
    )
    assert case.key.keys == '{"machine_costs": {"press": 0.5}, "minimize": "cost", "pin": {"a": 1}}'
    assert case.columns()["problem"] != "salbp-1"


def test_keys_reach_the_runs_and_chunks_join_in_one_file(suite):
    out = suite.with_name("runs.csv")
    command = ("bench", suite, "--method", "auto", "--layout", "u", "--out", out)
    assert run(*command, "--every", 2, "--offset", 1).code == 0
    assert len(read_rows(out)) == 1
    assert "already holds 1 of the 3" in run(*command).err
    u, straight, shared = read_rows(out)
    assert [(r.objective, r.keys) for r in (u, straight)] == [(2, '{"layout": "u"}'), (3, "")]
    assert json.loads(u.plan_parts)["legs"]["c"] == "back"
    assert (shared.operators, shared.objective, shared.labels) == (4, 4, '{"family": "y"}')
    assert str(shared.problem_key) == "line.json (4 operators, max operators 2)"


def test_formulations_are_methods_and_second_objectives_are_recorded():
    methods = ["milp-step+no-windows", "milp", "rpw"]
    runs = bench(chain(3), methods, then="smooth", formulation="ritt-costa")
    assert runs.method.tolist() == methods and (runs.status == "optimal").all()
    assert runs.second_objective.tolist() == [125] * 3 and (runs.second == "smooth").all()
    assert runs.second_proven[0] and runs.second_bound[0] == 125
    with pytest.raises(InputError, match="none of the methods takes a formulation"):
        bench(chain(), "rpw", formulation="step")


def test_a_folder_holds_benchmark_files_under_any_name_but_not_its_notes(tmp_path):
    chain_file(tmp_path / "P4_10.txt")
    (tmp_path / "7").write_text("2\n3 4\nInf 2\n1 2\n-1 -1\n")
    for name in ("LICENSE", "notes.txt"):
        (tmp_path / name).write_text("Use these problems freely.\n")
    assert [case.file for case in load_cases(tmp_path, {})] == ["7", "P4_10.txt"]


def test_each_kind_of_problem_takes_its_own_keys():
    mix = generate_mix(units=6, models=3, stations=2)
    keys = {"then": "smooth", "whole_plan": True, "rate": "6/min", "layout": "straight"}
    line, mix = load_cases([chain().replace(unit="s", cycle_time=20), mix], keys)
    assert (line.keys, mix.keys) == ({"then": "smooth"}, {"whole_plan": True})
    assert line.parcel.problem.then == "smooth" and mix.parcel.problem.whole_plan
    assert line.goal.cycle_time == 10


@pytest.mark.parametrize(
    ("header", "cell", "keys", "message"),
    [
        ("max_operator", "2", {}, "is it max_operators"),
        ("layout", "v", {}, "layout must be"),
        ("whole_plan", "maybe", {}, "must be true or false"),
        ("note", "", {"whole_plan": True}, "whole_plan is for sequencing problems"),
        ("note", "", {"colour": "red"}, "a campaign takes no colour"),
    ],
)
def test_a_key_that_would_be_ignored_is_refused(tmp_path, header, cell, keys, message):
    chain_file(tmp_path / "a.alb")
    (tmp_path / "suite.csv").write_text(f"file,{header}\na.alb,{cell}\n")
    with pytest.raises(InputError, match=message):
        load_cases(tmp_path / "suite.csv", keys)


@pytest.mark.parametrize(
    ("flags", "message"),
    [("--every 0", "every must be"), ("--offset 3", "no problems from number 4 on")],
)
def test_an_empty_sample_is_refused(suite, flags, message):
    outcome = run("bench", suite, *flags.split())
    assert outcome.code == 2 and message in outcome.err
