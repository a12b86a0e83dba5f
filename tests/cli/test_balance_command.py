import io
import json
import sys

import pytest
from command_line import run

from linebalance.cli.app import main

QUICK = ("--method", "rpw")


@pytest.fixture
def instrument(examples):
    return examples / "instrument.toml"


@pytest.fixture
def problem(tmp_path):
    def write(tasks, **keys):
        path = tmp_path / "line.json"
        path.write_text(json.dumps({"tasks": tasks, **keys}))
        return path

    return write


def rows(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_a_proven_plan_says_so_and_names_its_authors(instrument):
    outcome = run("balance", instrument, "--method", "search")
    assert outcome.code == 0
    assert "12 tasks, 16 arcs" in outcome.out
    assert "5 stations, cycle time 54 s, efficiency 88.89%" in outcome.out
    assert "Proven best: a cycle time of 54 s." in outcome.out
    assert "plan found by" in outcome.out and "bound proved by" in outcome.out


def test_a_plan_with_a_gap_is_not_called_best(instrument):
    out = run("balance", instrument, "--method", "lcr", "--stations", 5).out
    assert "Valid, but not proven best" in out and "(gap " in out
    assert "Proven" not in out


def test_explain_prints_each_step(instrument):
    arguments = ("balance", instrument, "--method", "lcr", "--cycle-time", 60, "--explain")
    out = run(*arguments).out
    assert {"1 2, 1 2 24 36", "1 5, 1 5 18 18", "1 none fits - - 0"} <= set(rows(out))
    assert "smoothness index 35.446" in out
    assert run(*arguments, "--json").json["steps"][0]["chosen"] == "2"


def test_json_stands_alone_whatever_a_method_prints(instrument, tmp_path, monkeypatch):
    (tmp_path / "chatty.py").write_text(
        "def solve(line, **_):\n    print('thinking')\n    return {t.id: 1 for t in line.tasks}\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    outcome = run("balance", instrument, "--method", "chatty:solve", "--json")
    assert outcome.json["objective"] == 240
    assert "thinking" in outcome.err


def test_ctrl_c_prints_the_best_plan_so_far(instrument, tmp_path, monkeypatch):
    def interrupted(problem, run):
        raise KeyboardInterrupt

    start = tmp_path / "start.json"
    assert run("balance", instrument, *QUICK, "--out", start).code == 0
    monkeypatch.setattr("linebalance.heuristics.balancing.priority_rules.rpw", interrupted)
    outcome = run("balance", instrument, *QUICK, "--start", start)
    assert outcome.code == 0
    assert "stopped by Ctrl-C" in outcome.out and "plan found by start" in outcome.out


def test_smooth_says_whether_it_is_proven(instrument):
    out = run("balance", instrument, "--method", "search", "--smooth").out
    assert "smoothness index 17.452" in out and "Proven smoothest" in out


def test_an_infeasible_line_lists_its_conflict_and_exits_1(problem, tmp_path):
    tasks = [{"id": "a", "time": 2}, {"id": "b", "time": 2}]
    path = problem(tasks, stations=1, apart=[["a", "b"]])
    outcome = run("balance", path, "--method", "search", "--plot", tmp_path / "none.png")
    assert outcome.code == 1
    assert "Infeasible" in outcome.out and "These cannot all hold:\n  - " in outcome.out
    assert "no plan to draw" in outcome.err


def test_a_mix_is_sent_to_the_sequence_command(examples):
    outcome = run("balance", examples / "refrigerator.toml")
    assert outcome.code == 2 and "linebalance sequence" in outcome.err


def test_each_model_and_the_volume_get_a_bar(problem):
    tasks = [{"id": "a", "time": {"A": 12, "B": 4}, "volume": 3}]
    path = problem(tasks, cycle_time=10, models={"A": 1, "B": 1}, volume_limit=6)
    shown = rows(run("balance", path, *QUICK).out)
    assert f"1 Load {'█' * 16}{'░' * 4} 8 10 a" in shown
    assert f"Model A {'█' * 20}{'▓' * 4} 12 10" in shown
    assert f"Volume {'█' * 10}{'░' * 10} 3 6" in shown


@pytest.mark.parametrize(
    ("today", "expected"),
    [
        (
            "1,2,3",
            ["Stations 3 2", "Efficiency 66.67% 100%", "1 task to move: b (2 to 1)."],
        ),
        ("1,1,1", ["Cycle time 20 10", "- station 1 has load 20, over the cycle time 10"]),
        ("1,,2", ["Today's plan is incomplete:", "- task b has no station", "0 tasks to move."]),
    ],
)
def test_todays_plan_is_compared(tmp_path, today, expected):
    path = tmp_path / "line.csv"
    text = "task,time,predecessors,current station\na,5,,{}\nb,5,a,{}\nc,10,b,{}\n"
    path.write_text(text.format(*today.split(",")))
    assert set(expected) <= set(rows(run("balance", path, *QUICK, "--cycle-time", 10).out))


def test_names_are_neither_markup_nor_control_codes(problem):
    tasks = [{"id": "[/red]", "time": 1, "name": "[bold]:smile: \x1b[2J\x07"}]
    out = run("balance", problem(tasks, cycle_time=1, name="[link=x]\x9b"), *QUICK).out
    assert "[/red] [bold]:smile: \\x1b[2J\\x07" in out and "[link=x]\\x9b" in out
    assert not set(out) & set("\x1b\x07\x9b")


def test_an_ascii_terminal_gets_ascii(problem, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr(sys, "stdout", stream)
    path = problem([{"id": "装", "time": 1}], cycle_time=2)
    assert main(["balance", str(path), *QUICK]) == 0
    stream.seek(0)
    out = stream.read()
    assert "#" * 10 + "." * 10 in out and "\\u88c5" in out


def test_every_file_is_saved(instrument, tmp_path):
    names = {"--out": "a.csv", "--plot": "a.svg", "--report": "a.html", "--export-model": "a.lp"}
    flags = [part for flag, name in names.items() for part in (flag, tmp_path / name)]
    outcome = run("balance", instrument, *QUICK, *flags, "--json")
    assert outcome.json["stations"] == 5
    assert {path.name for path in tmp_path.iterdir() if path.stat().st_size} == {*names.values()}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--out", "plan.doc"], "ends in .csv, .tsv, .xlsx or .json"),
        (["--out", "line.json"], "would overwrite the input"),
        (["--out", "x" * 300 + ".csv"], "cannot write"),
        (["--report", "nowhere/page.html"], "there is no folder"),
        (["--plot", "a.jpg"], "ends in .png, .svg or .pdf"),
        (["--plot", "a.png", "--plot-kind", "pie"], "choose from loads, precedence"),
        (["--plot-kind", "loads"], "needs --plot"),
        (["--export-model", "a.txt"], "ends in .lp or .mps"),
        (["--param", "particles"], "--param takes names with values"),
        (["--param", "c1=1,c1=2"], "gives c1 twice"),
        (["--cycle-time", "soon"], "soon"),
    ],
)
def test_bad_options_are_refused_before_solving(problem, tmp_path, monkeypatch, flags, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("linebalance.balancing.solve.balance", None)
    outcome = run("balance", problem([{"id": "a", "time": 1}], stations=1), *flags)
    assert outcome.code == 2
    assert cause in outcome.err and outcome.err.count("\n") == 1


def test_a_volume_limit_without_volumes_is_remarked_on(instrument):
    assert "The volume limit has no effect" in run("balance", instrument, "--volume-limit", 3).out


def test_a_task_over_the_volume_limit_is_named(examples):
    done = run("balance", examples / "dashboard.toml", "--volume-limit", 299, "--json")
    (sentence,) = done.json["conflict"]
    assert sentence.endswith("8 alone needs 300")
