"""The most even loads: the least sum of their squares."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, cast

from linebalance.core.arrays import Ints
from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Measure, Objective, Words
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Placement, Problem, Stations
from linebalance.core.balancing.station_rules import station_totals

if TYPE_CHECKING:
    from linebalance.core.balancing.variants.problem import VariantProblem


@dataclass(frozen=True, eq=False)
class Squares(Measure):
    """The summed squared loads."""

    work: Ints
    unit: Fraction

    def value(self, plan: Stations) -> int:
        return sum(load * load for load in station_totals(plan, self.work).tolist())

    def of(self, problem: Problem, placement: Placement) -> int:
        if problem.staffed:
            return sum(load * load for load in problem.loads(placement)[:, 0].tolist())
        return self.value(placement.station)

    def least(self, stations: int) -> int:
        """Each task above the mean of the rest stands alone, and the rest is shared out evenly."""
        rest, squares = int(self.work.sum()), 0
        for work in sorted(self.work.tolist(), reverse=True):
            if work * stations <= rest:
                break
            rest, squares, stations = rest - work, squares + work * work, stations - 1
        share, extra = divmod(rest, stations)
        return squares + extra * (share + 1) ** 2 + (stations - extra) * share**2


@dataclass(frozen=True, eq=False)
class OwnSquares(Measure):
    """The same, of the times that a variant gives its stations."""

    unit: Fraction

    def of(self, problem: Problem, placement: Placement) -> int:
        times = cast("VariantProblem", problem).station_times(placement.station)
        return sum(time * time for time in times)

    def least(self, stations: int) -> int:
        return 0


def squares_of(problem: Problem) -> Squares:
    return Squares(problem.work, problem.work_unit**2)


class Smoothest(Objective):
    name, summed = "smooth", True
    words = Words(
        label="sum of squared loads",
        best="most even loads",
        reached="squared loads of {}",
        better="has more even loads",
        needs="has squared loads of {} or more",
        kind="number",
    )

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        return sum((load * load for load in figures.loads), Fraction(0))

    def measure(self, problem: Problem, cycle_time: Fraction | None) -> Measure:
        if problem.line.has_own_times:
            return OwnSquares(problem.cycle_unit**2)
        return squares_of(problem)


SMOOTH = Smoothest()
