"""The integer problem that the methods solve. A plan is an array of model numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil, gcd, prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linebalance.core.arrays import Floats, Ints
from linebalance.core.errors import InvalidPlan, located
from linebalance.core.numbers import common_unit
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run, Score
from linebalance.core.sequencing.mix import Mix
from linebalance.core.sequencing.model import Model

Plan = Ints
SequenceRun = Run[Plan]

# Whole numbers below this are exact in a double, with room for a sum of two.
EXACT_BELOW = 2**52
# Far above the relative rounding error of any sum that a method forms.
MARGIN = 1e-10
_LARGEST_TABLE = 5_000_000


class Tables(NamedTuple):
    """The problem for kernels: whole numbers, held in doubles so that nothing can overflow.

    Places count from the line's start if it is open, and from the station's start if closed.
    `steps` is what a unit adds to each part's deviation from its ideal use, times the unit count.
    """

    times: Floats  # model, station
    limits: Floats  # station
    interval: float
    closed: bool
    steps: Floats  # model, part
    demands: Ints  # model
    utility_weight: float
    smoothing_weight: float


class Costs(NamedTuple):
    """The two objectives of a plan, in the problem's own scale."""

    utility: int
    smoothing: int


@dataclass(frozen=True, eq=False)
class Problem:
    """A mix in whole numbers. Its objective is a whole multiple of `unit`."""

    mix: Mix
    times: tuple[tuple[int, ...], ...]
    limits: tuple[int, ...]
    interval: int
    uses: NDArray[np.object_]  # model, part
    utility_weight: int
    smoothing_weight: int
    time_unit: Fraction
    part_unit: Fraction
    unit: Fraction

    @property
    def closed(self) -> bool:
        return self.mix.boundaries == "closed"

    @property
    def units(self) -> int:
        return self.mix.units

    @cached_property
    def demands(self) -> Ints:
        return np.array(list(self.mix.part_set.values()), np.int64)

    @cached_property
    def nodes(self) -> int:
        """The size of the lattice of launch counts."""
        return prod(int(demand) + 1 for demand in self.demands)

    @cached_property
    def steps(self) -> NDArray[np.object_]:
        return self.units * self.uses - self.demands.astype(object) @ self.uses

    @cached_property
    def tables(self) -> Tables:
        return Tables(
            np.array(self.times, np.float64),
            np.array(self.limits, np.float64),
            float(self.interval),
            self.closed,
            self.steps.astype(np.float64, order="C"),
            self.demands,
            float(self.utility_weight),
            float(self.smoothing_weight),
        )

    @cached_property
    def farthest(self) -> int:
        """A place that no work can end beyond."""
        longest = max(map(max, self.times))
        return max(*self.limits, self.interval, (self.units + len(self.limits)) * longest)

    @cached_property
    def widest(self) -> Floats:
        """The largest deviation that each part can reach."""
        return self.demands @ np.abs(self.tables.steps) / 2

    @cached_property
    def exact(self) -> bool:
        """Whether doubles hold both objectives of every plan exactly."""
        return max(self._worst_costs) < EXACT_BELOW

    def exact_up_to(self, objective: int | Fraction) -> bool:
        """Whether doubles hold all that counts in every plan that is no worse than this."""
        weights = (self.utility_weight, self.smoothing_weight)
        return max(self.farthest, self.widest.max()) < EXACT_BELOW and all(
            not weight or min(worst, objective // weight) < EXACT_BELOW
            for weight, worst in zip(weights, self._worst_costs, strict=True)
        )

    @cached_property
    def _worst_costs(self) -> Costs:
        utility = self.farthest * self.units * len(self.limits)
        return Costs(utility, self.units * int(self.widest @ self.widest))

    @cached_property
    def grain(self) -> int:
        """Any two plans' objectives differ by a multiple of this."""
        # A squared deviation (J used - j R)^2 varies between plans only in multiples of J.
        return gcd(self.utility_weight, self.smoothing_weight * self.units)

    def round_up(self, bound: float | Fraction) -> int:
        """The least objective that a plan can have at or above a bound."""
        least = self._fixed_part
        return max(0, least + ceil((Fraction(bound) - least) / self.grain) * self.grain)

    def safe(self, bound: float) -> int:
        """A bound that was summed in doubles, less all that rounding can have added."""
        slack = abs(bound) * MARGIN
        if self.farthest >= EXACT_BELOW:
            slack += MARGIN * self.utility_weight * self._worst_costs.utility
        if self.widest.max() >= EXACT_BELOW:
            slack += MARGIN * self.smoothing_weight * self._worst_costs.smoothing
        return self.round_up(bound - slack)

    @cached_property
    def _fixed_part(self) -> int:
        totals = self.demands.astype(object) @ self.uses
        positions = sum(j * j for j in range(self.units + 1))
        return self.smoothing_weight * positions * int(totals @ totals) % self.grain

    def plan(self, sequence: Sequence[str]) -> Plan:
        number = {name: m for m, name in enumerate(self.mix.part_set)}
        return np.array([number[name] for name in sequence], np.int64)

    def sequence(self, plan: Plan) -> list[str]:
        names = list(self.mix.part_set)
        return [names[model] for model in plan]

    def judge(self, plan: Plan) -> Score:
        """The exact objective of a plan, which must launch one part set."""
        if not np.array_equal(np.sort(plan), np.repeat(np.arange(len(self.times)), self.demands)):
            raise InvalidPlan("the sequence does not launch exactly one part set")
        return Score(self.objective(self.costs(plan)))

    def objective(self, costs: Costs) -> int:
        return self.utility_weight * costs.utility + self.smoothing_weight * costs.smoothing

    def costs(self, plan: Plan) -> Costs:
        """Both objectives, exactly: in Python's own integers where doubles would round."""
        from linebalance.core.sequencing.cost_kernels import simulate

        tables = self.tables
        small = self._worst_costs.utility < EXACT_BELOW
        place = np.zeros(len(self.limits))
        utility = int(simulate(tables, plan, place)) if small else self._long_utility(plan)
        steps = tables.steps if self.widest.max() < EXACT_BELOW else self.steps
        deviations = steps[plan].cumsum(axis=0)
        squares = np.einsum("jk,jk->j", deviations, deviations)
        if squares.max() >= EXACT_BELOW:
            squares = np.square(self.steps[plan].cumsum(axis=0)).sum(axis=1)
        return Costs(utility, sum(map(int, squares)))

    def _long_utility(self, plan: Plan) -> int:
        places, total = [0] * len(self.limits), 0
        for model in plan:
            end = 0
            for i, (time, limit) in enumerate(zip(self.times[model], self.limits, strict=True)):
                end = (places[i] if self.closed else max(places[i], end)) + time
                total += max(0, end - limit)
                places[i] = max(0, (min(end, limit) if self.closed else end) - self.interval)
        return total


def build_problem(mix: Mix) -> Problem:
    """Scale a mix to whole numbers."""
    limits = list(mix.borders[1:])
    if mix.boundaries == "closed":
        limits = [end - start for start, end in pairwise(mix.borders)]
    times = [time for model in mix.models for time in model.times]
    time_unit = common_unit([mix.launch_interval, *limits, *times])
    uses, part_unit = _uses(mix)
    utility = mix.weights["utility"] * time_unit
    smoothing = mix.weights["smoothing"] * (part_unit / mix.units) ** 2
    unit = common_unit([utility, smoothing])
    return Problem(
        mix=mix,
        times=tuple(tuple(time // time_unit for time in model.times) for model in mix.models),
        limits=tuple(limit // time_unit for limit in limits),
        interval=mix.launch_interval // time_unit,
        uses=uses,
        utility_weight=utility // unit,
        smoothing_weight=smoothing // unit,
        time_unit=time_unit,
        part_unit=part_unit,
        unit=unit,
    )


def fewest_parts(tables: Tables) -> Tables:
    """The same squared deviations from no more columns than there are models."""
    models, parts = tables.steps.shape
    if parts <= models:
        return tables
    return tables._replace(steps=np.ascontiguousarray(np.linalg.qr(tables.steps.T).R.T))


def tiny_run() -> tuple[Problem, SequenceRun]:
    """Three units and a fresh run, on which a method can compile its kernels."""
    models = (Model("A", 2, (Fraction(3),)), Model("B", 1, (Fraction(1),)))
    problem = build_problem(Mix(models, Fraction(2), (Fraction(2),)))
    return problem, Run(problem.judge, Options())


def _uses(mix: Mix) -> tuple[NDArray[np.object_], Fraction]:
    column = {part: k for k, part in enumerate(mix.part_totals)}
    if mix.units * len(column) > _LARGEST_TABLE:
        cause = (
            f"{mix.units:,} units by {len(column):,} parts is over the limit of "
            f"{_LARGEST_TABLE:,}; list only the parts whose use is to be smoothed"
        )
        raise located(cause, mix.source)
    unit = common_unit(amount for bill in mix.bills.values() for amount in bill.values())
    uses = np.zeros((len(mix.models), len(column)), object)
    for m, bill in enumerate(mix.bills.values()):
        for part, amount in bill.items():
            uses[m, column[part]] = amount // unit
    return uses, unit
