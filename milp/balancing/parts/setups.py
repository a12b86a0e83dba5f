"""Each station's round through its tasks: docs/appendix/milp-parts.md.

A round is written out arc by arc, so nothing rests on the triangle inequality.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.graph import reach
from linebalance.core.balancing.problem import Placement
from linebalance.core.numbers import plain
from linebalance.milp.balancing.base import Rows, Stations
from linebalance.milp.balancing.layout import Task
from linebalance.milp.balancing.parts.part import StaffingPart, assign

Pair = tuple[Task, Task]


class SetupsPart(StaffingPart):
    """The binary forward[i, j] has j directly after i; backward[i, j] has i last and j first."""

    def __init__(self, s: Stations) -> None:
        super().__init__(s)
        graph, size, model = self.problem.graph, self.problem.size, self.model
        before = reach(graph.predecessors, range(size))
        after = reach(graph.successors, reversed(range(size)))
        self._forward, self._backward = self._possible(before, after)
        model.forward = pyo.Var(list(self._forward), domain=pyo.Binary)
        model.backward = pyo.Var(list(self._backward), domain=pyo.Binary)
        self._arcs: dict[Pair, Any] = defaultdict(int)
        self._leaving: dict[Task, list[tuple[int, Any]]] = {i: [] for i in self.layout.tasks}
        for times, variable in ((self._forward, model.forward), (self._backward, model.backward)):
            for pair, time in times.items():
                self._arcs[pair] = self._arcs[pair] + variable[pair]
                self._leaving[pair[0]].append((time, variable[pair]))

        turns = {
            i: (earlier.bit_count(), size - 1 - later.bit_count())
            for i, earlier, later in zip(self.layout.tasks, before, after, strict=True)
        }
        places = [(i, k) for i, window in s.layout.windows.items() for k in window]
        model.turn = pyo.Var(self.layout.tasks, bounds=turns)
        model.place = pyo.Var(self.layout.tasks, bounds=(1, len(s.numbers)))
        model.last = pyo.Var(places, bounds=(0, 1))
        model.setup = pyo.Var(places, domain=pyo.NonNegativeReals)
        families = (self.one_next, self.places, self.same_station, self.in_order, self.is_last)
        for family in (*families, self.one_round, self.at_own_station):
            s.add(family())
        s.add(self.setup_after(model.setup, self._rounded))

    def time(self, k: int) -> Any:
        return pyo.quicksum(self.model.setup[i, k] for i in self.s.candidates[k])

    def loads(self) -> dict[Any, Any]:
        times = self.layout.times["time"].coefficients
        return {k: self.s.total(times, k) + self.time(k) for k in self.s.numbers}

    def one_next(self) -> Rows:
        """One arc leaves each task, and one enters it."""
        ends = defaultdict(list)
        for (i, j), arc in self._arcs.items():
            ends[i, "out"].append(arc)
            ends[j, "in"].append(arc)
        for i in self.layout.tasks:
            for end in ("out", "in"):
                yield (i, end), pyo.quicksum(ends[i, end]) == 1

    def places(self) -> Rows:
        for i, place in self.model.place.items():
            yield i, place == self.s.station(i)

    def same_station(self) -> Rows:
        """No arc leads to an earlier station. As the arcs form circles, none leads to a later."""
        place, windows = self.model.place, self.layout.windows
        for (i, j), arc in self._arcs.items():
            if i != j and (most := windows[i][-1] - windows[j][0]) > 0:
                yield (i, j), place[i] - place[j] <= most * (1 - arc)

    def in_order(self) -> Rows:
        """Turns rise along precedence and forward arcs, so every circle has a backward arc."""
        turn, arcs = self.model.turn, set(self.layout.arcs)
        for i, j in self.layout.arcs:
            yield (i, j), turn[i] + 1 <= turn[j]
        for (i, j), forward in self.model.forward.items():
            if (i, j) not in arcs and (most := turn[i].ub + 1 - turn[j].lb) > 0:
                yield (i, j), turn[i] + 1 - turn[j] <= most * (1 - forward)

    def is_last(self) -> Rows:
        closing = defaultdict(list)
        for (i, _), backward in self.model.backward.items():
            closing[i].append(backward)
        for i, window in self.layout.windows.items():
            yield i, pyo.quicksum(self.model.last[i, k] for k in window) == pyo.quicksum(closing[i])

    def one_round(self) -> Rows:
        for k, tasks in self.s.candidates.items():
            yield k, pyo.quicksum(self.model.last[i, k] for i in tasks) <= 1

    def setup_after(self, setup: Any, scaled: Callable[[int], float]) -> Rows:
        for i, window in self.layout.windows.items():
            chosen = pyo.quicksum(scaled(time) * arc for time, arc in self._leaving[i])
            yield i, pyo.quicksum(setup[i, k] for k in window) == chosen

    def at_own_station(self) -> Rows:
        for i, window in self.layout.windows.items():
            for k in window:
                yield (i, k, "last"), self.model.last[i, k] <= self.s.x(i, k)
        yield from self.setup_there(self.model.setup, self._rounded)

    def setup_there(self, setup: Any, scaled: Callable[[int], float]) -> Rows:
        for i, window in self.layout.windows.items():
            longest = scaled(max((time for time, _ in self._leaving[i]), default=0))
            for k in window:
                yield (i, k, "setup"), setup[i, k] <= longest * self.s.x(i, k)

    def publish(self) -> None:
        """Where setups are rounded, exact_setup[i, k] is setup[i, k] with every digit."""
        s, model, setup = self.s, self.model, self.model.setup
        if self.layout.units.time > 1:
            setup = model.exact_setup = pyo.Var(list(model.setup), domain=pyo.NonNegativeReals)
            s.add(self.setup_after(setup, self._unrounded), "exact_setup_after")
            s.add(self.setup_there(setup, self._unrounded), "exact_setup_there")
        unit = plain(self.problem.unit * self.layout.units.time)
        times = {name: plain(time) for name, time in self.problem.line.mean_times.items()}
        loads = {
            k: s.total(times, k) + unit * pyo.quicksum(setup[i, k] for i in s.candidates[k])
            for k in s.numbers
        }
        model.station_load = pyo.Expression(model.stations, rule=loads)

    def holder(self, placement: Placement, station: int) -> int:
        return station + 1

    def choices(self, placement: Placement, station: int) -> list[Any]:
        order = self._orders(placement)[station]
        arcs = [self.model.forward[pair] for pair in pairwise(order)]
        return [*arcs, self.model.backward[order[-1], order[0]]]

    def read(self, placement: Placement) -> Placement:
        turns = [self.model.turn[i].value for i in self.layout.tasks]
        return placement._replace(position=np.argsort(np.argsort(turns)))

    def write(self, placement: Placement) -> None:
        model, exact = self.model, dict(getattr(self.model, "exact_setup", {}).items())
        for variable in (model.forward, model.backward, model.last, model.setup, exact):
            for each in variable.values():
                assign(each, 0)
        turn = 0
        for station, order in sorted(self._orders(placement).items()):
            for i, j in zip(order, [*order[1:], order[0]], strict=True):
                last, k = i == order[-1], station + 1
                assign((model.backward if last else model.forward)[i, j], 1)
                time = (self._backward if last else self._forward)[i, j]
                assign(model.setup[i, k], self._rounded(time))
                if exact:
                    assign(exact[i, k], self._unrounded(time))
                assign(model.last[i, k], int(last))
                assign(model.place[i], k)
                assign(model.turn[i], turn)
                turn += 1

    def _rounded(self, time: int) -> int:
        return time // self.layout.units.time

    def _unrounded(self, time: int) -> float:
        return time / self.layout.units.time

    def _orders(self, placement: Placement) -> dict[int, list[Task]]:
        assert placement.position is not None
        orders = defaultdict(list)
        for i in np.argsort(placement.position).tolist():
            orders[int(placement.station[i])].append(self.layout.tasks[i])
        return orders

    def _possible(self, before: list[int], after: list[int]) -> tuple[dict[Pair, int], ...]:
        """The forward and backward arcs that a plan can have, and their times."""
        assert self.problem.setups is not None
        tasks, room = self.layout.tasks, self.layout.widest
        times, windows = self.problem.times[:, 0].tolist(), self.layout.windows
        number = {name: i for i, name in enumerate(tasks)}
        forward, backward = {}, {}
        for i, name in enumerate(tasks):
            ahead, back = self.problem.setups[:, i].tolist()
            near = {number[other] for k in windows[name] for other in self.s.candidates[k]}
            for j in sorted(near):
                left = room - times[i] - times[j] * (i != j)
                follows = i != j and not before[i] >> j & 1 and not after[i] & before[j]
                if follows and ahead[j] <= left:
                    forward[name, tasks[j]] = ahead[j]
                if not after[i] >> j & 1 and back[j] <= left:
                    backward[name, tasks[j]] = back[j]
        return forward, backward
