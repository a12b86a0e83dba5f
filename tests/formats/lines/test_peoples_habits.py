"""Habits of people's own files, each with the line that it means."""

import json

import pytest
from table_files import (
    ARCS,
    CSV,
    HEADER,
    ROWS,
    TIMES_ONLY,
    as_assignment,
    changed,
    hints,
    is_the_line,
    refusal,
    saved,
    shape,
    workbook,
)

from linebalance import read_line, read_mix

PAIRS = sorted(ARCS)
SHEET = [row[:2] for row in (HEADER, *ROWS)]
BEFORE = ["", "", "1", "1 2 3", "2 4"]
AFTER = ["3 4", "4 5", "4", "5", ""]
WORDED = "Operation,Time,After\nCut,5,\nSew,8,Cut\nTrim,4,Sew\nIron,9,Trim\nBox,2,Iron\n"
UNLINKED = "Operation,SMV\nCut,5\nSew,8\nTrim,4\nIron,9\nBox,2\n"


def beside(header, cells, text=TIMES_ONLY):
    rows = zip(text.splitlines(), [header, *cells, *[""] * 5], strict=False)
    return "".join(f"{row},{cell}\n" for row, cell in rows)


@pytest.mark.parametrize(
    "text",
    [
        beside("Is predecessor of", AFTER),
        beside("Prior to", AFTER),
        beside("Successor of", BEFORE),
        beside("Must be done after", BEFORE),
        beside("Predecessors", ["", "", "1FS", "1FS;2FS;3FS", "#2 #4"]),
        "task,time,pred\n1,5,\n2,7.5,\n3,4,1\n4,9,1\n,,2\n,,3\n5,2.25,2\n,,4\n",
        f"{CSV},,see the drawing\n",
        f"{CSV}Whole job,27.75,seconds\n",
        f"{CSV}Work content,30,\n",
        beside("Stations,5", ["Cycle time,60", ",", ",", ",", ","], CSV),
        "Task,Time (s),Pred,Task,Time,Pred.\n1,5,,4,9,1 2 3\n2,7.5,,5,2.25,2 4\n3,4,1,,,\n",
        beside("Time (min)", [0.083, 0.125, 0.067, 0.15, 0.0375], CSV.replace("time", "Time (s)")),
    ],
)
def test_the_line_is_read_without_a_doubt(tmp_path, text):
    line = read_line(saved(tmp_path, text))
    assert (is_the_line(line), line.warnings) == (True, ())


def test_what_cannot_be_known_is_refused(tmp_path):
    minutes = beside("Time (min)", [1, 1, 0, 0, 2], CSV.replace("time", "Time (s)"))
    assert "could each be the time" in refusal(read_line, saved(tmp_path, minutes))
    block = "Task,Time,,4,9\n1,5,,5,2.25\n2,7.5,,,\n3,4,,,\n"
    assert "more tasks" in refusal(read_line, saved(tmp_path, block))
    assert "not a number" in refusal(read_line, saved(tmp_path, "task,time\n1,5 pcs\n2,6 pcs\n"))
    ditto = beside("Pred", ["", "1", '""""'])
    assert "repeat the cell above" in refusal(read_line, saved(tmp_path, ditto))
    links = [["From", "To", "Type"], [1, 3, "FS"], [1, 2, "apart"]]
    assert "row 3" in refusal(read_line, workbook(tmp_path, {"T": SHEET, "Links": links}))


@pytest.mark.parametrize(
    ("text", "tasks"),
    [
        (f"{WORDED}\nPeople on the line,5,\nTarget cycle,45,\n", 5),
        (f"{WORDED}Total,28,\nStations wanted,5,\n", 5),
        (f"{UNLINKED}Total,28\nManpower,5\n", 5),
        (f"{UNLINKED}Total,28\nTailors,5\n", 6),
        (f"{WORDED}Goal,7,\n", 6),
        (WORDED.replace("Iron,9", "Front,17,\nIron,9"), 6),
    ],
)
def test_a_figure_among_worded_tasks_is_never_silent(tmp_path, text, tasks):
    line = read_line(path := saved(tmp_path, text))
    (confirm,) = hints(line.warnings[0])
    assert len(line.tasks) == tasks
    kept = read_line(path, **confirm)
    assert (len(kept.tasks) > 5, kept.warnings) == (True, ())


def test_a_total_under_subtotals_is_checked(tmp_path):
    text = "Task,Time\n1,5\n2,8\nSubtotal,13\n3,4\n4,9\nSubtotal,13\n"
    assert read_line(saved(tmp_path, text)).warnings == ()
    assert read_line(saved(tmp_path, f"{text}Total,26\n")).warnings == ()
    assert "add up to 26" in read_line(saved(tmp_path, f"{text}Total,40\n")).warnings[0]


def test_lists_that_speak_against_their_header(tmp_path):
    path = saved(tmp_path, beside("Following", BEFORE))
    turn, confirm = hints(read_line(path).warnings[0])
    assert is_the_line(read_line(path, **turn))
    assert read_line(path, **confirm).warnings == ()
    path = saved(tmp_path, beside("", ["", "", 2, "", 1], CSV))
    assert is_the_line(read_line(path, **hints(read_line(path).warnings[0])[0]))
    header, *rows = CSV.splitlines()
    assert read_line(saved(tmp_path, "\n".join([header, *rows[::-1]]))).warnings == ()


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Sheet2", [[f"{a} => {b}"] for a, b in PAIRS]),
        ("Notes", [[f"Task {a} must be done before task {b}"] for a, b in PAIRS]),
        ("Precedence", [["Task;Predecessor"], *([f"{b};{a}"] for a, b in PAIRS)]),
    ],
)
def test_pairs_that_show_their_direction(tmp_path, name, rows):
    line = read_line(workbook(tmp_path, {"T": SHEET, name: rows}))
    assert (is_the_line(line), line.warnings) == (True, ())


def test_pairs_that_may_mean_something_else(tmp_path):
    backward = {"T": SHEET, "Precedence": [[f"{b};{a}"] for a, b in PAIRS]}
    assert "leads up the table" in read_line(workbook(tmp_path, backward)).warnings[0]
    line = read_line(workbook(tmp_path, {"T": [HEADER, *ROWS], "Constraints": [[1, 2], [3, 5]]}))
    assert (is_the_line(line), "Constraints" in line.warnings[0]) == (True, True)
    line = read_line(workbook(tmp_path, {"T": [HEADER, *ROWS], "Walk": [["1->2", 9], ["3->5", 8]]}))
    assert (is_the_line(line), "Walk" in line.warnings[0]) == (True, True)


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("Cannot be together with", "apart"),
        ("Nicht zusammen mit", "apart"),
        ("Must not share station with", "apart"),
        ("Shares workstation with", "together"),
        ("Not at station", "excluded_stations"),
        ("Stations not allowed", "excluded_stations"),
        ("Stations (not allowed)", "excluded_stations"),
        ("Must be at station", "stations"),
        ("Allowed stations (blank if not restricted)", "stations"),
        ("Together with, if not blank", "together"),
    ],
)
def test_every_word_of_a_restriction_counts(tmp_path, header, key):
    line = read_line(saved(tmp_path, beside(f'"{header}"', ["", "", 2], CSV)))
    task = line.tasks[2]
    found = {"apart": line.apart, "together": line.together}
    found |= {"stations": task.stations, "excluded_stations": task.excluded_stations}
    assert [name for name, value in found.items() if value] == [key]
    assert task.current_station is None


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Status", ["", "Obsolete"]), ("Qty per unit", [1, 4]), ("Volume", [480])],
)
def test_a_column_that_is_left_out_and_may_matter(tmp_path, header, cells):
    (warning,) = read_line(path := saved(tmp_path, beside(header, cells, CSV))).warnings
    assert read_line(path, **hints(warning)[-1]).warnings == ()


@pytest.mark.parametrize(
    ("stored", "shown", "cause"),
    [
        (b'"string" office:string-value=""', b"<text:p>#REF!</text:p>", "#REF!"),
        (b'"float" office:value="0"', b"<text:p>#DIV/0!</text:p>", "#DIV/0!"),
        (b'"float" office:value="0"', b"", "never computed"),
    ],
)
def test_a_spoilt_formula_in_ods(tmp_path, stored, shown, cause):
    def spoil(xml):
        before, after = xml.split(b'"string"><text:p>2,4</text:p>')
        return before + stored + b' table:formula="of:=[.A2]">' + shown + after

    path = changed(workbook(tmp_path, {"T": [HEADER, *ROWS]}, "a.ods"), "content.xml", spoil)
    assert cause in refusal(read_line, path)


@pytest.mark.parametrize("ids", [{}, {"tasks": [1, 2, 3, 4, 5]}])
def test_json_with_parallel_lists(tmp_path, ids):
    data = {**ids, "times": [row[1] for row in ROWS], "precedence": PAIRS}
    assert is_the_line(read_line(saved(tmp_path, json.dumps(data), "a.json")))


def test_json_with_a_graph_of_unknown_direction(tmp_path):
    data = {"steps": [{"id": "a", "time": 1}, {"id": "b", "time": 2}], "graph": {"a": ["b"]}}
    line = read_line(saved(tmp_path, json.dumps(data), "a.json"))
    assert (shape(line), "graph" in line.warnings[0]) == (([1, 2], set()), True)


@pytest.mark.parametrize(
    "text",
    [
        ",,To,\n,,a,b\nFrom,a,0,4\n,b,3,0\n",
        ",,From,\n,,a,b\nTo,a,0,3\n,b,4,0\n",
        "0,4,0\n3,0,0\n0,0,0\n",
    ],
)
def test_the_axes_of_a_setup_matrix(tmp_path, text):
    tasks = saved(tmp_path, "task,time\na,5\nb,6\nc,7\n")
    line = read_line(tasks, setups=saved(tmp_path, text, "setups.csv"))
    assert set(line.setups) == {("a", "b", 4), ("b", "a", 3)}


def test_a_mix_with_counted_pieces_and_a_row_of_means(tmp_path):
    text = 'Model,Demand,S1,S2\nX,"1,200 pcs",58,45\nY,800 pcs,45,64\nDay,2000,52.8,52.6\n'
    mix = read_mix(saved(tmp_path, text), launch_interval=50, station_lengths=70)
    assert [model.demand for model in mix.models] == [1200, 800, 2000]
    assert "line 4" in mix.warnings[0]
    path = saved(tmp_path, text.replace("Day", "Total"))
    assert len(read_mix(path, launch_interval=50, station_lengths=70).models) == 2


@pytest.mark.parametrize(
    "text",
    [
        "Station,Task\n1,1\n,2\n,3\n2,4\n,5\n",
        "Station,Task 1,Task 2,Task 3\n1,1,2,3\n2,4,5,\n",
        "Station 1,Station 2\n1,4\n2,5\n3,\n",
    ],
)
def test_plans_by_station(tmp_path, text):
    plan = as_assignment(saved(tmp_path, text, "plan.csv"), read_line(saved(tmp_path, CSV)))
    assert plan == {"1": 1, "2": 1, "3": 1, "4": 2, "5": 2}
