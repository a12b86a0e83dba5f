import datetime
from pathlib import Path

import pytest
from table_files import (
    ARCS,
    CSV,
    HEADER,
    ROWS,
    changed,
    is_the_line,
    refusal,
    saved,
    shape,
    workbook,
)

from linebalance import read_line

TABLE = [HEADER, *ROWS]
TIMES_ONLY = [row[:2] for row in TABLE]


def setting(cell, value):
    return lambda book: book.worksheets[-1].__setitem__(cell, value)


@pytest.mark.parametrize("suffix", ["xlsx", "xlsm", "xls", "ods"])
def test_a_table_on_a_later_sheet_between_a_title_and_a_total(tmp_path, suffix):
    rows = [["Pump line"], [], *(["", *row] for row in TABLE), ["", "Total", 27.75]]
    line = read_line(workbook(tmp_path, {"Cover": [["Study", 2]], "Tasks": rows}, f"a.{suffix}"))
    assert is_the_line(line)
    assert line.tasks[0].place == "sheet Tasks, row 4"


def test_the_content_counts_and_not_the_suffix(tmp_path):
    assert is_the_line(read_line(saved(tmp_path, CSV, "text.xls")))
    book = workbook(tmp_path, {"Tasks": TABLE}).read_bytes()
    assert is_the_line(read_line(saved(tmp_path, book, "book.csv")))


def test_two_tables_need_a_choice_of_sheet(tmp_path):
    sheets = {"Old": [HEADER, [1, 9, ""], [2, 9, ""], [5, 9, 1]], "New": TABLE}
    path = workbook(tmp_path, sheets)
    assert "--sheet" in refusal(read_line, path)
    assert is_the_line(read_line(path, sheet="new"))
    assert is_the_line(read_line(path, sheet=2))
    assert "Old, New" in refusal(read_line, path, sheet="Newer")
    hide = lambda book: setattr(book["Old"], "sheet_state", "hidden")  # noqa: E731
    assert is_the_line(read_line(workbook(tmp_path, sheets, edit=hide)))


@pytest.mark.parametrize(
    ("name", "header"), [("Sheet2", [["From", "To"]]), ("Arcs", []), ("紧前关系", [["甲", "乙"]])]
)
def test_arcs_on_their_own_sheet(tmp_path, name, header):
    assert is_the_line(read_line(workbook(tmp_path, {"T": TIMES_ONLY, name: [*header, *ARCS]})))


def test_a_sheet_that_may_hold_arcs_is_not_dropped(tmp_path):
    path = workbook(tmp_path, {"T": TIMES_ONLY, "Loki": sorted(ARCS)})
    assert '--precedence "Loki"' in refusal(read_line, path)
    assert is_the_line(read_line(path, precedence=Path("Loki")))
    assert shape(read_line(path, precedence="none"))[1] == set()


def test_an_unknown_task_on_the_sheet_of_arcs(tmp_path):
    path = workbook(tmp_path, {"T": TIMES_ONLY, "S": [["From", "To"], [7, 8]]})
    assert "sheet S, row 2" in refusal(read_line, path)


def test_merged_cells_reach_every_row_that_they_span(tmp_path):
    rows = [["Line"], ["Station", *HEADER], [1, "a", 5], ["", "b", 5, "a"], [2, "c", 5]]

    def merge(book):
        for cells in ("A1:D1", "A3:A4", "D4:D5"):
            book["T"].merge_cells(cells)

    line = read_line(workbook(tmp_path, {"T": rows}, edit=merge))
    assert line.current_plan == {"a": 1, "b": 1, "c": 2}
    assert shape(line)[1] == {(1, 2), (1, 3)}


def test_time_cells_are_seconds(tmp_path):
    rows = [HEADER, [1, datetime.time(0, 1, 6, 600000)], [2, datetime.timedelta(hours=25)]]
    line = read_line(workbook(tmp_path, {"T": rows}))
    assert ([float(time) for time in shape(line)[0]], line.unit) == ([66.6, 90000], "s")


def test_ids_that_became_numbers(tmp_path):
    rows = [HEADER, ["007", 1], ["1.10", 1, 7], [3.5, 1, 1.1], ["x", 1, "3.5; 007"]]
    assert shape(read_line(workbook(tmp_path, {"T": rows})))[1] == {(1, 2), (2, 3), (3, 4), (1, 4)}
    rows.append(["1.1", 1])
    assert "could be task" in refusal(read_line, workbook(tmp_path, {"T": rows}))


@pytest.mark.parametrize(
    ("value", "mention"),
    [(2.4, "2.4"), (datetime.date(2024, 2, 4), "date"), ("#REF!", "#REF!"), ("=A5", "formula")],
)
def test_a_spoilt_list_of_predecessors_is_refused(tmp_path, value, mention):
    message = refusal(read_line, workbook(tmp_path, {"T": TABLE}, edit=setting("C6", value)))
    assert "sheet T, row 6" in message
    assert mention in message


def test_an_error_cell_in_an_old_workbook_is_refused(tmp_path):
    spoil = lambda book: book.get_sheet(0).row(5).set_cell_error(2, "#REF!")  # noqa: E731
    assert "row 6" in refusal(read_line, workbook(tmp_path, {"T": TABLE}, "a.xls", spoil))


def test_merged_and_error_cells_in_ods(tmp_path):
    def spoilt(attributes, rows):
        path = workbook(tmp_path, {"T": [HEADER, *rows]}, "a.ods")
        old = b'office:value-type="string"><text:p>a</text:p></table:table-cell></table:table-row>'
        return changed(path, "content.xml", lambda xml: xml.replace(old, attributes + b" " + old))

    rows = [["a", 1], ["b", 1, "a"], ["c", 1]]
    assert shape(read_line(spoilt(b'table:number-rows-spanned="2"', rows)))[1] == {(1, 2), (1, 3)}
    error = b'xmlns:c="urn:calc" office:string-value="" c:value-type="error"'
    assert "row 3" in refusal(read_line, spoilt(error, rows))


def test_a_workbook_that_unpacks_past_the_limit(tmp_path):
    path = changed(workbook(tmp_path, {"T": TABLE}), "xl/big.xml", lambda _: b" " * 51_000_000)
    assert "50 MB" in refusal(read_line, path)


@pytest.mark.parametrize("cell", ["XFD1048576", "C1000000"])
def test_a_sheet_of_huge_dimensions_is_refused_and_can_be_passed_over(tmp_path, cell):
    path = workbook(tmp_path, {"T": TABLE, "Far": [[1]]}, edit=setting(cell, 1))
    assert "too large" in refusal(read_line, path)
    assert is_the_line(read_line(path, sheet="T"))


def test_a_sheet_that_repeats_its_cells_without_end(tmp_path):
    def repeat(xml):
        xml = xml.replace(
            b"<table:table-row", b'<table:table-row table:number-rows-repeated="99999"'
        )
        return xml.replace(
            b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="999"'
        )

    path = changed(workbook(tmp_path, {"T": TABLE}, "a.ods"), "content.xml", repeat)
    assert "a.ods" in refusal(read_line, path)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_workbook_cut_short(tmp_path, suffix):
    content = workbook(tmp_path, {"T": TABLE}, f"a.{suffix}").read_bytes()
    assert "workbook" in refusal(read_line, saved(tmp_path, content[:700], f"b.{suffix}"))
