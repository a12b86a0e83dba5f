"""What every objective says about itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal, NamedTuple

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Placement, Problem
from linebalance.core.balancing.rules.base import Column


class Words(NamedTuple):
    """An objective in a verdict. In a phrase, {} stands for a value with its noun or unit.

    Attributes
    ----------
    label
        For an axis or a column: "cycle time".
    best
        What is asked for: "shortest cycle time".
    reached
        A plan's value: "a cycle time of {}".
    better
        What no plan does, once the best is proven: "has a shorter cycle time".
    needs
        What any plan does, by the bound: "needs a cycle time of {} or more".
    counts
        The noun of a value that is a count: "station".
    kind
        Whether a value is a count, a time in the line's unit, or a bare number.
    per
        What follows a value that stands alone: "a unit".
    """

    label: str
    best: str
    reached: str
    better: str
    needs: str
    counts: str = ""
    kind: Literal["count", "time", "number"] = "time"
    per: str = ""


class Measure(ABC):
    """An objective in a problem's whole numbers, which count `unit`s."""

    unit: Fraction

    @abstractmethod
    def of(self, problem: Problem, placement: Placement) -> int:
        """A valid plan's value."""

    @abstractmethod
    def least(self, stations: int) -> int:
        """No plan within so many stations has a lower value."""


class Objective(ABC):
    """Something to minimise, under its `name` in files, keywords and flags.

    Attributes
    ----------
    kind
        What a result calls the problem when this comes first.
    summed
        Whether it is a sum over a plan's stations or tasks, which a `Choice` minimises. Any other
        objective is minimised by trials: a value is one more limit on the plans.
    """

    name: str
    words: Words
    kind = "balancing"
    summed = False

    @abstractmethod
    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        """A plan's value by the checker's figures. It must share no logic with the methods."""

    @abstractmethod
    def measure(self, problem: Problem, cycle_time: Fraction | None) -> Measure:
        """Its whole-number form. Wages and overload refer to this cycle time."""

    def limited(self, line: Line, goal: Goal, value: Fraction) -> tuple[Line, Goal] | None:
        """The line and the goal whose plans are those with this value or a better one.

        None if no limit says that.
        """
        return None

    def refuse_missing(self, line: Line, goal: Goal, asked: str) -> None:
        """Raise `InputError` if data or a limit is missing for what was `asked`, such as a flag."""
        return

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterable[Column]:
        """What it adds to a table of stations."""
        return ()
