"""The limits of one model, and the units that its solver counts in."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import NamedTuple

import numpy as np

from linebalance.core.balancing.problem import Problem
from linebalance.milp.balancing.layout import LARGEST_COEFFICIENT, Layout, Task, grain_for

# A margin is a polygon of at most this many segments, unless every digit is kept.
_SEGMENTS = 32
_FINEST_WHOLE_STEP = Fraction(1, 1000)


class Units(NamedTuple):
    """What a solver counts in. Amounts are rounded down to these, so every real plan still fits.

    A tick is the problem's unit of time, or its `Timing`'s where it has one.
    """

    time: int  # in the unit of the problem's times
    segment: int  # of a margin, in ticks
    whole_cycle: bool  # whether a variable cycle time is a whole number of the problem's steps


@dataclass(frozen=True, eq=False)
class Scope:
    """The plans within `cycle`, the layout's stations, and `budget` operators if that is given.

    `margin` is the largest that any station keeps, in ticks.
    """

    problem: Problem
    layout: Layout
    cycle: int
    budget: int | None
    margin: int
    rounded: bool = True

    @cached_property
    def tasks(self) -> list[Task]:
        """The model's name for each of the problem's tasks."""
        return list(self.layout.windows)

    @cached_property
    def units(self) -> Units:
        return self._rounded_units if self.rounded else Units(1, 1, True)

    @property
    def provable(self) -> bool:
        """Whether the coefficients are small enough to trust a solver with."""
        return self.units == self._rounded_units

    @property
    def widest(self) -> int:
        return widest_load(self.problem, self.cycle)

    @property
    def ticks(self) -> int:
        """In one of the solver's units of time."""
        timing = self.problem.timing
        return self.units.time * (timing.load_ticks if timing else 1)

    @property
    def cycle_step(self) -> Fraction:
        """One step of the cycle time, in the solver's units."""
        return self.problem.cycle_unit / self.problem.unit / self.units.time

    def room(self, operators: int) -> float:
        """The time of a station with so many operators, in the solver's units."""
        room = operators * self.problem.room(self.cycle) / self.units.time
        if self.problem.timing:  # more than all the work would only be a large coefficient
            room = min(room, self._all_work)
        return float(room) if self.margin else int(room)

    @cached_property
    def _all_work(self) -> Fraction:
        total = int(self.problem.times.sum(axis=0).max())
        return Fraction(total, self.units.time) + Fraction(self.margin, self.ticks)

    @cached_property
    def _rounded_units(self) -> Units:
        problem = self.problem
        amounts = [max(measure.amounts.values()) for measure in self.layout.times.values()]
        for table in (problem.worker_times, problem.setups):
            if table is not None:
                amounts.append(int(np.max(table, where=table <= self.widest, initial=0)))
        if problem.timing:
            amounts.append(self.margin // problem.timing.load_ticks)
        time = grain_for(max(amounts))
        whole = (
            _FINEST_WHOLE_STEP <= problem.cycle_unit / problem.unit / time <= LARGEST_COEFFICIENT
        )
        return Units(time, max(1, ceil(Fraction(self.margin, _SEGMENTS))), whole)


def widest_load(problem: Problem, cycle: int) -> int:
    """The most that any station can do, in the unit of the problem's times."""
    load = int(problem.max_operators * problem.room(cycle))
    return load if problem.timing is None else min(load, int(problem.times.sum(axis=0).max()))
