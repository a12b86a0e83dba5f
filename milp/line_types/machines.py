"""The machine types at each station: docs/milp-line-types.md."""

import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.stations import Rows, Stations
from linebalance.milp.line_types.part import Part, assign
from linebalance.milp.line_types.scope import Scope


class Machines(Part):
    """The binary machine[g, k] is 1 when station k has a machine of type g."""

    def __init__(self, s: Stations, scope: Scope) -> None:
        super().__init__(s, scope)
        names = dict.fromkeys(task.machine for task in self.problem.line.tasks if task.machine)
        self._users = {
            name: np.flatnonzero(column).tolist()
            for name, column in zip(names, self.problem.rules.machines.T, strict=True)
        }
        self.model.machine = pyo.Var(list(names), s.numbers, domain=pyo.Binary)
        for family in (self.machine_needed, self.machine_limit, self.machine_time):
            s.add(family())

    def machine_needed(self) -> Rows:
        for g, users in self._users.items():
            for i in map(self.scope.tasks.__getitem__, users):
                for k in self.s.layout.windows[i]:
                    yield (g, i, k), self.s.x(i, k) <= self.model.machine[g, k]

    def machine_limit(self) -> Rows:
        for k in self.s.numbers:
            yield k, pyo.quicksum(self.model.machine[:, k]) <= self.problem.rules.most_machines

    def machine_time(self) -> Rows:
        """A fraction of a machine does only that fraction of a station's work."""
        measure = next(iter(self.s.layout.times.values()))
        times = measure.coefficients
        for g, users in self._users.items():
            own = {i: times[i] for i in map(self.scope.tasks.__getitem__, users) if i in times}
            for k in self.s.numbers if sum(own.values()) > measure.limit else ():
                yield (g, k), self.s.total(own, k) <= measure.limit * self.model.machine[g, k]

    def write(self, placement: Placement) -> None:
        at = {g: set((placement.station[users] + 1).tolist()) for g, users in self._users.items()}
        for (g, k), variable in self.model.machine.items():
            assign(variable, int(k in at[g]))
