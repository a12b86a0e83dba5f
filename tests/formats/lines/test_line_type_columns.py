from fractions import Fraction

import pandas as pd
import pytest
from table_files import CSV, HEADER, ROWS, hints, is_the_line, refusal, saved, workbook

from linebalance import Line, balance, read_line
from linebalance.formats.documents.syntax import write_document

STAFF = "Task,Description,Ann,Bo,Cy,Pred\n1,Cut,4,6,-,\n2,Sew,,5,x,1\n3,Box,2,Inf,3,2\n"
SETUPS = {("1", "2", 2), ("2", "1", Fraction(1, 2)), ("4", "5", 3)}
MATRIX = [["From/To", 1, 2, 5], [1, "-", 2, ""], [2, 0.5, "x", 0], [4, "", "", 3]]


def column(tmp_path, header, *cells, **options):
    rows = "".join(f"{number};{number};{cell}\n" for number, cell in enumerate(cells, 1))
    return read_line(saved(tmp_path, f"task;time (s);{header}\n{rows}"), **options)


def test_machines(tmp_path):
    line = column(tmp_path, "M/C type", "SNLS", "ｓｎｌｓ. ", "Manual", "-", "", "4T  overlock")
    assert [task.machine for task in line.tasks] == ["SNLS", "SNLS", "", "", "", "4T overlock"]
    assert [task.machine for task in column(tmp_path, "Machine", 101, 102).tasks] == ["101", "102"]
    assert "#N/A" in refusal(column, tmp_path, "Machine", "saw", "#N/A")


def test_deviations(tmp_path):
    assert [task.sd for task in column(tmp_path, "Std dev (s)", "1,5", "").tasks] == [1.5, None]
    assert column(tmp_path, "σ (min)", "0,5").tasks[0].sd == 30
    assert column(tmp_path, "Variance", 4).tasks[0].spread == 4
    for header, cell in (("Variance", -2), ("SD %", 10), ("SD", "high")):
        line = column(tmp_path, header, cell)
        assert (line.tasks[0].spread, len(line.warnings)) == (0, 1)
    assert "negative" in refusal(column, tmp_path, "Spread", -2, columns="sd=Spread")


@pytest.mark.parametrize("role", ["together", "apart"])
def test_groups_by_label_or_by_task(tmp_path, role):
    def groups(header, *cells):
        line = column(tmp_path, header, *cells)
        return [",".join(group) for group in getattr(line, role)], len(line.warnings)

    assert groups(role, "a", "A, b", "", "b") == (["1,2", "2,4"], 0)
    assert groups(f"{role} group", 1, "", 1, 1) == (["1,3,4"], 0)
    assert groups(role, "", "", "1, 2", "") == (["3,1", "3,2"], 0)
    assert groups(role, "a", "a", "b") == (["1,2"], 1)
    assert groups(role, "", "", 1, 1) == (["3,4"], 1)
    labels, tasks = hints(column(tmp_path, role, "", "", 1, 1).warnings[0])
    assert column(tmp_path, role, "", "", 1, 1, **labels).warnings == ()
    assert len(getattr(column(tmp_path, role, "", "", 1, 1, **tasks), role)) == 2


@pytest.mark.parametrize("workers", ["Ann,Bo,Cy", ["Ann", "Bo", "Cy"], "C..E", "Ann..Cy", "all"])
@pytest.mark.parametrize("headers", ["Ann,Bo,Cy", "Time Ann (s),Time Bo (s),Time Cy (s)"])
def test_a_time_column_per_worker(tmp_path, workers, headers):
    line = read_line(saved(tmp_path, STAFF.replace("Ann,Bo,Cy", headers)), workers=workers)
    assert line.workers == ("Ann", "Bo", "Cy")
    times = [task.worker_times for task in line.tasks]
    assert times == [{"Ann": 4, "Bo": 6}, {"Bo": 5}, {"Ann": 2, "Cy": 3}]


def test_unknown_workers_and_tasks_that_nobody_can_do(tmp_path):
    path = saved(tmp_path, STAFF)
    assert "unknown worker Di; the table has times for Ann" in refusal(
        read_line, path, workers="Ann,Di"
    )
    assert "line 3: nobody can do task 2" in refusal(read_line, path, workers="ann,cy")
    last = saved(tmp_path, "task,ann,bo\n1,4,5\n2,3,3\n3,-,\n")
    assert "nobody can do task 3" in refusal(read_line, last, workers="all")


def test_a_plain_time_holds_for_all_workers():
    frame = pd.DataFrame({"task": [1, 2], "time": [3, None], "ann": [None, 4], "bo": [None, None]})
    first, second = Line.from_frame(frame, workers=["ann", "bo"]).tasks
    assert (first.time_by("bo"), second.time_by("ann"), second.time_by("bo")) == (3, 4, None)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,time\n1,2,2\n2,1,0.5\n4,5,3\n1,3,0\n",
        "Setup time;To task;From task\n2;2;1\n0,5;1;2\n3;5;4\n",
        "1 2 2\n2 1 0.5\n4 5 3\n",
        "".join(",".join(map(str, row)) + "\n" for row in MATRIX),
        "Changeovers\n,1,2,3,4,5\n1,0,2,0,0,0\n2,0.5,0,0,0,0\n3,0,0,0,0,0\n4,0,0,0,0,3\n5,,,,,\n",
        "To \\ From,1,2,4\n1,,0.5,\n2,2,,\n5,,,3\n",
    ],
)
def test_setups_as_a_list_or_a_matrix(tmp_path, text):
    line, path = saved(tmp_path, CSV), saved(tmp_path, text, "setups.csv")
    assert set(read_line(line, setups=path).setups) == SETUPS
    assert set(read_line(line, backward_setups=path).backward_setups) == SETUPS


def test_setups_on_sheets_are_never_arcs(tmp_path):
    back = [["From", "To", "Time"], [5, 1, 4]]
    path = workbook(tmp_path, {"Setups": MATRIX, "T": [HEADER, *ROWS], "Back setups": back})
    for forward, backward in (("setups", "Back setups"), (path, path)):
        line = read_line(path, setups=forward, backward_setups=backward)
        assert is_the_line(line)
        assert (set(line.setups), line.backward_setups, line.warnings) == (
            SETUPS,
            (("5", "1", 4),),
            (),
        )
    unused = read_line(path)
    assert is_the_line(unused)
    assert set(read_line(path, **hints(unused.warnings[0])[0]).setups) == SETUPS
    assert read_line(path, **hints(unused.warnings[1])[0]).backward_setups
    assert "the sheets are" in refusal(read_line, path, setups="Nowhere")


def test_one_list_may_hold_both_kinds_in_another_unit(tmp_path):
    path = saved(tmp_path, "from,to,forward (min),backward (min)\n1,2,0.5,\n2,1,,1\n", "s.csv")
    line = column(tmp_path, "name", "a", "b", setups=path)
    assert (line.setups, line.backward_setups) == ((("1", "2", 30),), (("2", "1", 60),))


@pytest.mark.parametrize(
    ("text", "mention"),
    [
        ("from,to,time\n1,9,2\n", "line 2: a setup names the unknown task 9"),
        (",1,2,9\n1,0,1,1\n2,1,0,1\n", "line 1: a setup names the unknown task 9"),
        (",1,2\n1,0,1\n9,1,0\n", "line 3: a setup names the unknown task 9"),
        ("from,to,time\n1,2,2\n1,2,3\n", "twice"),
        ("from,to,time\n1,2,\n", "no time"),
        ("from,to,time\n1,2,-1\n", "negative"),
        ("1,2\n2,3\n", "found no setups"),
    ],
)
def test_bad_setups(tmp_path, text, mention):
    assert mention in refusal(
        read_line, saved(tmp_path, CSV), setups=saved(tmp_path, text, "s.csv")
    )


def test_a_line_keeps_its_own_columns(tmp_path):
    line = read_line(saved(tmp_path, "Op,Time,Tool,Tool,\n1,5,jig,a,x\n2,6,,b,\nTotal,11,,,\n"))
    assert list(line.own_columns) == ["Op", "Time", "Tool", "Tool (D)", "Column E"]
    assert line.own_columns["Tool"] == {"1": "jig", "2": ""}


@pytest.mark.parametrize("suffix", ["toml", "json"])
@pytest.mark.parametrize(
    "keys",
    [
        {
            "layout": "u",
            "max_operators": 2,
            "operators": 3,
            "machines_per_station": 1,
            "confidence": 0.95,
        },
        {"safety_factor": 1.5, "cycle_time": "360/19"},
        {"workers": ["ann", "bo b"]},
        {"setups": [[1, 2, 0.5]], "backward_setups": [[2, 1, 3]]},
        {"then": "moves", "max_moves": 0},
    ],
)
def test_a_problem_file_keeps_every_key(tmp_path, keys, suffix):
    time = {"worker_times": {"bo b": 1.5}} if "workers" in keys else {"time": 2}
    tasks = [{"id": 1, "time": 1, "machine": "saw", "sd": 0.5}, {"id": 2, "variance": 2, **time}]
    line = Line.from_dict({"tasks": tasks, **keys})
    write_document(line.to_dict(), tmp_path / f"line.{suffix}")
    assert read_line(tmp_path / f"line.{suffix}") == line


def test_goals_and_loads_for_a_table(tmp_path):
    text = "task,time A (s),time B (s),pred\n1,10,50,\n2,10,50,1\nDemand,45,15,\n"
    line = read_line(saved(tmp_path, text))
    for goal in ({"cycle_time": "1:00"}, {"rate": "60/h"}, {"available_time": "1h"}):
        average, each = (
            balance(line, **goal, model_load=way, method="rpw") for way in ("average", "each")
        )
        assert (average.cycle_time, average.stations, each.stations) == (60, 1, 2)
