"""The fewest stations at a cycle time, and whether a given number will do: docs/milp-salbp1.md."""

import pyomo.core as pyo

from linebalance.milp.balancing.direct import Direct
from linebalance.milp.balancing.layout import Assignment, Layout
from linebalance.milp.balancing.referee import PlanReferee
from linebalance.milp.balancing.station_rules import add_common, capacity
from linebalance.milp.balancing.stations import Rows, Stations
from linebalance.milp.formulations.classics import variables_for
from linebalance.milp.formulations.cuts import add_cuts


class Trial(PlanReferee):
    """Is there a plan within the layout's stations and cycle time?"""

    def __init__(self, layout: Layout, roomy: bool) -> None:
        s = variables_for(layout, "trial", Direct if roomy else Stations)
        super().__init__(s)
        add_common(s)
        s.add(capacity(s, layout.times), "cycle")
        if not roomy or layout.formulation.form:
            add_cuts(s)


class FewestStations(PlanReferee):
    """Minimise the last station used, which is known to be at least `least`."""

    first_objective = True

    def __init__(self, layout: Layout, least: int) -> None:
        s = variables_for(layout, "salbp1", Direct)
        super().__init__(s)
        s.model.u = pyo.Var(s.numbers, domain=pyo.Binary, bounds=lambda _, k: (int(k <= least), 1))
        self.score = pyo.quicksum(s.model.u.values())
        add_common(s)
        for family in (cycle, in_use, no_gaps):
            s.add(family(s))
        add_cuts(s, s.model.u)

    def value(self, plan: Assignment) -> int:
        return max(plan.values())

    def write(self, plan: Assignment) -> None:
        super().write(plan)
        last = self.value(plan)
        for k, used in self.stations.model.u.items():
            if not used.fixed:
                used.set_value(int(k <= last))


def cycle(s: Stations) -> Rows:
    for name, measure in s.layout.times.items():
        times, limit = measure.coefficients, measure.limit
        for k in s.numbers:
            yield (name, k), s.total(times, k) <= limit * s.model.u[k]


def in_use(s: Stations) -> Rows:
    """The stations in use reach every task without successors, even one that takes no time."""
    followed, used = {i for i, _ in s.layout.arcs}, pyo.quicksum(s.model.u.values())
    for i in s.layout.windows:
        if i not in followed:
            yield i, s.station(i) <= used


def no_gaps(s: Stations) -> Rows:
    for k in s.numbers[1:]:
        yield k, s.model.u[k] <= s.model.u[k - 1]
