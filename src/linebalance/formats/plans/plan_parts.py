"""What a plan says beside each task's station: legs, operators, workers and order."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.table import PARTS, parts_of
from linebalance.core.balancing.validation import MAX_STATIONS, MAX_TASKS, listed, whole_number
from linebalance.core.errors import located
from linebalance.core.numbers import amount
from linebalance.formats.cells.grid import Cell, as_text, clean
from linebalance.formats.lines.task_references import TaskIds

_LEGS = {
    **dict.fromkeys(("front", "f", "entrance", "entry", "in", "forward"), "front"),
    **dict.fromkeys(("back", "b", "exit", "out", "return", "backward"), "back"),
}
_LAST_STATION = MAX_STATIONS + MAX_TASKS


class Entry(NamedTuple):
    """A task and its station, as a plan spells them. `parts` has its row's cell for some PARTS."""

    place: str
    task: Cell
    station: str
    parts: Mapping[str, str] = {}


class Placed(NamedTuple):
    task: str
    station: int
    entry: Entry


def parts_used(line: Line) -> list[str]:
    return [part.name for part in parts_of(line)]


def given_id(name: Any) -> Cell:
    """An id from Python or JSON, where spaces are meant."""
    return name if isinstance(name, str) else clean(name)


def find_id(name: Cell, ids: TaskIds, *where: str) -> str:
    """The line's spelling of a name. One that it does not know is left for the checker."""
    try:
        return ids.find(name) or as_text(name)
    except ValueError as error:
        raise located(str(error), *where) from None


def parts_in_rows(placed: Sequence[Placed], line: Line, source: str) -> dict[str, Any]:
    """`Plan` fields from what each task's row says. A station's part may stand in just one row."""
    last = min(max((each.station for each in placed), default=0), _LAST_STATION)
    stations, parts = range(1, last + 1), dict[str, Any]()
    if legs := {task: _leg(leg) for task, _, row in placed if (leg := row.parts.get("legs"))}:
        parts["legs"] = legs
    if counts := _by_station(placed, "operators", source):
        given = {k: _operators(count, k, source, place) for k, (count, place) in counts.items()}
        parts["operators"] = tuple(given.get(k, 1) for k in stations)
    if names := _by_station(placed, "workers", source):
        known = TaskIds(line.workers)
        at = {k: find_id(name, known, source, place) for k, (name, place) in names.items()}
        # A table has no row for an empty station, which takes a worker who is left over.
        spare = (worker for worker in line.workers if worker not in at.values())
        busy = {each.station for each in placed}
        parts["workers"] = tuple(at.get(k) if k in busy else next(spare, None) for k in stations)
    if any(each.entry.parts.get("order") for each in placed):
        parts["order"] = _order(placed, stations, source)
    return parts


def _leg(text: Any) -> str:
    return _LEGS.get(re.sub(r"\s*leg$", "", str(text).strip().casefold()), str(text))


def _operators(count: Any, station: int, *where: str) -> int:
    return whole_number(count, 0, MAX_STATIONS, f"the operators of station {station}", *where)


def _by_station(placed: Iterable[Placed], part: str, source: str) -> dict[int, tuple[str, str]]:
    """Each station's text, and the place that first gives it."""
    found: dict[int, tuple[str, str]] = {}
    for _, station, entry in placed:
        if text := entry.parts.get(part):
            first, _ = found.setdefault(station, (text, entry.place))
            if first.casefold() != text.casefold():
                cause = f"the plan gives station {station} both {first} and {text} as its {part}"
                raise located(cause, source, entry.place)
    return found


def _order(placed: Iterable[Placed], stations: range, source: str) -> tuple[tuple[str, ...], ...]:
    turns = defaultdict(list)
    for number, (task, station, entry) in enumerate(placed):
        what = f"the turn of task {task} in its station's order"
        turn = amount(entry.parts.get("order") or None, what, source, entry.place)
        turns[station].append((turn, number, task))
    return tuple(tuple(task for *_, task in sorted(turns[k])) for k in stations)


def parts_in_keys(keys: Mapping[str, Any], line: Line, source: str) -> dict[str, Any]:
    """`Plan` fields from the keys of a saved result. What the line cannot have is left out."""
    ids, workers = TaskIds(task.id for task in line.tasks), TaskIds(line.workers)
    given = {part.name: keys[part.name] for part in PARTS if keys.get(part.name) is not None}
    parts: dict[str, Any] = {}
    if "legs" in given and "legs" in parts_used(line):
        if not hasattr(given["legs"], "items"):
            raise located("the plan's legs must map each task to front or back", source)
        parts["legs"] = {
            find_id(given_id(task), ids, source): _leg(leg) for task, leg in given["legs"].items()
        }
    if "operators" in given:
        counts = enumerate(_each_station(given, "operators", 1, source), 1)
        parts["operators"] = tuple(_operators(count, k, source) for k, count in counts)
    if "workers" in given and line.workers:
        parts["workers"] = tuple(
            None if name is None else find_id(given_id(name), workers, source)
            for name in _each_station(given, "workers", None, source)
        )
    if "order" in given and "order" in parts_used(line):
        orders = _each_station(given, "order", (), source)
        parts["order"] = tuple(
            tuple(
                find_id(given_id(task), ids, source) for task in listed(tasks, "an order", source)
            )
            for tasks in orders
        )
    return parts


def _each_station(given: Mapping[str, Any], part: str, gap: Any, source: str) -> Sequence[Any]:
    """A value for each station, from a list or from a mapping of the stations' numbers."""
    if not hasattr(given[part], "items"):
        return listed(given[part], f"the plan's {part}", source)
    what = f"a station in the plan's {part}"
    at = {whole_number(k, 1, _LAST_STATION, what, source): each for k, each in given[part].items()}
    return [at.get(k, gap) for k in range(1, max(at, default=0) + 1)]
