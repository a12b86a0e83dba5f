"""The plans within a cycle time and a station count, among which a summed objective chooses."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from linebalance.core.balancing.objectives.base import Measure
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.problem import (
    BalanceRun,
    Placement,
    Problem,
    Stations,
    closed_up,
    tidied,
)
from linebalance.core.errors import InvalidPlan
from linebalance.core.runtime.run import Score


class Cap(NamedTuple):
    """No plan may have more than `most` of this measure."""

    measure: Measure
    most: int


def judge_caps(caps: Iterable[Cap], problem: Problem, placement: Placement) -> None:
    """Raise `InvalidPlan` if a plan passes a cap."""
    for cap in caps:
        if cap.measure.of(problem, placement) > cap.most:
            raise InvalidPlan(f"a plan passes the cap on {type(cap.measure).__name__}")


@dataclass(frozen=True, eq=False)
class Choice:
    """The least `cost` over a problem's plans that keep the `caps`.

    The problem's cycle time and stations are only limits here. The cost and the caps are summed
    measures, each of another kind, but for a cap on the cost itself.
    """

    problem: Problem
    cost: Measure
    caps: tuple[Cap, ...] = ()

    @property
    def cycle(self) -> int:
        return self.problem.loosest.cycle

    @property
    def stations(self) -> int:
        """A shared station counts once for each of its operators."""
        return self.problem.loosest.stations

    def most(self, measure: Measure | None) -> int | None:
        """The cap on a measure, if it has one."""
        return min((cap.most for cap in self.caps if cap.measure is measure), default=None)

    @cached_property
    def today(self) -> Moves | None:
        """The moves, if they are the cost or have a cap."""
        measures = (self.cost, *(cap.measure for cap in self.caps))
        return next((measure for measure in measures if isinstance(measure, Moves)), None)

    def judge(self, placement: Placement) -> Score:
        """A plan's cost, then its squared loads. Raises `InvalidPlan`.

        If the plan gives no operators, each station has the fewest that the cycle time allows.
        """
        problem = self.problem
        placement = problem.with_fewest_operators(placement)
        tie_break = problem.judge(placement).tie_break
        judge_caps(self.caps, problem, placement)
        return Score(self.cost.of(problem, placement), tie_break)

    def placement(self, plan: Stations) -> Placement:
        """A plan without the empty stations that change nothing."""
        numbered = self.today is not None and self.today.numbered
        return Placement(plan if numbered else closed_up(self.problem, plan))

    def fit_plan(self, run: BalanceRun) -> None:
        """Close up a plan from elsewhere whose empty stations take it beyond `stations`.

        The methods' tables end there.
        """
        if run.plan is None:
            return
        problem, today = self.problem, self.today
        plan = problem.with_fewest_operators(run.plan)
        if sum(problem.staffing(plan)[1]) > self.stations:
            named = today.stations if today is not None and today.numbered else 0
            run.replace_plan(tidied(problem, plan, keep_operators=True, named=named))
