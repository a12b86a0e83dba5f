"""The columns of a line with two hands at a station: sides, and a cobot's times."""

from functools import partial

from linebalance.core.balancing.rules.hands import side_named
from linebalance.formats.cells.grid import is_numeric
from linebalance.formats.lines.columns.rule_columns import in_line_unit
from linebalance.formats.lines.columns.task_columns import TaskColumns
from linebalance.formats.tables.table import Table

_FIXED_SIDES = {"left", "right"}


def read_sides(columns: TaskColumns, role: str) -> None:
    """An unknown word is kept, so that a two-sided line can name it."""
    table = columns.table
    found = [index for index in table.candidates(role) if _names_sides(table, index)]
    index = table.only(role, [index for index in found if table.matches[index].exact] or found)
    if index is not None:
        columns.take(role, index, table.texts(index))


def _names_sides(table: Table, index: int) -> bool:
    """A header such as Direction may mean something else."""
    texts = list(filter(None, table.texts(index)))
    if "side" in table.layout.named or _FIXED_SIDES.intersection(map(side_named, texts)):
        return True
    is_plain = table.headers[index].strip().casefold() == "side"
    return is_plain and not all(map(is_numeric, texts))


def read_cobot_times(columns: TaskColumns, role: str) -> None:
    """A blank cell means that the task cannot be done so."""
    if set(columns.table.candidates(role)) <= set(columns.unused):
        read = partial(in_line_unit, role=role, unit=columns.unit)
        columns.take_figures(role, read, unread="left out")
