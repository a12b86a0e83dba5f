"""What every objective says about itself."""

from abc import ABC, abstractmethod
from fractions import Fraction
from typing import NamedTuple

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan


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
        The noun of a value that is a count: "station". Any other value is a time.
    """

    label: str
    best: str
    reached: str
    better: str
    needs: str
    counts: str = ""


class Objective(ABC):
    """Something to minimise, under its `name` in files, keywords and flags."""

    name: str
    words: Words

    @abstractmethod
    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        """A plan's value by the checker's figures. It must share no logic with the methods."""

    def refuse_missing(self, line: Line, asked: str) -> None:
        """Raise `InputError` if the line lacks the data for what was `asked`, such as a flag."""
        return
