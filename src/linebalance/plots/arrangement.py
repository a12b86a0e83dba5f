"""Where the precedence diagram puts its tasks: in columns, ordered so that few arcs cross."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil, sqrt
from statistics import fmean

from linebalance.core.balancing.graph import Graph

Point = tuple[float, float]

_ROUND_TRIPS = 6
# An arc gets a lane of its own through the columns that it passes, unless there are too many.
_LANE, _MOST_LANES = 0.3, 2500


@dataclass(eq=False)
class _Stop:
    """A task, or the place where an arc passes a column."""

    column: int
    height: float
    y: float = 0.0
    before: list["_Stop"] = field(default_factory=list)
    after: list["_Stop"] = field(default_factory=list)


def lay_out(graph: Graph, tasks: int) -> tuple[list[Point], list[list[Point]]]:
    """Each task's column and height, and each arc's course. Predecessors have lower numbers."""
    stops = [_Stop(column, 1.0) for column in _columns(graph, tasks)]
    arcs = [(stops[first], stops[last]) for first, last in graph.arcs]
    lanes = sum(last.column - first.column - 1 for first, last in arcs) <= _MOST_LANES
    # Arcs from one task share their lane.
    shared: dict[tuple[_Stop, int], _Stop] = {}
    courses = []
    for first, last in arcs:
        passed = range(first.column + 1, last.column) if lanes else ()
        course = [first, *(shared.setdefault((first, c), _Stop(c, _LANE)) for c in passed), last]
        for left, right in pairwise(course):
            left.after.append(right)
            right.before.append(left)
        courses.append(course)
    columns: list[list[_Stop]] = [[] for _ in range(1 + max(stop.column for stop in stops))]
    for stop in (*stops, *shared.values()):
        columns[stop.column].append(stop)
    _untangle(columns)
    return [(s.column, s.y) for s in stops], [[(s.column, s.y) for s in c] for c in courses]


def _columns(graph: Graph, tasks: int) -> list[int]:
    """The first column after a task's predecessors that is not yet full."""
    tallest = max(6, ceil(1.1 * sqrt(tasks)))
    filled: Counter[int] = Counter()
    columns: list[int] = []
    for task in range(tasks):
        column = 1 + max((columns[before] for before in graph.predecessors[task]), default=-1)
        while filled[column] >= tallest:
            column += 1
        filled[column] += 1
        columns.append(column)
    return columns


def _untangle(columns: list[list[_Stop]]) -> None:
    """Sort each column by its neighbours' mean height, to and fro (Sugiyama's barycentres)."""
    for column in columns:
        _stack(column)
    for trip in range(2 * _ROUND_TRIPS + 1):
        forward = trip % 2 == 0
        for column in columns if forward else reversed(columns):
            for stop in column:
                if neighbours := stop.before if forward else stop.after:
                    stop.y = fmean(other.y for other in neighbours)
            column.sort(key=lambda stop: stop.y)
            _stack(column)


def _stack(column: list[_Stop]) -> None:
    y = -sum(stop.height for stop in column) / 2
    for stop in column:
        stop.y = y + stop.height / 2
        y += stop.height
