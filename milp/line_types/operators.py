"""The operators at each station: docs/milp-line-types.md."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.stations import Rows, Stations
from linebalance.milp.line_types.part import Part, assign
from linebalance.milp.line_types.scope import Scope


class Crews(Part):
    """The binary u[k, r] is 1 when station k has at least r operators."""

    def __init__(self, s: Stations, scope: Scope) -> None:
        super().__init__(s, scope)
        self.ranks = range(1, self.problem.max_operators + 1)
        u = self.model.u = pyo.Var(s.numbers, self.ranks, domain=pyo.Binary)
        self.total = pyo.quicksum(u.values())
        self.shared = pyo.quicksum(u[k, 2] for k in s.numbers if len(self.ranks) > 1)
        for family in (self.in_turn, self.no_gaps, self.in_use, self.long_tasks, self.budget):
            s.add(family())

    def room(self, k: int) -> Any:
        """The time that station k has."""
        room = self.scope.room
        return pyo.quicksum((room(r) - room(r - 1)) * self.model.u[k, r] for r in self.ranks)

    def in_turn(self) -> Rows:
        for k in self.s.numbers:
            for r in self.ranks[1:]:
                yield (k, r), self.model.u[k, r] <= self.model.u[k, r - 1]

    def no_gaps(self) -> Rows:
        for k in self.s.numbers[1:]:
            yield k, self.model.u[k, 1] <= self.model.u[k - 1, 1]

    def in_use(self) -> Rows:
        """The stations in use reach every task, even one that takes no time."""
        s, used = self.s, pyo.quicksum(self.model.u[:, 1])
        followed = set() if self.problem.u_shaped else {i for i, _ in s.layout.arcs}
        for i in s.layout.windows:
            if i not in followed:
                yield i, s.station(i) <= used

    def long_tasks(self) -> Rows:
        """A task's station has the operators that the task alone needs."""
        if timing := self.problem.timing:
            alone = self.problem.needs(np.arange(self.problem.size))
            for i, r in zip(
                self.scope.tasks, timing.operators(alone, self.scope.cycle), strict=True
            ):
                for k in self.s.layout.windows[i] if r in self.ranks[1:] else ():
                    yield (i, k), self.s.x(i, k) <= self.model.u[k, r]

    def budget(self) -> Rows:
        if self.scope.budget is not None:
            yield 0, self.total <= self.scope.budget

    def read(self, placement: Placement) -> Placement:
        used = self.s.numbers[: placement.station.max() + 1]
        counts = [sum(round(self.model.u[k, r].value) for r in self.ranks) for k in used]
        return placement._replace(operators=np.array(counts, np.int64))

    def write(self, placement: Placement) -> None:
        assert placement.operators is not None
        counts = dict(enumerate(placement.operators.tolist(), 1))
        for (k, r), variable in self.model.u.items():
            assign(variable, int(r <= counts.get(k, 0)))
