"""What a plan says beside each task's station: the `PARTS` that the rules add to it."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.base import Part
from linebalance.core.balancing.rules.hands import EITHER, side_named
from linebalance.core.balancing.rules.table import PARTS, parts_of
from linebalance.core.balancing.validation import MAX_STATIONS, MAX_TASKS, listed, whole_number
from linebalance.core.errors import located
from linebalance.core.numbers import amount
from linebalance.formats.cells.frames import is_mapping
from linebalance.formats.cells.grid import Cell, as_text, clean
from linebalance.formats.lines.task_references import TaskIds

_LEGS = {
    **dict.fromkeys(("front", "f", "entrance", "entry", "in", "forward"), "front"),
    **dict.fromkeys(("back", "b", "exit", "out", "return", "backward"), "back"),
}
_MODES = {
    **dict.fromkeys(("worker", "w", "human", "manual", "operator"), "worker"),
    **dict.fromkeys(("cobot", "robot", "r"), "cobot"),
    **dict.fromkeys(("joint", "j", "both", "together", "collaborative"), "joint"),
}
_LAST_STATION = MAX_STATIONS + MAX_TASKS

# With one position for all of a station's tasks, they keep the order in which they are listed.
AS_LISTED = {"order": "1"}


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


def given_id(name: Any) -> Cell:
    """An id from Python or JSON, where spaces are meant."""
    return name if isinstance(name, str) else clean(name)


def find_id(name: Cell, ids: TaskIds, *where: str) -> str:
    """The line's spelling of a name. One that it does not know is left for the checker."""
    try:
        return ids.find(name) or as_text(name)
    except ValueError as error:
        raise located(str(error), *where) from None


@dataclass(frozen=True)
class _PerTask:
    """A part that maps each task to a `value`, which is given the cell and where it stands.

    A value of None says nothing.
    """

    value: Callable[..., Any]
    headers: str = ""

    def from_rows(self, part: str, placed: Sequence[Placed], line: Line, source: str) -> Any:
        values = {
            task: self.value(text, source, entry.place)
            for task, _, entry in placed
            if (text := entry.parts.get(part))
        }
        return {task: value for task, value in values.items() if value is not None}

    def from_key(self, part: str, given: Any, line: Line, source: str) -> Any:
        if not is_mapping(given):
            raise located(f"the plan's {part} must map each task to its own", source)
        ids = TaskIds(task.id for task in line.tasks)
        values = {
            find_id(given_id(task), ids, source): self.value(each, source)
            for task, each in given.items()
        }
        return {task: value for task, value in values.items() if value is not None}


class _Operators:
    headers = "number of operators|no of operators|manning"

    def from_rows(self, part: str, placed: Sequence[Placed], line: Line, source: str) -> Any:
        given = _by_station(placed, part, source)
        counts = {k: self._count(text, k, source, place) for k, (text, place) in given.items()}
        return tuple(counts.get(k, 1) for k in _stations(placed))

    def from_key(self, part: str, given: Any, line: Line, source: str) -> Any:
        counts = _each_station(given, part, 1, source)
        return tuple(self._count(count, k, source) for k, count in enumerate(counts, 1))

    def _count(self, count: Any, station: int, *where: str) -> int:
        return whole_number(count, 0, MAX_STATIONS, f"the operators of station {station}", *where)


class _Workers:
    headers = (
        "operator|worker name|operator name|employee|person|mitarbeiter|werker|opérateur|operario|"
        "operador|工人|员工|作業者|작업자"
    )

    def from_rows(self, part: str, placed: Sequence[Placed], line: Line, source: str) -> Any:
        known, given = TaskIds(line.workers), _by_station(placed, part, source)
        at = {k: find_id(name, known, source, place) for k, (name, place) in given.items()}
        # A table has no row for an empty station, which takes a worker who is left over.
        spare = (worker for worker in line.workers if worker not in at.values())
        busy = {each.station for each in placed}
        return tuple(at.get(k) if k in busy else next(spare, None) for k in _stations(placed))

    def from_key(self, part: str, given: Any, line: Line, source: str) -> Any:
        known = TaskIds(line.workers)
        return tuple(
            None if name is None else find_id(given_id(name), known, source)
            for name in _each_station(given, part, None, source)
        )


class _Order:
    headers = "turn|sequence|seq|position|reihenfolge|顺序"

    def from_rows(self, part: str, placed: Sequence[Placed], line: Line, source: str) -> Any:
        positions, tasks = {}, defaultdict(list)
        for task, station, entry in placed:
            what = f"the position of task {task} in its station's order"
            positions[task] = amount(entry.parts.get(part) or None, what, source, entry.place)
            tasks[station].append(task)
        return tuple(tuple(sorted(tasks[k], key=positions.__getitem__)) for k in _stations(placed))

    def from_key(self, part: str, given: Any, line: Line, source: str) -> Any:
        ids = TaskIds(task.id for task in line.tasks)
        orders = (
            listed(each, "an order", source) for each in _each_station(given, part, (), source)
        )
        return tuple(tuple(find_id(given_id(t), ids, source) for t in order) for order in orders)


def _leg(text: Any, *where: str) -> str:
    """An unknown word is left for the checker."""
    return _LEGS.get(re.sub(r"\s*leg$", "", str(text).strip().casefold()), str(text))


def _side(text: Any, *where: str) -> str | None:
    """A task table's "either" leaves the side open."""
    return None if side_named(text) == EITHER else side_named(text)


def _mode(text: Any, *where: str) -> str | None:
    return None if text is None else _MODES.get(str(text).strip().casefold(), str(text))


def _start(text: Any, *where: str) -> Fraction | None:
    if text is None:
        return None
    return amount(text.replace(",", ".") if isinstance(text, str) else text, "a start", *where)


# How each part is read. `headers` are those that people use beside the part's own two.
_READERS: dict[str, _PerTask | _Operators | _Workers | _Order] = {
    "legs": _PerTask(_leg, "side|u leg|front back"),
    "operators": _Operators(),
    "workers": _Workers(),
    "order": _Order(),
    "sides": _PerTask(_side, "sides|seite|lado"),
    "modes": _PerTask(_mode, "modes|by|who"),
    "starts": _PerTask(_start, "starts|start time|starts at|begin"),
}


def headers_of(part: Part) -> list[str]:
    """What a table may call a part, the surest first."""
    return [part.header, part.column, *filter(None, _READERS[part.name].headers.split("|"))]


def read_parts(
    placed: Sequence[Placed], keys: Mapping[str, Any], line: Line, source: str
) -> dict[str, Any]:
    """`Plan` fields from the `keys` of a saved result, or else from what the tasks' rows say.

    What the line has no use for is left out. Only operators stay, so that the checker can object.
    """
    parts = {}
    for part in PARTS:
        name, reader = part.name, _READERS[part.name]
        if keys.get(name) is not None and (part in parts_of(line) or name == "operators"):
            parts[name] = reader.from_key(name, keys[name], line, source)
        elif any(each.entry.parts.get(name) for each in placed):
            parts[name] = reader.from_rows(name, placed, line, source)
    return parts


def _stations(placed: Sequence[Placed]) -> range:
    return range(1, min(max(each.station for each in placed), _LAST_STATION) + 1)


def _by_station(placed: Sequence[Placed], part: str, source: str) -> dict[int, tuple[str, str]]:
    """Each station's text, which may stand in just one of its rows, and the first such row."""
    found: dict[int, tuple[str, str]] = {}
    for _, station, entry in placed:
        if text := entry.parts.get(part):
            first, _ = found.setdefault(station, (text, entry.place))
            if first.casefold() != text.casefold():
                cause = f"the plan gives station {station} both {first} and {text} as its {part}"
                raise located(cause, source, entry.place)
    return found


def _each_station(given: Any, part: str, gap: Any, source: str) -> Sequence[Any]:
    """A value for each station, from a list or from a mapping of the stations' numbers."""
    if not is_mapping(given):
        return listed(given, f"the plan's {part}", source)
    what = f"a station in the plan's {part}"
    at = {whole_number(k, 1, _LAST_STATION, what, source): each for k, each in given.items()}
    return [at.get(k, gap) for k in range(1, max(at, default=0) + 1)]
