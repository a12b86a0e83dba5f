"""The fewest stations at a cycle time, and whether a given number will do: docs/milp-salbp1.md."""

import pyomo.core as pyo

from linebalance.milp.balancing.layout import Assignment, Layout
from linebalance.milp.balancing.referee import PlanReferee
from linebalance.milp.balancing.stations import Rows, Stations, add_common, capacity, progress


class Trial(PlanReferee):
    """Is there a plan within the layout's stations and cycle time?"""

    def __init__(self, layout: Layout) -> None:
        s = Stations(layout, "trial")
        super().__init__(s)
        add_common(s)
        s.add(capacity(s, layout.times), "cycle")
        s.add(progress(s, {**layout.times, **layout.resources}))


class FewestStations(PlanReferee):
    """Minimise the last station used, which is known to be at least `least`."""

    def __init__(self, layout: Layout, least: int) -> None:
        s = Stations(layout, "salbp1")
        super().__init__(s)
        s.model.u = pyo.Var(s.numbers, domain=pyo.Binary, bounds=lambda _, k: (int(k <= least), 1))
        self.score = pyo.quicksum(s.model.u.values())
        add_common(s)
        for family in (cycle, in_use, no_gaps):
            s.add(family(s))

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
    """Station k is in use unless every task without successors is placed before it."""
    followed = {i for i, _ in s.layout.arcs}
    for i, window in s.layout.windows.items():
        if i not in followed:
            for k in window:
                yield (i, k), s.model.u[k] >= 1 - s.y(i, k - 1)


def no_gaps(s: Stations) -> Rows:
    for k in s.numbers[1:]:
        yield k, s.model.u[k] <= s.model.u[k - 1]
