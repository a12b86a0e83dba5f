"""The machine types at each station: docs/milp.md."""

import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.base import Rows, Stations
from linebalance.milp.balancing.layout import Layout
from linebalance.milp.balancing.parts.part import LineTypePart, assign


class MachinesPart(LineTypePart):
    """The binary machine[g, k] is 1 when station k has a machine of type g."""

    @staticmethod
    def is_needed(layout: Layout) -> bool:
        return layout.problem.rules.most_kinds > 0

    def __init__(self, s: Stations) -> None:
        super().__init__(s)
        names = dict.fromkeys(task.machine for task in self.problem.line.tasks if task.machine)
        self._users = {
            name: np.flatnonzero(column).tolist()
            for name, column in zip(names, self.problem.rules.kinds.T, strict=True)
        }
        self.model.machine = pyo.Var(list(names), s.numbers, domain=pyo.Binary)
        for family in (self.machine_needed, self.machine_limit, self.machine_time):
            s.add(family())

    def machine_needed(self) -> Rows:
        for g, users in self._users.items():
            for i in map(self.layout.tasks.__getitem__, users):
                for k in self.layout.windows[i]:
                    yield (g, i, k), self.s.x(i, k) <= self.model.machine[g, k]

    def machine_limit(self) -> Rows:
        for k in self.s.numbers:
            yield k, pyo.quicksum(self.model.machine[:, k]) <= self.problem.rules.most_kinds

    def machine_time(self) -> Rows:
        """A fraction of a machine does only that fraction of a station's work."""
        measure = next(iter(self.layout.times.values()))
        times = measure.coefficients
        for g, users in self._users.items():
            own = {i: times[i] for i in map(self.layout.tasks.__getitem__, users) if i in times}
            for k in self.s.numbers if sum(own.values()) > measure.limit else ():
                yield (g, k), self.s.total(own, k) <= measure.limit * self.model.machine[g, k]

    def write(self, placement: Placement) -> None:
        at = {g: set((placement.station[users] + 1).tolist()) for g, users in self._users.items()}
        for (g, k), variable in self.model.machine.items():
            assign(variable, int(k in at[g]))
