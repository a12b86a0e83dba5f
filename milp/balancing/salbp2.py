"""The shortest cycle time at a station count: docs/milp-salbp2.md."""

from dataclasses import replace
from typing import Any

import pyomo.core as pyo

from linebalance.milp.balancing.layout import Assignment, Layout, slack
from linebalance.milp.balancing.referee import PlanReferee, totals
from linebalance.milp.balancing.stations import Rows, Stations, add_common, progress


class ShortestCycle(PlanReferee):
    """Minimise the largest load, between `least` and the layout's cycle time."""

    def __init__(self, layout: Layout, least: int) -> None:
        s = Stations(layout, "salbp2")
        super().__init__(s)
        self.grain = max(measure.grain for measure in layout.times.values())
        most = next(iter(layout.times.values())).capacity
        s.model.c = self.score = pyo.Var(
            domain=pyo.Integers if self.grain == 1 else pyo.Reals,
            bounds=(float(min(least, most) / self.grain), float(most / self.grain)),
        )
        add_common(s)
        s.add(cycle(s, self.grain))
        s.add(progress(s, {**layout.times, **layout.resources}))

    def value(self, plan: Assignment) -> int:
        loads = (totals(plan, m.amounts, self.layout.stations) for m in self.layout.times.values())
        return max(max(load.values()) for load in loads)

    def write(self, plan: Assignment) -> None:
        super().write(plan)
        if not self.score.fixed:
            self.score.set_value(float(self.value(plan) / self.grain), skip_validation=True)

    def exclude(self, plan: Assignment, cuts: Any) -> None:
        shorter = self.value(plan) - 1
        for measure in self.layout.times.values():
            self.cover(plan, replace(measure, capacity=shorter), cuts)


def cycle(s: Stations, grain: Any) -> Rows:
    for name, measure in s.layout.times.items():
        times = measure.coefficients(grain)
        for k in s.numbers:
            yield (name, k), s.total(times, k) <= s.model.c + slack(grain)
