"""The plans within a cycle time and a station count, among which a second objective chooses."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, Stations, closed_up
from linebalance.core.errors import InvalidPlan
from linebalance.core.runtime.run import Score
from linebalance.core.second.costs import Cost, Moves, cost_of, moves_of


@dataclass(frozen=True, eq=False)
class Choice:
    """The least cost `name` over the plans whose first objective is `first` or better."""

    problem: Problem
    name: str
    first: int

    @property
    def cycle(self) -> int:
        return self.problem.longest_cycle if self.problem.stations is None else self.first

    @property
    def stations(self) -> int:
        return self.first if self.problem.stations is None else horizon(self.problem)

    @cached_property
    def cost(self) -> Cost:
        problem = self.problem
        given = problem.goal.cycle_time if problem.stations is None else None
        return cost_of(problem, self.name, given or self.first * problem.unit)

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


def open_values(problem: Problem, run: BalanceRun) -> tuple[int, int]:
    """The first and last value of the first objective that a better plan could have."""
    least = max(int(problem.stations is None), int(run.bound or 0))
    return least, _worst(problem) if run.objective is None else int(run.objective) - 1


def refute(problem: Problem, run: BalanceRun, value: int, by: str, why: str = "") -> None:
    """Record that no plan has a first objective of `value` or better."""
    if value >= _worst(problem):
        run.prove_infeasible(by)
    else:
        run.prove(value + 1, by, why)


def _worst(problem: Problem) -> int:
    return horizon(problem) if problem.stations is None else problem.longest_cycle


def horizon(problem: Problem) -> int:
    """`Problem.horizon`, but where stations are numbered, a task may stay at a later one."""
    if problem.line.current_plan is None or not (moves := moves_of(problem)).numbered:
        return problem.horizon
    enough = max(problem.horizon, moves.stations + problem.size)
    return min(enough, problem.stations or enough)
