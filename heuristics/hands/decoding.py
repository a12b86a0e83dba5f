"""From lists of tasks to costs and plans."""

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.balancing.admission import empty_loads, limits_beside_time
from linebalance.core.balancing.hands.hands import TAKES, Hands
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.heuristics.balancing.orders.cut_kernels import INVALID
from linebalance.heuristics.balancing.orders.decoding import Decoder
from linebalance.heuristics.hands.fill_kernels import Filling, FillTables, fill


class HandsDecoder(Decoder):
    """Takes an order as a priority list, and chooses the modes and the starts itself."""

    def __init__(self, problem: Problem, run: BalanceRun, name: str, alone: bool) -> None:
        super().__init__(problem, run, name, alone)
        assert problem.hands is not None
        self._hands, self._tables = problem.hands, _tables(problem, problem.hands)
        self._shortest, self._best = int(run.bound or 0), INVALID
        station, mode, start, waiting, taken, pending = np.zeros((6, problem.size), np.int64)
        barred, present = np.zeros((2, len(problem.rules.together)), np.int64)
        load = empty_loads(self._tables.limits)
        self._filling = Filling(
            station, mode, start, waiting, taken, pending, barred, present, load
        )

    def costs(self, orders: Ints, cycle: int | None = None, tries: int = 0) -> Floats:
        costs = np.full(len(orders), 2 * INVALID)
        for number, order in enumerate(orders):
            if number and self.run.expired:
                break
            costs[number] = self._cost(np.ascontiguousarray(order), *self.cycles(cycle))
        return costs

    def _cost(self, order: Ints, low: int, high: int) -> float:
        """Bisects the cycle time, below the one that the list's last plan has."""
        cost, cycle, scale = 2 * INVALID, high, max(self._shortest, 1)
        while low <= high:
            stations, rest = fill(self._tables, self._filling, order, cycle, self.searches_cycle)
            if not stations:
                cost, low = min(cost, INVALID + rest), cycle + 1
            else:
                station, mode, start = self._filling[:3]
                high = int((start + self._hands.durations(mode)).max()) - 1
                last = rest / (2 * cycle + 1)
                cost = stations - 1 + min(last, 1)
                if self.searches_cycle:
                    cost = (high + 1 + cost / (stations + 1)) / scale * self.problem.horizon
                if cost < self._best:
                    self._best = cost
                    self.keep(Placement(station.copy(), mode=mode.copy(), start=start.copy()))
            cycle = (low + high) // 2
        return cost


def _tables(problem: Problem, hands: Hands) -> FillTables:
    group_of = np.full(problem.size, -1, np.int64)
    for number, group in enumerate(problem.rules.together):
        group_of[list(group)] = number
    first_mode = (hands.times >= 0).argmax(axis=1)
    return FillTables(
        times=hands.times,
        work=(hands.durations(first_mode) * TAKES[first_mode].sum(axis=1)).astype(np.float64),
        predecessors=problem.graph.packed_predecessors,
        successors=problem.graph.packed_successors,
        limits=limits_beside_time(problem),
        group_of=group_of,
        group_sizes=np.array(list(map(len, problem.rules.together)), np.int64),
        crews=np.array([(crew, hands.price(crew)) for crew in hands.crews], np.int64),
        budget=hands.budget,
        stations=problem.horizon,
        free_hands=hands.prices.count(0),
    )
