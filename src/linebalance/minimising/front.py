"""The Pareto front of two objectives: the plans that no other beats in one and equals in both.

Each point is the best by the first objective, and then by the second, among the plans whose second
objective is below that of the point before.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf
from typing import NamedTuple

from linebalance.core.balancing.checker import Figures, violations
from linebalance.core.balancing.goal import Goal, refuse_long_tasks
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import (
    figures_of,
    objective_named,
    refuse_objective,
)
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import BalanceRun, Placement
from linebalance.core.errors import InputError, InvalidPlan
from linebalance.core.method import Method
from linebalance.core.numbers import number
from linebalance.core.options import Options
from linebalance.core.runtime.run import Record, Run
from linebalance.minimising.question import Question
from linebalance.minimising.routes import minimise
from linebalance.minimising.subrun import gave_up

# A solve's share of the time left in the first round, and the factor from one round to the next.
_FIRST_SHARE, _GROWTH = 1 / 40, 4.0
_HEURISTIC_SHARE = 1 / 8
_LONGEST_FIRST_TURN = 2.0

Values = tuple[Fraction, Fraction]


class FrontPoint(NamedTuple):
    """A checked plan and its two values. It is `proven` if no plan can dominate it."""

    values: Values
    proven: bool
    plan: Plan
    figures: Figures


class Front(NamedTuple):
    """The points by rising first objective. It is `complete` if no point is missing.

    A complete front with no points is that of a line with no plan.
    """

    points: tuple[FrontPoint, ...]
    complete: bool
    interrupted: bool
    notes: tuple[str, ...]
    seconds: float


def front(
    line: Line,
    goal: Goal,
    between: tuple[str, str],
    method: Method,
    options: Options,
    progress: Callable[[str], None] | None = None,
) -> Front:
    """The goal holds only limits, and may be empty. Ctrl-C ends it with what is known."""
    line = line.replace(minimize=between[0], then=between[1])
    if line.minimize == line.then:
        raise InputError(f"a front needs two objectives, not {line.minimize} twice")
    # After the cycle time, overload would refer to each plan's own. On a front it has to be one.
    swapped = (line.minimize, line.then) == ("cycle_time", "overload")
    if swapped:
        line = line.replace(minimize=line.then, then=line.minimize)
    for name in (line.minimize or "", line.then or ""):
        refuse_objective(objective_named(name, line), line, goal, f"a front over {name}")
        method.admit(options, line.constraints, name)
    if method.summed is None:
        raise InputError(f"method {method.name} cannot make a front; use auto, milp or search")
    refuse_long_tasks(line, goal)

    walk = _Walk(Question.first(line, goal), method, options, progress)
    try:
        walk.go()
    except KeyboardInterrupt:
        walk.clock.interrupt()
    points = walk.points()
    if swapped:
        points = [point._replace(values=point.values[::-1]) for point in reversed(points)]
    record = walk.clock.record
    return Front(
        tuple(points), walk.complete, record.interrupted, tuple(record.notes), walk.clock.elapsed
    )


@dataclass
class _Solve:
    """A question and what is known of it, kept from one round to the next."""

    question: Question
    record: Record[Placement] = field(default_factory=Record)


class _Walk:
    """Walks along the front in rounds, with ever more time for the points that are unproven."""

    def __init__(
        self,
        first: Question,
        method: Method,
        options: Options,
        progress: Callable[[str], None] | None,
    ) -> None:
        self._first, self._method, self._progress = first, method, progress
        self._second = objective_named(first.line.then or "", first.line)
        self.clock: BalanceRun = Run(first.judge, options)
        self._solves: dict[tuple[Fraction | None, Fraction | None], _Solve] = {}
        self._plans: dict[Values, Placement] = {}
        self._proven: set[Values] = set()
        self._cut_short = self.complete = False

    def go(self) -> None:
        clock, exact = self.clock, self._method.exact
        share = _FIRST_SHARE if exact else _HEURISTIC_SHARE
        seconds = min(share * clock.remaining, _LONGEST_FIRST_TURN if exact else inf)
        while self._round(seconds) and exact and not (self.complete or clock.expired):
            seconds *= _GROWTH

    def points(self) -> list[FrontPoint]:
        """The checker has the last word on each plan and its values."""
        first = self._first
        points: list[FrontPoint] = []
        for values in sorted(self._plans):
            if points and values[1] >= points[-1].values[1]:
                continue
            plan = first.plan(self._plans[values])
            figures = figures_of(first.line, plan, first.goal)
            plan = plan.up_to(figures.stations)
            checked = (figures.objective, self._second.value(first.line, plan, figures))
            if (broken := violations(first.line, plan, first.goal)) or checked != values:
                raise InvalidPlan(f"the checker rejects a plan of the front: {broken}")
            points.append(FrontPoint(values, values in self._proven, plan, figures))
        return points

    def _round(self, seconds: float) -> bool:
        """From one end of the front to the other. True if more time could help."""
        first, second = self._first, self._second
        unit, all_proven, self._cut_short = first.measure_of(second).unit, True, False
        least = first.measure_of(second).least(first.problem.horizon) * unit
        below: Fraction | None = None
        while below is None or below >= least:
            if self._progress is not None:
                self._progress("any" if below is None else f"{second.name} up to {number(below)}")
            leading = first if below is None else first.capped(second, below)
            run = self._work((None, below), leading, seconds)
            if run.infeasible:
                break
            if run.objective is None:
                return self._cut_short
            value, bound = (each * leading.measure.unit for each in (run.objective, run.bound or 0))
            following = leading.capped(first.objective, value, bound).asking(second)
            other = self._work((value, below), following, seconds)
            assert other.objective is not None
            reached = other.objective * following.measure.unit
            if run.closed and other.closed:
                self._proven.add((value, reached))
            else:
                all_proven = False
            below = reached - unit
        self.complete = all_proven
        return self._cut_short

    def _work(
        self, key: tuple[Fraction | None, Fraction | None], question: Question, seconds: float
    ) -> BalanceRun:
        """Go on with the question under these caps on both objectives, from the best plan known."""
        solve = self._solves.setdefault(key, _Solve(question))
        question, solve.record.notes = solve.question, self.clock.record.notes
        run: BalanceRun = self.clock.apart(question.judge, seconds, solve.record)
        for values, plan in self._plans.items():
            if all(cap is None or value <= cap for value, cap in zip(values, key, strict=True)):
                run.offer(question.adopted(plan), None)
        granted = run.remaining
        try:
            if not (run.closed or (self.clock.expired and self._plans)):
                minimise(question, run, self._method)
        finally:
            if run.plan is not None:
                self._keep(question.staffed(run.plan))
            if run.closed:
                solve.record.kept.clear()
        self._cut_short |= not (run.closed or gave_up(run, granted))
        if run.record.interrupted:
            raise KeyboardInterrupt
        return run

    def _keep(self, plan: Placement) -> None:
        first = self._first
        measures = (first.measure, first.measure_of(self._second))
        one, other = (measure.of(first.problem, plan) * measure.unit for measure in measures)
        self._plans.setdefault((one, other), plan)
