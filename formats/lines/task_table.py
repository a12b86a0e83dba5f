"""A table with a row per task, as a `Line`."""

import datetime
import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import MAX_TASKS
from linebalance.core.errors import InputError
from linebalance.core.numbers import exact, show
from linebalance.formats.account import describe, refuse_too_many
from linebalance.formats.cells.frames import frame_sheet, is_frame
from linebalance.formats.cells.grid import Row, Sheet
from linebalance.formats.cells.loading import SheetChoice, choose_sheets, parse_sheets
from linebalance.formats.documents.line import line_settings
from linebalance.formats.lines.id_columns import ROLES, id_column, name_column, unit_column
from linebalance.formats.lines.measures import Measures, find_measures
from linebalance.formats.lines.precedence import Precedence
from linebalance.formats.lines.station_columns import station_fields
from linebalance.formats.lines.task_rows import TaskRows
from linebalance.formats.tables.column_choice import Columns, Layout, make_layout, parse_pairs
from linebalance.formats.tables.finding import check_widths, find_table
from linebalance.formats.tables.header_words import is_one_of, unit_named
from linebalance.formats.tables.table import Table, Values
from linebalance.formats.tables.vocabulary import DEMAND

if TYPE_CHECKING:
    import pandas as pd

Models = Mapping[str, Any] | str | None

# The roles that make a header, the surest first. Without "time", the times must be per model.
_FORMS = (
    ("task", "time"),
    ("name", "time"),
    ("predecessors", "time"),
    ("task", "predecessors"),
    ("task", "successors"),
)


@dataclass(frozen=True)
class TableOptions:
    """The options of `read_line`."""

    sheet: SheetChoice = None
    columns: Columns = None
    encoding: str | None = None
    precedence: Any = None
    models: Models = None

    @property
    def demands(self) -> dict[str, Any]:
        if self.models is None or (isinstance(self.models, str) and not self.models):
            return {}
        return parse_pairs(self.models, "--models", "A=3,B=2")

    @property
    def layout(self) -> Layout:
        per_model = {f"{role}.{m}": "" for role in ("time", "volume") for m in self.demands}
        return make_layout(ROLES | per_model, self.columns)


def parse_line_table(content: bytes, source: str, options: TableOptions) -> Line:
    sheets = parse_sheets(content, source, options.layout.score, options.sheet, options.encoding)
    return _line(sheets, source, options, {})


def line_from_frame(
    frame: "pd.DataFrame",
    *,
    columns: Columns = None,
    precedence: Any = None,
    models: Models = None,
    **keys: Any,
) -> Line:
    """Build a line from a DataFrame with a row per task. `keys` are those of a problem file."""
    if not is_frame(frame):
        raise InputError(f"expected a DataFrame, not {type(frame).__name__}")
    if "tasks" in keys:
        raise InputError("the tasks come from the DataFrame, so tasks= cannot be given")
    options = TableOptions(columns=columns, precedence=precedence, models=models)
    sheet = frame_sheet(frame)
    return _line([sheet], sheet.source, options, line_settings(keys, ""))


def _line(
    sheets: Sequence[Sheet], source: str, options: TableOptions, keys: dict[str, Any]
) -> Line:
    chosen = choose_sheets(sheets, options.sheet, source)
    table = find_table(chosen, options.layout, (*_FORMS, *_last_resort(chosen, options)), source)
    if not table.rows:
        raise table.error("there are no tasks under the header")
    if len(table.rows) > 2 * MAX_TASKS:
        refuse_too_many(len(table.rows), source)
    measures = find_measures(table, options.demands)
    precedence = Precedence(table, sheets, options.precedence, options.encoding)
    ids = id_column(table, precedence.references())
    times, unit = _task_times(table, ids, measures, [index for _, index in precedence.lists])

    names = _ids(table, ids)
    used = [("task", ids), *_by_model("time", measures.times), *precedence.lists, *precedence.pair]
    fields, station_names = _other_fields(table, ids, measures, used)
    before = defaultdict(list)
    for first, second in precedence.arcs(names, table.besides(index for _, index in used)):
        before[second].append(first)
    tasks = tuple(
        Task(name, time, tuple(before[name]), place=row.place, **others)
        for row, name, time, others in zip(table.rows, names, times, fields, strict=True)
    )
    keys = {"unit": unit, "models": measures.demands} | keys
    if unit and keys["unit"] != unit and unit_named(keys["unit"]) != unit:
        raise table.error(f"the table's times are in {unit}, not in {keys['unit']}")
    reading = describe(table.account(used), tasks, keys["unit"])
    return Line(tasks, source=source, reading=reading, station_names=station_names, **keys)


def _last_resort(sheets: Sequence[Sheet], options: TableOptions) -> list[tuple[str, ...]]:
    """A task column is header enough where demands will point out the times."""
    labels = (row.cells[0] for sheet in sheets for row in (*sheet.rows[:50], *sheet.rows[-5:]))
    has_row = any(isinstance(label, str) and is_one_of(label, DEMAND) for label in labels)
    return [("task",)] if options.demands or has_row else []


def _task_times(
    table: Table, ids: int, measures: Measures, links: list[int]
) -> tuple[list[Any], str]:
    """Each task's time and their unit, once the rows that are no tasks have been left out."""
    indexes = list(measures.times.values())
    rows = TaskRows(table, ids, indexes, links)
    rows.skip_notes()
    check_widths(table, open_ended=_may_run_on(table, indexes, links))
    columns, unit = table.times(
        indexes, lambda row: f"the time of task {table.text(row, ids)}", unit_column(table)
    )
    rows.skip_sum(columns)
    refuse_too_many(len(table.rows), table.source)
    if not unit and is_one_of(table.headers[indexes[0]], "sam|smv"):
        unit = "min"
    return _per_task(measures.times, columns), unit


def _may_run_on(table: Table, times: list[int], links: list[int]) -> bool:
    """Whether cells past the header belong to a last column of lists, and to no decimal comma."""
    pointed = any("." in table.text(row, index) for row in table.rows for index in times)
    return table.header_width - 1 in links and (table.sheet.separator != "," or pointed)


def _per_task(models: Mapping[str, int], columns: list[Values]) -> list[Any]:
    if "" in models:
        return list(columns[0])
    return [
        {model: value for model, value in zip(models, values, strict=True) if value is not None}
        for values in zip(*columns, strict=True)
    ]


def _by_model(role: str, columns: Mapping[str, int]) -> list[tuple[str, int]]:
    return [(f"{role}.{model}" if model else role, index) for model, index in columns.items()]


def _ids(table: Table, index: int) -> list[str]:
    names = [table.text(row, index) for row in table.rows]
    for row, name in zip(table.rows, names, strict=True):
        if not name:
            raise table.error(f"a task has no id in {table.label(index)}", row)
        if isinstance(row.shown(index), datetime.date) or re.fullmatch(r"#[A-Z/0-]+[!?A]", name):
            raise table.error(f"a spreadsheet has turned this task's id into {name}", row)
    # A number format gives every id the likes of 7.00 or 7E+00.
    if all(re.fullmatch(r"\d{1,9}[.,]0+|\d(\.\d{1,9})?[eE]\+0\d", name) for name in names):
        return [show(exact(name.replace(",", "."))) for name in names]
    return [unicodedata.normalize("NFKC", name) if name.isdecimal() else name for name in names]


def _other_fields(
    table: Table, ids: int, measures: Measures, used: list[tuple[str, int]]
) -> tuple[list[dict[str, Any]], dict[int, str]]:
    """Each task's name, volume and stations. Their columns are added to `used`."""
    fields, station_names = station_fields(table, ids, used)
    if (names := name_column(table, ids)) is not None:
        used.insert(1, ("name", names))
        fields["name"] = [table.text(row, names) for row in table.rows]
    if (units := unit_column(table)) is not None:
        used.append(("unit", units))
    if measures.volumes:
        used += _by_model("volume", measures.volumes)

        def what(row: Row) -> str:
            return f"the volume of task {table.text(row, ids)}"

        columns = [table.numbers(index, what) for index in measures.volumes.values()]
        fields["volume"] = [each or Fraction(0) for each in _per_task(measures.volumes, columns)]
    return [
        {key: values[at] for key, values in fields.items()} for at in range(len(table.rows))
    ], station_names
