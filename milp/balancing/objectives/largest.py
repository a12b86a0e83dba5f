"""The largest station total of an attribute: docs/milp.md."""

from typing import Any

import pyomo.core as pyo

from linebalance.core.balancing.objectives.largest import LargestTotal
from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.assembly import Assembly
from linebalance.milp.balancing.base import Rows
from linebalance.milp.balancing.objectives.objective import MeasuredObjective
from linebalance.milp.balancing.parts.part import assign


class LargestObjective(MeasuredObjective):
    def __init__(self, assembly: Assembly, measure: LargestTotal, most: int | None = None) -> None:
        super().__init__(assembly, measure, most)
        self._amounts = measure.amounts
        self.grain = self.grain_for(int(measure.amounts.max()))
        self.model.largest = self.score = pyo.Var(domain=pyo.NonNegativeIntegers)
        self.s.add(self.within_largest())

    def within_largest(self) -> Rows:
        amounts = self.layout.by_task(self._amounts // self.grain)
        for k in self.s.numbers:
            yield k, self.s.total(amounts, k) <= self.score

    def write(self, placement: Placement) -> None:
        assign(self.score, self.value(placement) // self.grain)

    def exclude(self, placement: Placement, cuts: Any) -> None:
        self.assembly.cut_overfull(placement, self._amounts, self.value(placement) - 1, cuts)
