"""Plans in tables: tasks with their stations, or models in launch order."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from fractions import Fraction

from linebalance.core.balancing.rules.base import Part
from linebalance.core.errors import located
from linebalance.formats.cells.grid import Sheet, as_text, is_numeric
from linebalance.formats.lines.task_references import TaskIds, TaskLists, count_known
from linebalance.formats.plans.plan_parts import AS_LISTED, Entry, headers_of
from linebalance.formats.plans.saved_workbook import edited_stations, plan_sheet
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.column_choice import ColumnRoles
from linebalance.formats.tables.finding import check_widths, table_in
from linebalance.formats.tables.header_words import Match, fold, is_one_of, mentions
from linebalance.formats.tables.table import Table, listed

ASSIGNMENT = ColumnRoles(
    {
        "_other": f"{words.DERIVED}|{words.PREDECESSORS}|{words.SUCCESSORS}|{words.TIME}",
        "station": f"{words.STATION}|=stations",
        "task": f"{words.TASK}|{words.TASKS}|{words.NAME}",
    }
)
SEQUENCE = ColumnRoles({"model": words.MODEL, "position": words.POSITION})
_BY_POSITION = ColumnRoles(ASSIGNMENT.roles, {"task": "1", "station": "2"})
_BY_INDEX = ColumnRoles(ASSIGNMENT.roles, {"task": "1"})

_SHORT_STATION = re.compile(r"(ws|st?) ?\d", re.IGNORECASE)
_NEW_STATION = "new station|station new|proposed station|planned station|neue station|新工位"


def _table(sheets: Sequence[Sheet], layout: ColumnRoles, *required: str) -> Table | None:
    found = [table for sheet in sheets if (table := table_in(sheet, layout, required))]
    found = [table for table in found if fold(table.sheet.name) == "plan"] or found
    if len(found) > 1:
        names = listed(table.sheet.name for table in found)
        cause = f"sheets {names} each hold a plan; call the one that is meant Plan"
        raise located(cause, found[0].source)
    return found[0] if found else None


def entries_in(
    sheets: Sequence[Sheet], ids: TaskIds, parts: Sequence[Part], source: str
) -> list[Entry]:
    """From a row per task, or a row per station with a list of tasks, and the wanted `parts`."""
    rows = [row for sheet in sheets for row in sheet.rows]
    saved = plan_sheet(sheets)
    table = _own_table(saved) if saved else _table(sheets, ASSIGNMENT, "task", "station")
    if not table and all(len(row.cells) == 2 and is_numeric(row.cell(1)) for row in rows):
        table = _table(sheets, _BY_POSITION, "task", "station")
    if not table and rows and rows[0].cell(0) == "":
        table = _table(sheets, _BY_INDEX, "station", "task")
    if not table and len(sheets) == 1 and (under := _under_stations(sheets[0], ids)):
        return under
    if not table:
        raise located("a plan needs a header with the columns task and station", source)
    stations = _station_column(table)
    columns = {p.name: i for p in parts if (i := _headed(table, headers_of(p))) is not None}
    tasks = _task_column(table, ids, {stations, *columns.values()})
    table.rows += (row for row in table.skipped if as_text(row.cell(tasks)) in ids.ids)
    check_widths(table)
    lists = TaskLists(ids, [row.cell(tasks) for row in table.rows])
    entries: list[Entry] = []
    across = _further_tasks(table, tasks, ids)
    labels = edited_stations(table, sheets) if saved else _stations(table, stations, tasks)
    for row, station in zip(table.rows, labels, strict=True):
        named = [row.cell(tasks)] if row.cell(tasks) != "" else []
        with suppress(ValueError):
            named = list(lists.read(row.cell(tasks)))
        named += (row.cell(index) for index in across if row.cell(index) != "")
        said = {part: table.text(row, index) for part, index in columns.items()}
        entries += (Entry(row.place, task, station, said) for task in named)
    if not entries:
        raise table.error("the plan has no rows")
    lists_tasks = len(entries) > len(table.rows)
    if lists_tasks and any(part.name in AS_LISTED for part in parts):
        return [entry._replace(parts={**AS_LISTED, **entry.parts}) for entry in entries]
    return entries


def _under_stations(sheet: Sheet, ids: TaskIds) -> list[Entry]:
    """From a column for each station, with its tasks under the likes of "Station 1"."""
    labels = [as_text(cell) for row in sheet.rows[:1] for cell in row.cells]
    if not all(mentions(label, words.STATION) or _SHORT_STATION.match(label) for label in labels):
        return []
    cells = [(row, i) for i in range(len(labels)) for row in sheet.rows[1:] if row.cell(i) != ""]
    if not all(ids.names(row.cell(index)) for row, index in cells):
        return []
    return [Entry(row.place, row.cell(i), labels[i], AS_LISTED) for row, i in cells]


def _stations(table: Table, stations: int, tasks: int) -> list[str]:
    """Each row's station. One that leads its rows may be written only in the first of them."""
    texts = [table.text(row, stations) for row in table.rows]
    given = list(filter(None, texts))
    if stations < tasks and len(set(given)) == len(given) <= len(texts) * 2 / 3:
        for at in range(1, len(texts)):
            texts[at] = texts[at] or texts[at - 1]
    return texts


def _further_tasks(table: Table, first: int, ids: TaskIds) -> list[int]:
    """The columns over which a station's tasks run on, as in Task 1, Task 2 and so on."""
    stems = [fold(label).rstrip("0123456789 ") for label in table.headers]
    found = [
        i
        for i in table.besides([first])
        if stems[i] == stems[first] or (i > first and not stems[i])
    ]
    cells = [cell for index in (first, *found) for cell in table.cells(index)]
    return found if len(set(cells)) == len(cells) and all(map(ids.names, cells)) else []


def _own_table(sheet: Sheet) -> Table:
    """The sheet Plan of our workbook, which starts with the ids under the planner's own header."""
    header, *rows = sheet.rows
    labels = [as_text(cell) for cell in header.cells]
    return Table(sheet, ASSIGNMENT, labels, {0: Match("task", True)}, rows, len(labels))


def _headed(table: Table, headers: Sequence[str]) -> int | None:
    """The column under the earliest of the headers that the table has."""
    labels = [fold(label) for label in table.headers]
    return next((labels.index(fold(h)) for h in headers if fold(h) in labels), None)


def _station_column(table: Table) -> int:
    """Beside today's stations, the new ones are the plan."""
    if (new := _headed(table, _NEW_STATION.split("|"))) is not None:
        return new
    found = table.candidates("station")
    found = [index for index in found if table.matches[index].exact] or found
    if len({tuple(row.shown(index) for row in table.rows) for index in found}) > 1:
        cause = f"{listed(map(table.label, found))} could each be the plan's station"
        raise table.error(f'{cause}; head the one that is meant "New station"')
    return found[0]


def _task_column(table: Table, ids: TaskIds, taken: Collection[int]) -> int:
    """The column that names the most tasks of the line. A count of the rows comes last."""

    def merit(index: int) -> tuple[int, bool]:
        cells = dict.fromkeys(row.cell(index) for row in table.rows + table.skipped)
        return count_known(list(cells), ids), not is_one_of(table.headers[index], words.SERIAL)

    found = [index for index in table.candidates("task") if index not in taken]
    meant = [index for index in found if all(merit(index))]
    best = max(meant or found or table.candidates("task"), key=merit)
    # The ids may stand under a header that says nothing to us.
    others = table.besides([*table.matches, *taken])
    whole = (index for index in others if merit(index)[0] == len(ids.ids) > 2 * merit(best)[0])
    return next(whole, best)


def sequence_in(sheets: Sequence[Sheet], source: str) -> list[str]:
    """From a column headed model, or from one bare row or column of models."""
    rows = [row for sheet in sheets for row in sheet.rows]
    texts = [as_text(cell) for row in rows for cell in row.cells if cell != ""]
    in_one_line = len(rows) == 1 or len(texts) == len(rows)
    if texts and in_one_line and not any(is_one_of(text, words.MODEL) for text in texts[:20]):
        return texts[1:] if fold(texts[0]) == "sequence" else texts
    table = _table(sheets, SEQUENCE, "model")
    if not table:
        raise located("a sequence needs a header with the column model", source)
    check_widths(table)
    models, found = table.column("model"), table.candidates("position")
    found = [index for index in found if table.matches[index].exact]
    found.sort(key=lambda index: fold(table.headers[index]) != "position")
    if found:
        return _by_position(table, models, found[0])
    return [table.text(row, models) for row in table.rows]


def _by_position(table: Table, models: int | None, positions: int) -> list[str]:
    """A unit may have several rows, such as one for each station."""
    table.rows += (row for row in table.skipped if is_numeric(row.cell(positions)))
    at: dict[Fraction, str] = {}
    for row, position in zip(table.rows, table.numbers(positions, "the position"), strict=True):
        model = table.text(row, models)
        if position is None or not model:
            raise table.error("a unit needs both a position and a model", row)
        if at.setdefault(position, model) != model:
            raise table.error(f"position {position} has both {at[position]} and {model}", row)
    return [at[position] for position in sorted(at)]
