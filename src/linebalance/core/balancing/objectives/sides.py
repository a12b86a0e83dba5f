"""The fewest operators on a two-sided line: the sides that have a task."""

from dataclasses import dataclass
from fractions import Fraction

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.hands.hands import busy_hands
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Measure, Objective
from linebalance.core.balancing.objectives.goals import fewest
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Placement, Problem


@dataclass(frozen=True)
class BusySides(Measure):
    unit: Fraction = Fraction(1)

    def of(self, problem: Problem, placement: Placement) -> int:
        assert placement.mode is not None
        return int(busy_hands(placement.station, placement.mode).sum())

    def least(self, stations: int) -> int:
        return 1


class FewestSides(Objective):
    name, summed, words = "operators", True, fewest("operator")

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        return Fraction(sum(figures.operators))

    def measure(self, problem: Problem, cycle_time: Fraction | None) -> BusySides:
        return BusySides()


SIDES = FewestSides()
