"""The shortest cycle time at a station count: docs/milp-salbp2.md."""

from typing import Any

import pyomo.core as pyo

from linebalance.milp.balancing.layout import Assignment, Layout
from linebalance.milp.balancing.referee import PlanReferee, totals
from linebalance.milp.balancing.station_rules import add_common
from linebalance.milp.balancing.stations import Rows, Stations
from linebalance.milp.formulations.classics import variables_for
from linebalance.milp.formulations.cuts import add_cuts


class ShortestCycle(PlanReferee):
    """Minimise the largest load, between `least` and the layout's cycle time."""

    first_objective = True

    def __init__(self, layout: Layout, least: int) -> None:
        s = variables_for(layout, "salbp2", Stations)
        super().__init__(s)
        time = next(iter(layout.times.values()))
        self.grain = time.grain
        s.model.c = self.score = pyo.Var(
            domain=pyo.Integers, bounds=(min(least // self.grain, time.limit), time.limit)
        )
        add_common(s)
        s.add(cycle(s))
        add_cuts(s)

    def value(self, plan: Assignment) -> int:
        loads = (totals(plan, m.amounts, self.layout.stations) for m in self.layout.times.values())
        return max(max(load.values()) for load in loads)

    def write(self, plan: Assignment) -> None:
        super().write(plan)
        if not self.score.fixed:
            self.score.set_value(self.value(plan) // self.grain, skip_validation=True)

    def exclude(self, plan: Assignment, cuts: Any) -> None:
        shorter = self.value(plan) - 1
        for measure in self.layout.times.values():
            self.cover(plan, measure._replace(capacity=shorter), cuts)


def cycle(s: Stations) -> Rows:
    for name, measure in s.layout.times.items():
        times = measure.coefficients
        for k in s.numbers:
            yield (name, k), s.total(times, k) <= s.model.c
