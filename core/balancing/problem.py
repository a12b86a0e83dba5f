"""The integer problem that every balancing method solves."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.graph import Graph, Ints, Lists, pack
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InvalidPlan
from linebalance.core.run import Run, Score

Plan = Ints
"""Each task's station, counted from 0."""

BalanceRun = Run[Plan]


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
    sizes, limits
        [task, resource] and [resource]: volume and attributes, capped at each station.
    apart
        Groups of which no two tasks may share a station.
    allowed
        [task, station]. The last column holds for that station and every later one. A task whose
        own members must be apart is allowed nowhere.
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
    sizes: Ints
    limits: Ints
    apart: tuple[tuple[int, ...], ...]
    allowed: NDArray[np.bool_]
    cycle: int | None
    stations: int | None

    @property
    def size(self) -> int:
        return len(self.members)

    @property
    def objective_unit(self) -> Fraction:
        return Fraction(1) if self.stations is None else self.unit

    @cached_property
    def zoned(self) -> bool:
        """Whether some task is barred from some station."""
        return not self.allowed.all()

    @property
    def plain(self) -> bool:
        """Whether precedence and one load per station are the only constraints."""
        return not (self.zoned or self.apart or self.limits.size or self.times.shape[1] > 1)

    @property
    def horizon(self) -> int:
        """If any plan exists, a best one lies within this many stations."""
        enough = self.allowed.shape[1] - 1 + self.size
        return enough if self.stations is None else min(enough, self.stations)

    @property
    def longest_cycle(self) -> int:
        """No plan has a larger load than this."""
        total = int(self.times.sum(axis=0).max())
        return total if self.cycle is None else min(total, self.cycle)

    @cached_property
    def groups_of(self) -> Lists:
        """The numbers of the apart groups that each task is in."""
        groups: list[list[int]] = [[] for _ in self.members]
        for number, group in enumerate(self.apart):
            for task in group:
                groups[task].append(number)
        return pack(groups)

    def allowed_at(self, station: int) -> NDArray[np.bool_]:
        return self.allowed[:, min(station, self.allowed.shape[1] - 1)]

    def allowed_backward(self, stations: int) -> NDArray[np.bool_]:
        """`allowed` for a line of this many stations, counted from its far end."""
        if not self.zoned:
            return self.allowed
        return self.allowed[:, np.minimum(np.arange(stations), self.allowed.shape[1] - 1)[::-1]]

    def assignment(self, plan: Plan) -> dict[str, int]:
        """A plan in the user's terms: task id to station from 1, in the line's order."""
        stations = zip(self.members, plan.tolist(), strict=True)
        at = {name: station + 1 for names, station in stations for name in names}
        return {task.id: at[task.id] for task in self.line.tasks}

    def plan(self, assignment: Mapping[str, int]) -> Plan:
        """The inverse of `assignment`, for one that the checker has passed."""
        return np.array([assignment[names[0]] - 1 for names in self.members], np.int64)

    def judge(self, plan: Plan) -> Score:
        """A plan's objective and its summed squared loads. Raises `InvalidPlan`."""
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
        if self.limits.size and (station_totals(plan, self.sizes) > self.limits).any():
            raise InvalidPlan("a volume or attribute is over its limit")
        columns = np.minimum(plan, self.allowed.shape[1] - 1)
        if self.zoned and not self.allowed[np.arange(self.size), columns].all():
            raise InvalidPlan("a task is at a station that it is barred from")
        if self.apart:
            start, groups = self.groups_of
            if np.unique(groups * used + np.repeat(plan, np.diff(start))).size < groups.size:
                raise InvalidPlan("tasks that must be apart share a station")
        squares = sum(load * load for load in station_totals(plan, self.work).tolist())
        return Score(used if self.stations is None else largest, squares)


def station_totals(plan: Plan, amounts: Ints) -> Ints:
    """Sum the tasks' rows of `amounts` by station."""
    totals = np.zeros((int(plan.max()) + 1, *amounts.shape[1:]), np.int64)
    np.add.at(totals, plan, amounts)
    return totals


def closed_up(problem: Problem, plan: Plan) -> Plan:
    """A copy without the empty stations that no restriction tells from their neighbours."""
    kept = np.bincount(plan) > 0
    kept[: problem.allowed.shape[1] - 1] = True
    return (kept.cumsum() - 1)[plan]
