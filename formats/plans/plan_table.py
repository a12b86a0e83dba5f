"""Plans in tables: tasks with their stations, or models in launch order."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from linebalance.core.errors import located
from linebalance.formats.cells.grid import Cell, Sheet, as_text, is_numeric
from linebalance.formats.lines.task_references import TaskIds, TaskLists, count_known
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.column_choice import Layout
from linebalance.formats.tables.finding import check_widths, table_in
from linebalance.formats.tables.header_words import fold, is_one_of
from linebalance.formats.tables.table import Table, listed

ASSIGNMENT = Layout(
    {
        "_other": f"{words.DERIVED}|{words.PREDECESSORS}|{words.SUCCESSORS}|{words.TIME}",
        "station": f"{words.STATION}|=stations",
        "task": f"{words.TASK}|{words.TASKS}|{words.NAME}",
    }
)
SEQUENCE = Layout({"model": words.MODEL, "position": words.POSITION})
_BY_POSITION = Layout(ASSIGNMENT.roles, {"task": "1", "station": "2"})
_BY_INDEX = Layout(ASSIGNMENT.roles, {"task": "1"})


class Entry(NamedTuple):
    """A task and its station, as a plan spells them."""

    place: str
    task: Cell
    station: str


def _table(sheets: Sequence[Sheet], layout: Layout, *required: str) -> Table | None:
    found = [table for sheet in sheets if (table := table_in(sheet, layout, required))]
    if len(found) > 1:
        names = listed(table.sheet.name for table in found)
        raise located(f"sheets {names} each hold a plan; keep one", found[0].source)
    return found[0] if found else None


def entries_in(sheets: Sequence[Sheet], ids: TaskIds, source: str) -> list[Entry]:
    """From a row per task, or a row per station with a list of tasks."""
    table = _table(sheets, ASSIGNMENT, "task", "station")
    rows = [row for sheet in sheets for row in sheet.rows]
    if not table and all(len(row.cells) == 2 and is_numeric(row.cell(1)) for row in rows):
        table = _table(sheets, _BY_POSITION, "task", "station")
    if not table and rows and rows[0].cell(0) == "":
        table = _table(sheets, _BY_INDEX, "station", "task")
    if not table:
        raise located("a plan needs a header with the columns task and station", source)
    tasks, stations = _task_column(table, ids), table.column("station")
    table.rows += (row for row in table.skipped if as_text(row.cell(tasks)) in ids.ids)
    check_widths(table)
    lists = TaskLists(ids, [row.cell(tasks) for row in table.rows])
    entries: list[Entry] = []
    for row in table.rows:
        named = [row.cell(tasks)]
        with suppress(ValueError):
            named = list(lists.read(row.cell(tasks)))
        entries += (Entry(row.place, task, table.text(row, stations)) for task in named)
    if not entries:
        raise table.error("the plan has no rows")
    return entries


def _task_column(table: Table, ids: TaskIds) -> int:
    """The column that names the most tasks of the line. A count of the rows comes last."""

    def merit(index: int) -> tuple[int, bool]:
        known = count_known([row.cell(index) for row in table.rows + table.skipped], ids)
        return known, not is_one_of(table.headers[index], words.SERIAL)

    found = table.candidates("task")
    meant = [index for index in found if all(merit(index))]
    return max(meant or found, key=merit)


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
