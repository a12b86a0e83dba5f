"""The cost of stations, wages and machines: docs/milp.md."""

from itertools import pairwise
from typing import Any

import pyomo.core as pyo

from linebalance.core.balancing.objectives.cost import Prices
from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.assembly import Assembly
from linebalance.milp.balancing.base import Rows
from linebalance.milp.balancing.layout import Task
from linebalance.milp.balancing.objectives.objective import MeasuredObjective
from linebalance.milp.balancing.parts.operators import operators_of
from linebalance.milp.balancing.parts.part import assign

# The rows `paid_time` only strengthen the model, and are written for so many grades at most.
_MOST_TIMED_GRADES = 16


def priced(assembly: Assembly, measure: Prices, most: int | None = None) -> MeasuredObjective:
    """Where only stations cost anything, the model needs no more than their number."""
    kind = CostObjective if any(measure.wages) or measure.equipment else StationsObjective
    return kind(assembly, measure, most)


class StationsObjective(MeasuredObjective):
    def __init__(self, assembly: Assembly, measure: Prices, most: int | None = None) -> None:
        super().__init__(assembly, measure, most)
        self.grain = measure.station or 1
        self.score = assembly.counted().used if measure.station else self.model.zero


class CostObjective(MeasuredObjective):
    """The tasks' distinct wages are grades, from 1 upward.

    The binary paid[g, k] is 1 when station k pays grade g or more, and fitted[e, k] when it has
    equipment of type e. extra[k, r] is the pay of a shared station's r-th operator.
    """

    def __init__(self, assembly: Assembly, measure: Prices, most: int | None = None) -> None:
        super().__init__(assembly, measure, most)
        s, model, tasks = self.s, self.model, self.layout.tasks
        self.grain = self.grain_for(max(measure.station, *measure.wages, *measure.equipment))
        self._crews = assembly.counted()
        wages = sorted({0, *measure.wages})
        grade = {wage: g for g, wage in enumerate(wages)}
        self._grade = {i: grade[wage] for i, wage in zip(tasks, measure.wages, strict=True)}
        self._needs = dict(zip(tasks, measure.needs, strict=True))
        self._wages = [wage // self.grain for wage in wages]
        self._grades = range(1, len(wages))

        model.paid = pyo.Var(self._grades, s.numbers, domain=pyo.Binary)
        model.fitted = pyo.Var(range(len(measure.equipment)), s.numbers, domain=pyo.Binary)
        model.extra = pyo.Var(s.numbers, self._crews.ranks[1:], domain=pyo.NonNegativeReals)
        prices = [price // self.grain for price in measure.equipment]
        self.score = (
            measure.station // self.grain * self._crews.used
            + pyo.quicksum(self._wage(k) for k in s.numbers)
            + pyo.quicksum(model.extra.values())
            + pyo.quicksum(prices[e] * fitted for (e, _), fitted in model.fitted.items())
            + model.zero
        )
        families = (self.paid_enough, self.lower_grades, self.extra_pay, self.fitted_with)
        for family in (*families, self.paid_time, self.fitted_time):
            s.add(family())

    def paid_enough(self) -> Rows:
        for i, g in self._grade.items():
            for k in self.layout.windows[i] if g else ():
                yield (i, k), self.s.x(i, k) <= self.model.paid[g, k]

    def lower_grades(self) -> Rows:
        for lower, g in pairwise(self._grades):
            for k in self.s.numbers:
                yield (g, k), self.model.paid[g, k] <= self.model.paid[lower, k]

    def extra_pay(self) -> Rows:
        for (k, r), extra in self.model.extra.items():
            yield (k, r), extra >= self._wage(k) - self._wages[-1] * (1 - self._crews.u(k, r))

    def fitted_with(self) -> Rows:
        for i, kinds in self._needs.items():
            for e in kinds:
                for k in self.layout.windows[i]:
                    yield (e, i, k), self.s.x(i, k) <= self.model.fitted[e, k]

    def paid_time(self) -> Rows:
        """A fraction of a grade pays for only that fraction of a station's work."""
        for g in self._grades[:: len(self._grades) // _MOST_TIMED_GRADES + 1]:
            tasks = [i for i, grade in self._grade.items() if grade >= g]
            yield from self._timed(tasks, self.model.paid, g)

    def fitted_time(self) -> Rows:
        for e in sorted({e for kinds in self._needs.values() for e in kinds}):
            tasks = [i for i, kinds in self._needs.items() if e in kinds]
            yield from self._timed(tasks, self.model.fitted, e)

    def write(self, placement: Placement) -> None:
        for variable in (*self.model.paid.values(), *self.model.fitted.values()):
            assign(variable, 0)
        for variable in self._bought(placement):
            assign(variable, 1)
        for (k, r), extra in self.model.extra.items():
            assign(extra, pyo.value(self._wage(k) * self._crews.u(k, r)))

    def exclude(self, placement: Placement, cuts: Any) -> None:
        """A cheaper plan does without something that this one pays for."""
        counts = enumerate(operators_of(placement), 1)
        operators = [self._crews.u(k, count) for k, count in counts]
        self.assembly.forbid([*self._bought(placement), *operators], cuts)

    def _wage(self, k: int) -> Any:
        rises = ((g, self._wages[g] - self._wages[g - 1]) for g in self._grades)
        return pyo.quicksum(rise * self.model.paid[g, k] for g, rise in rises)

    def _timed(self, tasks: list[Task], bought: Any, item: int) -> Rows:
        usage = next(iter(self.layout.times.values()))
        times = usage.coefficients
        own = {i: times[i] for i in tasks if i in times}
        for k in self.s.numbers if sum(own.values()) > usage.limit else ():
            yield (item, k), self.s.total(own, k) <= usage.limit * bought[item, k]

    def _bought(self, placement: Placement) -> list[Any]:
        """The binaries that a plan needs to be 1."""
        bought = []
        for k, tasks in self.assembly.contents(placement).items():
            grades = self._grades[: max(self._grade[i] for i in tasks)]
            kinds = sorted({e for i in tasks for e in self._needs[i]})
            bought += [self.model.paid[g, k + 1] for g in grades]
            bought += [self.model.fitted[e, k + 1] for e in kinds]
        return bought
