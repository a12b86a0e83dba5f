"""Precedence as a square of marks, with the tasks along both edges."""

from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple

from linebalance.core.errors import located
from linebalance.formats.cells.grid import Cell, Sheet, SheetRow, as_text, fault_in
from linebalance.formats.lines.arcs.arc_columns import Arc
from linebalance.formats.lines.task_references import TaskIds, is_none
from linebalance.formats.tables.header_words import is_one_of
from linebalance.formats.tables.table import Table
from linebalance.formats.tables.vocabulary import TOTAL

_MARKS = frozenset(("1", "1.0", "x", "true", "✓", "√"))
_SMALLEST = 3
_SEARCHED_ROWS = 50


class Matrix(NamedTuple):
    arcs: list[Arc]
    account: str
    columns: list[int]


def matrix_arcs(sheet: Sheet, ids: TaskIds) -> Matrix | None:
    """The matrix on a sheet, under any titles. It may have spare rows and columns."""
    for at, top in enumerate(sheet.rows[:_SEARCHED_ROWS]):
        columns, rows = _columns(top.cells, ids), sheet.rows[at + 1 :]
        for edge in range(min(columns, default=0)):
            named = {as_text(row.cell(edge)) for row in rows if ids.names(row.cell(edge))}
            if len(named) >= len(ids.ids) - 1:
                own = [row for row in rows if ids.names(row.cell(edge)) or _has_arcs(row, columns)]
                return _read(sheet, own, [row.cell(edge) for row in own], columns, ids)
    return None


def matrix_beside(table: Table, owners: Sequence[str], ids: TaskIds) -> Matrix | None:
    """The matrix in a task table that has a column for every task, or all but one."""
    exact = {index for index, match in table.matches.items() if match.exact}
    times = exact.intersection(table.candidates("time") + table.candidates("_worker"))
    labels = ["" if index in times else label for index, label in enumerate(table.headers)]
    columns = _columns(labels, ids)
    for row in table.skipped:
        if _has_arcs(row, columns):
            raise table.error("this task has arcs, but no time", row)
    return _read(table.sheet, table.rows, owners, columns, ids) if columns else None


def _has_arcs(row: SheetRow, columns: Iterable[int]) -> bool:
    """Whether a row has marks, and is no total or repeat of the header."""
    texts = {as_text(row.cell(index)).casefold() for index in columns}
    marked = bool(texts & _MARKS) and all(text in _MARKS or is_none(text) for text in texts)
    return marked and not any(is_one_of(as_text(cell), TOTAL) for cell in row.cells)


def _columns(labels: Sequence[Cell], ids: TaskIds) -> dict[int, Cell]:
    """The columns headed by tasks, and the spare numbered ones that follow them."""
    size = len(ids.ids)
    found = [(index, label) for index, label in enumerate(labels) if ids.names(label)][-size:]
    if len(found) < max(size - 1, _SMALLEST):
        return {}
    every, first, stop = list(enumerate(labels)), found[0][0], found[-1][0] + 1
    if len(found) < size:
        # The missing task's header may be spoilt, and then its marks must not be lost.
        stop += 1
        found = [(index, label) for index, label in every[first:stop] if label != ""]
    return dict([*found, *takewhile(lambda each: as_text(each[1]).isdecimal(), every[stop:])])


def _read(
    sheet: Sheet,
    rows: Sequence[SheetRow],
    edge: Sequence[Cell],
    columns: dict[int, Cell],
    ids: TaskIds,
) -> Matrix:
    def task(cell: Cell) -> str:
        if (name := ids.find(cell)) is None:
            raise ValueError(f"the matrix has an arc of the unknown task {as_text(cell)}")
        return name

    arcs = []
    for row, own in zip(rows, edge, strict=True):
        try:
            cells = {
                i: row.shown(row.across[i] if row.across.get(i) in columns else i) for i in columns
            }
            marked = (other for index, other in columns.items() if _is_mark(cells[index]))
            arcs += [Arc(task(own), task(other)) for other in marked]
        except ValueError as error:
            raise located(str(error), sheet.source, row.place) from None
    arcs = [arc for arc in arcs if arc.first != arc.second]
    # Tasks are listed in working order far more often than against it.
    order = {name: number for number, name in enumerate(ids.ids)}
    against = [order[first] > order[second] for first, second in arcs]
    turned = any(against) if sheet.turned else bool(arcs) and all(against)
    way = (
        "column's task before the row's"
        if turned != sheet.turned
        else "row's task before the column's"
    )
    arcs = [Arc(second, first) for first, second in arcs] if turned else arcs
    return Matrix(arcs, f"a matrix, each {way}", list(columns))


def _is_mark(cell: Cell) -> bool:
    text = as_text(cell).casefold()
    if text not in _MARKS and text not in ("", "0", "false") and not is_none(text):
        raise ValueError(fault_in(cell) or f"a precedence matrix holds 1 or 0, not {text[:40]!r}")
    return text in _MARKS
