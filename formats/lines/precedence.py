"""Gathering a task table's precedence from wherever it is, and noticing any that was missed."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from linebalance.core.errors import InputError
from linebalance.formats.cells.frames import is_frame, is_records
from linebalance.formats.cells.grid import Cell, Row, Sheet, as_text, clean
from linebalance.formats.cells.loading import find_sheet, read_sheets
from linebalance.formats.cells.sources import is_path
from linebalance.formats.lines.arc_columns import Arc, listed_arcs, paired_arcs, run_on
from linebalance.formats.lines.arc_matrix import matrix_arcs, matrix_beside
from linebalance.formats.lines.arc_tables import ARC_ROLES, bare_arcs, headed_arcs
from linebalance.formats.lines.task_references import TaskIds, count_known, is_none
from linebalance.formats.tables import vocabulary
from linebalance.formats.tables.column_choice import Layout
from linebalance.formats.tables.header_row import find_header
from linebalance.formats.tables.header_words import is_one_of, mentions
from linebalance.formats.tables.table import Table

LIST_ROLES = ("predecessors", "successors")
_MOSTLY = 0.7


class Precedence:
    """A table's own lists, and the `precedence` option or else the workbook's other sheets."""

    def __init__(
        self, table: Table, sheets: Sequence[Sheet], option: Any, encoding: str | None
    ) -> None:
        self.table = table
        self.lists = [
            (role, index) for role in LIST_ROLES for index in run_on(table, table.candidates(role))
        ]
        first, second = table.column("from"), table.column("to")
        self.pair = [] if first is None or second is None else [("from", first), ("to", second)]
        self._all_rows = list(table.rows)
        self._given = option is not None
        others = [sheet for sheet in sheets if sheet.name != table.sheet.name]
        self._sheets = _named(option, others, encoding) if self._given else others

    def references(self) -> list[Cell]:
        """Cells that should name tasks, by which to know the column of ids."""
        indexes = [index for _, index in self.lists + self.pair]
        cells = [row.shown(index) for row in self._all_rows for index in indexes]
        for sheet in [] if cells else self._sheets:
            if headed := headed_arcs(sheet, self.table.layout):
                cells += headed.cells()
            elif self._given or _named_for_arcs(sheet):
                cells += (cell for row in sheet.rows for cell in row.cells)
        return [cell for cell in cells if not is_none(as_text(cell))]

    def arcs(self, owners: Sequence[str], unused: Sequence[int]) -> list[Arc]:
        """Every arc. `owners` are the rows' tasks, and `unused` the columns without a role."""
        table, ids = self.table, TaskIds(owners)
        arcs = [arc for role, i in self.lists for arc in listed_arcs(table, owners, i, role, ids)]
        if self.pair:
            (_, first), (_, second) = self.pair
            beside = replace(table, rows=self._all_rows, matches={})
            arcs += paired_arcs(beside, [first], [second], ids)
        if not arcs and (matrix := matrix_beside(table, owners, ids)):
            table.notes.append(f"arcs from the columns headed by tasks: {matrix.account}")
            arcs = matrix.arcs
        missed = []
        for sheet in self._sheets:
            found = self._sheet_arcs(sheet, ids, sought=not arcs)
            arcs += found or []
            missed += [sheet] * (found is None)
        if self._given and len(missed) == len(self._sheets) and missed:
            raise InputError(f"{missed[0].source}: found no arcs; expected rows such as 1,2")
        if not arcs and not self._given and "predecessors" not in table.layout.named:
            refuse_suspect_columns(table, ids, unused)
            refuse_suspect_sheets(table, ids, (s for s in missed if not _is_line(s, table.layout)))
            table.notes.append("no precedence found (--precedence names a file of arcs)")
        if missed and not self._given:
            table.notes.append(f"sheets not used: {', '.join(sheet.name for sheet in missed)}")
        return arcs

    def _sheet_arcs(self, sheet: Sheet, ids: TaskIds, sought: bool) -> list[Arc] | None:
        """A sheet's arcs, or None. Unless `sought`, only a sheet named for arcs is looked at."""
        layout, notes = self.table.layout, self.table.notes
        named = _named_for_arcs(sheet) or (self._given and len(self._sheets) == 1)
        origin = sheet.source if self._given else ""
        origin = ", ".join(filter(None, (origin, sheet.name and f"sheet {sheet.name}")))
        if not sheet.rows or (not self._given and _is_line(sheet, layout)):
            return None
        if (sought or named) and (matrix := matrix_arcs(sheet, ids)):
            notes.append(f"arcs from {origin}: {matrix.account}")
            return matrix.arcs
        found = headed_arcs(sheet, layout)
        if found and found.starts_among_arcs(ids):
            found = None
        if found and not (named or sought) and not _mostly_tasks(list(found.cells()), ids):
            return None
        if not found and named and (self._given or holds_pairs(sheet, ids)):
            found = bare_arcs(sheet, layout, ids)
        if not found:
            return None
        arcs = found.arcs(ids)
        notes.append(f"arcs from {origin or 'the pairs given'}: {found.account()}")
        return arcs


def _named(option: Any, others: Sequence[Sheet], encoding: str | None) -> list[Sheet]:
    """The sheets that the `precedence` option stands for."""
    if is_path(option) and not os.path.exists(option):
        if str(option) == "none":
            return []
        if sheet := None if str(option).isdigit() else find_sheet(others, str(option)):
            return [sheet]
    if is_path(option) or is_frame(option) or is_records(option):
        return read_sheets(option, Layout(ARC_ROLES).score, None, encoding)
    try:
        rows = [
            Row(number, f"pair {number}", (clean(first), clean(second)))
            for number, (first, second) in enumerate(option, 1)
        ]
    except (TypeError, ValueError):
        raise InputError("precedence must be a file, a sheet, a DataFrame or pairs") from None
    return [Sheet("precedence", rows)] if rows else []


def _named_for_arcs(sheet: Sheet) -> bool:
    return mentions(sheet.name, vocabulary.ARC_SHEET)


def _is_line(sheet: Sheet, layout: Layout) -> bool:
    """A sheet with times of its own keeps its precedence to itself."""
    return find_header(sheet.rows, Layout(layout.roles), ("task", "time")) is not None


def _mostly_tasks(cells: Sequence[Cell], ids: TaskIds) -> bool:
    given = [cell for cell in cells if not is_none(as_text(cell))]
    return bool(given) and count_known(given, ids) >= _MOSTLY * len(given)


_MOSTLY_LINKS = 0.6


def refuse_suspect_columns(table: Table, ids: TaskIds, unused: Sequence[int]) -> None:
    """The references may be to the ids, or to another column that could have been the ids."""
    rivals = [index for index in unused if index in table.candidates("task")]
    keys = [ids, *(TaskIds(table.text(row, index) for row in table.rows) for index in rivals)]
    for index in unused:
        texts = [table.text(row, index) for row in table.rows]
        harmless = is_one_of(table.headers[index], f"{vocabulary.OTHER}|{vocabulary.TASK}")
        if not harmless and any(_may_be_links(texts, key) for key in keys):
            raise table.error(
                f"{table.label(index)} names tasks, and may hold their precedence; say which with "
                f"{table.option('predecessors', index)}, the same with successors, "
                "or --columns predecessors=none"
            )


def _may_be_links(texts: list[str], ids: TaskIds) -> bool:
    """Most cells name tasks, and some name none, if only by a mark of the writer's own."""

    def names_tasks(text: str) -> bool:
        return bool(count_known([text], ids)) or any(map(ids.names, re.findall(r"[\w.]+", text)))

    given = Counter(text for text in texts if not is_none(text))
    linked = sum(count for text, count in given.items() if names_tasks(text))
    own_mark = max((count for text, count in given.items() if not names_tasks(text)), default=0)
    others = given.total() - (own_mark if given.total() == len(texts) else 0)
    return 0 < linked < len(texts) and linked >= _MOSTLY_LINKS * others


def holds_pairs(sheet: Sheet, ids: TaskIds) -> bool:
    pairs = sum(sum(map(ids.names, row.cells)) > 1 for row in sheet.rows)
    return pairs >= max(1, len(sheet.rows) / 3)


def refuse_suspect_sheets(table: Table, ids: TaskIds, sheets: Iterable[Sheet]) -> None:
    for sheet in sheets:
        if holds_pairs(sheet, ids):
            raise table.error(
                f"sheet {sheet.name} names tasks, and may hold their precedence; "
                f'say so with --precedence "{sheet.name}", or --precedence none'
            )
