"""Gathering a task table's precedence from wherever it is."""

import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from linebalance.core.errors import InputError
from linebalance.formats.cells.frames import is_frame, is_records
from linebalance.formats.cells.grid import Cell, Sheet, SheetRow, as_text, clean, is_numeric
from linebalance.formats.cells.loading import find_sheet, read_sheets
from linebalance.formats.cells.sources import is_path
from linebalance.formats.lines.arcs.arc_columns import (
    Arc,
    has_whole_lists,
    listed_arcs,
    paired_arcs,
    run_backward,
    run_on,
)
from linebalance.formats.lines.arcs.arc_matrix import matrix_arcs, matrix_beside
from linebalance.formats.lines.arcs.arc_tables import ARC_ROLES, bare_arcs, celled_arcs, headed_arcs
from linebalance.formats.lines.arcs.loops import find_loop, refuse_conflict
from linebalance.formats.lines.arcs.pair_cells import (
    IsTask,
    has_arrow,
    holds_pair,
    pair_columns,
    pairs_in,
)
from linebalance.formats.lines.arcs.unused_sheets import (
    GROUPS,
    NOT_ARCS,
    WHERE_GROUPS_GO,
    check_unused_sheets,
    holds_pairs,
    is_about,
    is_line,
)
from linebalance.formats.lines.columns.measures import model_in
from linebalance.formats.lines.columns.unused_columns import check_for_precedence
from linebalance.formats.lines.task_references import TaskIds, count_known, is_none
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.column_choice import ColumnRoles
from linebalance.formats.tables.header_words import Match, is_one_of, mentions
from linebalance.formats.tables.table import Table

LIST_ROLES = ("predecessors", "successors")
_OTHER_KIND = {"predecessors": "successors", "successors": "predecessors"}
_MOSTLY = 0.7
_ARC_TITLE = f"precedence|precedences|precedence constraints|{words.PAIRS}"
_SURELY_ARCS = f"arc|arcs|edge*|graph|{words.PREDECESSORS}"
_EITHER_WAY = "following|follows|after|before|prior|precede|precedes|precedence*|for"


class Precedence:
    """A table's own arcs, and the `precedence` option or else the workbook's `others` sheets."""

    def __init__(
        self, table: Table, others: Sequence[Sheet], option: Any, encoding: str | None
    ) -> None:
        self.table, self._others = table, others
        self._below = _cut_arcs_below(table)
        self._word = str(option) if is_path(option) and not os.path.isfile(option) else ""
        self._given = option is not None
        self._sheets = _named(option, self._word, others, encoding) if self._given else others
        for index in table.candidates("pairs") + table.candidates("predecessors"):
            _settle_pairs(table, index)
        self.lists = [(role, index) for role in LIST_ROLES for index in table.candidates(role)]
        _join_continued_lists(table, [index for _, index in self.lists])
        first, second = table.column("from"), table.column("to")
        self.pair = [] if first is None or second is None else [("from", first), ("to", second)]
        self.celled = [("pairs", index) for index in table.candidates("pairs")]
        self._all_rows = list(table.rows)

    @property
    def declined(self) -> bool:
        """Whether the user has said that there is no precedence to find."""
        return self._word == "none" or self.table.layout.named.get("predecessors") == ""

    def references(self) -> list[Cell]:
        """Cells that should name tasks, each once, by which to know the column of ids."""
        indexes = [index for _, index in self.lists + self.pair]
        cells = [row.shown(index) for row in self._all_rows for index in indexes]
        loose = [row.cell(index) for row in self._all_rows for _, index in self.celled]
        for sheet in [] if any(cells) else [*self._below, *self._sheets]:
            if not self._given and (is_about(sheet, NOT_ARCS) or is_line(sheet, self.table.layout)):
                continue
            if headed := headed_arcs(sheet, self.table.layout):
                cells += headed.cells()
            elif (
                self._given
                or sheet in self._below
                or _named_for_arcs(sheet)
                or pair_columns(sheet.rows, str.isdecimal)
            ):
                loose += (cell for row in sheet.rows for cell in row.cells)
        is_task = _may_be_task(self.table) if loose else str.isdecimal
        for cell in dict.fromkeys(loose):
            cells += [end for pair in pairs_in(cell, is_task) for end in pair] or [cell]
        return [cell for cell in dict.fromkeys(cells) if not is_none(as_text(cell))]

    def mentions_zero(self) -> bool:
        """Whether 0 is used as a task: at the end of an arc, in a list, or beside blanks."""
        for _, index in self.lists:
            texts = [self.table.text(row, index) for row in self.table.rows]
            if any("0" in text.replace(",", " ").strip("[]").split() for text in texts):
                return "" in texts or "[]" in texts or texts[0] != "0"
        rows = (row for sheet in (*self._below, *self._sheets) for row in sheet.rows)
        ends = [row.cell(index) for row in self._all_rows for _, index in self.pair]
        return "0" in map(as_text, [*ends, *(cell for row in rows for cell in row.cells[:2])])

    def arcs(
        self,
        owners: list[str],
        used: list[tuple[str, int]],
        models: Sequence[str] = (),
        known: Sequence[Arc] = (),
    ) -> list[Arc]:
        """Every arc, given the rows' tasks. Its columns join `used`, and the others are checked.

        A column or a sheet may be named after one of the `models`. Some arcs may be `known`.
        """
        table, ids = self.table, TaskIds(owners)
        diagrams: dict[str, list[Arc]] = defaultdict(list)

        def add(label: str, kind: str, found: Sequence[Arc]) -> None:
            model = model_in(label, models)
            diagrams[kind if model is None else f"model {model}"] += found

        add("", "the table", known)
        for index, found in self._listed_arcs(owners, ids, used).items():
            add(table.headers[index], "the table", found)
        add(
            "", "the table", self._arcs_beside(owners, ids, used, sought=not any(diagrams.values()))
        )
        missed = []
        for sheet in (*self._below, *self._sheets):
            of_a_model = model_in(sheet.name, models) is not None
            own = self._sheet_arcs(sheet, ids, not any(diagrams.values()), of_a_model)
            if own is None:
                missed.append(sheet)
            else:
                add(sheet.name, f"sheet {sheet.name}" if sheet.name else "the table", own)
        refuse_conflict(diagrams, table.source)
        arcs = [arc for found in diagrams.values() for arc in found]
        if self._given and self._sheets and all(sheet in missed for sheet in self._sheets):
            raise InputError(f"{missed[-1].source}: found no arcs; expected rows such as 1,2")
        if self._word == "rows":
            table.notes.append("arcs from the order of the rows")
            arcs += (Arc(*pair) for pair in pairwise(owners))
        if not self.declined:
            unused = table.besides(index for _, index in used)
            check_for_precedence(table, owners, unused, bool(arcs))
            if not self._given:
                check_unused_sheets(table, ids, missed, bool(arcs))
            if not arcs:
                table.notes.append("no precedence found (--precedence names a file of arcs)")
        if self._given:
            check_unused_sheets(
                table, ids, [s for s in self._others if is_about(s, NOT_ARCS)], True
            )
        elif missed:
            table.notes.append(f"sheets not used: {', '.join(sheet.name for sheet in missed)}")
        return arcs

    def _listed_arcs(
        self, owners: list[str], ids: TaskIds, used: list[tuple[str, int]]
    ) -> dict[int, list[Arc]]:
        """The arcs in each column of predecessors or successors."""
        table, taken = self.table, {index for _, index in used}
        roles = {
            index: role
            for role in LIST_ROLES
            for index in run_on(table, table.candidates(role), ids, role in table.layout.named)
            if index not in taken
        }
        arcs = {}
        for index, role in roles.items():
            used.append((role, index))
            arcs[index] = listed_arcs(table, owners, index, role, ids)
            if arcs[index] and role not in table.layout.named:
                _doubt_list(table, role, index, run_backward(arcs[index], ids))
        _refuse_list_of_the_other_kind(table, roles, arcs, owners)
        return arcs

    def _arcs_beside(
        self, owners: list[str], ids: TaskIds, used: list[tuple[str, int]], sought: bool
    ) -> list[Arc]:
        """Those in columns of pairs. If there are none and they are `sought`, those in a matrix."""
        table, arcs = self.table, []
        used += [*self.pair, *self.celled]
        beside = replace(table, rows=self._all_rows, matches={})
        if self.pair:
            (_, first), (_, second) = self.pair
            arcs += paired_arcs(beside, [first], [second], ids)
        if self.celled:
            arcs += celled_arcs(beside, [index for _, index in self.celled], ids).arcs(ids)
        if sought and not arcs and (matrix := matrix_beside(table, owners, ids)):
            table.notes.append(f"arcs from the columns headed by tasks: {matrix.account}")
            table.matches |= dict.fromkeys(matrix.columns, Match("_matrix", True))
            arcs = matrix.arcs
        return arcs

    def _sheet_arcs(
        self, sheet: Sheet, ids: TaskIds, sought: bool, of_a_model: bool
    ) -> list[Arc] | None:
        """A sheet's arcs, or None. Unless `sought`, only a sheet named for arcs is looked at."""
        layout, notes, below = self.table.layout, self.table.notes, sheet in self._below
        chosen = below or (self._given and len(self._sheets) == 1)
        # Beside other precedence, a sheet called Constraints is likely to hold something else.
        named = chosen or (_named_for_arcs(sheet) if sought else mentions(sheet.name, _SURELY_ARCS))
        sought = sought or of_a_model
        origin = sheet.source if self._given else ""
        origin = ", ".join(filter(None, (origin, sheet.name and f"sheet {sheet.name}")))
        origin = "the rows under the tasks" if below else origin
        if not sheet.rows or (not chosen and is_about(sheet, NOT_ARCS)):
            return None
        if not self._given and is_line(sheet, layout):
            return None
        if (sought or named) and (matrix := matrix_arcs(sheet, ids)):
            notes.append(f"arcs from {origin}: {matrix.account}")
            return matrix.arcs
        found = headed_arcs(sheet, layout, ids)
        if found and found.starts_among_arcs(ids):
            found = None
        if found and not (named or sought) and not _mostly_tasks(list(found.cells()), ids):
            return None
        titled = any(is_one_of(as_text(cell), _ARC_TITLE) for cell in sheet.rows[0].cells)
        bare, arrows = not found, _is_arrows(sheet, ids)
        meant = named or titled or arrows
        if bare and meant and (self._given or below or holds_pairs(sheet, ids)):
            found = bare_arcs(sheet, layout, ids)
        if not found:
            return None
        for row in found.table.rows:
            if any(is_one_of(as_text(cell), GROUPS) and not ids.names(cell) for cell in row.cells):
                raise found.table.error(f"this row is a group among arcs; {WHERE_GROUPS_GO}", row)
        arcs = found.arcs(ids)
        if bare and not arrows and run_backward(arcs, ids):
            self.table.warnings.append(
                f"every arc from {origin or 'the pairs given'} leads up the table, so each pair "
                "may start with the later task; put them in two columns, headed From and To"
            )
        notes.append(f"arcs from {origin or 'the pairs given'}: {found.account()}")
        self.table.warnings += found.table.warnings
        return arcs


def _doubt_list(table: Table, role: str, index: int, backward: bool) -> None:
    """Warn of a column of lists whose cells speak against the role that it was given."""
    label = table.label(index)
    if not table.headers[index] and has_whole_lists(table, index - 1):
        table.warnings.append(
            f"{label} has no header, and is read as more {role}; if it is not, give "
            f"{table.option('ignore', index)}, or else give it a header"
        )
    elif backward and mentions(table.headers[index], _EITHER_WAY):
        table.warnings.append(
            f"{label} is read as {role}, but then every arc leads up the table; "
            f"{table.option(_OTHER_KIND[role], index)} turns them round, and "
            f"{table.option(role, index)} confirms them"
        )


def _refuse_list_of_the_other_kind(
    table: Table, roles: Mapping[int, str], arcs: Mapping[int, list[Arc]], owners: Sequence[str]
) -> None:
    """A column of successors that is read as predecessors, beside a true one, makes a loop."""
    every = [arc for own in arcs.values() for arc in own]
    if len(arcs) < 2 or not find_loop(every):
        return
    place = {owner: at for at, owner in enumerate(owners)}
    upward = [
        index
        for index, own in arcs.items()
        if own and all(place[first] > place[second] for first, second in own)
    ]
    mended = [Arc(*arc[::-1]) if i in upward else arc for i, own in arcs.items() for arc in own]
    has_own_header = any(table.headers[i] and roles[i] not in table.layout.named for i in upward)
    if not upward or has_own_header or find_loop(mended):
        return
    meant = {index: _OTHER_KIND[role] if index in upward else role for index, role in roles.items()}
    columns = {
        kind: "+".join(str(index + 1) for index, role in meant.items() if role == kind) or "none"
        for kind in LIST_ROLES
    }
    raise table.error(
        f"{table.label(upward[0])} makes a precedence loop, and seems to list {meant[upward[0]]}; "
        f"give {table.layout.option(**columns)}"
    )


def _join_continued_lists(table: Table, lists: Sequence[int]) -> None:
    """A row that holds nothing but tasks in the columns of lists goes on with the row above."""
    if not lists:
        return
    is_task, last = _may_be_task(table, lists[0]), 0
    rows: list[SheetRow] = []
    for row in table.rows:
        filled = [index for index, cell in enumerate(row.cells) if cell != ""]
        follows, last = bool(rows) and row.number == last + 1, row.number
        continued = (i in lists and rows[-1].cell(i) != "" for i in filled)
        if follows and all(continued) and all(is_task(as_text(row.cell(i))) for i in filled):
            cells = list(rows[-1].cells)
            for index in filled:
                cells[index] = f"{as_text(cells[index])}\n{as_text(row.cell(index))}"
            rows[-1] = replace(rows[-1], cells=tuple(cells))
        else:
            rows.append(row)
    table.rows = rows


def _is_arrows(sheet: Sheet, ids: TaskIds) -> bool:
    """Arrows between tasks are arcs, whatever their sheet is called, unless they have figures."""
    if any(is_numeric(c) and not has_arrow(c) for row in sheet.rows for c in row.cells[1:]):
        return False
    cells = [c for row in sheet.rows for c in row.cells if holds_pair(c, ids.names)]
    return 2 * len(cells) > len(sheet.rows) and all(map(has_arrow, cells))


def _cut_arcs_below(table: Table) -> list[Sheet]:
    """Take from the table a list of arcs that follows it under a header of its own."""
    for at, row in enumerate(table.rows[1:], 1):
        texts = [as_text(cell) for cell in row.cells if cell != ""]
        if len(texts) > 2 or any(map(is_numeric, texts)) or at + 1 == len(table.rows):
            continue
        ends = [
            is_one_of(text, ARC_ROLES[end])
            for text, end in zip(texts, ("from", "to"), strict=False)
        ]
        if ends == [True, True] or (len(texts) == 1 and is_one_of(texts[0], _ARC_TITLE)):
            table.rows, below = table.rows[:at], table.rows[at:]
            return [Sheet(table.source, below, separator=table.sheet.separator)]
    return []


def _may_be_task(table: Table, besides: int | None = None) -> IsTask:
    """While the ids are not known, a task is a row's number, or what some other column holds."""
    arcs = {besides, *table.candidates("pairs")}
    cells = (cell for row in table.rows for i, cell in enumerate(row.cells) if i not in arcs)
    texts = {as_text(cell).casefold() for cell in cells} - {""}
    return lambda text: text.isdecimal() or text.casefold() in texts


def _settle_pairs(table: Table, index: int) -> None:
    """Whether a column holds whole arcs, or each row's predecessors.

    Some task has no predecessor, so a column of pairs that has no gap can only hold arcs.
    """
    cells, header = table.cells(index), table.headers[index]
    if "pairs" in table.layout.named or not cells:
        return
    role = table.matches[index].role
    from_top = all(row.cell(index) != "" for row in table.rows[: len(cells)])
    evident = len(cells) == len(table.rows) or (from_top and mentions(header, words.PAIRS))
    is_task = _may_be_task(table, index) if evident else str.isdecimal
    paired = evident and len(cells) > 1 and all(pairs_in(cell, is_task) for cell in cells)
    if paired or all(map(has_arrow, cells)):
        table.matches[index] = Match("pairs", True)
    elif role == "pairs" and mentions(header, words.PREDECESSORS):
        table.matches[index] = Match("predecessors", False)
    elif role == "pairs":
        table.release(index)


def _named(option: Any, word: str, others: Sequence[Sheet], encoding: str | None) -> list[Sheet]:
    """The sheets that the `precedence` option stands for. It is a `word` if it is no file."""
    if word in ("none", "rows"):
        return []
    if sheet := find_sheet(others, word) if word and not word.isdigit() else None:
        return [sheet]
    if is_path(option) or is_frame(option) or is_records(option):
        return read_sheets(option, ColumnRoles(ARC_ROLES).score, None, encoding)
    try:
        rows = [
            SheetRow(number, f"pair {number}", (clean(first), clean(second)))
            for number, (first, second) in enumerate(option, 1)
        ]
    except (TypeError, ValueError):
        raise InputError("precedence must be a file, a sheet, a DataFrame or pairs") from None
    return [Sheet("precedence", rows)] if rows else []


def _named_for_arcs(sheet: Sheet) -> bool:
    return mentions(sheet.name, words.ARC_SHEET)


def _mostly_tasks(cells: Sequence[Cell], ids: TaskIds) -> bool:
    given = [cell for cell in cells if not is_none(as_text(cell))]
    return bool(given) and count_known(given, ids) >= _MOSTLY * len(given)
