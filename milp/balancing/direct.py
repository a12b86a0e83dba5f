"""The shared constraints in assignment variables, which suit a line with room to spare."""

from collections.abc import Mapping
from typing import Any

import pyomo.core as pyo

from linebalance.milp.balancing.layout import Assignment, Task
from linebalance.milp.balancing.stations import Rows, Stations


class Direct(Stations):
    """A model whose binary z[i, k] is 1 when task i is at station k.

    One flip moves a task to any station, so a solver's heuristics find plans far sooner. This is
    the form of Patterson and Albracht.
    """

    cumulative = False

    def declare(self) -> None:
        places = [(i, k) for i, window in self.layout.windows.items() for k in window]
        self.model.z = pyo.Var(places, domain=pyo.Binary)

    def x(self, i: Task, k: int) -> Any:
        return self.model.z[i, k] if k in self.layout.windows[i] else 0

    def y(self, i: Task, k: int) -> Any:
        return pyo.quicksum(self.model.z[i, h] for h in self.layout.windows[i] if h <= k)

    def total(self, amounts: Mapping[Task, float], k: int) -> Any:
        here = (i for i in self.candidates[k] if i in amounts)
        return pyo.quicksum(amounts[i] * self.model.z[i, k] for i in here)

    def assignment(self) -> Rows:
        for i in self.layout.windows:
            yield i, self.y(i, self.layout.stations) == 1

    def precedence(self) -> Rows:
        """Σ k x(i,k) ≤ Σ k x(j,k), for each arc."""
        for i, j in self.layout.arcs:
            yield (i, j), self.station(i) <= self.station(j)

    def read(self) -> dict[Task, int]:
        return {i: k for (i, k), variable in self.model.z.items() if round(variable.value)}

    def write(self, plan: Assignment) -> None:
        self.model.zero.set_value(0)
        for (i, k), variable in self.model.z.items():
            if not variable.fixed:
                variable.set_value(int(plan[i] == k), skip_validation=True)
