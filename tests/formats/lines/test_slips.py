"""Cells, columns and sheets that could quietly change the question, and hints that lead on."""

import json
from fractions import Fraction

import pytest
from table_files import HEADER, ROWS, hints, is_the_line, refusal, saved, workbook

from linebalance import Line, Mix, balance, read_line
from linebalance.formats.problems import holds_mix, read_problem


def column(tmp_path, header, *cells, **options):
    rows = "".join(f"t{k};10;{cell}\n" for k, cell in enumerate(cells, 1))
    return read_line(saved(tmp_path, f"task;time (s);{header}\n{rows}"), **options)


@pytest.mark.parametrize(
    ("times", "doubted"),
    [
        ("0.14 0.31 022 0.09", "022"),
        ("0.14 31 0.22 0.09 0.4", "31"),
        ("12.5 8.4 142 21.3", "142"),
        ("0.14 0.31 1 0.45", None),
        ("005 012 120 030", None),
        ("2.5 30 40 3.5 50 1.5", None),
    ],
)
def test_a_lost_decimal_point(tmp_path, times, doubted):
    rows = "".join(f"t{k},{time}\n" for k, time in enumerate(times.split(), 1))
    said = [w for w in read_line(saved(tmp_path, f"task,time\n{rows}")).warnings if "decimal" in w]
    assert [warning.split()[2] for warning in said] == ([doubted] if doubted else [])


def test_words_for_manual_work(tmp_path):
    words = ["Main", "à la main", "Handarbeit", "A MANO", "Helper", "вручную", "人工", "No machine"]
    line = column(tmp_path, "Machine", *words, "Manual press", "Manual (iron)")
    assert [task.machine for task in line.tasks if task.machine] == [
        "Manual press",
        "Manual (iron)",
    ]


def test_a_deviation_that_is_missing_costs_only_itself(tmp_path):
    line = column(tmp_path, "SD", 3, "n/a", "-", 0)
    assert ([task.sd for task in line.tasks], line.warnings) == ([3, None, None, 0], ())
    line = column(tmp_path, "SD", 3, "tbd", "#DIV/0!")
    assert [task.sd for task in line.tasks] == [3, None, None]
    assert "line 3 and line 4" in line.warnings[0]


def test_computed_deviations(tmp_path):
    line = column(tmp_path, "SD", (14 / 3) ** 0.5, (13 / 3) ** 0.5).replace(safety_factor=1)
    assert [task.spread for task in line.tasks] == [Fraction(14, 3), Fraction(13, 3)]
    stations = [balance(line, cycle_time=time, method="rpw").stations for time in (23, 22.99)]
    assert stations == [1, 2]


def test_wages(tmp_path):
    line = column(tmp_path, "Hourly rate (€)", "18,50 €", 20, "n/a")
    assert [task.wage for task in line.tasks] == [18.5, 20, None]
    assert Line.from_dict(line.to_dict()) == line


def test_the_worst_risk_of_a_spreadsheet(tmp_path):
    line = column(tmp_path, "Risk", 5, 4, 3, 2, precedence="none")
    for name in ("max:risk", "max:Risk"):
        result = balance(line, stations=2, cycle_time=30, minimize=name)
        assert (result.objective, result.status, list(result.warnings)) == (7, "optimal", [])


def test_other_numbers_are_attributes(tmp_path):
    line = column(tmp_path, "Risk (points);Screws;Tool", "3;1;saw", ";2;", "n/a;0;drill")
    assert [task.attributes for task in line.tasks] == [
        {"risk": 3, "screws": 1},
        {"screws": 2},
        {"screws": 0},
    ]
    assert 'not used: "Tool";' in line.reading
    assert line.replace(attribute_limits={"Risk": 5}).attribute_limits == {"risk": 5}
    # These risks could pass for predecessors.
    risks = read_line(saved(tmp_path, "Task,Time,Risk\n1,5,\n2,5,1\n3,5,2\n4,5,3\n"))
    assert (risks.tasks[3].attributes, risks.warnings) == ({"risk": 3}, ())


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Exclusions", [[1, 2]]),
        ("Forbidden pairs", [["From", "To"], [1, 2]]),
        ("Restrictions", [["Task", "Station"], [4, "ST010"]]),
        ("Sheet3", [["One", "Other", "Why"], [1, 2, "dust"], [3, 5, "heat"]]),
    ],
)
def test_a_sheet_of_rules_is_not_passed_over(tmp_path, name, rows):
    line = read_line(workbook(tmp_path, {"Tasks": [HEADER, *ROWS], name: rows}))
    assert is_the_line(line)
    assert name in line.warnings[0]


@pytest.mark.parametrize(
    ("header", "of"),
    [
        ("Average", min),
        ("Total time", sum),
        ("Max", max),
        ("Snitt", lambda t: round(sum(t) / 3, 1)),
    ],
)
def test_a_figure_of_the_workers_is_no_worker(tmp_path, header, of):
    times = [(4, 6, 9), (7, 5, 5), (3, 4, 3), (8, 8, 12)]
    rows = "".join(f"t{k},{a},{b},{c},{of((a, b, c))}\n" for k, (a, b, c) in enumerate(times))
    path = saved(tmp_path, f"Task,Ann,Bo,Cy,{header}\n{rows}")
    assert read_line(path, workers="all").workers == ("Ann", "Bo", "Cy")
    path = saved(tmp_path, f"Task,Ann,Bo,Max,Dee\n{rows}")
    assert "Max" in read_line(path, workers="all").workers


def test_an_average_is_no_model(tmp_path):
    path = saved(tmp_path, "Task,A,B,Average\nx,2,4,3\ny,4,8,6\nDemand,1,1,1\n")
    assert read_line(path).models == read_line(path, models="A=1,B=1").models == {"A": 1, "B": 1}


def test_hints_lead_to_the_line(tmp_path):
    tasks = [[*HEADER, "Station 1", "Station 2"], *([*row, 1, row[0]] for row in ROWS)]
    path = workbook(tmp_path, {"Form": [["Operation", "SAM"]], "Line": tasks})
    assert read_line(path, **hints(refusal(read_line, path))[0]).tasks[4].current_station == 5

    path = saved(tmp_path, "1;0;3,4;5\n2;0;4,5;7.5\n3;1;4;4\n4;1,2,3;5;9\n5;2,4;0;2.25\n")
    message = refusal(read_line, path, columns="task=1,time=4,predecessors=2+3")
    assert is_the_line(read_line(path, **hints(message)[0]))

    lines = {
        name: {"cycle_time": 9 * time, "tasks": {"a": {"time": time}, "b": {"time": 2}}}
        for name, time in (("left", 1), ("right", 3))
    }
    path = saved(tmp_path, json.dumps({"plant": lines}), "lines.json")
    assert read_line(path, **hints(refusal(read_line, path))[0]).cycle_time == 9
    assert read_line(path, sheet="Right").tasks[0].time == 3


def test_messages_fit_the_command(tmp_path):
    path = saved(tmp_path, "Station,Item,Quantity,Minutes\nW1,K1,1,4\nW2,K2,1,6\n")
    assert read_problem(path).mean_times == {"K1": 4, "K2": 6}
    path = saved(tmp_path, "Model,Demand,Station 1,Station 2\nA,1,4,5\nB,2,6,3\n")
    assert "linebalance sequence" in refusal(read_problem, path, expected=Line)
    path = saved(tmp_path, "Model,Demand,S1,S2,Total time\nA,1,4,5,9\nB,2,6,3,9\n")
    assert "linebalance sequence" in read_problem(path, expected=Line).warnings[0]
    path = saved(tmp_path, "Model,Lot,Station 1,Station 2\nA,1,4,5\nB,2,6,3\n")
    assert holds_mix(path, expected=True)
    assert "demand=" in refusal(read_problem, path, expected=Mix)
