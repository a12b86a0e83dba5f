"""The fewest stations or operators, the shortest cycle time, and their product: docs/milp.md.

The first two have a `classic` form, the one for a straight line with a fixed time for each task.
"""

from fractions import Fraction
from typing import Any

import pyomo.core as pyo

from linebalance.core.balancing.objectives.idle import IdleTime
from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.assembly import Assembly
from linebalance.milp.balancing.base import Rows
from linebalance.milp.balancing.layout import LARGEST_COEFFICIENT
from linebalance.milp.balancing.objectives.objective import ModelObjective
from linebalance.milp.balancing.parts.operators import CrewsPart, operators_of
from linebalance.milp.balancing.parts.part import assign
from linebalance.milp.balancing.parts.workers import WorkersPart

_FINEST_WHOLE_STEP = Fraction(1, 1000)


class OperatorsObjective(ModelObjective):
    """The operators in all, who are known to be at least `least`."""

    def __init__(self, assembly: Assembly, least: int, classic: bool) -> None:
        super().__init__(assembly)
        crews = assembly.counted(ranked=not classic)
        self.score, self.is_the_goal = crews.total, not self.problem.minimises_cycle
        if classic:
            for k in self.s.numbers[:least]:
                crews.u(k).setlb(1)
        else:
            self.model.enough = pyo.Constraint(expr=self.score >= least)

    def value(self, placement: Placement) -> int:
        return sum(operators_of(placement))


class CycleObjective(ModelObjective):
    """The cycle time c, between `least` and the layout's. It counts `grain`s of the problem's."""

    is_the_goal = True

    def __init__(self, assembly: Assembly, least: int, classic: bool) -> None:
        super().__init__(assembly)
        problem, layout, self._classic = self.problem, self.layout, classic
        limits = [Fraction(min(least, layout.cycle)), Fraction(layout.cycle)]
        step = problem.cycle_unit / problem.unit / layout.units.time  # in the solver's units
        if problem.timing is None:  # loads are whole in the solver's units
            self._whole, self.grain = True, layout.units.time
        else:
            self._whole = not layout.rounded or _FINEST_WHOLE_STEP <= step <= LARGEST_COEFFICIENT
            self.grain = 1 if self._whole else 1 / step
        self.c_grain, self._rate = self.grain, _number(step * self.grain)
        domain = pyo.Integers if self._whole else pyo.Reals
        self.model.c = pyo.Var(domain=domain, bounds=tuple(map(self._counted, limits)))
        self.score = self.model.c
        self._helpers = range(2, problem.max_operators + 1)
        if not classic:
            self.model.help = pyo.Var(self.s.numbers, self._helpers, domain=pyo.NonNegativeReals)
            for family in (self.shortest, self.worker_shortest, self.helping):
                self.s.add(family())

    def room(self, k: int) -> Any:
        return self.model.c if self._classic else None

    def shortest(self) -> Rows:
        for name, k, need in self.assembly.needs():
            others = pyo.quicksum(self.model.help[k, r] for r in self._helpers)
            yield (name, k), need <= self._rate * (self.model.c + others)

    def worker_shortest(self) -> Rows:
        if workers := self.assembly.part(WorkersPart):
            for w, load in workers.loads().items():
                yield w, load <= self._rate * self.model.c

    def helping(self) -> Rows:
        """help[k, r] is the time of station k's r-th operator: c, or 0 if there is none."""
        if crews := self.assembly.part(CrewsPart):
            for (k, r), time in self.model.help.items():
                yield (k, r, "cycle"), time <= self.model.c
                yield (k, r, "there"), time <= self.model.c.ub * crews.u(k, r)

    def value(self, placement: Placement) -> int:
        return self.problem.staffing(placement)[0]

    def write(self, placement: Placement) -> None:
        assign(self.model.c, self._counted(Fraction(self.problem.staffing(placement)[0])))
        for k in self.s.numbers:
            for r in self._helpers:
                assign(self.model.help[k, r], self.model.c.value * self.model.u[k, r].value)

    def exclude(self, placement: Placement, cuts: Any) -> None:
        self.assembly.cut_overloads(placement, self.value(placement) - 1, cuts)

    def _counted(self, cycle: Fraction) -> float:
        """A cycle time as a value of c."""
        return cycle // self.c_grain if self._whole else _number(cycle / self.c_grain)


class IdleObjective(CycleObjective):
    """The binaries u times c: lent[k, r] is at least the cycle time of an operator who is there.

    `staffed_time` is at least their sum, and `min_stations` cycle times.
    """

    is_the_goal = False

    def __init__(self, assembly: Assembly, measure: IdleTime, most: int | None = None) -> None:
        super().__init__(assembly, least=0, classic=False)
        self._measure, self._crews = measure, assembly.counted()
        self.model.lent = pyo.Var(self.s.numbers, self._crews.ranks, domain=pyo.NonNegativeReals)
        self.model.staffed_time = self.score = pyo.Var(domain=pyo.NonNegativeReals)
        self.offset, self.grain = -measure.work, self.c_grain * measure.step
        for family in (self.lending, self.lent_enough, self.all_lent):
            self.s.add(family())

    def lending(self) -> Rows:
        c = self.model.c
        for (k, r), lent in self.model.lent.items():
            yield (k, r), lent >= c - c.ub * (1 - self._crews.u(k, r))

    def lent_enough(self) -> Rows:
        """Whole plans obey this anyway. It keeps a fractional one from negative idle time."""
        for name, k, need in self.assembly.needs():
            yield (name, k), need <= self._rate * pyo.quicksum(self.model.lent[k, :])

    def all_lent(self) -> Rows:
        yield "used", self.score >= pyo.quicksum(self.model.lent.values())
        yield "least", self.score >= self._measure.min_stations * self.model.c

    def value(self, placement: Placement) -> int:
        return self._measure.of(self.problem, placement)

    def write(self, placement: Placement) -> None:
        super().write(placement)
        c, counted = self.model.c.value, sum(operators_of(placement))
        for (k, r), lent in self.model.lent.items():
            assign(lent, c * self._crews.u(k, r).value)
        assign(self.score, c * max(counted, self._measure.min_stations))

    def exclude(self, placement: Placement, cuts: Any) -> None:
        """Only the plan itself is cut off, with these operators."""
        places = [self.s.x(i, k) for i, k in self.layout.by_task(placement.station + 1).items()]
        counts = enumerate(operators_of(placement), 1)
        crews = [self._crews.u(k, count) - self._crews.u(k, count + 1) for k, count in counts]
        self.assembly.forbid([*places, *crews], cuts)


def _number(value: Fraction) -> float:
    return int(value) if value.denominator == 1 else float(value)
