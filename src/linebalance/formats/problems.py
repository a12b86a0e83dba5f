"""`read_line`, `read_mix` and `read_problem`: any supported file to the problem that it holds."""

import dataclasses
import re
from collections.abc import Mapping
from typing import Any

from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError, located
from linebalance.core.files import PathLike
from linebalance.core.sequencing.balanced import spread
from linebalance.core.sequencing.mix import Mix
from linebalance.formats.benchmark_files.alb import parse_alb
from linebalance.formats.benchmark_files.in2 import parse_in2
from linebalance.formats.benchmark_files.worker_files import parse_workers
from linebalance.formats.cells.grid import Sheet, as_text
from linebalance.formats.cells.loading import choose_sheets, kind_of, parse_sheets
from linebalance.formats.cells.sources import read_bytes
from linebalance.formats.documents.line import line_from_document
from linebalance.formats.documents.mix import SETTINGS, check_settings, describe, mix_from_dict
from linebalance.formats.documents.nested import nested_sheets
from linebalance.formats.documents.syntax import parse_document
from linebalance.formats.documents.wrapped import chosen_line, unwrapped, wrapped_tables
from linebalance.formats.lines.columns.worker_columns import Workers
from linebalance.formats.lines.task_table import (
    Models,
    TableOptions,
    line_from_sheets,
    parse_line_table,
    with_tables,
)
from linebalance.formats.mixes.model_table import mix_from_table
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.column_choice import ColumnRoles, Columns, parse_pairs
from linebalance.formats.tables.finding import table_in
from linebalance.formats.tables.header_words import fold, is_one_of
from linebalance.formats.tables.table import Table


def read_line(
    path: PathLike,
    *,
    sheet: str | int | None = None,
    columns: Columns = None,
    encoding: str | None = None,
    precedence: Any = None,
    models: Models = None,
    workers: Workers = None,
    setups: Any = None,
    backward_setups: Any = None,
) -> Line:
    """Read a line from a problem file, a benchmark file or a table of tasks.

    Parameters
    ----------
    path
        TOML, JSON, .alb, .IN2, a text table or a workbook.
    sheet
        The workbook's sheet, by name or by number from 1.
    columns
        Roles with their headers, as a mapping or as text such as ``"task=Nr,time=Standard time"``.
    encoding
        A text file's encoding, where the guess is wrong.
    precedence
        More arcs: a file, a sheet's name, a DataFrame or a list of pairs. ``"rows"`` chains the
        tasks in their order, and ``"none"`` says that there are no others to find.
    models
        Each model's demand, as a mapping or as text such as ``"A=3,B=2"``, for a table with a
        time column per model.
    workers
        For a table with a time column per worker: their names, a range such as ``"C..F"``, or
        ``"all"``. A blank or a dash means that the worker cannot do the task.
    setups, backward_setups
        A from-to matrix or list: a file, a sheet's name, a DataFrame or a list of triples.

    Returns
    -------
    Line
        Its `reading` says in one line how the file was understood, and its `warnings` what is in
        doubt.

    Raises
    ------
    InputError
        If the file is wrong or ambiguous. The message names the place and the cause.
    """
    options = TableOptions(
        sheet, columns, encoding, precedence, models, workers, setups, backward_setups
    )
    return parse_line(read_bytes(path), str(path), options)


def parse_line(content: bytes, source: str, options: TableOptions) -> Line:
    kind = kind_of(content, source)
    if kind == "table":
        return _line_in_table(content, source, options)
    if kind == "document":
        document = parse_document(content, source, options.encoding)
        if chosen := chosen_line(document, options.sheet, source):
            document, options = chosen, dataclasses.replace(options, sheet=None)
        document = unwrapped(document)
        if wrapped := wrapped_tables(document.data, source):
            line = line_from_sheets(wrapped.sheets, source, options, wrapped.keys)
            return line.replace(warnings=(*line.warnings, *wrapped.warnings))
    for name in ("sheet", "columns", "models", "workers"):
        if getattr(options, name) is not None:
            raise located(f"--{name} is for tables of tasks, and this file is not one", source)
    if kind == "document":
        return with_tables(line_from_document(document, source), options)
    parse = {"alb": parse_alb, "in2": parse_in2, "workers": parse_workers}[kind]
    return with_tables(parse(content, source, options.encoding), options)


def _line_in_table(content: bytes, source: str, options: TableOptions) -> Line:
    """A table of models gets no advice on the columns of tasks."""
    try:
        return parse_line_table(content, source, options)
    except InputError:
        reading = {"sheet": options.sheet, "encoding": options.encoding}
        is_plain = not (options.columns or options.models or options.workers)
        if is_plain and _holds_mix(content, source, reading):
            cause = "this is a sequencing problem, with a row for each model"
            raise located(f"{cause}; use `linebalance sequence`", source) from None
        raise


def read_mix(
    path: PathLike,
    *,
    sheet: str | int | None = None,
    columns: Mapping[str, Any] | str | None = None,
    encoding: str | None = None,
    **keys: Any,
) -> Mix:
    """Read a sequencing problem from TOML, JSON, or a table with a row per model.

    Parameters
    ----------
    sheet, encoding
        Settle what a table leaves ambiguous.
    columns
        The headers for ``model``, ``demand``, ``times`` and ``parts``. The last two take several
        headers, or a range such as ``"S1..S6"``.
    **keys
        Keys of a sequencing file, which replace the file's own. A table needs `launch_interval`
        and `station_lengths`; one length stands for all stations.

    Raises
    ------
    InputError
        Naming the file, the model or station, and the cause.
    """
    keys = {key: value for key, value in keys.items() if value is not None}
    check_settings(keys)
    content, source = read_bytes(path), str(path)
    kind = kind_of(content, source)
    if kind == "table":
        return mix_from_table(path, sheet=sheet, columns=columns, encoding=encoding, **keys)
    if kind != "document":
        raise located("this is a line to balance, not a mix to sequence", source)
    document = parse_document(content, source, encoding)
    if sheets := _mix_sheets(document.data, source):
        own = {key: value for key, value in document.data.items() if key in SETTINGS}
        return mix_from_table(sheets, sheet=sheet, columns=columns, **(own | keys))
    if sheet is not None or columns:
        raise located("--sheet and --columns apply only to tables", source)
    if "station_lengths" in keys:
        keys["station_lengths"] = spread(keys["station_lengths"], _stations(document.data))
    if isinstance(keys.get("weights"), Mapping) and isinstance(document.data.get("weights"), dict):
        keys["weights"] = {**document.data["weights"], **keys["weights"]}
    mix = mix_from_dict(document.data | keys, source, document.text)
    reading = [describe(mix, len(document.data["models"])), document.note]
    return mix.replace(reading="; ".join(filter(None, reading)))


def _mix_sheets(data: dict[str, Any], source: str) -> list[Sheet]:
    """The tables of models in a document that is no sequencing file."""
    models = data.get("models")
    if "tasks" in data or "format" in data:
        return []
    if isinstance(models, list) and not all(
        isinstance(m, dict) and "times" not in m and "id" not in m for m in models
    ):
        return []
    return list(filter(_lists_models, nested_sheets(data, source)[0]))


def _stations(data: Mapping[str, Any]) -> int:
    try:
        return len(data["models"][0]["times"])
    except (LookupError, TypeError):
        return 1


_LINE_OPTIONS = frozenset(field.name for field in dataclasses.fields(TableOptions))
_ONLY_FOR_LINES = _LINE_OPTIONS - {"sheet", "columns", "encoding"}
_SEARCHED_ROWS = 20
_MIX_KEYS = frozenset(("launch_interval", "station_lengths", "conveyor_speed", "boundaries"))
_MIX_ROLES = frozenset(("model", "demand"))
_TELLING = ColumnRoles(
    {
        "demand": words.DEMAND,
        "model": words.MODEL,
        "_time": words.TIME,
        "_station": f"{words.STATION}|=s 1|=st 1",
        "task": f"{words.WORK}|{words.PREDECESSORS}|{words.SUCCESSORS}",
    }
)


def read_problem(
    path: PathLike, *, expected: type[Line] | type[Mix] | None = None, **options: Any
) -> Line | Mix:
    """Read with `read_line` or `read_mix`, and their options. One that is None is not given.

    A table that could be either is read as the kind that is `expected`.
    """
    options = {name: value for name, value in options.items() if value is not None}
    content, source = read_bytes(path), str(path)
    is_mix = _holds_mix(content, source, options, expected is Mix)
    is_wanted_as_line = expected is Line and kind_of(content, source) == "table"
    if is_mix and not is_wanted_as_line:
        for name in sorted(_ONLY_FOR_LINES.intersection(options)):
            raise located(
                f"--{name.replace('_', '-')} is for a line of tasks, and this is a mix to sequence",
                source,
            )
        return read_mix(path, **options)
    for name in sorted(options.keys() - _LINE_OPTIONS):
        raise located(f"--{name.replace('_', '-')} does not apply to a line of tasks", source)
    line = parse_line(content, source, TableOptions(**options))
    if is_mix:
        doubt = "the rows are read as tasks, but may be models for `linebalance sequence`"
        line = line.replace(warnings=(*line.warnings, doubt))
    return line


def holds_mix(path: PathLike, *, expected: bool = False, **options: Any) -> bool:
    """Whether a file holds a mix to sequence, and not a line of tasks.

    Where a mix is `expected`, a table is one unless it shows signs of tasks.
    """
    return _holds_mix(read_bytes(path), str(path), options, expected)


def _holds_mix(
    content: bytes, source: str, options: dict[str, Any], expected: bool = False
) -> bool:
    kind, encoding = kind_of(content, source), options.get("encoding")
    if kind == "document":
        data = parse_document(content, source, encoding).data
        mixed = isinstance(data.get("models"), list) or not _MIX_KEYS.isdisjoint(data)
        if mixed or "tasks" in data:
            return "tasks" not in data and not any(
                map(_lists_tasks, nested_sheets(data, source)[0])
            )
        sheets = nested_sheets(data, source)[0]
        return any(map(_lists_models, sheets)) and not any(map(_lists_tasks, sheets))
    if kind != "table":
        return False
    if options.get("columns"):
        named = parse_pairs(options["columns"], "--columns", "task=Nr,time=Standard time")
        if {"task", "time", *_MIX_ROLES}.intersection(named):
            return not _MIX_ROLES.isdisjoint(named)
    sheets = parse_sheets(content, source, _TELLING.score, options.get("sheet"), encoding)
    chosen = choose_sheets(sheets, options.get("sheet"), source)
    if any(map(_lists_tasks, chosen)):
        return False
    if any(map(_lists_models, chosen)):
        return True
    for_a_line = any(options.get(name) is not None for name in _ONLY_FOR_LINES)
    return expected and not for_a_line and not any(map(_shows_tasks, chosen))


def _lists_models(sheet: Sheet) -> bool:
    """Demands beside the models, or beside stations where the models' column is not known."""
    if table := table_in(sheet, _TELLING, ("model", "demand")):
        # A table of tasks may name a model in each row, and then names it again and again.
        names = table.cells(table.candidates("model")[0])
        return 2 * len(set(names)) >= len(names)
    table = table_in(sheet, _TELLING, ("demand", "_station"))
    # A mix has a column for each station. One column that names stations is a line's.
    return table is not None and len(table.candidates("_station")) + _short_stations(table) > 1


def _short_stations(table: Table) -> int:
    unknown = (table.headers[index] for index in table.besides(table.matches))
    return sum(re.fullmatch(r"st? \d+", fold(header)) is not None for header in unknown)


def _lists_tasks(sheet: Sheet) -> bool:
    return table_in(sheet, _TELLING, ("task", "_time")) is not None


def _shows_tasks(sheet: Sheet) -> bool:
    """Whether it has a header such as Task or Predecessors, or the models' demands in a row."""
    labels = [as_text(cell) for row in sheet.rows[:_SEARCHED_ROWS] for cell in row.cells[:50]]
    has_header = any(is_one_of(label, _TELLING.roles["task"]) for label in labels)
    return has_header or any(is_one_of(as_text(r.cell(0)), words.DEMAND) for r in sheet.rows[1:])
