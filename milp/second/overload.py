"""What the models' loads exceed the cycle time by: docs/milp-second-objectives.md."""

from collections.abc import Sequence
from math import gcd
from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.objectives.overload import Overload
from linebalance.milp.balancing.layout import Assignment, Layout, Measure, grain_for
from linebalance.milp.balancing.referee import PlanReferee, contents
from linebalance.milp.balancing.squares import split_one
from linebalance.milp.balancing.station_rules import add_common, capacity
from linebalance.milp.balancing.stations import Rows, Stations, progress


class LeastOverload(PlanReferee):
    """Minimise the overload. `overload` has the tasks in the layout's order."""

    def __init__(self, layout: Layout, overload: Overload, models: Sequence[str]) -> None:
        s = Stations(layout, "overload")
        super().__init__(s)
        self._overload, self._models = overload, {}
        columns = zip(*overload.shares, strict=True)
        for name, times, cap in zip(models, columns, overload.caps, strict=True):
            if sum(times) > cap:
                step = gcd(*times)
                amounts = dict(zip(layout.windows, times, strict=True))
                self._models[name] = Measure(amounts, cap, step * grain_for(max(times) // step))
        weights = {name: measure.grain for name, measure in self._models.items()}
        self.grain = grain_for(max(weights.values(), default=1))
        s.model.over = pyo.Var(list(weights), s.numbers, domain=pyo.NonNegativeReals)
        terms = (weights[name] / self.grain * over for (name, _), over in s.model.over.items())
        self.score = pyo.quicksum(terms) + s.model.zero
        add_common(s)
        s.add(capacity(s, layout.times), "cycle")
        s.add(progress(s, {**layout.times, **layout.resources}))
        s.add(self.excess())

    def excess(self) -> Rows:
        s = self.stations
        for name, measure in self._models.items():
            times, cycle = measure.coefficients, measure.capacity / measure.grain
            for k in s.numbers:
                yield (name, k), s.model.over[name, k] >= s.total(times, k) - cycle

    def value(self, plan: Assignment) -> int:
        return self._overload.value(np.array([plan[i] - 1 for i in self.layout.windows]))

    def exclude(self, plan: Assignment, cuts: Any) -> None:
        """Split one of the overloaded stations. Adding to them cannot lower the overload."""
        groups = []
        for tasks in contents(plan):
            measures = self._models.values()
            over = [m.amounts for m in measures if sum(m.amounts[i] for i in tasks) > m.capacity]
            groups.append([i for i in tasks if any(amounts[i] for amounts in over)])
        split_one(self.stations, groups, cuts)
