"""Plans as people hand them in: a mapping or a list, a result, a table or a file."""

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, NamedTuple

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.table import parts_of
from linebalance.core.errors import located
from linebalance.core.result import Result
from linebalance.formats.cells.frames import is_frame, is_mapping, is_records, records_sheet
from linebalance.formats.cells.grid import Sheet, as_text, clean, is_numeric
from linebalance.formats.cells.loading import kind_of, parse_sheets, read_sheets
from linebalance.formats.cells.sources import is_path, read_bytes
from linebalance.formats.documents.syntax import check_format, parse_values
from linebalance.formats.lines.station_labels import UnknownStation, planned_stations
from linebalance.formats.lines.task_references import TaskIds
from linebalance.formats.plans.plan_parts import (
    AS_LISTED,
    Entry,
    Placed,
    find_id,
    given_id,
    read_parts,
)
from linebalance.formats.plans.plan_table import ASSIGNMENT, SEQUENCE, entries_in, sequence_in
from linebalance.formats.tables.column_choice import ColumnRoles

_OTHER_KEY = {"assignment": "sequence", "sequence": "assignment"}


class _Opened(NamedTuple):
    """A plan's file, and either its sheets or its values, with the `keys` beside those."""

    source: str
    sheets: Sequence[Sheet] = ()
    values: Any = None
    keys: Mapping[str, Any] = {}


def _open(plan: Any, key: str, layout: ColumnRoles) -> _Opened:
    source = str(plan) if is_path(plan) else ""
    if is_path(plan):
        content = read_bytes(plan)
        if kind_of(content, source) == "table":
            return _Opened(source, parse_sheets(content, source, layout.score, None, None))
        plan = parse_values(content, source).data
    if is_frame(plan) or is_records(plan):
        return _Opened(source, read_sheets(plan, layout.score))
    plan = plan.to_dict() if isinstance(plan, Result) else plan
    plan = vars(plan) if isinstance(plan, Plan) else plan
    if not isinstance(plan, Mapping):
        return _Opened(source, values=plan)
    if key == "assignment" and isinstance(plan.get("balance"), Mapping):
        plan = plan["balance"]  # A sequence's result keeps the balance that it was made for.
    is_result = isinstance(plan.get("status"), str) and not is_numeric(plan["status"])
    if is_result or _is_collection(plan.get(key)):
        check_format(plan, source)
        if plan.get(key) is None and plan.get(other := _OTHER_KEY[key]) is not None:
            raise located(f"this result holds no {key}, only the {other}", source)
        if plan.get(key) is None:
            raise located(f"this result has no {key} (its status is {plan['status']})", source)
        sheets = [records_sheet(plan[key], source)] if is_records(plan[key]) else []
        return _Opened(source, sheets, plan[key], plan)
    if key == "assignment" and _is_collection(plan.get("order")):
        return _Opened(source, values=plan["order"], keys=plan)
    wrapped = [records_sheet(rows, source) for rows in plan.values() if is_records(rows)]
    return _Opened(source, wrapped, plan)


def as_plan(plan: Any, line: Line) -> Plan:
    """A plan for a line, from any of the forms that people hand one in.

    A list holds each station's tasks, each task's station in the line's order, or all the pairs.
    Tasks and workers that are missing or unknown are left for the checker to name.
    """
    ids = TaskIds(task.id for task in line.tasks)
    source, sheets, values, keys = _open(plan, "assignment", ASSIGNMENT)
    if sheets:
        entries = entries_in(sheets, ids, parts_of(line), source)
    else:
        entries = _entries(values, line, ids, source)
    placed: dict[str, Placed] = {}
    for entry, number in zip(entries, _stations(entries, line, bool(sheets), source), strict=True):
        name = find_id(entry.task, ids, source, entry.place)
        if name in placed:
            raise located(f"the plan gives task {name} twice", source, entry.place)
        if number is not None:
            placed[name] = Placed(name, number, entry)
    parts = read_parts(list(placed.values()), keys, line, source)
    return Plan({name: each.station for name, each in placed.items()}, **parts)


def _stations(entries: list[Entry], line: Line, in_table: bool, source: str) -> list[int | None]:
    try:
        return planned_stations([entry.station for entry in entries], line, in_table)
    except UnknownStation as error:
        place, task, station, _ = next(entry for entry in entries if entry.station == error.label)
        kinds = (
            "a whole number or the name of one of today's"
            if line.station_names
            else "a whole number"
        )
        cause = f"the station of task {as_text(task)} must be {kinds}, not {station!r}"
        raise located(cause, source, place) from None


def _is_collection(value: Any) -> bool:
    return _is_list(value) or is_mapping(value)


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _are_pairs(rows: list[Any], ids: TaskIds) -> bool:
    """Whether rows are (task, station): as stations' tasks, they would name each task twice."""
    twos = (row for row in rows if isinstance(row, list) and len(row) == 2)
    firsts = [as_text(given_id(task)) for task, station in twos if not _is_list(station)]
    return len(firsts) == len(rows) and sorted(firsts) == sorted(ids.ids)


def _entries(plan: Any, line: Line, ids: TaskIds, source: str) -> list[Entry]:
    pairs: list[Any]
    if is_mapping(plan):
        pairs = list(plan.items())
    elif not _is_list(plan):
        kinds = "a mapping of task to station, a result, a table or a file"
        raise located(f"a plan must be {kinds}, not {type(plan).__name__}", source)
    elif all(map(_is_list, items := list(plan))):
        rows = [item if isinstance(item, Set) else list(item) for item in items]
        pairs = rows if _are_pairs(rows, ids) else list(enumerate(rows, 1))
    elif len(items) == len(ids.ids):
        pairs = list(zip(ids.ids, items, strict=True))
    else:
        raise located(f"the plan lists {len(items)} stations for {len(ids.ids)} tasks", source)
    if all(_is_list(tasks) for _, tasks in pairs):
        return _listed_entries(pairs, line)
    return [
        Entry("", given_id(task), "" if station is None else as_text(clean(station)))
        for task, station in pairs
    ]


def _listed_entries(pairs: list[Any], line: Line) -> list[Entry]:
    """From each station's tasks, in their order. A station may go by its worker's name."""
    by_worker = all(isinstance(key, str) and key in line.workers for key, _ in pairs)
    by_worker = by_worker and not all(key.isdecimal() for key, _ in pairs)
    has_order = any(part.name in AS_LISTED for part in parts_of(line))
    ordered = has_order and not any(isinstance(each, Set) for _, each in pairs)
    entries = []
    for number, (key, tasks) in enumerate(pairs, 1):
        station = str(number) if by_worker else as_text(clean(key))
        parts = ({"workers": key} if by_worker else {}) | (AS_LISTED if ordered else {})
        entries += [Entry("", given_id(task), station, parts) for task in tasks]
    return entries


def as_sequence(plan: Any) -> list[str]:
    """Model ids in launch order. A table has a model column, and perhaps their positions."""
    source, sheets, values, _ = _open(plan, "sequence", SEQUENCE)
    if sheets:
        return sequence_in(sheets, source)
    if not _is_list(values):
        kinds = "a list of models, a result, a table or a file"
        raise located(f"a sequence must be {kinds}, not {type(values).__name__}", source)
    return [as_text(given_id(model)) for model in values]
