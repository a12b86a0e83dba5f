"""From lists of tasks to costs and plans."""

from functools import lru_cache

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.balancing.admission import empty_loads, limits_beside_time
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.graph import pack
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.core.balancing.staffing.relaxation import without_setups
from linebalance.heuristics.balancing.orders.cut_kernels import INVALID
from linebalance.heuristics.balancing.orders.decoding import Decoder
from linebalance.heuristics.balancing.tables import span
from linebalance.heuristics.staffed.fill_kernels import (
    CycleRange,
    Found,
    StaffedFilling,
    UnitTables,
    evaluate,
)

# A step is a look at one task for one worker at one station.
_STEPS_A_PLAN, _STEPS_A_SLICE = 5_000_000, 20_000_000


class StaffedDecoder(Decoder):
    """Takes an order as a priority list, and chooses the workers or the stations' orders itself."""

    def __init__(self, problem: Problem, run: BalanceRun, name: str, alone: bool) -> None:
        super().__init__(problem, run, name, alone)
        self._units = units = _units(problem)
        count, size, stations = len(units.needs), problem.size, problem.horizon
        self._filling = StaffedFilling(
            listed=np.zeros(count, np.int64),
            place=np.zeros(count, np.int64),
            waiting=np.zeros(count, np.int64),
            able=np.zeros(count, np.int64),
            busy=np.zeros(len(units.times), np.bool_),
            taken=np.zeros(count, np.int64),
            tour=np.zeros(size + 1, np.int64),
            longer=np.zeros(size + 1, np.int64),
            used=empty_loads(units.limits),
            held=np.zeros(count, np.int64),
            loads=np.zeros(stations, np.int64),
        )
        station, position = np.zeros((2, 2, size), np.int64)
        self._found = Found(
            station, position, np.zeros((2, stations), np.int64), np.full(2, np.inf)
        )

    def costs(self, orders: Ints, cycle: int | None = None, tries: int = 0) -> Floats:
        costs, before = np.full(len(orders), 2 * INVALID), self._found.score.tolist()
        for number, order in enumerate(orders):
            if number and self.run.expired:
                break
            costs[number] = self._evaluate(order, *self.cycles(cycle), not self.searches_cycle)
        if self._found.score.tolist() != before:
            self.keep(self._best_found())
        return costs

    def _evaluate(self, order: Ints, low: int, high: int, counting: bool) -> float:
        units, cost, least = self._units, INVALID, low
        builds = _STEPS_A_SLICE // (units.stations * len(units.needs) * units.tries) + 1
        while True:
            bisection = CycleRange(low, high, cost, builds, least, counting)
            low, high, cost = evaluate(units, self._filling, self._found, order, bisection)
            if low > high or self.run.expired:
                return cost

    def _best_found(self) -> Placement:
        found = self._found
        station = found.station[1].copy()
        if self.problem.setups is None:
            return Placement(station, worker=found.worker[1, : station.max() + 1].copy())
        return Placement(station, position=found.position[1].copy())

    def by_deadline(self, order: Ints) -> Ints:
        return order[np.argsort(self._units.latest[self._units.unit_of[order]], kind="stable")]


@lru_cache(maxsize=2)
def _units(problem: Problem) -> UnitTables:
    merged, members = problem, [[task] for task in range(problem.size)]
    if problem.rules.together:
        merged = build_problem(without_setups(problem.line), problem.goal)
        number = {names[0]: task for task, names in enumerate(problem.members)}
        members = [sorted(number[name] for name in names) for names in merged.members]
    packed, unit_of = pack(members), np.empty(problem.size, np.int64)
    unit_of[packed.items] = np.repeat(np.arange(len(members)), np.diff(packed.start))
    times = problem.worker_times
    if times is None:
        times = np.add.reduceat(problem.times[packed.items], packed.start[:-1])
    work = merged.work + 0.01 * merged.work.mean() + 1e-9
    return UnitTables(
        stations=problem.horizon,
        tries=min(times.shape[1], _STEPS_A_PLAN // (problem.horizon * problem.size) + 2),
        unit_of=unit_of,
        members=packed,
        successors=merged.graph.packed_successors,
        needs=np.diff(merged.graph.packed_predecessors.start),
        times=np.ascontiguousarray(times.T),
        work=work,
        limits=limits_beside_time(merged),
        latest=span(merged, problem.horizon).latest,
        predecessors=problem.graph.packed_predecessors,
        setups=np.zeros((2, 0, 0), np.int64) if problem.setups is None else problem.setups,
    )
