"""The stations in use, and the operators at each: docs/milp.md."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.base import Rows, Stations
from linebalance.milp.balancing.parts.part import LineTypePart, assign


class CrewsPart(LineTypePart):
    """The binary u[k, r] is 1 when station k has at least r operators.

    Where it is not `ranked`, a station has one at most, and the binary is u[k].
    """

    def __init__(self, s: Stations, ranked: bool = True) -> None:
        super().__init__(s)
        self.ranks, self._ranked = range(1, self.problem.max_operators + 1), ranked
        index = (s.numbers, self.ranks) if ranked else (s.numbers,)
        self.model.u = pyo.Var(*index, domain=pyo.Binary)
        self.total = pyo.quicksum(self.model.u.values())
        self.used = pyo.quicksum(self.u(k) for k in s.numbers)
        self.shared = pyo.quicksum(self.u(k, 2) for k in s.numbers)
        for family in (self.in_use, self.no_gaps):
            s.add(family())
        for family in (self.in_turn, self.long_tasks, self.budget) if ranked else ():
            s.add(family())

    def u(self, k: int, r: int = 1) -> Any:
        if r not in self.ranks:
            return 0
        return self.model.u[k, r] if self._ranked else self.model.u[k]

    def room(self, k: int) -> Any:
        room = self.layout.room
        return pyo.quicksum((room(r) - room(r - 1)) * self.u(k, r) for r in self.ranks)

    def in_use(self) -> Rows:
        """The stations in use reach every task, even one that takes no time."""
        followed = set() if self.problem.u_shaped else {i for i, _ in self.layout.arcs}
        for i in self.layout.tasks:
            if i not in followed:
                yield i, self.s.station(i) <= self.used

    def no_gaps(self) -> Rows:
        for k in self.s.numbers[1:]:
            yield k, self.u(k) <= self.u(k - 1)

    def in_turn(self) -> Rows:
        for k in self.s.numbers:
            for r in self.ranks[1:]:
                yield (k, r), self.u(k, r) <= self.u(k, r - 1)

    def long_tasks(self) -> Rows:
        """A task's station has the operators that the task alone needs."""
        if timing := self.problem.timing:
            alone = self.problem.needs(np.arange(self.problem.size))
            needed = timing.operators(alone, self.layout.cycle)
            for i, r in zip(self.layout.tasks, needed, strict=True):
                for k in self.layout.windows[i] if r in self.ranks[1:] else ():
                    yield (i, k), self.s.x(i, k) <= self.u(k, r)

    def budget(self) -> Rows:
        if self.layout.budget is not None:
            yield 0, self.total <= self.layout.budget

    def no_idle_stations(self) -> Rows:
        """Past the stations that a restriction names, an empty one can be closed."""
        ones = dict.fromkeys(self.layout.tasks, 1)
        for k in self.s.numbers[self.problem.rules.allowed.shape[1] - 1 :]:
            yield k, self.u(k) <= self.s.total(ones, k)

    def sharing(self, most: int) -> Rows:
        yield 0, self.shared <= most

    def read(self, placement: Placement) -> Placement:
        if len(self.ranks) == 1:
            return placement
        used = self.s.numbers[: placement.station.max() + 1]
        counts = [sum(round(self.u(k, r).value) for r in self.ranks) for k in used]
        return placement._replace(operators=np.array(counts, np.int64))

    def write(self, placement: Placement) -> None:
        counts = dict(enumerate(operators_of(placement), 1))
        for k in self.s.numbers:
            for r in self.ranks:
                assign(self.u(k, r), int(r <= counts.get(k, 0)))


def operators_of(placement: Placement) -> list[int]:
    """At each station of a model's solution, up to the last that has a task."""
    if placement.operators is None:
        return [1] * (int(placement.station.max()) + 1)
    return [int(count) for count in placement.operators]
