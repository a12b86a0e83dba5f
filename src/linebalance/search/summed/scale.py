"""A measure in the kernels' 64 bits."""

from dataclasses import replace
from math import inf, isqrt

import numpy as np

from linebalance.core.balancing.objectives.cost import Prices
from linebalance.core.balancing.objectives.overload import Overload
from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.search.summed.state import NEVER
from linebalance.search.summed.subproblem import Subproblem

# Costs are kept below this many bits.
_BITS = 59


class Scale:
    """A plan's value is `base` + (cost << `shift`), or with a shift, no less.

    It holds for the plans whose value is `most` or less. `ceiling` is their highest cost.
    """

    def __init__(self, subproblem: Subproblem, place: int, most: float) -> None:
        measure = subproblem.costs[place]
        self.base = self.shift = self.centre = self.reach = 0
        self.shares, self.caps = np.zeros((subproblem.size, 0), np.int64), np.zeros(0, np.int64)
        self.prices: Prices | None = None
        self.dues = np.zeros(subproblem.size)
        if isinstance(measure, Squares):
            self._fit_squares(subproblem, most)
        elif isinstance(measure, Overload):
            self._fit_overload(subproblem, measure)
        elif isinstance(measure, Prices):
            self._fit_prices(subproblem, measure)
            dues = np.ldexp(subproblem.dues[place], -self.shift)
            # The kernels round what is owed up, which is safe only in the prices' own unit.
            self.dues = np.floor(dues) if self.shift else dues
        self.ceiling = self.cost(most)

    def cost(self, value: float) -> int:
        """The most that a plan of this value can cost."""
        if value == inf:
            return NEVER - 1
        return min(max(-1, (int(value) - self.base) >> self.shift), NEVER - 1)

    def value(self, cost: int) -> float:
        """The least value of a plan of this cost."""
        return inf if cost >= NEVER else self.base + (cost << self.shift)

    def _fit_squares(self, subproblem: Subproblem, most: float) -> None:
        """Where the loads have a known sum, only their distances from the mean matter."""
        count, total = subproblem.budget, int(subproblem.work.sum())
        if subproblem.loads_add_up:
            self.centre = total // count
            self.base = self.centre * (2 * total - count * self.centre)
        self.reach = max(subproblem.widest, self.centre) + 1
        if most < inf:
            self.reach = min(self.reach, isqrt(max(0, int(most) - self.base)) + 1)
        self.shift = 2 * max(0, ((count * self.reach**2).bit_length() - _BITS + 1) // 2)

    def _fit_overload(self, subproblem: Subproblem, overload: Overload) -> None:
        """What a task exceeds the largest station by on its own, every plan pays."""
        shares, caps = np.array(overload.shares, object), np.array(overload.caps, object)
        widest = caps * subproblem.problem.max_operators
        self.base = int(np.maximum(shares - widest, 0).sum())
        shares = np.minimum(shares, widest)
        caps = np.minimum(caps, shares.sum(axis=0))
        most = int(shares.sum() + subproblem.budget * caps.sum())
        self.shift = max(0, most.bit_length() - _BITS)
        self.shares = (shares >> self.shift).astype(np.int64)
        self.caps = (-(-caps >> self.shift)).astype(np.int64)

    def _fit_prices(self, subproblem: Subproblem, prices: Prices) -> None:
        shift = self.shift = max(0, (subproblem.budget * prices.dearest).bit_length() - _BITS)
        self.prices = replace(
            prices,
            station=prices.station >> shift,
            wages=tuple(wage >> shift for wage in prices.wages),
            equipment=tuple(price >> shift for price in prices.equipment),
        )
