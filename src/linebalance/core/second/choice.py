"""The plans within a cycle time and a station count, among which a second objective chooses."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from linebalance.core.balancing.objectives.moves import Moves, moves_of
from linebalance.core.balancing.objectives.summed import Cost
from linebalance.core.balancing.objectives.table import SECOND_OBJECTIVES
from linebalance.core.balancing.problem import Placement, Problem, Stations, closed_up
from linebalance.core.errors import InvalidPlan
from linebalance.core.runtime.run import Score


@dataclass(frozen=True, eq=False)
class Choice:
    """The least cost `name` over the plans whose first objective is `first` or better."""

    problem: Problem
    name: str
    first: int

    @property
    def cycle(self) -> int:
        return self.problem.limits(self.first).cycle

    @property
    def stations(self) -> int:
        return self.problem.limits(self.first).stations

    @cached_property
    def cost(self) -> Cost:
        problem = self.problem
        given = None if problem.minimises_cycle else problem.goal.cycle_time
        return SECOND_OBJECTIVES[self.name].cost(problem, given or self.first * problem.unit)

    @cached_property
    def today(self) -> Moves | None:
        """The moves, if they are counted at all."""
        counted = self.name == "moves" or self.problem.line.max_moves is not None
        return moves_of(self.problem) if counted else None

    @cached_property
    def _first_judge(self) -> Callable[[Placement], Score]:
        return judge_with_moves(self.problem)

    def judge(self, placement: Placement) -> Score:
        """A plan's cost, then its squared loads. Raises `InvalidPlan`."""
        score = self._first_judge(placement)
        if score.objective > self.first:
            raise InvalidPlan(f"a plan of {score.objective} is worse than {self.first}")
        return Score(self.cost.value(placement.station), score.tie_break)

    def placement(self, plan: Stations) -> Placement:
        """A plan without the empty stations that change nothing."""
        numbered = self.today is not None and self.today.numbered
        return Placement(plan if numbered else closed_up(self.problem, plan))


def judge_with_moves(problem: Problem) -> Callable[[Placement], Score]:
    """`Problem.judge`, which also rejects a plan with more than the line's `max_moves`."""
    most = problem.line.max_moves
    if most is None:
        return problem.judge
    moves = moves_of(problem)

    def judge(placement: Placement) -> Score:
        score = problem.judge(placement)
        if moves.value(placement.station) > most:
            raise InvalidPlan("too many tasks move")
        return score

    return judge
