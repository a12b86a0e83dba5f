"""Each station's round through its tasks: docs/milp-workers-setups.md.

A round is written out arc by arc, so nothing rests on the triangle inequality.
"""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.graph import reach
from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.layout import Task
from linebalance.milp.balancing.stations import Rows, Stations
from linebalance.milp.line_types.part import Part, assign
from linebalance.milp.line_types.scope import Scope

Pair = tuple[Task, Task]


class Setups(Part):
    """The binary forward[i, j] has j directly after i; backward[i, j] has i last and j first."""

    def __init__(self, s: Stations, scope: Scope) -> None:
        super().__init__(s, scope)
        graph, size, model = self.problem.graph, self.problem.size, self.model
        before = reach(graph.predecessors, range(size))
        after = reach(graph.successors, reversed(range(size)))
        self._forward, self._backward = self._possible(before, after)
        model.forward = pyo.Var(list(self._forward), domain=pyo.Binary)
        model.backward = pyo.Var(list(self._backward), domain=pyo.Binary)
        self._arcs: dict[Pair, Any] = defaultdict(int)
        self._leaving: dict[Task, list[tuple[int, Any]]] = {i: [] for i in scope.tasks}
        for times, variable in ((self._forward, model.forward), (self._backward, model.backward)):
            for pair, time in times.items():
                self._arcs[pair] = self._arcs[pair] + variable[pair]
                self._leaving[pair[0]].append((time, variable[pair]))

        turns = {
            i: (earlier.bit_count(), size - 1 - later.bit_count())
            for i, earlier, later in zip(scope.tasks, before, after, strict=True)
        }
        places = [(i, k) for i, window in s.layout.windows.items() for k in window]
        model.turn = pyo.Var(scope.tasks, bounds=lambda _, i: turns[i])
        model.place = pyo.Var(scope.tasks, bounds=(1, len(s.numbers)))
        model.last = pyo.Var(places, bounds=(0, 1))
        model.setup = pyo.Var(places, domain=pyo.NonNegativeReals)
        families = (self.one_next, self.places, self.same_station, self.in_order, self.is_last)
        for family in (*families, self.one_round, self.setup_after, self.at_own_station):
            s.add(family())

    def time(self, k: int) -> Any:
        return pyo.quicksum(self.model.setup[i, k] for i in self.s.candidates[k])

    def one_next(self) -> Rows:
        """One arc leaves each task, and one enters it."""
        ends = defaultdict(list)
        for (i, j), arc in self._arcs.items():
            ends[i, "out"].append(arc)
            ends[j, "in"].append(arc)
        for i in self.scope.tasks:
            for end in ("out", "in"):
                yield (i, end), pyo.quicksum(ends[i, end]) == 1

    def places(self) -> Rows:
        for i, place in self.model.place.items():
            yield i, place == self.s.station(i)

    def same_station(self) -> Rows:
        """No arc leads to an earlier station. As the arcs form circles, none leads to a later."""
        place, windows = self.model.place, self.s.layout.windows
        for (i, j), arc in self._arcs.items():
            if i != j and (most := windows[i][-1] - windows[j][0]) > 0:
                yield (i, j), place[i] - place[j] <= most * (1 - arc)

    def in_order(self) -> Rows:
        """Turns rise along precedence and forward arcs, so every circle has a backward arc."""
        turn, arcs = self.model.turn, set(self.s.layout.arcs)
        for i, j in self.s.layout.arcs:
            yield (i, j), turn[i] + 1 <= turn[j]
        for (i, j), forward in self.model.forward.items():
            if (i, j) not in arcs and (most := turn[i].ub + 1 - turn[j].lb) > 0:
                yield (i, j), turn[i] + 1 - turn[j] <= most * (1 - forward)

    def is_last(self) -> Rows:
        closing = defaultdict(list)
        for (i, _), backward in self.model.backward.items():
            closing[i].append(backward)
        for i, window in self.s.layout.windows.items():
            yield i, pyo.quicksum(self.model.last[i, k] for k in window) == pyo.quicksum(closing[i])

    def one_round(self) -> Rows:
        for k, tasks in self.s.candidates.items():
            yield k, pyo.quicksum(self.model.last[i, k] for i in tasks) <= 1

    def setup_after(self) -> Rows:
        for i, window in self.s.layout.windows.items():
            chosen = pyo.quicksum(time * arc for time, arc in self._leaving[i])
            yield i, pyo.quicksum(self.model.setup[i, k] for k in window) == chosen

    def at_own_station(self) -> Rows:
        for i, window in self.s.layout.windows.items():
            longest = max((time for time, _ in self._leaving[i]), default=0)
            for k in window:
                yield (i, k, "last"), self.model.last[i, k] <= self.s.x(i, k)
                yield (i, k, "setup"), self.model.setup[i, k] <= longest * self.s.x(i, k)

    def cut(self, placement: Placement, station: int) -> Any:
        """A row that forbids an overloaded station's round, at any station."""
        order = self._orders(placement)[station]
        arcs = pyo.quicksum(self.model.forward[pair] for pair in pairwise(order))
        return arcs + self.model.backward[order[-1], order[0]] <= len(order) - 1

    def read(self, placement: Placement) -> Placement:
        turns = [self.model.turn[i].value for i in self.scope.tasks]
        return placement._replace(position=np.argsort(np.argsort(turns)))

    def write(self, placement: Placement) -> None:
        model = self.model
        for variable in (model.forward, model.backward, model.last, model.setup):
            for each in variable.values():
                assign(each, 0)
        turn = 0
        for station, order in sorted(self._orders(placement).items()):
            for i, j in zip(order, [*order[1:], order[0]], strict=True):
                last, k = i == order[-1], station + 1
                assign((model.backward if last else model.forward)[i, j], 1)
                assign(model.setup[i, k], (self._backward if last else self._forward)[i, j])
                assign(model.last[i, k], int(last))
                assign(model.place[i], k)
                assign(model.turn[i], turn)
                turn += 1

    def _orders(self, placement: Placement) -> dict[int, list[Task]]:
        assert placement.position is not None
        orders = defaultdict(list)
        for i in np.argsort(placement.position).tolist():
            orders[int(placement.station[i])].append(self.scope.tasks[i])
        return orders

    def _possible(self, before: list[int], after: list[int]) -> tuple[dict[Pair, int], ...]:
        """The forward and backward arcs that a plan can have, and their times."""
        assert self.problem.setups is not None
        tasks, unit, room = self.scope.tasks, self.scope.units.time, self.scope.widest
        times, windows = self.problem.times[:, 0].tolist(), self.s.layout.windows
        number = {name: i for i, name in enumerate(tasks)}
        forward, backward = {}, {}
        for i, name in enumerate(tasks):
            ahead, back = self.problem.setups[:, i].tolist()
            near = {number[other] for k in windows[name] for other in self.s.candidates[k]}
            for j in sorted(near):
                left = room - times[i] - times[j] * (i != j)
                follows = i != j and not before[i] >> j & 1 and not after[i] & before[j]
                if follows and ahead[j] <= left:
                    forward[name, tasks[j]] = ahead[j] // unit
                if not after[i] >> j & 1 and back[j] <= left:
                    backward[name, tasks[j]] = back[j] // unit
        return forward, backward
