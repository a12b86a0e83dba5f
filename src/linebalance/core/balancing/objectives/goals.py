"""Stations, operators and the cycle time: the objectives that are also a goal's limits."""

from dataclasses import dataclass, replace
from fractions import Fraction

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Measure, Objective, Words
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Placement, Problem


def fewest(noun: str) -> Words:
    return Words(
        label=f"{noun}s",
        best=f"fewest {noun}s",
        reached="{}",
        better=f"has fewer {noun}s",
        needs="needs {} or more",
        counts=noun,
        kind="count",
    )


def operators_used(plan: Plan, figures: Figures) -> int:
    """Those of the stations up to the last that has a task."""
    return sum(figures.operators[: max(plan.assignment.values())])


class Count(Measure):
    """The operators in all, who are one to a station unless stations are shared."""

    unit = Fraction(1)

    def of(self, problem: Problem, placement: Placement) -> int:
        return sum(problem.staffing(placement)[1])

    def least(self, stations: int) -> int:
        return 1


class Fewest(Objective):
    """The fewest stations, up to the last that has a task, or their operators."""

    kind = "salbp-1"

    def __init__(self, noun: str) -> None:
        self.name, self.words = f"{noun}s", fewest(noun)

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        last = max(plan.assignment.values())
        return Fraction(last if line.two_handed else operators_used(plan, figures))

    def measure(self, problem: Problem, cycle_time: Fraction | None) -> Count:
        return Count()

    def limited(self, line: Line, goal: Goal, value: Fraction) -> tuple[Line, Goal]:
        return line, goal.with_budget(line, min(int(value), goal.budget or int(value)))


@dataclass(frozen=True)
class Cycle(Measure):
    unit: Fraction

    def of(self, problem: Problem, placement: Placement) -> int:
        return problem.staffing(placement)[0]

    def least(self, stations: int) -> int:
        return 0


class CycleTime(Objective):
    name, kind = "cycle_time", "salbp-2"
    words = Words(
        label="cycle time",
        best="shortest cycle time",
        reached="a cycle time of {}",
        better="has a shorter cycle time",
        needs="needs a cycle time of {} or more",
    )

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        return figures.cycle_time

    def measure(self, problem: Problem, cycle_time: Fraction | None) -> Cycle:
        return Cycle(problem.cycle_unit)

    def limited(self, line: Line, goal: Goal, value: Fraction) -> tuple[Line, Goal]:
        if goal.cycle_time is not None and goal.cycle_time < value:
            return line, goal
        return line, replace(goal, cycle_time=value)


STATIONS, OPERATORS, CYCLE_TIME = Fewest("station"), Fewest("operator"), CycleTime()
