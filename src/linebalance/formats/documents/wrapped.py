"""JSON and TOML from other programs, which is no problem file but wraps a table of tasks."""

import difflib
from contextlib import suppress
from typing import Any, NamedTuple

from linebalance.core.errors import InputError, located
from linebalance.formats.cells.frames import is_records
from linebalance.formats.cells.grid import Sheet
from linebalance.formats.cells.loading import SheetChoice, find_sheet
from linebalance.formats.documents.line import LINE_KEYS, TASK_KEYS, line_settings
from linebalance.formats.documents.nested import nested_sheets
from linebalance.formats.documents.syntax import Document
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.header_words import fold, is_one_of, mentions
from linebalance.formats.tables.table import listed

_CORE = f"{words.TASK}|{words.TIME}|{words.PREDECESSORS}|{words.SUCCESSORS}"
_TASK_LISTS = f"tasks|nodes|elements|{words.WORK}|{words.TASKS}"
_BINDING = (
    f"{words.TOGETHER}|{words.APART}|{words.ARC_SHEET}|{words.SETUP}|{words.STATION}|stations|"
    f"takt*|cycle|limit*|zon*|{words.RESTRICTION}"
)


class Wrapped(NamedTuple):
    """The tables, the `Line` fields that stand beside them, and doubts about the other values."""

    sheets: list[Sheet]
    keys: dict[str, Any]
    warnings: list[str]


def chosen_line(document: Document, wanted: SheetChoice, source: str) -> Document | None:
    """The one that is `wanted`, if a document holds several lines, each under its name."""
    lines = _lines_in(document.data)
    if not lines:
        return None
    chosen = None if wanted is None else find_sheet([Sheet(source, [], k) for k in lines], wanted)
    if chosen is None:
        cause = f"there are several lines, {listed(lines)}"
        raise located(f'{cause}; choose one, as in --sheet "{next(iter(lines))}"', source)
    return document._replace(data=lines[chosen.name], text="")


def _lines_in(data: dict[str, Any], depth: int = 3) -> dict[str, dict[str, Any]]:
    if "tasks" in data or not depth:
        return {}
    objects = {key: value for key, value in data.items() if isinstance(value, dict)}
    lines = {key: value for key, value in objects.items() if _has_tasks(value)}
    if len(lines) > 1:
        return lines
    return next(filter(None, (_lines_in(value, depth - 1) for value in objects.values())), {})


def _has_tasks(data: dict[str, Any]) -> bool:
    """Whether one of its keys, such as "tasks" or "steps", holds an object for each task."""
    for key, value in data.items():
        entries = list(value.values()) if isinstance(value, dict) else value
        if is_one_of(key, _TASK_LISTS) and is_records(entries):
            return any(is_one_of(k, words.TIME) or mentions(k, words.TIME) for k in entries[0])
    return False


def unwrapped(document: Document) -> Document:
    """The problem file that is a document's only value, or else the document."""
    inner = list(document.data.values())
    if len(inner) == 1 and isinstance(inner[0], dict) and is_records(inner[0].get("tasks")):
        return document._replace(data=inner[0], text="")
    return document


def wrapped_tables(data: dict[str, Any], source: str) -> Wrapped | None:
    """A document's tables, unless it is meant as a problem file, whose keys are strict."""
    ours = str(data.get("format", "")).isdecimal() or ("format" in data and "tasks" in data)
    if ours or "station_lengths" in data or {"status", "assignment"} <= data.keys():
        return None
    if "tasks" in data and not _is_foreign(data):
        return None
    sheets, others = nested_sheets(data, source)
    keys: dict[str, Any] = {}
    warnings = []
    for key, value in others.items():
        own = fold(key).replace(" ", "_")
        if own in LINE_KEYS and own not in ("format", "tasks"):
            with suppress(InputError):
                keys |= line_settings({own: value}, source)
                sheets = [sheet for sheet in sheets if sheet.name != key]
                continue
        binding = mentions(key, _BINDING) or (own in LINE_KEYS and own not in ("format", "name"))
        if value and binding and all(sheet.name != key for sheet in sheets):
            warnings.append(f"the key {key!r} is not used, since a problem file has none like it")
    return Wrapped(sheets, keys, warnings) if sheets else None


def _is_foreign(data: dict[str, Any]) -> bool:
    """Whether "tasks" comes with another program's words, and not with a slip in ours."""
    tasks = data["tasks"]
    if isinstance(tasks, dict):
        return True
    if not is_records(tasks):
        return any(mentions(key, "times|durations") for key in data)
    keys = {key for task in tasks for key in task}
    if keys & {"attributes", "worker_times"}:
        return False

    def unknown(given: Any, known: tuple[str, ...]) -> list[str]:
        strange = [key for key in given if key not in (*LINE_KEYS, *TASK_KEYS)]
        return [key for key in strange if not difflib.get_close_matches(key, known, 1, 0.8)]

    headers = any(is_one_of(key, _CORE) or mentions(key, _CORE) for key in unknown(keys, TASK_KEYS))
    spelt = any(key.lower() in TASK_KEYS and key not in TASK_KEYS for key in keys)
    arcs = any(mentions(key, words.ARC_SHEET) for key in unknown(data, LINE_KEYS))
    return headers or arcs or (spelt and not keys & {"id", "time"})
