"""The least idle time, with the stations and the cycle time both free (SALBP-E)."""

from dataclasses import dataclass
from fractions import Fraction

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Measure, Objective, Words
from linebalance.core.balancing.objectives.goals import operators_used
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Placement, Problem
from linebalance.core.numbers import common_unit


@dataclass(frozen=True)
class IdleTime(Measure):
    """Stations times cycle time, less the `work`. One unit of cycle time is `step` units."""

    work: int
    step: int
    min_stations: int
    unit: Fraction

    def of(self, problem: Problem, placement: Placement) -> int:
        cycle, operators = problem.staffing(placement)
        return self.at(max(sum(operators), self.min_stations), cycle)

    def least(self, stations: int) -> int:
        return 0

    def at(self, stations: int, cycle: int) -> int:
        return stations * cycle * self.step - self.work

    def longest_cycle(self, stations: int, idle: int) -> int:
        """The longest at which so many stations are idle for no more than this."""
        return (idle + self.work) // (stations * self.step)


class LeastIdle(Objective):
    name, kind = "idle", "salbp-e"
    words = Words(
        label="idle time",
        best="least idle time",
        reached="{} of idle time",
        better="has less idle time",
        needs="has {} of idle time or more",
    )

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        counted = max(operators_used(plan, figures), line.min_stations or 1)
        return counted * figures.cycle_time - sum(figures.loads)

    def measure(self, problem: Problem, cycle_time: Fraction | None) -> IdleTime:
        work = int(problem.work.sum()) * problem.work_unit
        unit = common_unit([work, problem.cycle_unit])
        least = problem.line.min_stations or 1
        return IdleTime(work // unit, problem.cycle_unit // unit, least, unit)


IDLE = LeastIdle()
