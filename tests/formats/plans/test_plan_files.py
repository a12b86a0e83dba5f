import json

import openpyxl
import pandas as pd
import pytest
from table_files import CSV, as_assignment, refusal, saved

from linebalance import Line, balance, read_line
from linebalance.formats.plans.any_plan import as_sequence
from linebalance.formats.suites import SuiteRow, read_suite
from linebalance.formats.writing import write_result, write_table

AWKWARD = [
    *(
        "=1+1",
        "'=1+1",
        "007",
        "7",
        "7.0",
        "-a",
        "+b",
        "@c",
        "-",
        "---",
        "0",
        "1,2",
        "1e3",
        "a",
        "A",
    ),
    *("Total", "task", "none", "# x", 'q"q', '="x"', "two\nlines", "a;b;c;d", "装配", "<r>x</r>"),
    *("status", "assignment", "_x0041_", "http://example.org", "{=A1}", " padded ", "\tt"),
]
PLAN = {"1": 1, "2": 1, "3": 2, "4": 2, "5": 3}
SUFFIXES = ["csv", "tsv", "xlsx", "json"]


@pytest.fixture
def line(tmp_path):
    return read_line(saved(tmp_path, CSV))


@pytest.fixture(scope="module")
def awkward():
    tasks = [{"id": name, "name": name, "time": 1} for name in AWKWARD]
    return balance(Line.from_dict({"tasks": tasks}), cycle_time=4, method="lcr")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_written_result_reads_back_as_its_plan(tmp_path, awkward, suffix):
    write_result(awkward, tmp_path / f"result.{suffix}")
    write_table(awkward.to_frame(), tmp_path / f"table.{suffix}")
    for path in tmp_path.iterdir():
        assert as_assignment(path, awkward.line) == awkward.assignment


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_written_sequence_reads_back(tmp_path, suffix):
    models = [name for name in AWKWARD if name == name.strip()] * 2
    frame = pd.DataFrame({"position": range(1, len(models) + 1), "model": models})
    write_table(frame, tmp_path / f"order.{suffix}")
    assert as_sequence(tmp_path / f"order.{suffix}") == models


def test_no_cell_becomes_a_formula(tmp_path, awkward):
    write_result(awkward, tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Plan"]
    assert {(cell.data_type, cell.hyperlink) for cell in sheet["A"]} == {("s", None)}
    write_result(awkward, tmp_path / "plan.csv")
    cells = pd.read_csv(tmp_path / "plan.csv", dtype=str)["task"]
    assert not cells.str.match(r"\s*[=+@-]").any()


def test_gaps_are_written_as_empty(tmp_path):
    frame = pd.DataFrame({"a": [1.0, None], "b": pd.array([None, 2], "Int64"), "c": [True, False]})
    write_table(frame, tmp_path / "t.json")
    write_table(frame, tmp_path / "t.csv")
    assert json.loads((tmp_path / "t.json").read_text())[1] == {"a": None, "b": 2, "c": False}
    assert (tmp_path / "t.csv").read_text().split() == ["a,b,c", "1,,True", ",2,False"]
    assert ".xlsx" in refusal(write_table, frame, tmp_path / "t.doc")
    assert "no folder" in refusal(write_table, frame, tmp_path / "absent" / "t.csv")


@pytest.mark.parametrize(
    "plan",
    [
        {1: 1, 2: 1.0, 3: "2", 4: 2, 5: 3},
        {"format": 1, "status": "feasible", "assignment": PLAN},
        [1, 1, 2, 2, 3],
        [[1, 2], ["3", "4"], (5,)],
        {1: [1, 2], 3: [5], 2: [3, 4]},
        pd.Series(PLAN),
        pd.DataFrame({"Station": PLAN.values(), "Task": PLAN.keys()}),
        pd.DataFrame({"station": PLAN}),
    ],
)
def test_plans_from_python(line, plan):
    assert as_assignment(plan, line) == PLAN


@pytest.mark.parametrize(
    "text",
    [
        "1,1\n2,1\n3,2\n4,2\n5,3\n",
        "Plan\nNr.;Vorgang;Arbeitsplatz\n1;5;AP3\n2;4;AP2\n3;3;AP2\n4;2;AP1\n5;1;AP1\n",
        'Station,Tasks,Station time\n1,"1, 2",12.5\n2,3 4,13\n3,5,2.25\nTotal,,27.75\n',
        "工位,工序\n1,1、2\n2,3、4\n3,5\n",
    ],
)
def test_plans_from_tables(tmp_path, line, text):
    assert as_assignment(saved(tmp_path, text, "plan.csv"), line) == PLAN


def test_unknown_and_missing_tasks_are_left_to_the_checker(tmp_path, line):
    path = saved(tmp_path, "task,station\n1,0\n2,\nnine,2\n", "plan.csv")
    assert as_assignment(path, line) == {"1": 0, "nine": 2}


def test_bad_plans(tmp_path, line):
    def table(text):
        return refusal(as_assignment, saved(tmp_path, text, "plan.csv"), line)

    assert "line 3: the plan gives task 1 twice" in table("task,station\n1,1\n1,2\n")
    assert "line 3" in table("task,station\n1,1\n2,1.5\n")
    assert "task and station" in table(CSV)
    assert "infeasible" in refusal(
        as_assignment, {"status": "infeasible", "assignment": None}, line
    )
    assert "newer" in refusal(as_assignment, {"format": 2, "assignment": PLAN}, line)
    assert "2 stations for 5 tasks" in refusal(as_assignment, [1, 2], line)
    assert "not int" in refusal(as_assignment, 3, line)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "A\nB\nA\n"),
        ("a.txt", "A B A"),
        ("a.csv", "A,B,A\n"),
        ("a.csv", "Modell\nA\nB\nA\n"),
        ("a.csv", "position,model\n3,A\n1,A\n2,B\n2,B\n"),
        ("a.json", '["A", "B", "A"]'),
        ("a.json", '{"status": "optimal", "sequence": ["A", "B", "A"]}'),
    ],
)
def test_sequences(tmp_path, name, text):
    assert as_sequence(saved(tmp_path, text, name)) == ["A", "B", "A"]


def test_a_suite_file(tmp_path):
    (tmp_path / "sub").mkdir()
    path = saved(tmp_path / "sub", CSV, "a.csv")
    text = "File;Cycle time;Stations;LB;UB\nsub\\a.csv;9,5;;3;4\nsub/a.csv;;2;;\n"
    assert read_suite(saved(tmp_path, text, "suite.csv")) == [
        SuiteRow("sub\\a.csv", path, 9.5, None, 3, 4),
        SuiteRow("sub/a.csv", path, None, 2, None, None),
    ]
    frame = pd.DataFrame({"file": [path], "stations": [2.0], "lower": [None]})
    assert read_suite(frame) == [SuiteRow(str(path), path, stations=2)]
    for row, cause in [("b.csv,,", "no file"), ("sub/a.csv,2.5,", "whole"), (",2,", "missing")]:
        message = refusal(read_suite, saved(tmp_path, f"file,stations,lower\n{row}", "bad.csv"))
        assert "line 2" in message
        assert cause in message
    typo = saved(tmp_path, "file,cycle_tme\nsub/a.csv,9", "bad.csv")
    assert "is it cycle_time" in refusal(read_suite, typo)


def test_a_suite_folder(tmp_path):
    assert "no " in refusal(read_suite, tmp_path)
    for name in ("n10.alb", "n2.IN2", "README.md", ".hidden.csv", "~$open.xlsx"):
        saved(tmp_path, "x", name)
    saved(tmp_path, "file,method,seed\n", "runs.csv")
    assert [row.file for row in read_suite(tmp_path)] == ["n2.IN2", "n10.alb"]
