"""Building a plan station by station, from either end of the line."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Ints, RandomState
from linebalance.core.balancing.admission import NOWHERE, StationLimits, station_limits
from linebalance.core.balancing.problem import BalanceRun, Problem, Stations, closed_up
from linebalance.heuristics.balancing.fill_kernels import (
    IN_ORDER,
    Back,
    Extent,
    FillScratch,
    Priorities,
    fill,
)
from linebalance.heuristics.balancing.tables import Reach, shares_at, span, tiny_case

# Never drawn from, when all tasks are taken in order.
_NO_CHANCE: RandomState = np.zeros(1, np.uint64)


class FillStyle(NamedTuple):
    """How to fill a station.

    `effort` is the candidates to look at in the search for a better load than the rule's own.
    `bulk` is how much a long task is preferred to short ones of the same total time.
    `haste` is how much a near deadline adds to a task's worth, and `look_ahead` reorders the list
    with the nearest deadlines first.
    """

    effort: int = 0
    bulk: float = 0.0
    haste: float = 3.0
    look_ahead: bool = True
    backward: bool = False


class Filler:
    """Fills up to `stations` stations at one cycle time, from a list of tasks."""

    def __init__(
        self,
        problem: Problem,
        cycle: int,
        stations: int,
        order: Ints,
        style: FillStyle,
        within: Reach | None = None,
    ) -> None:
        self.problem, self.cycle, self.stations, self.style = problem, cycle, stations, style
        self.limits: StationLimits = station_limits(problem, cycle)
        size, graph = problem.size, problem.graph
        self._after = graph.packed_predecessors if style.backward else graph.packed_successors
        self._back = None
        if problem.u_shaped and not style.backward:
            self._back = Back(graph.packed_predecessors, np.empty(size, np.int64))
        earliest, latest = within or span(problem, stations)
        due = earliest if style.backward else latest
        if problem.rules.zoned and style.look_ahead:
            order = order[np.argsort(-due[order] if style.backward else due[order], kind="stable")]
        rank = np.empty(size, np.int64)
        rank[order] = np.arange(size)

        shares = shares_at(problem, cycle)
        demand = shares.sum(axis=0)
        self._tightest = int(demand.argmax())
        scarcity = (demand / (demand[self._tightest] or 1)) ** 4
        worth = (shares + style.bulk * shares * shares) @ scarcity
        self.priorities = Priorities(order, rank, worth, due)

        waiting, choices, best = np.empty((3, size), np.int64)
        load, left = np.empty((2, self.limits.amounts.shape[1]), np.int64)
        self._scratch = FillScratch(
            waiting, np.empty(size // 64 + 1, np.uint64), load, left, choices, best
        )

    def empty_plan(self) -> Stations:
        return np.full(self.problem.size, NOWHERE)

    def extend(
        self,
        plan: Stations,
        run: BalanceRun | None,
        reserved: int = 0,
        random: RandomState = _NO_CHANCE,
        reach: int = IN_ORDER,
    ) -> bool:
        """Place what `plan` leaves out, keeping off `reserved` stations at the far end.

        Returns whether every task has a place. With no run, there is no time limit.
        """
        first, stop = 0, self.stations - reserved
        if self.style.backward:
            first, stop = self.stations - 1, reserved - 1
        while True:
            first, unplaced = self._fill(plan, first, stop, stop, random, reach)
            if not unplaced or first == stop or (run is not None and run.expired):
                return not unplaced and self._affordable(plan)

    def fill_one(self, plan: Stations, station: int) -> None:
        """Fill a single station, going forward."""
        self._fill(plan, station, station + 1, self.stations, _NO_CHANCE, IN_ORDER)

    def build(self, run: BalanceRun | None) -> Stations | None:
        """A whole plan, or None."""
        plan = self.empty_plan()
        return closed_up(self.problem, plan) if self.extend(plan, run) else None

    def _affordable(self, plan: Stations) -> bool:
        problem = self.problem
        return not problem.timing or problem.affords(
            closed_up(problem, plan), self.cycle, self.stations
        )

    def _fill(
        self, plan: Stations, first: int, pause: int, stop: int, random: RandomState, reach: int
    ) -> tuple[int, int]:
        style, step = self.style, -1 if self.style.backward else 1
        extent = Extent(first, pause, stop, step, style.effort, self._tightest, reach, style.haste)
        return fill(
            self.limits,
            self._after,
            self._back,
            self.priorities,
            self._scratch,
            plan,
            extent,
            random,
        )


def warm_up() -> None:
    problem, run = tiny_case()
    Filler(problem, problem.longest_cycle, 2, np.arange(problem.size), FillStyle()).build(run)
