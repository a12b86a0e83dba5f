"""Dues: a share of the prices for each task, such that no station costs less than its tasks owe.

They come from the LP that covers the tasks with loads at the least price. A load holds every task
that lies between two of its own, which is how precedence enters the bound. As in `packing`, the LP
only suggests the dues, and a search over loads scales them.
"""

from collections.abc import Callable
from math import ceil
from typing import Any

import numpy as np

from linebalance.core.arrays import Floats
from linebalance.core.balancing.admission import capacity_at
from linebalance.core.balancing.bounding.charges import charges_of, wage_levels
from linebalance.core.balancing.bounding.due_kernels import BRANCH, Branches, Goods, best_ratio
from linebalance.core.balancing.bounding.pattern_kernels import Pool, settle
from linebalance.core.balancing.bounding.patterns import first_basis
from linebalance.core.balancing.objectives.cost import Prices
from linebalance.core.balancing.packing_kernels import Basis
from linebalance.core.balancing.preprocess import Tightened
from linebalance.core.bits import to_bits

_MOST_TASKS, _DEAREST = 500, 2**200

_LOADS_A_TASK, _LONGEST_LOAD, _PIVOTS_A_TASK = 40, 40, 3
_FIRST_EFFORT, _FEW_LOADS = 8, 0.2
_CAUTION = 0.8
_TO_BEAT = 1.0005
_CLOSE = 2e-3
_MOST_RESTARTS = 2
# The floats' errors are far below this.
_SAFELY_LESS = 1 - 1e-9
_CELLS_A_STEP, _STEPS_A_CALL = 250, 500


def worth_finding(prices: Prices) -> bool:
    """Whether the LP is small enough, and could add to the bounds on the number of stations."""
    varied = len(set(prices.wages)) > 1 or bool(prices.equipment)
    return varied and len(prices.wages) <= _MOST_TASKS and prices.dearest < _DEAREST


class Dues:
    """Ever better dues, a round at a time. They are shares of the dearest station.

    No load's tasks owe more of the `proven` ones than its price.
    """

    def __init__(self, prices: Prices, tight: Tightened) -> None:
        problem, size = tight.problem, tight.problem.size
        self._unit = unit = prices.dearest
        levels = wage_levels(prices)
        self._level = np.array([sum(w >= level for level in levels) - 1 for w in prices.wages])
        self._station, self._wages = prices.station / unit, np.array([w / unit for w in levels])
        self._capacity, self._room = (
            capacity_at(problem, tight.cycle),
            tight.capacity[tight.tightest],
        )
        own = to_bits(np.eye(size, dtype=np.bool_))
        machines = range(len(prices.equipment))
        self._goods = goods = Goods(
            size=np.ascontiguousarray(tight.amounts[:, tight.tightest]),
            up=own if problem.u_shaped else own | problem.graph.ancestors,
            down=own if problem.u_shaped else own | problem.graph.descendants,
            needs=np.array([[m in needs for m in machines] for needs in prices.needs], np.bool_),
            equipment=np.array([price / unit for price in prices.equipment]),
        )
        barred, up, down = np.zeros((3, size + 2, own.shape[1]), np.uint64)
        self._stack = Branches(
            np.zeros(size + 2, BRANCH),
            np.zeros((size + 2, size + 1), np.int64),
            barred,
            up,
            down,
            np.zeros((size + 2, self._capacity.amounts.shape[1]), np.int64),
            np.zeros((size + 2, len(machines)), np.bool_),
        )
        loads = np.zeros((_LOADS_A_TASK * size, _LONGEST_LOAD), np.int64)
        lengths, counts = np.zeros(len(loads), np.int64), np.zeros(2, np.int64)
        load_prices: Any = np.ones(len(loads))  # in place of the operators, which are whole
        self._pool = Pool(loads, lengths, load_prices, counts, np.zeros(size))
        operators = np.clip(-(-goods.size // self._room), 1, problem.max_operators)
        alone = self._station + self._wages[self._level] * operators + goods.needs @ goods.equipment
        self._alone: Floats = alone
        self._basis = self._first_basis()
        shares = (charge.price / unit * charge.shares for charge in charges_of(prices, tight))
        self.proven = self._steady = _SAFELY_LESS * sum(shares, np.zeros(size))
        self._effort, self._caution = _FIRST_EFFORT * size, _CAUTION
        self.steps, self._restarts, self.finished = 0, 0, False

    @property
    def by_task(self) -> Floats:
        """In the unit of the prices."""
        return self.proven * float(self._unit)

    @property
    def bound(self) -> int:
        return ceil(self.by_task.sum())

    def improve(self, stop: Callable[[], bool]) -> None:
        """One round: solve the LP over the loads so far, and look for more."""
        size, basis, pool = len(self._alone), self._basis, self._pool
        pivots = settle(pool, basis, _PIVOTS_A_TASK * size, 0.0)
        self.steps += (pivots + 1) * size * size // _CELLS_A_STEP
        # The LP's prices swing wildly, so loads are sought near the last dues instead.
        prices = np.clip(np.nan_to_num(basis.price), 0, self._alone)
        dues, before = self._caution * self._steady + (1 - self._caution) * prices, pool.counts[0]
        if (ratios := self._ratios(dues, stop)) is None:
            return
        (found, bound), new_loads = ratios, pool.counts[0] - before
        self._steady = dues / np.sqrt(found)
        if dues.sum() / bound > self.proven.sum():
            self.proven = _SAFELY_LESS * dues / bound
        few, cut_short = new_loads < _FEW_LOADS * size, bound > found
        if few and cut_short:
            self._effort *= 2
        self._caution = self._caution / 2 if few and not cut_short else _CAUTION
        self.finished = basis.bins[0] <= (1 + _CLOSE) * self.proven.sum()
        if not (new_loads or pivots or cut_short) and self._caution < _CLOSE:
            # Rounding errors have built up in the basis.
            self._basis, self._restarts = self._first_basis(), self._restarts + 1
            self.finished = self._restarts > _MOST_RESTARTS

    def _first_basis(self) -> Basis:
        return first_basis(self._alone > 0, np.where(self._alone > 0, self._alone, 1.0))

    def _ratios(self, value: Floats, stop: Callable[[], bool]) -> tuple[float, float] | None:
        """The most that a load was found to be worth for its price, and a bound on that."""
        goods, stack, root = self._goods, self._stack, self._stack.branches[0]
        order = np.argsort(-value / np.maximum(goods.size, 1e-9), kind="stable")
        found = bound = _TO_BEAT
        for operators in range(1, len(self._capacity.limits) + 1):
            for level, wage in enumerate(self._wages):
                if stop():
                    return None
                firsts = order[self._level[order] == level]
                candidates = order[(self._level[order] <= level) & (value[order] > 0)]
                stack.candidates[0, 1 : len(candidates) + 1] = candidates
                stack.barred[0], stack.loads[0, -1] = to_bits(self._level > level), operators - 1
                root["count"], root["room"] = len(candidates) + 1, operators * self._room
                root["price"] = self._station + operators * wage
                ratios = best_ratio(
                    goods, self._capacity, stack, self._pool, value, firsts, _TO_BEAT, self._effort
                )
                found, bound = max(found, ratios[0]), max(bound, ratios[1])
                self.steps += ratios[2] // 2 + _STEPS_A_CALL
        return found, bound
