"""What was read, as a grid that the page shows, and the edits that are made in it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task
from linebalance.core.sequencing.mix import Mix
from linebalance.formats.cells.grid import Cell, Sheet, SheetRow, as_text, clean, column_letter
from linebalance.formats.tables.column_choice import ColumnRoles, chosen
from linebalance.formats.tables.table import Table
from linebalance.page import form
from linebalance.page.requests import CellEdit, SourceRequest

_MOST_COLUMNS, _MOST_ROWS = 120, 25_000
_NOT_USED = "ignore"
# The reader's account has words of its own for some roles.
_ROLE_OF = {"today's station": "station"}


class GridColumn(NamedTuple):
    """A column is `named` if the user gave it its role."""

    header: str
    role: str = ""
    named: bool = False
    editable: bool = False


class GridRow(NamedTuple):
    """`kind` is "read", "skipped", "left out" by the user, or "raw" where no table was found."""

    key: str
    place: str
    kind: str
    cells: list[str]
    editable: bool = False


class Grid(NamedTuple):
    columns: list[GridColumn]
    rows: list[GridRow]


class TableEditor:
    """Makes a source's edits in each table that a reader finds, and then shows those tables.

    There are several where a workbook has a sheet for each model.
    """

    def __init__(self, source: SourceRequest) -> None:
        self._source = source
        self._found: dict[str, tuple[Table, list[SheetRow]]] = {}

    def __call__(self, table: Table) -> None:
        edits = _by_row(self._source.edits)
        rows = [_edited(row, edits.get(_key(table, row), {})) for row in table.rows]
        self._found[table.sheet.name] = table, rows
        table.rows = list(rows)
        table.skip([row for row in rows if _key(table, row) in self._source.left_out])

    def grid(self, sheet: Sheet | None, layout: ColumnRoles) -> Grid:
        """The last table that was found, with those like it, or else the `sheet` as it is."""
        if not self._found:
            return self._raw(sheet.rows if sheet else [], layout)
        last, _ = list(self._found.values())[-1]
        suggested = {index: match.role for index, match in last.matches.items()}
        used = {index: _ROLE_OF.get(role, role) for role, index in last.used}
        columns = self._columns(last.headers[:_MOST_COLUMNS], used or suggested, editable=True)
        alike = (found for found in self._found.values() if found[0].headers == last.headers)
        rows = [row for table, own in alike for row in self._rows(table, own, len(columns))]
        return Grid(columns, rows[:_MOST_ROWS])

    def _rows(self, table: Table, editable: list[SheetRow], width: int) -> Iterator[GridRow]:
        read, open_to_edits = ({row.number for row in rows} for rows in (table.rows, editable))
        every = {row.number: row for row in (*table.above, *table.skipped, *editable)}
        for number, row in sorted(every.items()):
            key = _key(table, row)
            unread = "left out" if key in self._source.left_out else "skipped"
            kind = "read" if number in read else unread
            yield GridRow(key, row.place, kind, _texts(row, width), number in open_to_edits)

    def _raw(self, rows: Sequence[SheetRow], layout: ColumnRoles) -> Grid:
        width = min(max((len(row.cells) for row in rows), default=0), _MOST_COLUMNS)
        shown = [GridRow("", row.place, "raw", _texts(row, width)) for row in rows[:_MOST_ROWS]]
        labels = max((row.cells for row in shown[:50]), key=layout.score, default=[])
        suggested = {index: match.role for index, match in layout.matches(labels).items()}
        return Grid(self._columns([""] * width, suggested, editable=False), shown)

    def _columns(
        self, headers: Sequence[str], roles: Mapping[int, str], editable: bool
    ) -> list[GridColumn]:
        pairs = self._source.columns.items()
        named = {index: role for role, wanted in pairs for index in chosen(headers, wanted)}
        columns = []
        for index, header in enumerate(headers):
            role = named.get(index) or roles.get(index, _NOT_USED)
            role = _NOT_USED if role.startswith("_") else role
            title = header or f"Column {column_letter(index)}"
            columns.append(GridColumn(title, role, index in named, editable))
        return columns


def _by_row(edits: Iterable[CellEdit]) -> dict[str, dict[int, str]]:
    rows: dict[str, dict[int, str]] = defaultdict(dict)
    for edit in edits:
        if 0 <= edit.column < _MOST_COLUMNS:
            rows[edit.row][edit.column] = edit.text.strip()
    return rows


def _edited(row: SheetRow, texts: Mapping[int, str]) -> SheetRow:
    if not texts:
        return row
    width = max(len(row.cells), max(texts) + 1)
    cells = (_typed(texts[i], row.cell(i)) if i in texts else row.cell(i) for i in range(width))
    merged = {index: cell for index, cell in row.merged.items() if index not in texts}
    return replace(row, cells=tuple(cells), merged=merged)


def _typed(text: str, old: Cell) -> Cell:
    """A workbook's number stays a number, as it would in the spreadsheet."""
    is_number = isinstance(old, int | float) and re.fullmatch(r"[0-9]{1,12}(\.[0-9]+)?", text)
    return clean(float(text) if is_number else text)


def _key(table: Table, row: SheetRow) -> str:
    return f"{table.sheet.name}:{row.number}"


def _texts(row: SheetRow, width: int) -> list[str]:
    return [as_text(row.shown(index)) for index in range(width)]


# A problem file has no table, so its tasks or its models are set out as one.


def edit_line(line: Line, edits: Iterable[CellEdit]) -> tuple[Grid, tuple[Task, ...]]:
    """A line's grid with the edits made, and the tasks that it then describes."""
    by_workers = any(task.worker_times for task in line.tasks)
    owners = list(line.workers if by_workers else line.models) or [""]
    columns = [
        GridColumn("Task"),
        GridColumn("Name"),
        *(GridColumn(f"Time {owner}".strip(), editable=True) for owner in owners),
        GridColumn("Predecessors", editable=True),
    ]
    rows, tasks, changes = [], [], _by_row(edits)
    for task, keys in zip(line.tasks, line.to_dict()["tasks"], strict=True):
        time = keys.get("worker_times", keys.get("time"))
        times = [time.get(owner) if isinstance(time, dict) else time for owner in owners]
        before = [task.id, task.name, *map(form.as_text, times), ", ".join(task.predecessors)]
        cells = [changes[task.id].get(index, cell) for index, cell in enumerate(before)]
        rows.append(GridRow(task.id, task.place, "read", cells, True))
        if cells[-1] != before[-1]:
            task = replace(task, predecessors=tuple(form.split_list(cells[-1], ",;")))
        if cells[2:-1] != before[2:-1]:
            given: Any = {o: text for o, text in zip(owners, cells[2:-1], strict=True) if text}
            if by_workers:
                task = replace(task, time=None, worker_times=given)
            else:
                task = replace(task, time=given if line.models else given.get(""))
        tasks.append(task)
    return Grid(columns, rows), tuple(tasks)


def edit_mix(mix: Mix, edits: Iterable[CellEdit]) -> tuple[Grid, tuple[Any, ...]]:
    """A mix's grid with the edits made, and the models that it then describes."""
    headers = ["Demand", *(f"Station {number}" for number in range(1, mix.stations + 1))]
    columns = [GridColumn("Model"), *(GridColumn(header, editable=True) for header in headers)]
    rows, models, changes = [], [], _by_row(edits)
    for model, keys in zip(mix.models, mix.to_dict()["models"], strict=True):
        before = [model.id, *map(form.as_text, (keys["demand"], *keys["times"]))]
        cells = [changes[model.id].get(index, cell) for index, cell in enumerate(before)]
        rows.append(GridRow(model.id, model.place, "read", cells, True))
        edited: dict[str, Any] = {"demand": cells[1], "times": tuple(cells[2:])}
        models.append(model if cells == before else replace(model, **edited))
    return Grid(columns, rows), tuple(models)
