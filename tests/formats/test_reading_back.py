"""Every file that we write can be read again."""

import pytest
from table_files import as_assignment, refusal, saved

from linebalance import Line, Mix, Task, balance, read_line, sequence
from linebalance.core.sequencing.model import Model
from linebalance.formats import writing
from linebalance.formats.cells import workbook_faults
from linebalance.formats.documents import syntax
from linebalance.formats.plans.any_plan import as_sequence
from linebalance.formats.suites import read_suite
from linebalance.report import write_workbook


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_control_characters(tmp_path, suffix):
    line = Line([Task("a\x07b", 1, name="x\x00\x1by"), Task("_x0007_", 1, name="p\rq")])
    result, path = balance(line, cycle_time=1, method="rpw"), tmp_path / f"plan{suffix}"
    writing.write_result(result, path)
    assert as_assignment(path, line) == result.assignment


@pytest.mark.parametrize("suffix", [".toml", ".json", ".csv", ".xlsx"])
def test_wages_and_pins(tmp_path, suffix):
    a = Task("a", 2, current_station=1, wage=18.5, pinned=True)
    line, path = Line([a, Task("b", 2, current_station=2, wage=20)]), tmp_path / f"line{suffix}"
    if suffix in syntax.SUFFIXES:
        syntax.write_document(line.to_dict(), path)
    else:
        write = write_workbook if suffix == ".xlsx" else writing.write_result
        write(balance(line, cycle_time=2), path)
    assert read_line(path) == line


def test_setups_take_a_line_each_and_no_file_passes_the_limit(tmp_path, monkeypatch):
    line = Line([Task("a", 1), Task("b\n", 1)], setups=[("a", "b\n", 2), ("b\n", "a", 1)])
    syntax.write_document(line.to_dict(), path := tmp_path / "line.json")
    assert '    ["a", "b\\n", 2],\n' in path.read_text()
    assert read_line(path) == line
    monkeypatch.setattr(syntax, "MAX_BYTES", 50)
    assert "read again" in refusal(syntax.write_document, line.to_dict(), path)
    assert read_line(path) == line


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_long_day_on_many_stations(tmp_path, monkeypatch, suffix):
    mix = Mix([Model("A", 3, [1] * 9), Model("B", 2, [2] * 9)], 2, [2] * 9)
    result, path = sequence(mix, method="goal-chasing"), tmp_path / f"day{suffix}"
    monkeypatch.setattr(workbook_faults, "MAX_BYTES", 1000)
    monkeypatch.setattr(writing, "_MOST_CELLS", 60)
    with pytest.warns(UserWarning, match="first 10 of 30 columns"):
        writing.write_result(result, path)
    assert as_sequence(path) == result.sequence


def test_a_suites_keys_are_not_taken_for_its_goal(tmp_path):
    saved(tmp_path, "task,time\na,1\n")
    (row,) = read_suite(saved(tmp_path, "file,min_stations,minimize\nline.csv,3,idle\n", "s.csv"))
    assert (row.stations, row.others) == (None, (("min_stations", "3"), ("minimize", "idle")))
