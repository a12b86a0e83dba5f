"""Stations, operators and the cycle time: the objectives that methods minimise by trials.

A trial asks whether any plan reaches a value. That value is one more limit on a plan.
"""

from abc import abstractmethod
from fractions import Fraction
from typing import NamedTuple

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Objective, Words
from linebalance.core.balancing.plan import Plan


class Limits(NamedTuple):
    """A cycle time and a station count, in a problem's whole numbers.

    A shared station counts once for each of its operators.
    """

    cycle: int
    stations: int


class TrialObjective(Objective):
    """An objective that is one of the `Limits`. No plan has a value below `least`."""

    least: int

    @abstractmethod
    def of(self, limits: Limits) -> int:
        """The value of a plan that just reaches these limits."""

    @abstractmethod
    def limited(self, limits: Limits, value: int) -> Limits:
        """The limits on the plans with this value or a better one."""


class Fewest(TrialObjective):
    """The fewest stations, up to the last that has a task, or their operators."""

    least = 1

    def __init__(self, noun: str) -> None:
        self.name = f"{noun}s"
        self.words = Words(
            label=self.name,
            best=f"fewest {self.name}",
            reached="{}",
            better=f"has fewer {self.name}",
            needs="needs {} or more",
            counts=noun,
        )

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        last = max(plan.assignment.values())
        return Fraction(last if self.name == "stations" else sum(figures.operators[:last]))

    def of(self, limits: Limits) -> int:
        return limits.stations

    def limited(self, limits: Limits, value: int) -> Limits:
        return limits._replace(stations=value)


class CycleTime(TrialObjective):
    name, least = "cycle_time", 0
    words = Words(
        label="cycle time",
        best="shortest cycle time",
        reached="a cycle time of {}",
        better="has a shorter cycle time",
        needs="needs a cycle time of {} or more",
    )

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        return figures.cycle_time

    def of(self, limits: Limits) -> int:
        return limits.cycle

    def limited(self, limits: Limits, value: int) -> Limits:
        return limits._replace(cycle=value)


STATIONS, OPERATORS, CYCLE_TIME = Fewest("station"), Fewest("operator"), CycleTime()


def first_objective(line: Line, goal: Goal) -> TrialObjective:
    """What a goal asks to minimise."""
    if goal.budget is not None:
        return CYCLE_TIME
    return OPERATORS if line.max_operators > 1 else STATIONS
