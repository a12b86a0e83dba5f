"""A U-line's legs: docs/milp.md."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.arrays import Bits
from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.base import Rows, Stations
from linebalance.milp.balancing.layout import Task
from linebalance.milp.balancing.parts.part import LineTypePart, assign


class LegsPart(LineTypePart):
    """The binary back[i] is 1 when task i is on the back leg."""

    has_own_precedence = True

    def __init__(self, s: Stations) -> None:
        super().__init__(s)
        self.model.back = pyo.Var(self.layout.tasks, domain=pyo.Binary)
        for family in (self.legs, self.front_precedence, self.back_precedence, self.leg_windows):
            s.add(family())

    def legs(self) -> Rows:
        """A unit passes every front before any back."""
        for i, j in self.layout.arcs:
            yield (i, j), self.model.back[i] <= self.model.back[j]

    def front_precedence(self) -> Rows:
        for i, j in self.layout.arcs:
            yield (i, j), self._no_later(i, j, unless=self.model.back[j])

    def back_precedence(self) -> Rows:
        for i, j in self.layout.arcs:
            yield (i, j), self._no_later(j, i, unless=1 - self.model.back[i])

    def leg_windows(self) -> Rows:
        """On the front a task waits for all its predecessors, on the back for its successors."""
        graph, back = self.problem.graph, self.model.back
        waits = zip(self._filled(graph.ancestors), self._filled(graph.descendants), strict=True)
        for i, (before, after) in zip(self.layout.tasks, waits, strict=True):
            if before > 0:
                yield (i, "front"), self.s.y(i, before) <= back[i]
            if after > 0:
                yield (i, "back"), self.s.y(i, after) <= 1 - back[i]

    def read(self, placement: Placement) -> Placement:
        back = [bool(round(self.model.back[i].value)) for i in self.layout.tasks]
        return placement._replace(back=np.array(back))

    def write(self, placement: Placement) -> None:
        assert placement.back is not None
        for i, back in zip(self.layout.tasks, placement.back.tolist(), strict=True):
            assign(self.model.back[i], int(back))

    def _no_later(self, i: Task, j: Task, unless: Any) -> Any:
        """Task i is at no later station than j, unless an expression is 1."""
        s, windows = self.s, self.layout.windows
        most = max(windows[i], default=0) - min(windows[j], default=0)
        return most <= 0 or s.station(i) <= s.station(j) + most * unless

    def _filled(self, related: Bits) -> list[int]:
        """For each task, the most stations that are too few for it and its related tasks."""
        times, size = self.problem.times, self.problem.size
        bits = np.unpackbits(related.astype("<u8").view(np.uint8), axis=1, bitorder="little")
        work = (bits[:, :size] @ times + times).max(axis=1)
        filled: list[int] = ((work - 1) // max(1, self.layout.widest)).tolist()
        return filled
