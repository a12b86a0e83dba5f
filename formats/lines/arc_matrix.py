"""Precedence as a square of marks, with the tasks along both edges."""

from collections.abc import Sequence
from typing import NamedTuple

from linebalance.core.errors import located
from linebalance.formats.cells.grid import Cell, Row, Sheet, as_text
from linebalance.formats.lines.arc_columns import Arc
from linebalance.formats.lines.task_references import TaskIds, is_none
from linebalance.formats.tables.table import Table

_MARKS = frozenset(("1", "1.0", "x", "true", "✓", "√"))
_SMALLEST = 3


class Matrix(NamedTuple):
    arcs: list[Arc]
    account: str


def matrix_arcs(sheet: Sheet, ids: TaskIds) -> Matrix | None:
    """The matrix that ends a sheet, if one does."""
    size = len(ids.ids)
    if len(sheet.rows) <= size:
        return None
    top, *rows = sheet.rows[-size - 1 :]
    columns = _columns(top.cells, ids)
    if not columns or not min(columns):
        return None
    edge = [row.cell(min(columns) - 1) for row in rows]
    return _read(sheet.source, rows, edge, columns, ids) if all(map(ids.names, edge)) else None


def matrix_beside(table: Table, owners: Sequence[str], ids: TaskIds) -> Matrix | None:
    """The matrix in a task table that has a column for every task."""
    columns = _columns([*table.headers], ids)
    return _read(table.source, table.rows, owners, columns, ids) if columns else None


def _columns(labels: Sequence[Cell], ids: TaskIds) -> dict[int, Cell]:
    size = len(ids.ids)
    found = [(index, label) for index, label in enumerate(labels) if ids.names(label)]
    return dict(found[-size:]) if len(found) >= size >= _SMALLEST else {}


def _read(
    source: str, rows: Sequence[Row], edge: Sequence[Cell], columns: dict[int, Cell], ids: TaskIds
) -> Matrix:
    arcs = []
    for row, own in zip(rows, edge, strict=True):
        try:
            marked = (other for index, other in columns.items() if _is_mark(row.cell(index)))
            arcs += [Arc(str(ids.find(own)), str(ids.find(other))) for other in marked]
        except ValueError as error:
            raise located(str(error), source, row.place) from None
    # Tasks are listed in working order far more often than against it.
    order = {name: number for number, name in enumerate(ids.ids)}
    if arcs and all(order[first] > order[second] for first, second in arcs):
        turned = [Arc(second, first) for first, second in arcs]
        return Matrix(turned, "a matrix, each column's task before the row's")
    return Matrix(arcs, "a matrix, each row's task before the column's")


def _is_mark(cell: Cell) -> bool:
    text = as_text(cell).casefold()
    if text not in _MARKS and text not in ("", "0", "false") and not is_none(text):
        raise ValueError(f"a precedence matrix holds 1 or 0, not {text[:40]!r}")
    return text in _MARKS
