"""A question: the least value of one objective, within a goal's limits and caps on others."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Measure, Objective
from linebalance.core.balancing.objectives.choice import Cap, Choice, judge_caps
from linebalance.core.balancing.objectives.goals import CYCLE_TIME, Fewest
from linebalance.core.balancing.objectives.idle import IDLE
from linebalance.core.balancing.objectives.moves import MOVES, pins_of
from linebalance.core.balancing.objectives.table import first_objective
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Placement, Problem
from linebalance.core.balancing.rules.pins import order_is_open
from linebalance.core.runtime.run import Score


class Span(NamedTuple):
    """The values that an objective may have. No plan is known to have less than `least`."""

    most: Fraction
    least: Fraction = Fraction(0)


@dataclass(frozen=True, eq=False)
class Question:
    """All the questions that derive from one number their tasks alike, so they can share plans.

    Attributes
    ----------
    planned_cycle
        The cycle time that wages and overload refer to. Trials tighten the goal's, but not this.
    spans
        The caps that no limit of the line or the goal can state.
    orders_pins
        False leaves out the order of a U-line's pinned stations.
    """

    line: Line
    goal: Goal
    objective: Objective
    planned_cycle: Fraction | None
    spans: Mapping[Objective, Span] = field(default_factory=dict)
    orders_pins: bool = True

    @classmethod
    def first(cls, line: Line, goal: Goal) -> "Question":
        return cls(line, goal, first_objective(line, goal), goal.cycle_time)

    def asking(self, objective: Objective) -> "Question":
        """The same plans, under another objective."""
        return replace(self, objective=objective)

    def capped(
        self, objective: Objective, most: Fraction, least: Fraction = Fraction(0)
    ) -> "Question":
        """With only the plans in which this objective is at most so much."""
        if limited := objective.limited(self.line, self.goal, most):
            return replace(self, line=limited[0], goal=limited[1])
        before = self.spans.get(objective, Span(most))
        span = Span(min(most, before.most), max(least, before.least))
        return replace(self, spans={**self.spans, objective: span})

    def without_caps(self) -> "Question":
        """A relaxation that has only the limits of the line and the goal."""
        line = self.line if self.line.max_moves is None else self.line.replace(max_moves=None)
        return replace(self, line=line, spans={}, orders_pins=False)

    @cached_property
    def problem(self) -> Problem:
        line, goal = self.line, self.goal
        if self.objective is CYCLE_TIME and goal.budget is None:
            ample = build_problem(line, goal).horizon
            problem = build_problem(line, goal.with_budget(line, ample))
            # For a variant no count is sure to be ample, so its methods must see that none is set.
            return problem if line.variant is None else replace(problem, goal=goal)
        return build_problem(line, goal)

    @property
    def measure(self) -> Measure:
        return self.measure_of(self.objective)

    def measure_of(self, objective: Objective) -> Measure:
        if objective not in self._measures:
            self._measures[objective] = objective.measure(self.problem, self.planned_cycle)
        return self._measures[objective]

    @cached_property
    def _measures(self) -> dict[Objective, Measure]:
        return {}

    @cached_property
    def caps(self) -> dict[Objective, Cap]:
        """The spans, `max_moves` and the order of pins, in whole numbers."""
        line, spanned = self.line, self
        if line.max_moves is not None and line.max_moves < len(line.current_plan or ()):
            spanned = self.capped(MOVES, Fraction(line.max_moves))
        caps = {}
        for objective, span in spanned.spans.items():
            measure = self.measure_of(objective)
            caps[objective] = Cap(measure, span.most // measure.unit)
        counts_moves = MOVES in caps or self.objective is MOVES
        if self.orders_pins and order_is_open(line) and not counts_moves:
            caps[MOVES] = Cap(pins_of(self.problem), 0)
        return caps

    @property
    def native(self) -> bool:
        """Whether it is the question that every method answers of its `problem`."""
        if isinstance(self.objective, Fewest):
            return self.goal.budget is None and not self.caps
        return self.objective is CYCLE_TIME and not self.caps

    def choice(self, cost: Measure | None = None) -> Choice:
        """For a summed objective, or with another `cost`. No cap may be on the idle time."""
        return Choice(self.problem, cost or self.measure, tuple(self.caps.values()))

    def judge(self, placement: Placement) -> Score:
        """A plan's objective, then its squared loads. Raises `InvalidPlan`."""
        problem = self.problem
        if self.native:
            return problem.judge(placement)
        placement = self.staffed(placement)
        tie_break = problem.judge(placement).tie_break
        judge_caps(self.caps.values(), problem, placement)
        return Score(self.measure.of(problem, placement), tie_break)

    def staffed(self, placement: Placement) -> Placement:
        """The plan with the operators that it has here, so that it keeps them elsewhere."""
        if self.objective in (CYCLE_TIME, IDLE):
            return self.problem.with_operators(placement)
        return self.problem.with_fewest_operators(placement)

    def adopted(self, placement: Placement) -> Placement:
        """Another question's plan, as this one's methods expect it."""
        return placement._replace(operators=None) if self.native else placement

    def plan(self, placement: Placement) -> Plan:
        return self.problem.plan(self.staffed(placement))
