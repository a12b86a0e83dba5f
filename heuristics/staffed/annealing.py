"""Improving a plan by annealing: one station fewer, or a shorter cycle time."""

from collections.abc import Iterable, Sequence
from math import inf

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.admission import empty_loads, limits_beside_time
from linebalance.core.balancing.graph import Lists, pack
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, Stations, closed_up
from linebalance.core.options import Options
from linebalance.core.rng import random_state
from linebalance.heuristics.balancing.tables import settled
from linebalance.heuristics.staffed.anneal_kernels import (
    TOTALS,
    StaffedBoard,
    StaffedTables,
    anneal,
)

NAME = "annealing"

# A cooling starts between these temperatures, in mean task times, and falls by that factor.
_COOLEST, _HOTTEST, _FALL = 0.03, 0.2, 6.0
# A task's time with another worker is far from its least time, so workers need more heat.
_HEAT_FOR_WORKERS = 12
_STAGES, _SLICE = 16, 200_000
_FIRST_MOVES_A_TASK, _GROWTH = 500, 1.3
_LEVELLING_MOVES_A_TASK = 300


class Annealer:
    """Ever longer coolings, each from the run's best plan."""

    out_of_memory = False

    def __init__(self, problem: Problem, options: Options) -> None:
        self._problem = problem
        self._rng, self._random = np.random.default_rng(options.seed), random_state(options.seed)
        self._scale = float(problem.times.mean()) + 1e-9
        if problem.setups is not None:
            self._scale += float(problem.setups.mean())
        self._tables = _tables(problem, self._scale)
        self._moves = _FIRST_MOVES_A_TASK * problem.size

    def work(self, run: BalanceRun, seconds: float = inf) -> None:
        """Cool again and again, and at least once."""
        problem, turn = self._problem, run.within(seconds)
        while not run.done:
            heat = _COOLEST * (_HOTTEST / _COOLEST) ** self._rng.random()
            heat *= _HEAT_FOR_WORKERS if problem.setups is None else 1
            plan, target = run.plan, problem.longest_cycle
            if plan is None:
                plan = self._rough_plan()
            elif problem.stations is None:
                plan = self._shortened(plan)
            else:
                target = int(problem.loads(plan).max()) - 1
            stations = problem.stations or int(plan.station.max()) + 1
            if not self._cool(run, plan, stations, target, heat, self._moves):
                self._moves = int(_GROWTH * self._moves)
            if turn.expired:
                return

    def level(self, run: BalanceRun) -> None:
        """With the stations found, look briefly for more even loads."""
        problem, plan = self._problem, run.plan
        if plan is not None and problem.stations is None:
            stations, moves = int(plan.station.max()) + 1, _LEVELLING_MOVES_A_TASK * problem.size
            self._cool(run, plan, stations, problem.longest_cycle, _COOLEST, moves, levelling=True)

    def _cool(
        self,
        run: BalanceRun,
        plan: Placement,
        stations: int,
        target: int,
        heat: float,
        moves: int,
        levelling: bool = False,
    ) -> bool:
        """Offer each valid plan, and aim below it. True if that gave the run one station fewer."""
        problem = self._problem
        floor, order = self._empty_floor(plan, stations, target), order_of_tasks(plan)
        stages = max(_STAGES, moves // _SLICE)
        for stage in range(stages):
            left, now = moves // stages, self._scale * heat * _FALL ** -(stage / stages)
            while left >= 0:
                if run.expired or (run.closed and not levelling):
                    return False
                left = anneal(self._tables, floor, order, plan.station, self._random, now, left)
                order = order[:0]
                if left >= 0:
                    run.offer(self._placement(floor, closed_up(problem, floor.station)), NAME)
                    if (problem.stations is None and not levelling) or not floor.loads.any():
                        return True
                    floor.totals["target"] = target = int(floor.loads.max()) - 1
                    floor.totals["excess"] = np.maximum(floor.loads - target, 0).sum()
        return False

    def _rough_plan(self) -> Placement:
        """Equal shares of the tasks, moved on to the stations that they are allowed at."""
        problem = self._problem
        wish = np.arange(problem.size) * problem.horizon // problem.size
        station = np.minimum(settled(problem, wish), problem.horizon - 1)
        return Placement(station, worker=self._rng.permutation(len(problem.line.workers)))

    def _shortened(self, plan: Placement) -> Placement:
        """Join two light neighbours; or the last two stations, where numbers matter."""
        loads = self._problem.loads(plan)[:, 0] + 1.0
        if len(loads) == 1:
            return plan
        pairs = (loads[:-1] + loads[1:]) * self._rng.uniform(1, 1.3, len(loads) - 1)
        fixed = min(self._problem.rules.allowed.shape[1] - 1, len(pairs) - 1)
        gone = fixed + int(pairs[fixed:].argmin()) + 1
        worker = None if plan.worker is None else np.delete(plan.worker[: len(loads)], gone)
        position = np.argsort(order_of_tasks(plan))
        return Placement(plan.station - (plan.station >= gone), worker=worker, position=position)

    def _empty_floor(self, plan: Placement, stations: int, target: int) -> StaffedBoard:
        size, worker = self._problem.size, np.zeros(stations, np.int64)
        if self._problem.setups is None:
            assert plan.worker is not None
            worker, busy = np.full(len(self._tables.times), -1), np.unique(plan.station)
            worker[busy] = plan.worker[busy]
            spare = self._rng.permutation(np.setdiff1d(np.arange(len(worker)), worker))
            worker[worker < 0] = spare
        totals = np.zeros(1, TOTALS)
        totals["target"] = target
        used = empty_loads(self._tables.limits, stations)
        ring, loads = np.arange(size + stations), np.zeros(stations, np.int64)
        lefts = np.zeros(4, np.int64)
        return StaffedBoard(
            totals, np.full(size, -1), ring, ring.copy(), worker, loads, used, lefts
        )

    def _placement(self, floor: StaffedBoard, station: Stations) -> Placement:
        """The floor's plan, with its stations numbered as in `station`."""
        size = self._problem.size
        if self._problem.setups is None:
            worker = np.full(station.max() + 1, -1)
            worker[station] = floor.worker[floor.station]
            return Placement(station, worker=worker)
        following, order = floor.next.tolist(), []
        for task in following[size:]:
            while task < size:
                order.append(task)
                task = following[task]
        return Placement(station, position=np.argsort(order))


def order_of_tasks(plan: Placement) -> Ints:
    position = np.arange(len(plan.station)) if plan.position is None else plan.position
    return np.lexsort((position, plan.station))


def _tables(problem: Problem, scale: float) -> StaffedTables:
    rules, given = (
        problem.rules,
        problem.times if problem.worker_times is None else problem.worker_times,
    )
    return StaffedTables(
        fine=3 * scale,
        times=np.ascontiguousarray(np.where(given < 0, given.max(axis=1, keepdims=True), given).T),
        unable=np.ascontiguousarray(given.T < 0),
        setups=np.zeros((2, 0, 0), np.int64) if problem.setups is None else problem.setups,
        predecessors=problem.graph.packed_predecessors,
        successors=problem.graph.packed_successors,
        limits=limits_beside_time(problem),
        mates=_companions(rules.together, problem.size),
    )


def _companions(groups: Iterable[Sequence[int]], size: int) -> Lists:
    others: list[set[int]] = [set() for _ in range(size)]
    for group in groups:
        for task in group:
            others[task].update(group)
    return pack([sorted(found - {task}) for task, found in enumerate(others)])
