"""A table with a row per task, as a `Line`."""

import datetime
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import MAX_TASKS
from linebalance.core.errors import InputError
from linebalance.core.numbers import exact, show
from linebalance.formats.account import describe, refuse_too_many
from linebalance.formats.cells.frames import frame_sheet, is_frame
from linebalance.formats.cells.grid import Cell, Sheet, SheetRow, fault_in
from linebalance.formats.cells.loading import SheetChoice, choose_sheets, parse_sheets
from linebalance.formats.documents.line import line_settings
from linebalance.formats.lines.arcs.arc_columns import Arc
from linebalance.formats.lines.arcs.precedence import Precedence
from linebalance.formats.lines.arcs.unused_sheets import is_line
from linebalance.formats.lines.columns.id_columns import (
    Ids,
    choose_ids,
    name_column,
    row_numbers,
    unit_column,
)
from linebalance.formats.lines.columns.measures import Measures, find_measures
from linebalance.formats.lines.columns.misleading_columns import release_misleading_columns
from linebalance.formats.lines.columns.roles import HEADERS, read_rule_columns
from linebalance.formats.lines.columns.rule_columns import read_attributes
from linebalance.formats.lines.columns.task_columns import TaskColumns
from linebalance.formats.lines.columns.unused_columns import (
    refuse_further_block,
    warn_of_unused_rules,
)
from linebalance.formats.lines.columns.worker_columns import Workers, worker_columns, worker_fields
from linebalance.formats.lines.model_sheets import merge_models, sheets_by_model
from linebalance.formats.lines.rows.note_rows import skip_notes
from linebalance.formats.lines.rows.spare_rows import skip_spare_rows
from linebalance.formats.lines.rows.sum_rows import check_skipped, skip_sums
from linebalance.formats.lines.rows.task_rows import TaskRows
from linebalance.formats.lines.setup_tables import SetupReader, own_sheet
from linebalance.formats.lines.station_labels import name_stations
from linebalance.formats.lines.task_references import TaskIds
from linebalance.formats.tables.column_choice import ColumnRoles, Columns, make_layout, parse_pairs
from linebalance.formats.tables.finding import check_widths, find_table, table_in
from linebalance.formats.tables.header_words import Match, is_one_of, mentions, unit_named
from linebalance.formats.tables.slips import doubt_lost_points
from linebalance.formats.tables.table import Table, Values
from linebalance.formats.tables.vocabulary import BACKWARD, SETUP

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
    ("successors", "time"),
)
# Tables without ids, and those whose times stand under the names of models or workers.
_LAST_FORMS = (("task",), ("name",), ("predecessors",), ("time",))


@dataclass(frozen=True)
class TableOptions:
    """The options of `read_line`."""

    sheet: SheetChoice = None
    columns: Columns = None
    encoding: str | None = None
    precedence: Any = None
    models: Models = None
    workers: Workers = None
    setups: Any = None
    backward_setups: Any = None

    @property
    def demands(self) -> dict[str, Any]:
        if self.models is None or (isinstance(self.models, str) and not self.models):
            return {}
        demands = parse_pairs(self.models, "--models", "A=3,B=2")
        return {model: _without_thousands(demand) for model, demand in demands.items()}

    @property
    def layout(self) -> ColumnRoles:
        per_model = {f"{role}.{m}": "" for role in ("time", "volume") for m in self.demands}
        return make_layout(HEADERS | per_model, self.columns)


def _without_thousands(demand: Any) -> Any:
    grouped = isinstance(demand, str) and re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", demand)
    return demand.replace(",", "") if grouped else demand


def parse_line_table(content: bytes, source: str, options: TableOptions) -> Line:
    sheets = parse_sheets(content, source, options.layout.score, options.sheet, options.encoding)
    return line_from_sheets(sheets, source, options, {})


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
    tables = {key: keys.pop(key) for key in ("workers", "setups", "backward_setups") if key in keys}
    options = TableOptions(columns=columns, precedence=precedence, models=models, **tables)
    sheet = frame_sheet(frame)
    return line_from_sheets([sheet], sheet.source, options, line_settings(keys, ""))


def line_from_sheets(
    sheets: Sequence[Sheet],
    source: str,
    options: TableOptions,
    keys: dict[str, Any],
    on_table: Callable[[Table], object] = lambda table: None,
) -> Line:
    """The line in a file's sheets. `keys` are `Line` fields that come with it.

    `on_table` gets the table once it is found, so that it can be shown even if it is refused.
    """
    if options.sheet is None and not options.workers:
        by_model = sheets_by_model(sheets, list(options.demands), options.layout, source)
        if by_model:
            return _line_of_models(sheets, by_model, options, keys, on_table)
    table, others = _find(sheets, source, options)
    on_table(table)
    release_misleading_columns(table)
    precedence = Precedence(table, others, options.precedence, options.encoding)
    measures = _measures(table, options)
    references = precedence.references()
    arc_columns = [index for _, index in (*precedence.lists, *precedence.pair, *precedence.celled)]
    ids = choose_ids(table, references, [*measures.times.values(), *arc_columns])
    times, unit = _task_times(table, ids, measures, precedence, references)

    id_column = None if ids.counted else ids.column
    if id_column is None:
        owners = row_numbers(table, references, precedence.mentions_zero())
    else:
        owners = _ids(table, id_column)
    keys = {"unit": unit, "models": measures.demands, **keys}
    if unit and keys["unit"] != unit and unit_named(keys["unit"]) != unit:
        raise table.error(f"the table's times are in {unit}, not in {keys['unit']}")
    columns = TaskColumns(table, owners, unit_named(keys["unit"]) or "", [], keys)
    _read_names(columns, ids)
    _read_times(columns, measures, times, by_worker=bool(options.workers))
    read_rule_columns(columns)
    _read_volumes(columns, measures)
    arcs = precedence.arcs(owners, columns.used, list(measures.demands))
    columns.check_cells()
    first_time = next(iter(measures.times.values()))
    refuse_further_block(table, columns.used[0][1], first_time, columns.unused)
    warn_of_unused_rules(table, columns.unused)
    read_attributes(columns)

    setups = SetupReader(table, sheets, TaskIds(owners), keys["unit"], options.encoding)
    keys |= setups.keys(options.setups, options.backward_setups)
    tasks = _tasks(table, owners, arcs, columns.fields)
    return Line(
        tasks,
        source=source,
        reading=describe(table.account(columns.used), tasks, keys["unit"]),
        warnings=tuple(dict.fromkeys(table.warnings)),
        unordered=precedence.declined,
        own_columns=columns.by_header(id_column),
        **keys,
    )


def _line_of_models(
    sheets: Sequence[Sheet],
    by_model: Mapping[str, list[Sheet]],
    options: TableOptions,
    keys: dict[str, Any],
    on_table: Callable[[Table], object],
) -> Line:
    """Read each model's sheets as a line, and merge those. Further sheets are for all models."""
    source = sheets[0].source
    is_word = isinstance(options.precedence, str) and options.precedence in ("rows", "none")
    for_one = TableOptions(
        columns=options.columns, precedence=options.precedence if is_word else None
    )

    def read(own_keys: dict[str, Any]) -> dict[str, Line]:
        return {
            model: line_from_sheets(own, source, for_one, own_keys, on_table)
            for model, own in by_model.items()
        }

    lines = read({})
    labels = [label for line in lines.values() for label in line.station_names.values()]
    if names := name_stations(labels).names:
        # A model may skip a station, so the stations are numbered over all the sheets.
        lines = read({"station_names": names})
    merged = merge_models(lines, source)
    others = [sheet for sheet in sheets if not any(sheet in own for own in by_model.values())]
    merged["warnings"] += tuple(
        f"sheet {sheet.name} is not used; if it is a model, give its demand with --models"
        for sheet in others
        if is_line(sheet, options.layout) and not sheet.hidden
    )
    parts = [f"model {model}: {line.reading}" for model, line in lines.items()]
    line = Line(
        **keys | merged,
        models=options.demands,
        source=source,
        reading=describe([*parts, "all models merged"], merged["tasks"], merged["unit"]),
        station_names=names,
        unordered=all(line.unordered for line in lines.values()),
    )
    return with_tables(line, replace(options, precedence=None) if is_word else options, others)


def with_tables(line: Line, options: TableOptions, sheets: Sequence[Sheet] = ()) -> Line:
    """A line with the precedence and the setups that the options or further `sheets` add."""
    table = Table(Sheet(line.source, []), options.layout, [], {}, [], 0)
    owners = [task.id for task in line.tasks]
    reader = SetupReader(table, sheets, TaskIds(owners), line.unit, options.encoding)
    keys = reader.keys(options.setups, options.backward_setups)
    if options.precedence is not None or sheets:
        precedence = Precedence(table, sheets, options.precedence, options.encoding)
        own = [Arc(first, task.id) for task in line.tasks for first in task.predecessors]
        before = _predecessors(precedence.arcs(owners, [], list(line.models), own))
        keys["unordered"] = line.unordered or precedence.declined
        keys["tasks"] = tuple(
            replace(task, predecessors=(*task.predecessors, *before[task.id]))
            for task in line.tasks
        )
    reading = "; ".join((line.reading, *table.notes))
    warnings = (*line.warnings, *table.warnings)
    return line.replace(reading=reading, warnings=warnings, **keys) if keys else line


def _find(sheets: Sequence[Sheet], source: str, options: TableOptions) -> tuple[Table, list[Sheet]]:
    """The table of tasks, and the sheets that may hold its precedence."""
    spoken_for = [own_sheet(each, sheets) for each in (options.setups, options.backward_setups)]
    if source in (str(options.setups), str(options.backward_setups)):
        spoken_for += (sheet for sheet in sheets if mentions(sheet.name, f"{SETUP}|{BACKWARD}"))
    free = [sheet for sheet in sheets if not any(sheet is each for each in spoken_for)]
    if options.sheet is None:
        arcs = own_sheet(options.precedence, free)
        chosen = [s for s in free if s is not arcs and not mentions(s.name, SETUP)] or free
    else:
        chosen = list(choose_sheets(sheets, options.sheet, source))
    table = find_table(chosen, options.layout, _FORMS, source, _LAST_FORMS)
    if not table.rows:
        raise table.error("there are no tasks under the header")
    if len(table.rows) > 2 * MAX_TASKS:
        refuse_too_many(len(table.rows), source)
    others = [sheet for sheet in free if sheet.name != table.sheet.name]
    for sheet in others if options.sheet is None else ():
        more = table_in(sheet, ColumnRoles(options.layout.roles), ("name", "time"))
        if more and len(more.rows) > 1 and not sheet.hidden and not more.candidates("station"):
            table.warnings.append(
                f"sheet {sheet.name} may hold tasks too, and is not used; "
                f'--sheet "{table.sheet.name}" confirms that'
            )
    return table, others


def _measures(table: Table, options: TableOptions) -> Measures:
    if not options.workers:
        return find_measures(table, options.demands)
    if options.demands:
        raise table.error("workers cannot be combined with models")
    times, volume = worker_columns(table, options.workers), table.column("volume")
    return Measures(times, {} if volume is None else {"": volume}, {})


def _task_times(
    table: Table, ids: Ids, measures: Measures, precedence: Precedence, references: list[Cell]
) -> tuple[list[Values], str]:
    """The columns of times and their unit, once the rows that are no tasks have been left out."""
    indexes, links = list(measures.times.values()), [index for _, index in precedence.lists]
    table.spread(indexes)
    rows = TaskRows(table, ids.column, indexes, links, references)
    skip_spare_rows(rows)
    under_the_tasks = skip_notes(rows)
    if not table.rows:
        raise table.error("there are no tasks under the header")
    check_widths(table, open_ended=_may_run_on(table, indexes, links))

    def what(row: SheetRow) -> str:
        return f"the time of task {table.text(row, ids.column)}".strip()

    columns, unit = table.times(indexes, what, unit_column(table))
    skip_sums(rows, columns, under_the_tasks)
    check_skipped(rows, columns, unit)
    doubt_lost_points(table, indexes, columns)
    refuse_too_many(len(table.rows), table.source)
    if not unit and is_one_of(table.headers[indexes[0]], "sam|smv"):
        unit = "min"
    return columns, unit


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
        if fault := fault_in(name):
            raise table.error(f"the id of this task: {fault}", row)
        if isinstance(row.shown(index), datetime.date):
            raise table.error(f"a spreadsheet has turned this task's id into {name}", row)
    # A number format gives every id the likes of 7.00 or 7E+00.
    if all(re.fullmatch(r"\d{1,9}[.,]0+|\d(\.\d{1,9})?[eE]\+0\d", name) for name in names):
        return [show(exact(name.replace(",", "."))) for name in names]
    return [unicodedata.normalize("NFKC", name) if name.isdecimal() else name for name in names]


def _read_names(columns: TaskColumns, ids: Ids) -> None:
    """Where the rows are counted, the column that labels them holds the names."""
    table = columns.table
    if ids.column is not None and not ids.counted:
        columns.used.append(("task", ids.column))
        table.matches[ids.column] = Match("task", True)
    names = ids.column if ids.counted else name_column(table, ids.column)
    if names is not None:
        columns.take("name", names, table.texts(names))
        table.matches.setdefault(names, Match("_used", True))


def _read_times(
    columns: TaskColumns, measures: Measures, times: list[Values], by_worker: bool
) -> None:
    table = columns.table
    columns.used += _by_model("time", measures.times)
    if (units := unit_column(table)) is not None:
        columns.used.append(("unit", units))
    if by_worker:
        columns.fields |= worker_fields(table, columns.owners, measures.times, times)
        columns.keys["workers"] = tuple(filter(None, measures.times))
    else:
        columns.fields["time"] = _per_task(measures.times, times)


def _read_volumes(columns: TaskColumns, measures: Measures) -> None:
    if not measures.volumes:
        return
    table = columns.table
    columns.used += _by_model("volume", measures.volumes)
    table.spread(list(measures.volumes.values()))
    tasks = {row.number: owner for row, owner in zip(table.rows, columns.owners, strict=True)}
    volumes = [
        table.numbers(index, lambda row: f"the volume of task {tasks[row.number]}")
        for index in measures.volumes.values()
    ]
    columns.fields["volume"] = [v or Fraction(0) for v in _per_task(measures.volumes, volumes)]


def _predecessors(arcs: Sequence[Arc]) -> dict[str, list[str]]:
    before = defaultdict(list)
    for first, second in arcs:
        before[second].append(first)
    return before


def _tasks(
    table: Table, owners: list[str], arcs: Sequence[Arc], fields: dict[str, list[Any]]
) -> tuple[Task, ...]:
    before = _predecessors(arcs)
    return tuple(
        Task(
            name,
            predecessors=tuple(before[name]),
            place=row.place,
            **{key: values[at] for key, values in fields.items()},
        )
        for at, (row, name) in enumerate(zip(table.rows, owners, strict=True))
    )
