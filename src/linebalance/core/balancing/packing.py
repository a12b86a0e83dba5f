"""Weights from the dual of the bin-packing LP (Gilmore and Gomory 1961).

The LP is solved in floats, but only suggests the weights: they are rounded to whole numbers and
scaled by an exact knapsack, so they are valid however inaccurate it was.
"""

from collections.abc import Callable

import numpy as np

from linebalance.core.arrays import Flags, Ints, Weights
from linebalance.core.balancing.packing_kernels import Basis, Knapsack, fill, improve
from linebalance.core.balancing.weights import STATION

_FINEST_GRID = 1024
_MOST_ITEMS = 4000
_MOST_TASKS_A_BIN = 6
_SLICE = 20_000_000
_PIVOTS_A_KIND = 40


def worth_packing(amounts: Ints, capacity: int) -> bool:
    """Many short tasks fill bins almost perfectly, and the LP then adds nothing."""
    return int(amounts.sum()) * _MOST_TASKS_A_BIN >= capacity * len(amounts)


class Packing:
    """Bin-packing LPs over subsets of one set of tasks.

    `work` counts the table cells filled so far, and `effort` is about what one LP takes.
    """

    def __init__(self, amounts: Ints, capacity: int) -> None:
        grid = min(capacity, _FINEST_GRID)
        # Rounding down keeps every real station load within the grid.
        coarse = np.array([amount * grid // capacity for amount in amounts.tolist()], np.int64)
        sizes, self._kind, copies = np.unique(coarse, return_inverse=True, return_counts=True)
        self._most = np.minimum(copies, grid // np.maximum(sizes, 1))
        # Tasks too short or too many to price cheaply get no weight.
        self._priced = (sizes > 0) & (np.cumsum(self._most[::-1])[::-1] <= _MOST_ITEMS)
        items = np.repeat(np.arange(len(sizes)), self._most * self._priced)
        self._sack = Knapsack(
            sizes, items, np.zeros((len(items) + 1, grid + 1)), np.zeros(len(sizes))
        )
        self._cells = self._sack.best.size // 4 + len(sizes) ** 2
        self.effort = 8 * len(sizes) * self._cells
        self.work = 0

    def weights(self, tasks: Flags, enough: float, stopped: Callable[[], bool]) -> Weights | None:
        """Weights, valid for all tasks, that are as heavy as can be on `tasks`.

        None if `tasks` pack fractionally into `enough` bins, or if `stopped()`.
        """
        kinds = len(self._most)
        demand = np.bincount(self._kind[tasks], minlength=kinds) * self._priced
        # Unequal nudges keep the simplex method from cycling.
        nudged = demand + 1e-5 * (1 + np.sin(np.arange(kinds)) / 2)
        price = self._priced / self._most
        bins = np.array([nudged @ price])
        basis = Basis(np.diag(1 / self._most), nudged / self._most, price, np.zeros(kinds), bins)
        pivots = _SLICE // self._cells + 1
        for _ in range(_PIVOTS_A_KIND * kinds // pivots + 1):
            made = improve(self._sack, basis, min(pivots, _PIVOTS_A_KIND * kinds), float(enough))
            self.work += (made + 1) * self._cells
            if bins[0] <= enough or stopped():
                return None
            if made < pivots:
                break
        whole = np.round(np.clip(np.nan_to_num(price), 0, 1) * self._priced * STATION)
        heaviest = int(fill(self._sack, whole))
        return (whole.astype(np.int64) * STATION // max(heaviest, 1)).astype(np.int32)[self._kind]
