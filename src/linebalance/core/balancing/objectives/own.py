"""The cost that a user's variant gives each station."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, cast

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Measure, Objective, Words
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Placement, Problem
from linebalance.core.balancing.rules.base import Column
from linebalance.core.balancing.rules.variant import cost_column
from linebalance.core.balancing.variants.asking import UNIT
from linebalance.core.errors import located

if TYPE_CHECKING:
    from linebalance.core.balancing.variants.problem import VariantProblem


@dataclass(frozen=True, eq=False)
class OwnCost(Measure):
    """The stations' costs, `summed` or else their largest. `shares` has each task's least."""

    summed: bool
    shares: tuple[int, ...]
    unit: Fraction = UNIT

    def of(self, problem: Problem, placement: Placement) -> int:
        costs = cast("VariantProblem", problem).station_costs(placement.station)
        return sum(costs) if self.summed else max(costs)

    def least(self, stations: int) -> int:
        total = sum(self.shares)
        return total if self.summed else max(-(-total // stations), *self.shares)


class Own(Objective):
    name = "own"

    def __init__(self, combine: str, words: Words) -> None:
        self._adds, self.words = combine == "sum", words

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        return sum(figures.own_costs, Fraction(0)) if self._adds else max(figures.own_costs)

    def measure(self, problem: Problem, cycle_time: Fraction | None) -> OwnCost:
        return OwnCost(self._adds, tuple(cast("VariantProblem", problem).shares("cost")))

    def refuse_missing(self, line: Line, goal: Goal, asked: str) -> None:
        if line.variant is None or line.variant.cost is None:
            raise located(
                f"{asked} needs a variant with a cost; give variant=Variant(cost=...), "
                "or --variant FILE.py:NAME",
                line.source,
            )

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterator[Column]:
        yield cost_column(figures)


OWN = Own(
    "sum",
    Words(
        label="own cost",
        best="lowest own cost",
        reached="a cost of {}",
        better="costs less",
        needs="costs {} or more",
        kind="number",
    ),
)
OWN_WORST = Own(
    "max",
    Words(
        label="own cost of the worst station",
        best="lowest own cost at the worst station",
        reached="a cost of {} at the worst station",
        better="costs less at its worst station",
        needs="has a station that costs {} or more",
        kind="number",
    ),
)
