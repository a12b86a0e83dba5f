"""Files with more than one reading, which their own cells settle."""

import json

import pandas as pd
import pytest
from table_files import (
    ARCS,
    BODY,
    CSV,
    HEADER,
    ROWS,
    TIMES,
    TIMES_ONLY,
    hints,
    is_the_line,
    refusal,
    saved,
    shape,
    workbook,
)

from linebalance import Line, read_line, read_mix
from linebalance.balancing.question import doubts
from linebalance.formats.problems import read_problem

PAIRS = sorted(ARCS)
NAMES = ["Cut cloth", "Sew seam", "Sew seam", "Iron flat", "Box up"]
LISTS = ["", "", "1", "1 2 3", "2 4"]
SHEET = [row[:2] for row in (HEADER, *ROWS)]
MARKS = [[1 if (i, j) in ARCS else "" for j in range(1, 9)] for i in range(1, 9)]
RECORDS = [
    {"no": n, "seconds": t, "after": p.split()} for (n, t, _), p in zip(ROWS, LISTS, strict=True)
]
BARE = [{"id": n, "time": t} for n, t, _ in ROWS]


def table(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join((header, *rows)).replace("15/2", "7.5").replace("9/4", "2.25") + "\n"


def text_of(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    "form",
    ["{};{}", "{}, {}", "({}, {})", "{}-{}", "{} {}", "{} -> {}", "{}>{}", "{1} ← {0}", "{}/{}"],
)
def test_pairs_in_one_cell(tmp_path, form):
    cells = [f'"{form.format(*pair)}"' for pair in PAIRS]
    tasks = saved(tmp_path, TIMES_ONLY)
    numbered = [f"{k},{cell}" for k, cell in enumerate(cells, 1)]
    for text in ("\n".join(["Order of work", *cells]), "\n".join(["No,Precedence", *numbered])):
        assert is_the_line(read_line(tasks, precedence=saved(tmp_path, text, "arcs.csv")))
    beside = table("task,time,Precedence pairs", [1, 2, 3, 4, 5, ""], [*TIMES, ""], cells)
    for text in (beside, "\n".join([TIMES_ONLY, "Precedence", *cells])):
        assert is_the_line(read_line(saved(tmp_path, text)))


@pytest.mark.parametrize(
    "rows",
    [
        [["Precedence pairs"], *([f"{a};{b}"] for a, b in PAIRS)],
        [["(1,3), (1,4), (2,4), (3,4), (2,5), (4,5)"]],
        [["From", *(a for a, _ in PAIRS)], ["To", *(b for _, b in PAIRS)]],
        [["1;3", "1;4", "2;4"], ["3;4", "2;5", "4;5"]],
        [["1 -> 3 -> 4 -> 5"], ["1, 2 -> 4"], ["2 -> 5"]],
        [
            ["From", "To", "", "From", "To"],
            *([*a, "", *b] for a, b in zip(PAIRS[:3], PAIRS[3:], strict=True)),
        ],
        [["Task", "Predecessors"], *([n, p] for n, p in enumerate([*LISTS, "", ""], 1))],
        [
            ["Marks"],
            ["", *range(1, 9)],
            *([n, *row] for n, row in enumerate(MARKS, 1)),
            ["x: before"],
        ],
    ],
)
def test_sheets_of_arcs(tmp_path, rows):
    assert is_the_line(read_line(workbook(tmp_path, {"T": SHEET, "Precedence": rows})))


def test_a_sheet_of_arcs_is_never_passed_over_in_silence(tmp_path):
    pairs = [[f"{a};{b}"] for a, b in PAIRS]
    path = workbook(tmp_path, {"T": SHEET, "Order": pairs})
    use, ignore = hints(refusal(read_line, path))
    assert is_the_line(read_line(path, **use))
    assert doubts(read_line(path, **ignore)) == []
    assert (
        "Order" in read_line(workbook(tmp_path, {"T": [HEADER, *ROWS], "Order": pairs})).warnings[0]
    )
    for bad in ([[1.3], [1.4]], [*pairs, ["2;9"]], [*pairs, ["#REF!"]], [*pairs, [2.4]]):
        assert "Precedence" in refusal(
            read_line, workbook(tmp_path, {"T": SHEET, "Precedence": bad})
        )


@pytest.mark.parametrize(
    "text",
    [
        table("Operation,Time,Pred", NAMES, TIMES, LISTS),
        table("Description,Time,Pred", NAMES, TIMES, ["0", "0", *LISTS[2:]]),
        table("Time,Pred", TIMES, LISTS),
        table("Name,Time,Pred", NAMES, TIMES, ["", "", "0", "0 1 2", "1 3"]),
        table("Name,Time,Pred", NAMES, TIMES, ["", "", "2", "2 3 4", "3 5"]),
        table("Operation,Time,Next", NAMES, TIMES, ["3 4", "4 5", "4", "5", ""]),
        table("Operation,Gamme,Time,Pred", NAMES, "abcde", TIMES, ["", "", "a", "a b c", "b d"]),
        table("No,Time,Pred,Tool ref", "12345", TIMES, ["", "", "P", "P Q R", "Q S"], "PQRST"),
        table(
            "Name,Time,Pred,Kennung",
            NAMES,
            TIMES,
            ["", "", 10, "10 20 30", "20 40"],
            range(10, 60, 10),
        ),
        table("Task,Time,# Predecessors,Predecessors", "12345", TIMES, "00132", LISTS),
        table("Task,Time,Previous station,Pred", "12345", TIMES, "11223", LISTS),
        table("Task,Time,Pred,", "12345", TIMES, LISTS, "11223"),
        table("Task,Time,Pred,", "12345", TIMES, LISTS, ["", "", "check this", "", ""]),
        "Task,Time,Pred,,Task,Time,Pred\n1,5,,,4,9,1 2 3\n2,7.5,,,5,2.25,2 4\n3,4,1,,Sum,27.75,\n",
        "Task,Time,Pred,Task.1,Time.1,Pred.1\n1,5,,2,7.5,\n3,4,1,4,9,1 2 3\n5,2.25,2 4,,,\n",
        "Task,Time,Pred,Tasks,Time (s),After\n1,5,,4,9,1 2 3\n2,7.5,,5,2.25,2 4\n3,4,1,,,\n",
        "Op,Pred,SAM,Op,Pred,SAM,Op,Pred,SAM\n1,,5,3,1,4,5,2 4,2.25\n2,,7.5,4,1 2 3,9,,,\n",
        "Task,1,2,3\nTime,5,7.5,4\nPred,,,1\n\nTask,4,5\nTime,9,2.25\nPred,1 2 3,2 4\n",
        "Cycle time,9\nStations,3\nTask,1,2,3,4,5\nTime,5,7.5,4,9,2.25\nPred,,,1,1 2 3,2 4\n",
        "Stations,3,Cycle time,9\n"
        + text_of([["Task", *range(1, 9)], ["Time", 5, 7.5, 4, 9, 2.25]])
        + text_of([n, *row] for n, row in enumerate(MARKS, 1)),
        text_of([["Task", "Time", *range(1, 9)]])
        + text_of(
            [n, t, *m]
            for n, (t, m) in enumerate(zip([5, 7.5, 4, 9, 2.25, "", "", ""], MARKS, strict=True), 1)
        ),
        f"{TIMES_ONLY}\nFrom,To\n{text_of(PAIRS)}",
        table(
            "Task,Time,Pred,,Station,Load",
            "12345",
            TIMES,
            LISTS,
            [""] * 5,
            [1, 2, "", "", ""],
            [9, 9, "", "", ""],
        ),
        "".join(json.dumps(record) + "\n" for record in RECORDS),
    ],
)
def test_the_cells_settle_the_reading(tmp_path, text):
    line = read_line(saved(tmp_path, text))
    assert is_the_line(line), line.reading
    assert all(task.stations is task.current_station is None for task in line.tasks)


@pytest.mark.parametrize("mark", [";", " - ", " -> "])
def test_pairs_of_ids_that_hold_a_dash(tmp_path, mark):
    tasks = saved(tmp_path, table("task,time", [f"OP-{n}" for n in range(1, 6)], TIMES))
    arcs = saved(tmp_path, "".join(f'"OP-{a}{mark}OP-{b}"\n' for a, b in PAIRS), "arcs.csv")
    assert is_the_line(read_line(tasks, precedence=arcs))


def test_row_numbers_for_arcs_from_elsewhere(tmp_path):
    for text in (table("Operation,Time", NAMES, TIMES), table("Time", TIMES)):
        for arcs in (PAIRS, [(a - 1, b - 1) for a, b in PAIRS]):
            assert is_the_line(read_line(saved(tmp_path, text), precedence=arcs))
    line = read_line(saved(tmp_path, table("Operation,Time", NAMES, TIMES)), precedence="rows")
    assert [task.name for task in line.tasks] == NAMES
    assert shape(line)[1] == {(1, 2), (2, 3), (3, 4), (4, 5)}


def test_a_deleted_task_is_not_covered_up_by_row_numbers(tmp_path):
    text = "task,time,pred\n1,5,\n2,5,1\n4,5,2\n5,5,3\n"
    assert "unknown predecessor 3" in refusal(read_line, saved(tmp_path, text))


@pytest.mark.parametrize("beside", ["11223", "00132", ["", 1, "", 2, ""], ["", "", 2, 1, 1]])
def test_a_named_column_leaves_its_neighbour(tmp_path, beside):
    lists = [f'"{each.replace(" ", ",")}"' for each in LISTS]
    path = saved(tmp_path, table("", "12345", TIMES, lists, beside))
    assert is_the_line(read_line(path, columns="task=1,time=2,predecessors=3"))


def test_lists_may_run_on_or_be_named_together(tmp_path):
    path = saved(tmp_path, "1 5 0\n2 7.5 0\n3 4 1\n4 9 1 2 3\n5 2.25 2 4\n")
    assert is_the_line(read_line(path, columns="task=1,time=2,predecessors=3"))
    assert is_the_line(read_line(path, columns="task=1,time=2,predecessors=3..5"))
    path = saved(tmp_path, "1,5.0\n2,7.5\n3,4,1\n4,9,1,2,3\n5,2.25,2,4\n")
    assert is_the_line(read_line(path, columns="task=1,time=2,predecessors=3"))


@pytest.mark.parametrize("header", ["Machines", "Helpers", "No. of operators", "Kişi"])
def test_a_count_is_neither_precedence_nor_a_machine(tmp_path, header):
    line = read_line(saved(tmp_path, table(f"No,SMV,{header}", "123456", "456789", "-12121")))
    assert not any(task.predecessors or task.machine for task in line.tasks)


def test_a_setting_is_no_restriction(tmp_path):
    upright = table("Task,Time,Pred,Stations", "12345", TIMES, LISTS, [3, "", "", "", ""])
    across = "Task,1,2,3,4,5\nTime,5,7.5,4,9,2.25\nPred,,,1,1 2 3,2 4\nStations,3\n"
    for text in (upright, across):
        line = read_line(path := saved(tmp_path, text))
        assert line.tasks[0].stations is None
        use, confirm = hints(line.warnings[0])
        assert read_line(path, **use).tasks[0].stations == (3,)
        assert read_line(path, **confirm).warnings == ()


@pytest.mark.parametrize(
    "data",
    [
        {"steps": RECORDS},
        {"status": "ok", "data": {"count": 5, "items": RECORDS}},
        [{"line": "Pump", "operations": RECORDS}],
        {"tasks": RECORDS},
        {"format": "export 2", "models": ["A"], "rows": RECORDS},
        {"times": {n: t for n, t, _ in ROWS}, "links": [f"{a}->{b}" for a, b in PAIRS]},
        {"steps": BARE, "predecessors": {r["no"]: r["after"] for r in RECORDS}},
        {"sections": [{"steps": RECORDS[:2]}, {"steps": RECORDS[2:]}]},
        {"tasks": BARE, "precedence": PAIRS},
        {"nodes": BARE, "edges": [{"source": a, "target": b} for a, b in PAIRS]},
        {"jobs": {str(r["no"]): {"time": r["seconds"], "after": r["after"]} for r in RECORDS}},
        {
            "problem": {
                "tasks": [
                    b | {"predecessors": r["after"]} for b, r in zip(BARE, RECORDS, strict=True)
                ]
            }
        },
        *(
            json.loads(pd.DataFrame(RECORDS).to_json(orient=way))
            for way in ("columns", "split", "table")
        ),
        pd.DataFrame(RECORDS).to_dict("list"),
    ],
)
def test_wrapped_records(tmp_path, data):
    assert is_the_line(read_problem(saved(tmp_path, json.dumps(data), "line.json")))


def test_what_stands_beside_wrapped_records(tmp_path):
    data = {"cycleTime": 9, "apart": [[1, 2]], "zoning": [3, 4], "author": "Bo", "steps": RECORDS}
    line = read_line(saved(tmp_path, json.dumps(data), "line.json"))
    assert (line.cycle_time, line.apart) == (9, (("1", "2"),))
    assert ["zoning" in warning for warning in line.warnings] == [True]
    slip = {"tasks": [{"id": 1, "time": 2, "predecesors": []}]}
    assert "did you mean" in refusal(read_line, saved(tmp_path, json.dumps(slip), "line.json"))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("task,Basic,Premium\n1,5,6\n2,7,8\n", {}),
        ("task,Time Basic (s),Time Premium (s),pred\n1,5,6,\n2,7,8,1\n", {}),
        ("task,Worker 1,Worker 2\n1,5,6\n2,7,8\n", {}),
        ('task,"Time, observed","Time, rated"\n1,5,6\n2,7,8\n', {}),
        ("Uzd;Laiks\n1;1,250\n2;12\n", {"columns": "task=Uzd,time=Laiks"}),
        ("Uzd,time\n1,12\n2,1 min\n", {"columns": "task=Uzd"}),
        ("Uzd,time,pred\n1,1,\n2,1,\n3,1,\n4,1,1-3\n", {"columns": "task=Uzd"}),
        (f"task,Laiks,Pirms\n{BODY}", {"columns": "time=Laiks"}),
        (table("task,time,Order", "12345", TIMES, ["1;3", "1;4", "2;4", "3;4", "2;5"]), {}),
        (table("task,time,pred", "ABCDE", TIMES, LISTS), {}),
        (table("Name,time,pred,Rank", NAMES, TIMES, LISTS, "21345"), {}),
        ("task,time,station\n1,5,1 2\n", {}),
        ("task,time,Allowed stations\n1,5,left\n", {}),
        (f"{CSV}\nPacking,3,\n", {}),
        ("task,time,,,\n1,5,,3,4\n2,7,,4,9\n", {}),
        ("task,time,Together with\n1,5,a\n2,6,a\n", {}),
    ],
)
def test_every_hint_of_a_refusal_leads_to_a_reading(tmp_path, text, options):
    path = saved(tmp_path, text)
    offered = hints(refusal(read_line, path, **options))
    assert offered
    for hint in offered:
        assert read_line(path, **options | hint).tasks


@pytest.mark.parametrize("header", ["Pirms", "Frequency", "Side"])
def test_a_column_that_could_change_the_answer_is_warned_of(tmp_path, header):
    path = saved(
        tmp_path, table(f"task,time,pred,{header}", "12345", TIMES, LISTS, ["", 1, 2, "", 3])
    )
    (warning,) = read_line(path).warnings
    assert header in warning
    for hint in hints(warning):
        assert read_line(path, **hint).warnings == ()
        assert shape(read_line(path, **hint))[1] >= ARCS


@pytest.mark.parametrize("name", ["line.csv", "line.json"])
def test_no_precedence_at_all_is_a_doubt_that_each_hint_settles(tmp_path, name):
    path = saved(tmp_path, TIMES_ONLY if name == "line.csv" else json.dumps({"tasks": BARE}), name)
    assert "no precedence" in doubts(read_line(path))[0]
    for option in ("none", "rows", saved(tmp_path, text_of(PAIRS), "arcs.txt")):
        assert doubts(line := read_line(path, precedence=option)) == []
    assert is_the_line(line)


@pytest.mark.parametrize(
    ("mark", "time"), [(",", "5.5"), (".", "5,5"), (".", "5"), (",", "5"), (" ", "5")]
)
def test_a_demand_with_a_thousands_mark(tmp_path, mark, time):
    path = saved(tmp_path, f"model\tdemand\tS1\nA\t1{mark}200\t{time}\nB\t2{mark}000\t4\n")
    mix = read_mix(path, launch_interval=5, station_lengths=6)
    assert [model.demand for model in mix.models] == [1200, 2000]
    path = saved(tmp_path, f"task\ttime A\ttime B\n1\t{time}\t4\nDemand\t1{mark}200\t400\n")
    assert (
        read_line(path).models
        == read_line(path, models="A=1,200,B=400").models
        == {"A": 1200, "B": 400}
    )


def test_a_mix_without_models_or_with_rows_that_are_none(tmp_path):
    keys = {"launch_interval": 5, "station_lengths": 6}
    path = saved(tmp_path, "Demand,Station 1,Station 2\n3,5,4\n1,4,6\n")
    *_, numbered = hints(refusal(read_problem, path, **keys))
    assert read_problem(path, **keys, **numbered).part_set == {"1": 3, "2": 1}
    path = saved(tmp_path, "model,demand,S1,S2\nALL,4,9,10\nA,3,5,4\nB,1,4,6\n,0,0,0\nC,,,\n")
    assert read_problem(path, **keys).part_set == {"A": 3, "B": 1}
    data = {
        "products": [{"model": "A", "demand": 3, "S1": 5}, {"model": "B", "demand": 1, "S1": 4}]
    }
    path = saved(tmp_path, json.dumps(data), "mix.json")
    assert read_problem(path, **keys).part_set == {"A": 3, "B": 1}


def test_a_frames_lists_may_count_from_zero():
    frame = pd.DataFrame({"name": NAMES, "time": TIMES, "pred": [[], [], [0], [0, 1, 2], [1, 3]]})
    assert is_the_line(Line.from_frame(frame))


def test_the_marks_under_a_spoilt_header_of_a_matrix_are_not_lost(tmp_path):
    rows = ([n, t, *marks[:5]] for (n, t, _), marks in zip(ROWS, MARKS, strict=False))
    path = saved(tmp_path, text_of([["Task", "Time", 1, 2, 3, "four", 5], *rows]))
    assert "unknown task four" in refusal(read_line, path)
