"""The tasks that leave today's stations, and those that may not: docs/appendix/milp-parts.md."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise, product
from operator import itemgetter
from typing import Any

import pyomo.core as pyo

from linebalance.core.balancing.objectives.moves import Moves, moves_of
from linebalance.milp.balancing.base import Rows, Stations
from linebalance.milp.balancing.layout import Task, Usage
from linebalance.milp.balancing.parts.part import ModelPart


class MaxMovesPart(ModelPart):
    def __init__(self, s: Stations) -> None:
        super().__init__(s)
        s.add(self.max_moves())

    def max_moves(self) -> Rows:
        yield 1, count_moves(self.s, moves_of(self.problem)) <= self.problem.line.max_moves


class PinsPart(ModelPart):
    """A matching in order can keep the pinned tasks if they stand as they do today."""

    def __init__(self, s: Stations) -> None:
        super().__init__(s)
        s.add(self.pins())

    def pins(self) -> Rows:
        s, today = self.s, moves_of(self.problem)
        pinned = [(home, self.layout.tasks[i]) for i, home in today.pinned]
        pinned = sorted(dict.fromkeys(pinned), key=itemgetter(0))
        if today.numbered:
            for home, i in pinned:
                yield (i, home + 1), s.x(i, home + 1) == 1
            return
        for (before, i), (home, j) in pairwise(pinned):
            gap = s.station(j) - s.station(i)
            yield (j, home + 1), gap == 0 if home == before else gap >= 1


def count_moves(s: Stations, today: Moves) -> Any:
    """The model's expression `moves`, which is added if it has none. It is at least the plan's."""
    if s.model.component("moves") is not None:
        return s.model.moves
    members = {
        (i, home + 1): count
        for i, homes in zip(s.layout.windows, today.homes, strict=True)
        for home, count in Counter(homes).items()
    }
    staying: Iterator[Any]
    if today.numbered:
        staying = (count * s.x(i, h) for (i, h), count in members.items() if h in s.numbers)
    else:
        staying = _match(s, members, today.stations)
        s.add(pinned_stay(s, today))
    s.model.moves = pyo.Expression(expr=today.count - pyo.quicksum(staying) + s.model.zero)
    return s.model.moves


def _match(s: Stations, members: dict[tuple[Task, int], int], homes: int) -> Iterator[Any]:
    places = [(i, h, k) for i, h in members for k in s.layout.windows[i]]
    grid = list(product(range(s.layout.stations + 1), range(homes + 1)))
    s.model.match = pyo.Var(sorted({(k, h) for _, h, k in places}), domain=pyo.Binary)
    s.model.open = pyo.Var([(k, h) for k, h in grid if k], bounds=(0, 1))
    s.model.close = pyo.Var([(k, h) for k, h in grid if h], bounds=(0, 1))
    s.model.stay = pyo.Var(places, bounds=(0, 1))
    taken = s.model.component("in_order") is not None  # by the setups
    s.add(in_order(s, grid), "matched_in_order" if taken else "in_order")
    s.add(stays(s))
    s.add(stayers_fit(s))
    return (members[i, h] * stay for (i, h, _), stay in s.model.stay.items())


def in_order(s: Stations, grid: list[tuple[int, int]]) -> Rows:
    """A matching in order is a path through the grid of (new stations, today's stations) passed."""
    steps = ((s.model.match, 1, 1), (s.model.open, 1, 0), (s.model.close, 0, 1))
    for k, h in grid[:-1]:
        arriving = sum(step[k, h] for step, _, _ in steps if (k, h) in step)
        leaving = sum(step[k + a, h + b] for step, a, b in steps if (k + a, h + b) in step)
        yield (k, h), leaving - arriving == int(k == h == 0)


def stays(s: Stations) -> Rows:
    for (i, h, k), stay in s.model.stay.items():
        yield (i, h, k, "there"), stay <= s.x(i, k)
        yield (i, h, k, "matched"), stay <= s.model.match[k, h]


def pinned_stay(s: Stations, today: Moves) -> Rows:
    for task, home in dict.fromkeys(today.pinned):
        i, h = s.layout.tasks[task], home + 1
        yield (i, h), sum(s.model.stay[i, h, k] for k in s.layout.windows[i]) == 1


def stayers_fit(s: Stations) -> Rows:
    """Whole plans obey this anyway. It keeps a fractional one from spreading a station's tasks."""
    groups = (Usage(dict.fromkeys(group, 1), 1) for group in s.layout.apart)
    measures = [*s.layout.times.values(), *s.layout.resources.values(), *groups]
    tasks = defaultdict(list)
    for i, h, k in s.model.stay:
        tasks[k, h].append(i)
    for number, measure in enumerate(measures, 1):
        amounts, limit = measure.coefficients, measure.limit
        for (k, h), own in tasks.items():
            if sum(amounts.get(i, 0) for i in own) > limit:
                kept = pyo.quicksum(amounts[i] * s.model.stay[i, h, k] for i in own if i in amounts)
                yield (number, k, h), kept <= limit * s.model.match[k, h]
