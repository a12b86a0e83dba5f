"""The integer problem that every balancing method solves."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.station_rules import StationRules, station_totals
from linebalance.core.errors import InvalidPlan
from linebalance.core.runtime.run import Run, Score

Stations = Ints
"""Each task's station, counted from 0."""


class Placement(NamedTuple):
    """A `Plan` in the problem's numbers. The parts that a line has no use for are None."""

    station: Stations
    back: Flags | None = None  # [task]: on the back leg
    operators: Ints | None = None  # [station]
    worker: Ints | None = None  # [station]
    turn: Ints | None = None  # [task]: rises through each station's order


BalanceRun = Run[Placement]


@dataclass(frozen=True, eq=False)
class Problem:
    """A line and a goal in whole numbers, with tasks in topological order and stations from 0.

    A together group is one task here, merged with whatever precedence traps between its members.

    Attributes
    ----------
    members
        The line's task ids that each task stands for.
    times
        [task, row], in `unit`s. Every row's station load must fit the cycle time: there is one
        row, or one per model under ``each``.
    work
        Each task's demand-weighted time in `work_unit`s, whose squared loads smoothing minimises.
    rules
        What else limits a station.
    cycle, stations
        With `stations` None, minimise stations at `cycle`. Otherwise minimise the largest load;
        `cycle` is then a cap, or None.
    """

    line: Line
    goal: Goal
    members: tuple[tuple[str, ...], ...]
    graph: Graph
    times: Ints
    unit: Fraction
    work: Ints
    work_unit: Fraction
    rules: StationRules
    cycle: int | None
    stations: int | None

    @property
    def size(self) -> int:
        return len(self.members)

    @property
    def objective_unit(self) -> Fraction:
        return Fraction(1) if self.stations is None else self.unit

    @property
    def plain(self) -> bool:
        """Whether precedence and one load per station are the only constraints."""
        return self.rules.none and self.times.shape[1] == 1

    @property
    def horizon(self) -> int:
        """If any plan exists, a best one lies within this many stations."""
        enough = self.rules.allowed.shape[1] - 1 + self.size
        return enough if self.stations is None else min(enough, self.stations)

    @property
    def longest_cycle(self) -> int:
        """No plan has a larger load than this."""
        total = int(self.times.sum(axis=0).max())
        return total if self.cycle is None else min(total, self.cycle)

    def plan(self, placement: Placement) -> Plan:
        """A placement in the user's terms, with tasks in the line's order."""
        stations = zip(self.members, placement.station.tolist(), strict=True)
        at = {name: station + 1 for names, station in stations for name in names}
        return Plan({task.id: at[task.id] for task in self.line.tasks})

    def placement(self, plan: Plan) -> Placement:
        """The inverse of `plan`, for one that the checker has passed."""
        at = [plan.assignment[names[0]] - 1 for names in self.members]
        return Placement(np.array(at, np.int64))

    def judge(self, placement: Placement) -> Score:
        """A plan's objective and its summed squared loads. Raises `InvalidPlan`."""
        plan = placement.station
        if plan.shape != (self.size,) or plan.min() < 0:
            raise InvalidPlan("a task has no station")
        used = int(plan.max()) + 1
        if self.stations is not None and used > self.stations:
            raise InvalidPlan("too many stations")
        start, before = self.graph.packed_predecessors
        if (plan[before] > np.repeat(plan, np.diff(start))).any():
            raise InvalidPlan("a task stands before its predecessor")
        largest = int(station_totals(plan, self.times).max())
        if self.cycle is not None and largest > self.cycle:
            raise InvalidPlan("a load is over the cycle time")
        self.rules.judge(plan)
        squares = sum(load * load for load in station_totals(plan, self.work).tolist())
        return Score(used if self.stations is None else largest, squares)


def closed_up(problem: Problem, plan: Stations) -> Stations:
    """A copy without the empty stations that no restriction tells from their neighbours."""
    kept = np.bincount(plan) > 0
    kept[: problem.rules.allowed.shape[1] - 1] = True
    return (kept.cumsum() - 1)[plan]
