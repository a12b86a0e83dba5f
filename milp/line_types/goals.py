"""The questions put to a formulation: is there a plan, and which is best for each goal."""

from fractions import Fraction
from typing import Any

import pyomo.core as pyo

from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.direct import Direct
from linebalance.milp.balancing.layout import Assignment
from linebalance.milp.balancing.stations import Rows, Stations
from linebalance.milp.line_types.part import assign
from linebalance.milp.line_types.referee import LineReferee
from linebalance.milp.line_types.scope import Scope


class Trial(LineReferee):
    """Is there a plan within the scope, with at most `most_shared` shared stations?"""

    def __init__(self, scope: Scope, most_shared: int | None = None) -> None:
        s = _stations(scope, "trial")
        super().__init__(s, scope)
        s.add(self.no_idle_stations())
        s.add(self.sharing(most_shared))

    def no_idle_stations(self) -> Rows:
        """Past the stations that a restriction names, an empty one can be closed."""
        ones = dict.fromkeys(self.scope.tasks, 1)
        if self.crews:
            for k in self.stations.numbers[self.problem.rules.allowed.shape[1] - 1 :]:
                yield k, self.stations.model.u[k, 1] <= self.stations.total(ones, k)

    def sharing(self, most: int | None) -> Rows:
        if self.crews and most is not None:
            yield 0, self.crews.shared <= most


class FewestOperators(LineReferee):
    """Minimise the operators in all, who are known to be at least `least`."""

    def __init__(self, scope: Scope, least: int) -> None:
        super().__init__(_stations(scope, "fewest operators"), scope, counted=True)
        assert self.crews is not None
        self.score = self.crews.total
        self.stations.model.enough = pyo.Constraint(expr=self.score >= least)

    def value(self, plan: Assignment) -> int:
        operators = self.placement().operators
        assert operators is not None
        return int(operators.sum())


class ShortestCycle(LineReferee):
    """Minimise the cycle time c, between `least` and the scope's."""

    def __init__(self, scope: Scope, least: int) -> None:
        s = _stations(scope, "shortest cycle")
        super().__init__(s, scope)
        whole = scope.units.whole_cycle
        # c counts `grain` steps of the cycle time, which are `_rate` of the solver's units.
        self.grain: Any = 1 if whole else 1 / scope.cycle_step
        self._rate = _number(scope.cycle_step * self.grain)
        limits = [_number(Fraction(c) / self.grain) for c in (min(least, scope.cycle), scope.cycle)]
        domain = pyo.Integers if whole else pyo.Reals
        s.model.c = self.score = pyo.Var(domain=domain, bounds=tuple(limits))
        self._helpers = range(2, self.problem.max_operators + 1)
        s.model.help = pyo.Var(s.numbers, self._helpers, domain=pyo.NonNegativeReals)
        for family in (self.shortest, self.worker_shortest, self.helping):
            s.add(family())

    def shortest(self) -> Rows:
        model = self.stations.model
        for name, k, need in self.needs():
            others = pyo.quicksum(model.help[k, r] for r in self._helpers)
            yield (name, k), need <= self._rate * (model.c + others)

    def worker_shortest(self) -> Rows:
        if workers := self.workers:
            for w in workers.names:
                yield w, workers.load(w) <= self._rate * self.score

    def helping(self) -> Rows:
        """help[k, r] is the time of station k's r-th operator: c, or 0 if there is none."""
        model = self.stations.model
        for (k, r), time in model.help.items():
            yield (k, r, "cycle"), time <= model.c
            yield (k, r, "there"), time <= model.c.ub * model.u[k, r]

    def value(self, plan: Assignment) -> int:
        return self.problem.staffing(self.placement())[0]

    def write_placement(self, placement: Placement) -> None:
        super().write_placement(placement)
        model = self.stations.model
        assign(model.c, _number(Fraction(self.problem.staffing(placement)[0]) / self.grain))
        for index, time in model.help.items():
            assign(time, model.c.value * model.u[index].value)

    def exclude(self, plan: Assignment, cuts: Any) -> None:
        self.cut_overloads(self.value(plan) - 1, cuts)


def _stations(scope: Scope, name: str) -> Stations:
    """Workers are tied to their tasks through y, which only the step form keeps sparse."""
    return (Direct if scope.problem.worker_times is None else Stations)(scope.layout, name)


def _number(value: Fraction) -> float:
    return int(value) if value.denominator == 1 else float(value)
