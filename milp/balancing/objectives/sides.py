"""The fewest operators on a two-sided line: docs/milp.md."""

import pyomo.core as pyo

from linebalance.core.balancing.objectives.base import Measure
from linebalance.milp.balancing.assembly import Assembly
from linebalance.milp.balancing.objectives.objective import MeasuredObjective


class SidesObjective(MeasuredObjective):
    """The sides that are manned."""

    def __init__(self, assembly: Assembly, measure: Measure, most: int | None = None) -> None:
        super().__init__(assembly, measure)
        self.score = pyo.quicksum(self.model.manned.values())
