"""A station's name means that station wherever it is typed."""

import openpyxl
import pytest
from table_files import as_assignment, refusal, saved

from linebalance import Line, balance, read_line
from linebalance.core.balancing.station_names import station_named
from linebalance.report import write_workbook

CODES = ["ST010", "ST020", "ST030", "ST150"]
WORDS = ["Press", "Final test", "Pack & ship", "Dock"]


def table(tmp_path, header, cells, today=CODES):
    rows = [
        f"t{k};{10 * k};{today[k - 1] if today else ''};{cell}\n" for k, cell in enumerate(cells, 1)
    ]
    return read_line(saved(tmp_path, f"Task;Time;Station;{header}\n{''.join(rows)}"))


@pytest.mark.parametrize(
    ("today", "typed", "stations"),
    [
        (CODES, "ST150", (4,)),
        (CODES, "st 20, 150", (2, 4)),
        (CODES, "ST020-ST150", (2, 3, 4)),
        (CODES, "ST010 ST030", (1, 3)),
        (CODES, "2, Station 5", (2, 5)),
        (["10", "20", "30", "40"], "20 to 40", (2, 3, 4)),
        (["WS-1", "WS-2", "WS-3", "WS-4"], "WS-2 - WS-3 or WS-6", (2, 3, 6)),
        (["1.1", "1.2", "2.1", "2.2"], "1.2, 2.1", (2, 3)),
        (WORDS, "final test, Pack & ship", (2, 3)),
        (list("ABCD"), "B/E", (2, 5)),
        (None, "Station 2 and Station 12", (2, 12)),
    ],
)
def test_allowed_and_excluded_stations(tmp_path, today, typed, stations):
    cells = [typed, "", "", ""]
    assert table(tmp_path, "Allowed stations", cells, today).tasks[0].stations == stations
    assert table(tmp_path, "Not at station", cells, today).tasks[0].excluded_stations == stations


@pytest.mark.parametrize(
    ("today", "typed"), [(CODES, "ST040"), (CODES, "40"), (WORDS, "Paint"), (None, "ST150")]
)
def test_a_name_that_no_station_has(tmp_path, today, typed):
    assert typed in refusal(table, tmp_path, "Allowed stations", [typed, "", "", ""], today)


def test_numbers_that_may_be_names(tmp_path):
    names = {k: f"ST{10 * k:03}" for k in range(1, 16)}
    assert "ST010, or station 10 (ST100)" in refusal(station_named, "10", names, "the pin")
    assert [station_named(each, names, "the pin") for each in (10, "9", "150")] == [10, 9, 15]
    assert "names" in table(tmp_path, "Allowed stations", [10, 20, "", ""], None).warnings[0]
    assert "names" in table(tmp_path, "Allowed stations", [102, "", "", ""], "1223").warnings[0]
    assert "among names" in refusal(table, tmp_path, "Note", "abcd", ["ST010", "2", *CODES[2:]])


def test_keys_and_problem_files(tmp_path):
    line = table(tmp_path, "Note", "abcd").replace(station_accepts={"ST150": ["t4"]})
    assert line.station_accepts == {4: ("t4",)}
    tasks = [
        {"id": "a", "time": 1, "current_station": "ST020", "excluded_stations": ["ST010"]},
        {"id": "b", "time": 1, "current_station": "ST010", "stations": ["ST020", 3]},
    ]
    a, b = Line.from_dict({"tasks": tasks, "station_accepts": {"ST010": []}}).tasks
    assert (a.current_station, a.excluded_stations, b.stations) == (2, (1,), (2, 3))


def test_a_plan_that_mixes_names_and_numbers(tmp_path):
    line = table(tmp_path, "Note", "abcd")
    for typed in ("ST150", "150"):
        plan = saved(tmp_path, f"task,station\nt1,1\nt2,2\nt3,ST030\nt4,{typed}\n", "plan.csv")
        assert as_assignment(plan, line) == {"t1": 1, "t2": 2, "t3": 3, "t4": 4}
    plan = saved(tmp_path, "task,station\nt1,1\nt2,1\nt3,2\nt4,30\n", "plan.csv")
    assert as_assignment(plan, line)["t4"] == 3
    assert "ST990" in refusal(as_assignment, {"t1": 1, "t2": "ST990"}, line)


def test_an_edited_workbook(tmp_path):
    line = table(tmp_path, "After", ["", "t1", "t2", "t3"])
    result = balance(line, cycle_time=40, method="rpw")
    assert result.assignment == {"t1": 1, "t2": 1, "t3": 2, "t4": 3}
    write_workbook(result, tmp_path / "plan.xlsx")

    def edited(**cells):
        book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
        for cell, typed in cells.items():
            book["Plan"][cell] = typed
        book.save(tmp_path / "edited.xlsx")
        return as_assignment(tmp_path / "edited.xlsx", line)

    # ST150 is now the third station, and t3 is in row 4.
    for edit in ({"B4": "ST150"}, {"B4": 150}, {"B4": 3}, {"C4": "ST150"}):
        assert edited(**edit) == {**result.assignment, "t3": 3}
    assert "ST990" in refusal(edited, B4="ST990")


def pins(line):
    return [task.current_station if task.pinned else None for task in line.tasks]


@pytest.mark.parametrize(
    ("header", "cells", "stations"),
    [
        ("Pinned", ["yes", "No", "", "x"], [1, None, None, 4]),
        ("Fixed", [0, 1, 1, 0], [None, 2, 3, None]),
        ("Fixed?", ["WAHR", "FALSCH", "✓", "-"], [1, None, 3, None]),
        ("固定", ["是", "否", "", ""], [1, None, None, None]),
        ("Fixed station", ["", "Y", "N", ""], [None, 2, None, None]),
        ("Pinned", ["", "ST030", "oui", ""], [None, 3, 3, None]),
        ("Pinned to station", ["", 1, "", 3], [None, 1, None, 3]),
    ],
)
def test_pins(tmp_path, header, cells, stations):
    line = table(tmp_path, header, cells)
    assert (pins(line), line.warnings) == (stations, ())
    assert Line.from_dict(line.to_dict()) == line


def test_what_is_no_pin(tmp_path):
    allowed = table(tmp_path, "Fixed station", ["", "ST030", "", ""])
    assert (pins(allowed), allowed.tasks[1].stations) == ([None] * 4, (3,))
    assert table(tmp_path, "Fixed", ["", 3, "", ""], None).tasks[1].stations == (3,)
    for cells, today in ((["1,5", 2, 3, 1], CODES), ([12, 45, 7, 33], CODES), ("x-x-", None)):
        line = table(tmp_path, "Fixed", cells, today)
        assert pins(line) == [None] * 4
        assert "pins nothing" in line.warnings[0]
    assert "maybe" in refusal(table, tmp_path, "Pinned", ["x", "maybe", "", ""])
    assert "no station today" in refusal(table, tmp_path, "Pinned", "x---", ["", *CODES[1:]])
