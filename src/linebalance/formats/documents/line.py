"""The problem file of a line: its keys to a `Line`, and back."""

import dataclasses
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Integral
from typing import Any

import msgspec

from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules import table
from linebalance.core.balancing.station_names import station_named
from linebalance.core.balancing.task import Task
from linebalance.core.errors import located
from linebalance.core.numbers import exact, plain
from linebalance.core.result import FORMAT
from linebalance.formats.account import describe, refuse_too_many
from linebalance.formats.documents.syntax import (
    Document,
    check_format,
    checked,
    entry_places,
    key_place,
)
from linebalance.formats.lines.station_labels import name_stations


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return [_plain(each) for each in value]
    if not isinstance(value, Fraction):
        return value
    # A number that no decimal brings back, such as 3600/190, is written as a ratio.
    return plain(value) if exact(plain(value)) == value else str(value)


def _file_keys(name: str, owner: type, keys: Iterable[Key], *more: Any) -> Any:
    """The struct that checks a file's keys, with the defaults of the dataclass that they fill."""
    own = {field.name: field for field in dataclasses.fields(owner)}
    entries: list[Any] = []
    for key in keys:
        field = own[key.name]
        default = field.default_factory() if callable(field.default_factory) else field.default
        if default is dataclasses.MISSING:
            entries.append((key.name, key.shape))
        else:
            entries.append((key.name, key.shape, _plain(default)))
    return msgspec.defstruct(name, [*entries, *more], kw_only=True)


_TaskKeys = _file_keys("_TaskKeys", Task, table.TASK_KEYS)
_LineKeys = _file_keys(
    "_LineKeys", Line, table.LINE_KEYS, ("format", Any, FORMAT), ("tasks", list[Any])
)
LINE_KEYS, TASK_KEYS = _LineKeys.__struct_fields__, _TaskKeys.__struct_fields__


def line_from_dict(data: Mapping[str, Any]) -> Line:
    """Build a line from the keys of a problem file."""
    keys = _line_keys(data, "")
    places = [f"entry {number} of tasks" for number in range(1, len(keys.tasks) + 1)]
    tasks = [_task(entry, "", place) for entry, place in zip(keys.tasks, places, strict=True)]
    return _line(tasks, keys, "")


def line_from_document(document: Document, source: str) -> Line:
    keys = _line_keys(document.data, source, document.text)
    places = entry_places(document.text, "tasks", len(keys.tasks))
    tasks = [_task(entry, source, place) for entry, place in zip(keys.tasks, places, strict=True)]
    reading = describe([f"{document.kind} problem file", document.note], tasks, keys.unit)
    return _line(tasks, keys, source, reading)


def _line(tasks: list[Task], keys: Any, source: str, reading: str = "") -> Line:
    """Today's stations may have names, by which the tasks' other stations may go too."""
    names: Mapping[int, str] = {}
    today: list[Any] = [task.current_station for task in tasks]
    if any(isinstance(station, str) and re.search(r"[^\W\d]", station) for station in today):
        stations, names, _ = name_stations(["" if k is None else str(k) for k in today])
        pairs = zip(tasks, stations, strict=True)
        tasks = [dataclasses.replace(task, current_station=k) for task, k in pairs]
    tasks = [_with_station_numbers(task, names, source) for task in tasks]
    fields = _fields(keys, source)
    return Line(tuple(tasks), **fields, source=source, reading=reading, station_names=names)


def _with_station_numbers(task: Task, names: Mapping[int, str], source: str) -> Task:
    what = f"a station of task {task.id}"
    lists: dict[str, Any] = {
        key: [station_named(station, names, what, source, task.place) for station in given]
        for key in ("stations", "excluded_stations")
        if (given := getattr(task, key))
    }
    return dataclasses.replace(task, **lists) if lists else task


def line_settings(given: Mapping[str, Any], source: str) -> dict[str, Any]:
    """`Line` fields from problem-file keys that accompany a table of tasks."""
    fields = _fields(_line_keys({"tasks": [], **given}, source), source)
    return {key: value for key, value in fields.items() if given.get(key) is not None}


def _line_keys(data: Any, source: str, text: str = "") -> Any:
    place = ""
    if isinstance(data, Mapping):
        check_format(data, source)
        if "tasks" not in data and "station_lengths" in data:
            raise located("this is a sequencing problem, not a line of tasks", source)
        if "tasks" not in data and "status" in data:
            raise located("this is a result, not a line of tasks", source)
        unknown = (str(key) for key in data if key not in _LineKeys.__struct_fields__)
        place = next((key_place(text, key) for key in unknown), "")
    keys = checked(data, _LineKeys, source, place)
    refuse_too_many(len(keys.tasks), source)
    return keys


def _fields(keys: Any, source: str) -> dict[str, Any]:
    fields = msgspec.structs.asdict(keys)
    del fields["format"], fields["tasks"]
    for key in ("together", "apart"):
        fields[key] = tuple(_ids(group, source, key) for group in fields[key])
    fields["station_accepts"] = {
        station: _ids(accepted, source, "station_accepts")
        for station, accepted in keys.station_accepts.items()
    }
    return fields


def _task(entry: Any, *where: str) -> Task:
    for key in entry if isinstance(entry, Mapping) else ():
        if key in _LineKeys.__struct_fields__ and key not in _TaskKeys.__struct_fields__:
            cause = f"{key} is a key of the line, not of a task; put it above the first task"
            raise located(cause, *where)
    fields = msgspec.structs.asdict(checked(entry, _TaskKeys, *where))
    (fields["id"],) = _ids([fields["id"]], *where)
    fields["predecessors"] = _ids(fields["predecessors"], *where)
    return Task(**fields, place=where[-1])


def _ids(values: Iterable[Any], *where: str) -> tuple[str, ...]:
    for value in values:
        if isinstance(value, bool) or not isinstance(value, str | Integral):
            cause = f"a task id must be text in quotes or a whole number, not {value!r}"
            raise located(cause, *where)
    return tuple(map(str, values))


def line_to_dict(line: Line) -> dict[str, Any]:
    """The keys of a problem file that describes `line`, defaults left out."""
    tasks = [_given(task, _TaskKeys(id=None)) for task in line.tasks]
    return {"format": FORMAT, **_given(line, _LineKeys(tasks=[])), "tasks": tasks}


def _given(item: Line | Task, defaults: msgspec.Struct) -> dict[str, Any]:
    keys = [key for key in defaults.__struct_fields__ if key not in ("format", "tasks")]
    values = {key: _plain(getattr(item, key)) for key in keys}
    return {key: value for key, value in values.items() if value != getattr(defaults, key)}
