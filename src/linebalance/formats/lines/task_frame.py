"""A line's tasks as a table, with headers that the table reader knows."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from linebalance.core.balancing.task import Task
from linebalance.core.numbers import plain

if TYPE_CHECKING:
    import pandas as pd

_KEYS = [field.name for field in fields(Task) if field.compare]
_HEADERS = {"id": "task", "current_station": "station", "stations": "allowed_stations"}
# What stands before the name of a worker or an attribute in its header. For a model, the key does.
_PREFIXES = {"worker_times": "time ", "attributes": ""}
_FIRST = ("task", "name", "time", "predecessors")


def task_frame(tasks: Sequence[Task], models: Sequence[str]) -> "pd.DataFrame":
    import pandas as pd

    by_model = any(isinstance(task.time, Mapping) for task in tasks)
    rows = [_row(task, models if by_model else ()) for task in tasks]
    headers = dict.fromkeys(header for row in rows for header in row)
    return pd.DataFrame(rows, columns=sorted(headers, key=_place))


def _row(task: Task, models: Sequence[str]) -> dict[str, Any]:
    """The keys that the task sets. A mapping gets a column for each of its entries."""
    row: dict[str, Any] = {"name": "", "predecessors": ""}
    blank = Task("")
    for key in _KEYS:
        value = getattr(task, key)
        if key == "time" and models and not isinstance(value, Mapping):
            value = dict.fromkeys(models, value)
        if isinstance(value, Mapping):
            row |= {_header(key, name): plain(each) for name, each in value.items()}
        elif value != getattr(blank, key):
            row[_HEADERS.get(key, key)] = _cell(value)
    return row


def _header(key: str, entry: str) -> str:
    header = _PREFIXES.get(key, f"{key} ") + entry
    return f"attribute {header}" if header in (*_KEYS, *_HEADERS.values()) else header


def _cell(value: Any) -> Any:
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    return plain(value) if isinstance(value, Fraction) else value


def _place(header: str) -> int:
    word = header.partition(" ")[0]
    return _FIRST.index(word) if word in _FIRST else len(_FIRST)
