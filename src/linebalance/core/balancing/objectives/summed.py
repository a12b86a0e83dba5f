"""The objectives that are a sum over a plan's stations or tasks."""

from abc import abstractmethod
from fractions import Fraction
from typing import Protocol

from linebalance.core.balancing.objectives.base import Objective
from linebalance.core.balancing.problem import Problem, Stations


class Cost(Protocol):
    """Such an objective in whole numbers, which count `unit`s."""

    @property
    def unit(self) -> Fraction: ...

    def value(self, plan: Stations) -> int: ...

    def least(self, stations: int) -> int:
        """No plan within so many stations costs less."""


class SummedObjective(Objective):
    @abstractmethod
    def cost(self, problem: Problem, cycle_time: Fraction) -> Cost:
        """Its whole-number form, for the plans within this cycle time."""
