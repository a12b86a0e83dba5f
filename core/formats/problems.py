"""`read_problem`: a line or a mix, whichever the file holds."""

import dataclasses
from typing import TYPE_CHECKING, Any

from linebalance.core.balancing.line import Line
from linebalance.core.errors import located
from linebalance.core.files import PathLike
from linebalance.core.formats import vocabulary as words
from linebalance.core.formats.cells import Sheet
from linebalance.core.formats.column_choice import Layout, parse_pairs
from linebalance.core.formats.documents import parse_document
from linebalance.core.formats.kinds import kind_of
from linebalance.core.formats.line_table import TableOptions
from linebalance.core.formats.lines import parse_line
from linebalance.core.formats.sheets import choose_sheets, parse_sheets
from linebalance.core.formats.sources import read_bytes
from linebalance.core.formats.tables import table_in

if TYPE_CHECKING:
    from linebalance.core.sequencing.mix import Mix

_LINE_OPTIONS = frozenset(field.name for field in dataclasses.fields(TableOptions))
_MIX_KEYS = frozenset(("launch_interval", "station_lengths", "conveyor_speed", "boundaries"))
_MIX_ROLES = frozenset(("model", "demand"))
_TELLING = Layout(
    {
        "demand": words.DEMAND,
        "model": words.MODEL,
        "_time": words.TIME,
        "task": f"{words.WORK}|{words.PREDECESSORS}|{words.SUCCESSORS}",
    }
)


def read_problem(path: PathLike, **options: Any) -> "Line | Mix":
    """Read with `read_line` or `read_mix`, and their options. One that is None is not given."""
    options = {name: value for name, value in options.items() if value is not None}
    content, source = read_bytes(path), str(path)
    if _holds_mix(content, source, options):
        from linebalance.core.formats.mixes import read_mix

        for name in {"precedence", "models"}.intersection(options):
            raise located(f"--{name} is for a line of tasks, and this is a mix to sequence", source)
        return read_mix(path, **options)
    for name in sorted(options.keys() - _LINE_OPTIONS):
        raise located(f"--{name.replace('_', '-')} does not apply to a line of tasks", source)
    return parse_line(content, source, TableOptions(**options))


def holds_mix(path: PathLike, **options: Any) -> bool:
    """Whether a file holds a mix to sequence, and not a line of tasks."""
    return _holds_mix(read_bytes(path), str(path), options)


def _holds_mix(content: bytes, source: str, options: dict[str, Any]) -> bool:
    kind, encoding = kind_of(content, source), options.get("encoding")
    if kind == "document":
        data = parse_document(content, source, encoding).data
        mixed = isinstance(data.get("models"), list) or not _MIX_KEYS.isdisjoint(data)
        return mixed and "tasks" not in data
    if kind != "table":
        return False
    if options.get("columns"):
        named = parse_pairs(options["columns"], "--columns", "task=Nr,time=Standard time")
        if {"task", "time", *_MIX_ROLES}.intersection(named):
            return not _MIX_ROLES.isdisjoint(named)
    sheets = parse_sheets(content, source, _TELLING.score, options.get("sheet"), encoding)
    chosen = choose_sheets(sheets, options.get("sheet"), source)
    return any(map(_lists_models, chosen)) and not any(map(_lists_tasks, chosen))


def _lists_models(sheet: Sheet) -> bool:
    return table_in(sheet, _TELLING, ("model", "demand")) is not None


def _lists_tasks(sheet: Sheet) -> bool:
    return table_in(sheet, _TELLING, ("task", "_time")) is not None
