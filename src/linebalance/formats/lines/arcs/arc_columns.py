"""Arcs from the columns of a table."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from linebalance.formats.cells.grid import SheetRow, as_text, is_numeric, natural_order
from linebalance.formats.lines.task_references import (
    TaskIds,
    TaskLists,
    UnknownTask,
    count_known,
    is_none,
)
from linebalance.formats.tables.table import Table

MAX_ARCS = 2_000_000


class Arc(NamedTuple):
    first: str
    second: str


def run_backward(arcs: Sequence[Arc], ids: TaskIds) -> bool:
    """Whether every arc leads up the table, and not because the table is upside down."""
    place = {name: at for at, name in enumerate(ids.ids)}
    upward = len(arcs) > 2 and all(place[first] > place[second] for first, second in arcs)
    return upward and not all(natural_order(a) < natural_order(b) for a, b in arcs)


def has_whole_lists(table: Table, index: int) -> bool:
    """A cell that holds a whole list has no need of the next."""
    return any(re.search(r"\w[,; ]+\w", as_text(row.cell(index))) for row in table.rows)


def lists_in(table: Table, index: int, ids: TaskIds) -> TaskLists:
    cells = [row.shown(index) for row in table.rows]
    return TaskLists(ids, cells, table.layout.settings.get("dash"))


def listed_arcs(
    table: Table, owners: Sequence[str], index: int, role: str, ids: TaskIds
) -> list[Arc]:
    """The arcs in a column of "predecessors" or "successors". `owners` has each row's task."""
    lists = lists_in(table, index, ids)
    arcs: list[Arc] = []
    for row, owner in zip(table.rows, owners, strict=True):
        try:
            others = lists.read(row.shown(index))
        except UnknownTask as error:
            raise table.error(f"task {owner} has the unknown {role[:-1]} {error}", row) from None
        except ValueError as error:
            raise table.error(
                f"the {role} of task {owner}: {table.layout.explained(error)}", row
            ) from None
        ahead = role == "predecessors"
        arcs += (Arc(other, owner) if ahead else Arc(owner, other) for other in others)
        if len(arcs) > MAX_ARCS:
            raise table.error(f"there are more arcs than the limit of {MAX_ARCS:,}", row)
    table.notes += lists.notes
    return arcs


def paired_arcs(
    table: Table, firsts: Sequence[int], seconds: Sequence[int], ids: TaskIds
) -> list[Arc]:
    """An arc from each task in a row's `firsts` columns to each in its `seconds`."""
    lists = {index: lists_in(table, index, ids) for index in (*firsts, *seconds)}

    def tasks(row: SheetRow, indexes: Sequence[int]) -> list[str]:
        try:
            return [name for index in indexes for name in lists[index].read(row.shown(index))]
        except UnknownTask as error:
            raise table.error(f"an arc names the unknown task {error}", row) from None
        except ValueError as error:
            raise table.error(table.layout.explained(error), row) from None

    arcs: list[Arc] = []
    paired = not table.candidates("task")
    for row in table.rows:
        if [as_text(cell) for cell in row.cells] == ["-1", "-1"]:
            continue
        # A form may list a spare number that has no neighbours.
        blank = (all(row.shown(i) in ("", "-") for i in ends) for ends in (firsts, seconds))
        if not paired and any(blank):
            continue
        before, after = tasks(row, firsts), tasks(row, seconds)
        for ends, others in ((firsts, after), (seconds, before)):
            if paired and others and all(row.shown(index) == "" for index in ends):
                raise table.error("an arc has only one end", row)
        if len(arcs) + len(before) * len(after) > MAX_ARCS:
            raise table.error(f"there are more arcs than the limit of {MAX_ARCS:,}", row)
        arcs += (Arc(first, second) for first in before for second in after)
    for each in lists.values():
        table.notes += each.notes
    return arcs


def run_on(
    table: Table, indexes: Sequence[int], ids: TaskIds | None, named: bool = False
) -> list[int]:
    """Columns of lists, with the columns without a header into which they run on.

    Where the user has `named` the columns, it takes more to join one.
    """
    found = list(indexes)
    for index in range(1, len(table.headers)):
        unclaimed = not table.headers[index] and index not in table.matches
        if not unclaimed or index - 1 not in found or not table.cells(index):
            continue
        if any(row.across.get(index) in found for row in table.heading) or _continues(
            table, index, ids, named
        ):
            found.append(index)
    return found


def _continues(table: Table, index: int, ids: TaskIds | None, named: bool) -> bool:
    """A list goes on only after a task, and so never in every row."""

    def is_given(row: SheetRow, index: int) -> bool:
        return not is_none(as_text(row.cell(index))) or bool(ids and ids.names(row.cell(index)))

    rows = [row for row in table.rows if is_given(row, index)]
    if not all(is_given(row, index - 1) for row in rows):
        return False
    cells = [row.cell(index) for row in rows]
    if ids is not None and rows and not any(ids.names(c) or count_known([c], ids) for c in cells):
        return all(map(is_numeric, cells)) and not named and len(rows) < len(table.rows) / 2
    if named:
        return not has_whole_lists(table, index - 1) and len(table.cells(index)) < len(table.rows)
    return True
