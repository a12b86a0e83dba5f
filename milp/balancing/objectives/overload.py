"""What the models' loads exceed the cycle time by: docs/milp.md."""

from math import gcd
from typing import Any

import pyomo.core as pyo

from linebalance.core.balancing.objectives.overload import Overload
from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.assembly import Assembly
from linebalance.milp.balancing.base import Rows
from linebalance.milp.balancing.layout import Usage
from linebalance.milp.balancing.objectives.objective import MeasuredObjective
from linebalance.milp.balancing.parts.operators import operators_of


class OverloadObjective(MeasuredObjective):
    """over[m, k] is at least what model m's load exceeds station k's time by."""

    def __init__(self, assembly: Assembly, measure: Overload, most: int | None = None) -> None:
        super().__init__(assembly, measure, most)
        layout, self._models = self.layout, {}
        columns = zip(*measure.shares, strict=True)
        for name, times, cap in zip(self.problem.line.models, columns, measure.caps, strict=True):
            if sum(times) > cap:
                step = gcd(*times)
                amounts = dict(zip(layout.tasks, times, strict=True))
                self._models[name] = Usage(amounts, cap, step * self.grain_for(max(times) // step))
        weights = {name: usage.grain for name, usage in self._models.items()}
        self.grain = self.grain_for(max(weights.values(), default=1))
        over = self.model.over = pyo.Var(list(weights), self.s.numbers, domain=pyo.NonNegativeReals)
        terms = (weights[name] / self.grain * over[name, k] for name, k in over)
        self.score = pyo.quicksum(terms) + self.model.zero
        self.s.add(self.excess())

    def excess(self) -> Rows:
        for name, usage in self._models.items():
            times, cycle = usage.coefficients, usage.capacity / usage.grain
            for k in self.s.numbers:
                room = cycle * (1 + self.assembly.helpers(k))
                yield (name, k), self.model.over[name, k] >= self.s.total(times, k) - room

    def exclude(self, placement: Placement, cuts: Any) -> None:
        """Split an overloaded station, or give it another operator. More tasks cannot help it."""
        groups, operators = {}, operators_of(placement)
        for k, tasks in self.assembly.contents(placement).items():
            over = [
                usage.amounts
                for usage in self._models.values()
                if sum(usage.amounts[i] for i in tasks) > operators[k] * usage.capacity
            ]
            groups[k] = [i for i in tasks if any(amounts[i] for amounts in over)]
        self.split_one(groups, cuts, operators)
