"""The tasks that leave today's stations: docs/milp-second-objectives.md."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.moves import Moves, moves_among, refuse_no_stations
from linebalance.milp.balancing.layout import Assignment, Layout, Measure, Task
from linebalance.milp.balancing.referee import PlanReferee
from linebalance.milp.balancing.station_rules import add_common, capacity
from linebalance.milp.balancing.stations import Rows, Stations, progress


class FewestMoves(PlanReferee):
    """Minimise the moves. `today` has the tasks in the layout's order."""

    def __init__(self, layout: Layout, today: Moves) -> None:
        s = Stations(layout, "moves")
        super().__init__(s)
        self._today = today
        add_common(s)
        s.add(capacity(s, layout.times), "cycle")
        s.add(progress(s, {**layout.times, **layout.resources}))
        self.score = count_moves(s, today)

    def value(self, plan: Assignment) -> int:
        return self._today.value(np.array([plan[i] - 1 for i in self.layout.windows]))


def keep_max_moves(s: Stations, line: Line) -> None:
    """Add a line's limit, if it has one, to a model whose tasks go by their ids."""
    if line.max_moves is not None:
        refuse_no_stations(line, "max_moves")
        limit_moves(s, moves_among(line, [(name,) for name in s.layout.windows]), line.max_moves)


def limit_moves(s: Stations, today: Moves, most: int) -> None:
    """Add `max_moves` to any balancing model."""
    s.add(iter([(1, count_moves(s, today) <= most)]), "max_moves")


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
    s.model.moves = pyo.Expression(expr=today.count - pyo.quicksum(staying) + s.model.zero)
    return s.model.moves


def _match(s: Stations, members: dict[tuple[Task, int], int], homes: int) -> Iterator[Any]:
    places = [(i, h, k) for i, h in members for k in s.layout.windows[i]]
    grid = list(product(range(s.layout.stations + 1), range(homes + 1)))
    s.model.match = pyo.Var(sorted({(k, h) for _, h, k in places}), domain=pyo.Binary)
    s.model.open = pyo.Var([(k, h) for k, h in grid if k], bounds=(0, 1))
    s.model.close = pyo.Var([(k, h) for k, h in grid if h], bounds=(0, 1))
    s.model.stay = pyo.Var(places, bounds=(0, 1))
    s.add(in_order(s, grid))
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


def stayers_fit(s: Stations) -> Rows:
    """Whole plans obey this anyway. It keeps a fractional one from spreading a station's tasks."""
    groups = (Measure(dict.fromkeys(group, 1), 1) for group in s.layout.apart)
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
