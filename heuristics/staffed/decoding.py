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
from linebalance.heuristics.staffed.fill_kernels import Filling, Found, Units, evaluate


class StaffedDecoder(Decoder):
    """Takes an order as a priority list, and chooses the workers or the stations' orders itself."""

    def __init__(self, problem: Problem, run: BalanceRun, name: str, alone: bool) -> None:
        super().__init__(problem, run, name, alone)
        self._units = units = _units(problem)
        count, size, stations = len(units.needs), problem.size, problem.horizon
        self._filling = Filling(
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
        problem, found = self.problem, self._found
        low, high = self._cycles() if cycle is None else (cycle, cycle)
        costs, before = np.full(len(orders), 2 * INVALID), found.score.tolist()
        parts, counting = (self._units, self._filling, found), problem.stations is None
        for number, order in enumerate(orders):
            if number and self.run.expired:
                break
            costs[number] = evaluate(*parts, order, low, high, counting)
        if found.score.tolist() != before:
            station = found.station[1].copy()
            elite = Placement(station, position=found.position[1].copy())
            if problem.setups is None:
                elite = Placement(station, worker=found.worker[1, : station.max() + 1].copy())
            score = problem.judge(elite)
            self.objective = int(score.objective)
            if self.alone:
                self._convergence.improve(score, elite)
            self.run.offer(elite, self.name)
        return costs

    def by_deadline(self, order: Ints) -> Ints:
        """The list with the tasks whose last station comes soonest first."""
        return order[np.argsort(self._units.latest[self._units.unit_of[order]], kind="stable")]

    def urgent_orders(self, count: int) -> Ints:
        return np.tile(self.by_deadline(np.arange(self.problem.size)), (max(count, 1), 1))


@lru_cache(maxsize=2)
def _units(problem: Problem) -> Units:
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
    return Units(
        stations=problem.horizon,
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
