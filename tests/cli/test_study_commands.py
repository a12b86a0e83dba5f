import json

import pytest
from command_line import run

import linebalance as lb
from linebalance.benchmarks import generate_line, generate_mix

LCR = "task,station\n2,1\n5,1\n1,1\n4,1\n3,2\n6,2\n8,3\n10,3\n7,4\n9,4\n11,5\n12,5\n"


@pytest.fixture
def instrument(examples):
    return examples / "instrument.toml"


@pytest.fixture
def plan(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text(LCR)
    return path


def test_check_passes_a_valid_plan_and_gives_its_gap(instrument, plan, tmp_path):
    done = run("check", instrument, plan, "--out", tmp_path / "verdict.json")
    assert done.code == 0
    assert "cycle time is 60 and the optimum is 54, a gap of 10%" in done.out
    assert json.loads((tmp_path / "verdict.json").read_text())["valid"]


def test_check_fails_an_invalid_plan(instrument, plan):
    done = run("check", instrument, plan, "--cycle-time", "59")
    assert done.code == 1 and "station 1 has load 60, over the cycle time 59" in done.out
    assert run("check", instrument, plan, "--cycle-time", "59", "--json").json["valid"] is False


def test_check_takes_a_sequence(examples, tmp_path):
    path = tmp_path / "order.json"
    path.write_text(json.dumps(list("ABCAACBACAADD")))
    done = run("check", examples / "refrigerator.toml", path)
    assert done.code == 0 and "Utility time 630 s" in done.out and "proven best" in done.out


def test_a_table_of_models_takes_its_conveyor_from_the_options(tmp_path):
    table, order = tmp_path / "mix.csv", tmp_path / "order.csv"
    table.write_text("model,demand,station 1\nA,1,14\nB,1,6\n")
    order.write_text("model\nA\nB\n")
    conveyor = ["--launch-interval", 10, "--station-lengths", 12, "--boundaries", "closed"]
    assert run("check", table, order, *conveyor, "--json").json["utility_time"] == 2
    assert run("compare", table, *conveyor, "--method", "auto", "--json").json[0]["gap"] == 0


def test_compare_keeps_json_clean_of_what_a_heuristic_prints(instrument, tmp_path):
    path = tmp_path / "chatty_rule.py"
    path.write_text("print('hi')\ndef all_in_one(line):\n print('ho')\n return [1] * 12\n")
    done = run("compare", instrument, "--method", f"auto,{path}:all_in_one", "--json")
    assert [row["best"] for row in done.json] == [54, 240]


def test_compare_prints_the_bound_and_passes_parameters(instrument):
    done = run("compare", instrument, "--method", "lcr,auto")
    assert done.code == 0 and "Gaps are to the bound 54" in done.out
    wrong = run("compare", instrument, "--method", "ga-sa", "--param", "ga-sa.colour=1")
    assert wrong.code == 2 and "unknown parameter 'colour'" in wrong.err


def test_curve_marks_the_most_efficient(instrument):
    rows = run("curve", instrument, "--stations", "3-5,7").out.splitlines()
    assert [row.split()[:2] for row in rows if "most efficient" in row] == [["4", "61.2"]]
    assert run("curve", instrument, "--stations", "7-3").code == 2


def test_generate_writes_what_python_makes(tmp_path):
    run("generate", "--tasks", 30, "--restrictions", 0.4, "--out", tmp_path / "line.toml")
    assert lb.read_line(tmp_path / "line.toml") == generate_line(tasks=30, restrictions=0.4)
    assert lb.Mix.from_dict(run("generate", "--units", 9).json) == generate_mix(units=9)


def test_generate_fills_a_folder(tmp_path):
    assert run("generate", "--tasks", 5, "--count", 3, "--out", tmp_path / "suite").code == 0
    assert len({lb.read_line(path).name for path in (tmp_path / "suite").iterdir()}) == 3


def test_generate_refuses_options_of_the_other_kind():
    done = run("generate", "--units", 9, "--order-strength", 0.5)
    assert done.code == 2 and "--order-strength does not go with --units" in done.err


def test_reproduce_shows_one_paper_and_saves_it(tmp_path):
    done = run("reproduce", "lingo", "--out", tmp_path / "papers")
    assert done.code == 0 and done.out.index("As printed") < done.out.index("Like for like")
    assert (tmp_path / "papers" / "lingo.csv").is_file()
    assert len(list((tmp_path / "papers").glob("lingo-*.png"))) == 3
    assert run("reproduce", "nobody").code == 2


def test_reproduce_saves_one_table_under_a_files_name(tmp_path):
    assert run("reproduce", "lingo", "--out", tmp_path / "lingo.json").code == 0
    assert {row["paper"] for row in json.loads((tmp_path / "lingo.json").read_text())} == {"lingo"}


def test_check_says_when_the_plan_was_made_for_another_goal(instrument, tmp_path):
    saved = tmp_path / "seven.json"
    run("balance", instrument, "--stations", 7, "--out", saved)
    assert "made for 7 stations, and is checked for 5" in run("check", instrument, saved).out
    assert "made for" not in run("check", instrument, saved, "--stations", 7).out


def test_a_curve_has_a_report_and_bounds_however_short_the_time(instrument, tmp_path):
    page = tmp_path / "curve.html"
    rows = run("curve", instrument, "--time-limit", 0, "--json", "--report", page).json
    optima = [120, 82.2, 61.2, 54, 42, 42]
    assert all(42 <= row["bound"] <= best for row, best in zip(rows, optima, strict=True))
    assert "Station counts" in page.read_text("utf-8")
