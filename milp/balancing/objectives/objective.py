"""What every objective gives a model, and how a solver's figures become exact ones."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import ceil, inf, isfinite
from typing import Any

import pyomo.core as pyo

from linebalance.core.balancing.objectives.base import Measure
from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.assembly import Assembly
from linebalance.milp.balancing.layout import Task, grain_for
from linebalance.milp.balancing.parts.part import ModelPart

_ABSOLUTE, _RELATIVE = 1e-3, 1e-6


class ModelObjective(ModelPart):
    """Gives a plan a whole, non-negative `value`. As it stands, it finds all plans equally good.

    Attributes
    ----------
    score, offset, grain
        The solver minimises `score`. At its least for a plan, `offset` + `grain` x `score` is at
        most the plan's value, and falls short only by what has been rounded.
    is_exact, is_provable
        Whether its own amounts are not rounded, and are small enough to trust a solver with.
    tuning
        The HiGHS options that it needs.
    is_the_goal
        Whether it is the problem's own objective: the stations, operators or cycle time.
    """

    score: Any = None
    offset = 0
    grain: Any = 1
    is_exact = is_provable = True
    is_the_goal = False

    def __init__(self, assembly: Assembly) -> None:
        super().__init__(assembly.stations)
        self.assembly = assembly
        self.tuning: dict[str, Any] = {}

    def grain_for(self, largest: int) -> int:
        """What to count amounts of up to this size in."""
        return self.coarsened(grain_for(largest))

    def coarsened(self, grain: int) -> int:
        """The grain that a solver needs, or 1 in a model that keeps every digit."""
        if self.layout.rounded:
            self.is_exact &= grain == 1
            return grain
        self.is_provable &= grain == 1
        return 1

    def value(self, placement: Placement) -> int:
        return 0

    def exclude(self, placement: Placement, cuts: Any) -> None:
        """Cut off a valid plan, and none that is better. An exact score needs no such cut."""

    def refine(self, placement: Placement, cuts: Any) -> bool:
        """Add rows that bring the solution's score closer to its value. False if none is new."""
        return False

    def bound(self, reported: float) -> float:
        """A solver's bound on the score, as a value that is safe to claim."""
        if not isfinite(reported):
            return -inf
        return max(0, self.offset + ceil(Fraction(reported - _doubt(reported)) * self.grain))

    def at_most(self, value: int) -> Any:
        """A row that every plan of this value or a better one keeps."""
        most = float((value - self.offset) / self.grain)
        return self.score + self.model.zero <= most + _doubt(most)


Recipe = Callable[[Assembly], ModelObjective]
"""Adds an objective to a model."""


class MeasuredObjective(ModelObjective):
    """One whose value is a `Measure`'s. It may leave out the plans of a value above `most`."""

    def __init__(self, assembly: Assembly, measure: Measure, most: int | None = None) -> None:
        super().__init__(assembly)
        self.measure = measure

    def value(self, placement: Placement) -> int:
        return self.measure.of(self.problem, placement)

    def split_one(
        self, groups: Mapping[int, list[Task]], cuts: Any, operators: Sequence[int] | None = None
    ) -> None:
        """Cut off every plan in which each of a solution's groups, by station, is at one station.

        With `operators`, a plan is spared if a group has more of them than it has in the solution.
        """
        s, groups = self.s, {at: group for at, group in groups.items() if group}
        whole = pyo.Var(list(groups), bounds=(0, 1))
        cuts.add_component(f"whole_{len(cuts.rows)}", whole)
        for at, group in groups.items():
            for k in self.layout.windows[group[0]]:
                missing = len(group) - s.total(dict.fromkeys(group, 1), k)
                helped = self.assembly.has_more(k, operators[at]) if operators else 0
                cuts.rows.add(whole[at] >= 1 - missing - helped)
        self.assembly.forbid(list(whole.values()), cuts)


def _doubt(score: float) -> float:
    return _ABSOLUTE + _RELATIVE * abs(score)
