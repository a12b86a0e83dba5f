"""Setup times from a matrix or a list, in a file, on a sheet or in a DataFrame."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from linebalance.core.balancing.line import Setup
from linebalance.core.errors import counted, located
from linebalance.core.numbers import amount
from linebalance.formats.cells.frames import is_frame, is_records
from linebalance.formats.cells.grid import Cell, Sheet, SheetRow, as_text, is_numeric
from linebalance.formats.cells.loading import find_sheet, read_sheets
from linebalance.formats.cells.sources import is_path
from linebalance.formats.lines.task_references import TaskIds
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.column_choice import ColumnRoles
from linebalance.formats.tables.finding import check_widths, table_in
from linebalance.formats.tables.header_words import (
    fold,
    header_unit,
    is_one_of,
    mentions,
    unit_named,
)
from linebalance.formats.tables.quantities import SECONDS
from linebalance.formats.tables.table import Table, listed

KEYS = ("setups", "backward_setups")

_ROLES = {
    "backward": words.BACKWARD,
    "time": f"{words.SETUP}|{words.TIME}|forward*|=value",
    "from": f"{words.FROM}|from|=task|=last|{words.EARLIER}",
    "to": f"{words.TO}|{words.SUCCESSORS}",
}
_SEARCHED_ROWS = 20


class _Found(NamedTuple):
    """A table's times in its `unit`, each with its row and its two tasks, and how it was read."""

    table: Table
    entries: list[tuple[SheetRow, Cell, Cell, Fraction]]
    unit: str
    form: str


def own_sheet(option: Any, sheets: Sequence[Sheet]) -> Sheet | None:
    """The sheet of the line's own workbook that an option names."""
    named = is_path(option) and not os.path.isfile(option) and not str(option).isdigit()
    return find_sheet(sheets, str(option)) if named else None


class SetupReader:
    """Reads the two options for a line's tasks. Its account goes to the `line` table's."""

    def __init__(
        self, line: Table, sheets: Sequence[Sheet], ids: TaskIds, unit: str, encoding: str | None
    ) -> None:
        self._line, self._sheets, self._ids = line, sheets, ids
        self._unit, self._encoding = unit_named(unit), encoding
        self._layout = ColumnRoles(
            _ROLES, settings={k: v for k, v in line.layout.settings.items() if k == "decimal"}
        )

    def keys(self, setups: Any, backward: Any) -> dict[str, Any]:
        """The keys for the options that are given. One list may hold both kinds."""
        keys = {}
        for key, option in zip(KEYS, (setups, backward), strict=True):
            if is_path(option) or is_frame(option) or is_records(option):
                sheet = self._sheet(key, option)
                keys[key] = self._setups(key, sheet)
                both = table_in(sheet, self._layout, ("from", "to", "time", "backward"))
                if both and key == "setups" and backward is None:
                    keys["backward_setups"] = self._setups("backward_setups", sheet)
            elif option is not None:
                keys[key] = option
        if list(keys) == ["setups"]:
            self._line.notes.append("no backward setups (--backward-setups gives them)")
        return keys

    def _sheet(self, key: str, option: Any) -> Sheet:
        flag = f"--{key.replace('_', '-')}"
        if sheet := own_sheet(option, self._sheets):
            return sheet
        names = listed(sheet.name for sheet in self._sheets if sheet.name)
        if names and is_path(option) and not os.path.exists(option):
            raise self._line.error(f"{flag}: {option} is no file, and the sheets are {names}")
        sheets = [
            s for s in read_sheets(option, self._layout.score, None, self._encoding) if s.rows
        ]
        backward = [sheet for sheet in sheets if mentions(sheet.name, words.BACKWARD)]
        forward = [sheet for sheet in sheets if sheet not in backward]
        fitting = (forward if key == "setups" else backward) or sheets
        fitting = [sheet for sheet in fitting if mentions(sheet.name, words.SETUP)] or fitting
        if len(fitting) != 1:
            cause = f"{flag} cannot tell which sheet to read; call them Setups and Backward setups"
            raise located(cause if fitting else "every cell is empty", str(option))
        return fitting[0]

    def _setups(self, key: str, sheet: Sheet) -> tuple[Setup, ...]:
        sheet = _with_edges(sheet, self._ids)
        found = self._headed_list(key, sheet) or self._matrix(sheet) or self._bare_list(sheet)
        table, factor = found.table, Fraction(1)
        if found.unit and self._unit:
            factor = SECONDS[found.unit] / SECONDS[self._unit]
        elif found.unit:
            self._line.warnings.append(
                f"the setups are in {found.unit}, and the task times, which name no unit, are "
                "taken to be so too"
            )
        times: dict[tuple[str, str], Fraction] = {}
        for row, first, second, time in found.entries:
            pair = self._task(table, row, first), self._task(table, row, second)
            what = f"the setup from task {pair[0]} to task {pair[1]}"
            time = amount(time, what, table.source, row.place) * factor
            if times.setdefault(pair, time) != time:
                raise table.error(f"{what} is given twice, with different times", row)
        origin = f"sheet {sheet.name}" if sheet.name else sheet.source
        setups = tuple((*pair, time) for pair, time in times.items() if time)
        count = counted(len(setups), key.replace("_", " ")[:-1])
        self._line.notes += [f"{count} from {origin}: {found.form}", *table.notes]
        self._line.warnings += table.warnings
        return setups

    def _task(self, table: Table, row: SheetRow, cell: Cell) -> str:
        try:
            name = self._ids.find(cell)
        except ValueError as error:
            raise table.error(str(error), row) from None
        if name is None:
            cause = f"names the unknown task {as_text(cell)}" if cell != "" else "lacks a task"
            raise table.error(f"a setup {cause}", row)
        return name

    def _headed_list(self, key: str, sheet: Sheet) -> _Found | None:
        table = table_in(sheet, self._layout, ("from", "to"))
        if not table or (
            sum(map(self._ids.names, table.headers)) > 1 and not table.candidates("time")
        ):
            return None
        first, second = table.candidates("from")[0], table.candidates("to")[0]
        roles = ("time",) if key == "setups" else ("backward", "time")
        times = next(filter(None, map(table.candidates, roles)), table.besides(table.matches))
        if len(times) != 1:
            if matrix := self._matrix(sheet):
                return matrix
            raise table.error("a list of setups needs one column of times, headed Time or Setup")
        table.rows += (row for row in table.skipped if self._ids.names(row.cell(second)))
        return self._list(table, first, second, times[0], len(table.besides([])) > 3)

    def _bare_list(self, sheet: Sheet) -> _Found:
        rows = list(sheet.rows)
        while rows and not any(is_numeric(c) or self._ids.names(c) for c in rows[0].cells):
            rows.pop(0)
        width = max((len(row.cells) for row in rows), default=0)
        table = Table(sheet, self._layout, [""] * width, {}, rows, width)
        if len(filled := table.besides([])) != 3:
            cause = (
                "expected a matrix with tasks along both edges, or the columns from, to and time"
            )
            raise table.error(f"found no setups; {cause}")
        if above := sheet.rows[: len(sheet.rows) - len(rows)]:
            table.headers = [as_text(above[-1].cell(index)) for index in range(width)]
        return self._list(table, filled[0], filled[1], filled[2], False)

    def _list(self, table: Table, first: int, second: int, times: int, gaps: bool) -> _Found:
        """With `gaps`, a row may leave this time blank, since it is there for another."""
        check_widths(table)
        (values,), unit = table.times([times], "a setup time")
        entries = [
            (row, row.shown(first), row.shown(second), value)
            for row, value in zip(table.rows, values, strict=True)
            if value is not None
        ]
        for row in [] if gaps else table.rows:
            if row.shown(times) == "":
                raise table.error("a setup has no time", row)
        return _Found(table, entries, unit, "a list")

    def _matrix(self, sheet: Sheet) -> _Found | None:
        for at, top in enumerate(sheet.rows[:_SEARCHED_ROWS]):
            rows = list(sheet.rows[at + 1 :])
            left = _edge(rows, self._ids)
            labels = {i: cell for i, cell in enumerate(top.cells) if i > left and cell != ""}
            known = sum(map(self._ids.names, labels.values()))
            corner = top.cell(left)
            if self._ids.names(corner):
                break
            if known and 2 * known >= len(labels) and not (corner and is_numeric(corner)):
                return self._square(sheet, at, left, labels)
        return None

    def _square(self, sheet: Sheet, at: int, left: int, labels: dict[int, Cell]) -> _Found:
        top, *rows = sheet.rows[at:]
        width = max(len(row.cells) for row in sheet.rows)
        titles = [as_text(top.cell(left)), *(as_text(c) for r in sheet.rows[:at] for c in r.cells)]
        with_units = [title for title in (*titles, sheet.name) if re.search(r"[(\[]| in ", title)]
        unit = next(filter(None, map(header_unit, with_units)), "")
        rows = [row for row in rows if any(cell != "" for cell in row.cells[left + 1 :])]
        rows = [_without_crosses(row, left) for row in rows]
        table = Table(sheet, self._layout, [f"time ({unit})"] * width, {}, rows, width)
        for index in table.besides([*range(left + 1), *labels]):
            row = next(row for row in rows if row.cell(index) != "")
            raise table.error("a setup stands under no task", row)
        columns, unit = table.times(list(labels), "a setup time")
        for label, column in zip(labels.values(), columns, strict=True):
            if any(column):
                self._task(table, top, label)
        over = [as_text(cell) for row in sheet.rows[:at][-1:] for cell in row.cells[left + 1 :]]
        turned = fold(titles[0]).startswith("to ") and "from" in fold(titles[0])
        turned |= any(is_one_of(title, _ROLES["from"]) and fold(title) != "task" for title in over)

        def entries() -> Iterator[tuple[SheetRow, Cell, Cell, Fraction]]:
            for label, column in zip(labels.values(), columns, strict=True):
                for row, time in zip(table.rows, column, strict=True):
                    ends = (label, row.cell(left)) if turned else (row.cell(left), label)
                    yield from [(row, *ends, time)] if time else []

        way = "each column's task to the row's" if turned else "each row's task to the column's"
        return _Found(table, list(entries()), unit, f"a matrix, from {way}")


def _with_edges(sheet: Sheet, ids: TaskIds) -> Sheet:
    """A bare square with a row for each task and 0 on its diagonal follows the tasks' order."""
    rows, size = sheet.rows, len(ids.ids)
    if len(rows) != size or any(len(row.cells) != size for row in rows):
        return sheet
    if not all(as_text(row.cell(at)) in ("0", "0.0", "-") for at, row in enumerate(rows)):
        return sheet
    named = [SheetRow(r.number, r.place, (n, *r.cells)) for n, r in zip(ids.ids, rows, strict=True)]
    return replace(sheet, rows=[SheetRow(0, "", ("", *ids.ids)), *named])


def _edge(rows: Sequence[SheetRow], ids: TaskIds) -> int:
    """The first column that names a task in most rows."""
    sample = rows[:_SEARCHED_ROWS]
    counts = [sum(ids.names(row.cell(index)) for row in sample) for index in range(5)]
    return next((index for index, count in enumerate(counts) if 2 * count >= len(sample)), 0)


def _without_crosses(row: SheetRow, left: int) -> SheetRow:
    """People cross out the diagonal."""
    crossed = [i for i, cell in enumerate(row.cells) if i > left and cell in ("x", "X", "×")]
    cells = tuple("" if crossed == [index] else cell for index, cell in enumerate(row.cells))
    return SheetRow(row.number, row.place, cells, row.merged, row.across)
