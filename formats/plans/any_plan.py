"""Plans as people hand them in: a mapping or a list, a result, a table or a file."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.errors import located
from linebalance.core.result import Result
from linebalance.formats.cells.frames import is_frame, is_records
from linebalance.formats.cells.grid import Cell, Sheet, as_text, clean, is_numeric
from linebalance.formats.cells.loading import kind_of, parse_sheets, read_sheets
from linebalance.formats.cells.sources import is_path, read_bytes
from linebalance.formats.documents.syntax import check_format, parse_values
from linebalance.formats.lines.station_columns import station_numbers
from linebalance.formats.lines.task_references import TaskIds
from linebalance.formats.plans.plan_table import (
    ASSIGNMENT,
    SEQUENCE,
    Entry,
    entries_in,
    sequence_in,
)
from linebalance.formats.tables.column_choice import Layout

_OTHER_KEY = {"assignment": "sequence", "sequence": "assignment"}


def _open(plan: Any, key: str, layout: Layout) -> tuple[Any, list[Sheet], str]:
    """What a plan holds under `key`, or else its sheets if it is a table; and its file."""
    source = str(plan) if is_path(plan) else ""
    if is_path(plan):
        content = read_bytes(plan)
        if kind_of(content, source) == "table":
            return None, parse_sheets(content, source, layout.score, None, None), source
        plan = parse_values(content, source).data
    if is_frame(plan) or is_records(plan):
        return None, read_sheets(plan, layout.score), source
    plan = plan.to_dict() if isinstance(plan, Result) else plan
    if isinstance(plan, Mapping):
        is_result = isinstance(plan.get("status"), str) and not is_numeric(plan["status"])
        if is_result or isinstance(plan.get(key), Mapping | list | tuple):
            check_format(plan, source)
            if plan.get(key) is None and plan.get(other := _OTHER_KEY[key]) is not None:
                raise located(f"this result holds no {key}, only the {other}", source)
            if plan.get(key) is None:
                raise located(f"this result has no {key} (its status is {plan['status']})", source)
            plan = plan[key]
    return plan, [], source


def as_plan(plan: Any, line: Line) -> Plan:
    """A plan for a line, from any of the forms that people hand one in."""
    return Plan(as_assignment(plan, line))


def as_assignment(plan: Any, line: Line) -> dict[str, int]:
    """Task id to station. Tasks that are missing or unknown are left for the checker to name.

    A list holds each station's tasks, each task's station in the line's order, or all the pairs.
    """
    ids = TaskIds(task.id for task in line.tasks)
    values, sheets, source = _open(plan, "assignment", ASSIGNMENT)
    entries = entries_in(sheets, ids, source) if sheets else _entries(values, ids, source)
    stations = station_numbers([entry.station for entry in entries])
    if stations is None:
        odd = (entry for entry in entries if not re.fullmatch(r"(-?\d{1,9})?", entry.station))
        place, task, station = next(odd)
        cause = f"the station of task {as_text(task)} must be a whole number, not {station!r}"
        raise located(cause, source, place)
    assignment: dict[str, int] = {}
    for (place, task, _), number in zip(entries, stations, strict=True):
        try:
            name = ids.find(task) or as_text(task)
        except ValueError as error:
            raise located(str(error), source, place) from None
        if name in assignment:
            raise located(f"the plan gives task {name} twice", source, place)
        if number is not None:
            assignment[name] = number
    return assignment


def _given(name: Any) -> Cell:
    """An id from Python or JSON, where spaces are meant."""
    return name if isinstance(name, str) else clean(name)


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _are_pairs(rows: list[list[Any]], ids: TaskIds) -> bool:
    """Whether rows are (task, station): as stations' tasks, they would name each task twice."""
    firsts = [as_text(_given(row[0])) for row in rows if len(row) == 2 and not _is_list(row[1])]
    return len(firsts) == len(rows) and sorted(firsts) == sorted(ids.ids)


def _entries(plan: Any, ids: TaskIds, source: str) -> list[Entry]:
    pairs: list[Any]
    if hasattr(plan, "items"):
        pairs = list(plan.items())
    elif not _is_list(plan):
        kinds = "a mapping of task to station, a result, a table or a file"
        raise located(f"a plan must be {kinds}, not {type(plan).__name__}", source)
    elif all(map(_is_list, items := list(plan))):
        rows = [list(item) for item in items]
        pairs = rows if _are_pairs(rows, ids) else list(enumerate(rows, 1))
    elif len(items) == len(ids.ids):
        pairs = list(zip(ids.ids, items, strict=True))
    else:
        raise located(f"the plan lists {len(items)} stations for {len(ids.ids)} tasks", source)
    if all(_is_list(tasks) for _, tasks in pairs):
        pairs = [(task, station) for station, tasks in pairs for task in tasks]
    return [
        Entry("", _given(task), "" if station is None else as_text(clean(station)))
        for task, station in pairs
    ]


def as_sequence(plan: Any) -> list[str]:
    """Model ids in launch order. A table has a model column, and perhaps their positions."""
    values, sheets, source = _open(plan, "sequence", SEQUENCE)
    if sheets:
        return sequence_in(sheets, source)
    if not _is_list(values):
        kinds = "a list of models, a result, a table or a file"
        raise located(f"a sequence must be {kinds}, not {type(values).__name__}", source)
    return [as_text(_given(model)) for model in values]
