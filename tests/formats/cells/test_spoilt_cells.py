import re

import pytest
import xlsxwriter
import xlwt
from table_files import HEADER, ROWS, changed, is_the_line, refusal, workbook

from linebalance import read_line, read_mix

SHEET = "xl/worksheets/sheet1.xml"


def with_formulas(folder, formulas):
    """As XlsxWriter saves them, and so pandas: with the value 0 unless one is given."""
    with xlsxwriter.Workbook(folder / "line.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADER, *ROWS]):
            sheet.write_row(number, 0, row)
        for cell, value in formulas.items():
            sheet.write_formula(cell, "=A2", None, value)
    return folder / "line.xlsx"


def merging(*ranges):
    return lambda book: [book.worksheets[0].merge_cells(cells) for cells in ranges]


@pytest.mark.parametrize("cell", ["A3", "B3", "C4"])
def test_a_formula_that_was_never_computed(tmp_path, cell):
    assert "never computed" in refusal(read_line, with_formulas(tmp_path, {cell: 0}))


def test_formulas_that_do_no_harm_or_may(tmp_path):
    assert is_the_line(read_line(with_formulas(tmp_path, {"E3": 0, "B8": 0})))
    line = read_line(path := with_formulas(tmp_path, {"B3": 7.5, "C2": 0}))
    assert is_the_line(line)
    assert "row 2" in line.warnings[0]
    changed(path, "xl/workbook.xml", lambda xml: xml.replace(b' fullCalcOnLoad="1"', b""))
    assert read_line(path).warnings == ()


def test_a_formula_in_an_old_workbook(tmp_path):
    def formula(book):
        book.get_sheet(0).write(3, 2, xlwt.Formula("A2"))

    assert "formula" in refusal(
        read_line, workbook(tmp_path, {"T": [HEADER, *ROWS]}, "a.xls", formula)
    )


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: xml.replace(b'"', b"'"),
        lambda xml: xml.replace(b"><", b">\n  <"),
        lambda xml: xml.replace(b' r="C4"', b"").replace(b' r="B4"', b""),
    ],
)
def test_an_error_cell_in_any_spelling(tmp_path, respell):
    path = changed(with_formulas(tmp_path, {"C4": "#REF!"}), SHEET, respell)
    assert "row 4: the predecessors of task 3: it holds the error #REF!" in refusal(read_line, path)


def test_a_cell_merged_across_counts_for_each_column_of_its_kind(tmp_path):
    rows = [
        ["Task", "Time A", "Time B", "Pred"],
        ["Front"],
        [1, 5, "", ""],
        [2, 4, 7, 1],
        ["Demand", 2],
    ]
    line = read_line(workbook(tmp_path, {"T": rows}, edit=merging("A2:D2", "B3:D3", "B5:C5")))
    assert [task.time for task in line.tasks] == [{"A": 5, "B": 5}, {"A": 4, "B": 7}]
    assert (line.models, line.tasks[0].predecessors) == ({"A": 2, "B": 2}, ())
    path = workbook(tmp_path, {"T": [["Task", "Ann", "Bo"], [1, 5]]}, edit=merging("B2:C2"))
    assert read_line(path, workers="all").tasks[0].worker_times == {"Ann": 5, "Bo": 5}
    rows = [["Model", "Demand", "S1", "S2", "P1", "P2"], ["A", 2, 5, "", 1]]
    path = workbook(tmp_path, {"T": rows}, edit=merging("C2:D2", "E2:F2"))
    (model,) = read_mix(path, launch_interval=5, station_lengths=6).models
    assert (model.times, dict(model.parts)) == ((5, 5), {"P1": 1, "P2": 1})


def test_merged_cells_in_a_table_on_its_side(tmp_path):
    rows = [["Task", 1, 2, 3], ["Time A", 5, 6, 7], ["Time B", 1, "", 3], ["Station", 1, "", 2]]
    path = workbook(tmp_path, {"T": rows}, edit=merging("C2:C3", "B4:C4"))
    line = read_line(path, models="A=1,B=1")
    assert (line.tasks[1].time, line.current_plan) == ({"A": 6, "B": 6}, {"1": 1, "2": 1, "3": 2})


def test_a_time_merged_down_and_a_hidden_row_are_warned_of(tmp_path):
    def edit(book):
        book["T"].merge_cells("B2:B3")
        book["T"].row_dimensions[4].hidden = True

    line = read_line(workbook(tmp_path, {"T": [HEADER, *ROWS]}, edit=edit))
    merged, hidden = line.warnings
    assert (line.tasks[1].time, "merged" in merged, "row 4" in hidden) == (5, True, True)
