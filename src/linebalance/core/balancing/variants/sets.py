"""Sets of tasks by number, and exact values beside them."""

from collections.abc import Sequence
from math import nan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linebalance.core.arrays import Bits, Floats, Ints
from linebalance.core.balancing.variants.set_kernels import add_up, enter

Exact = NDArray[np.object_]
"""Python's integers, which may be far beyond 64 bits."""

# Floats stand in for exact values only where they differ by more than this share.
DOUBT = 1e-11


class SetTable:
    """Gives each distinct set a row, from 0."""

    def __init__(self, words: int) -> None:
        self.sets: Bits = np.empty((0, words), np.uint64)
        self.slots = np.full(1, -1, np.int32)
        self.count = 0

    def rows(self, sets: Bits) -> Ints:
        if self.count + len(sets) > len(self.sets):
            self._grow(1 << (self.count + len(sets) + 255).bit_length())
        rows = np.empty(len(sets), np.int64)
        self.count = enter(self.slots, self.sets, self.count, sets, rows)
        return rows

    def _grow(self, room: int) -> None:
        known = self.sets[: self.count]
        self.sets = np.empty((room, known.shape[1]), np.uint64)
        self.slots = np.full(2 * room, -1, np.int32)
        enter(self.slots, self.sets, 0, known, np.empty(len(known), np.int64))


class Values:
    """A number for each row of a table: `exact`, and as a `rough` float that is NaN if unknown."""

    def __init__(self, unknown: float = nan) -> None:
        self._unknown = unknown
        self.exact: Exact = np.empty(0, object)
        self.rough: Floats = np.empty(0)

    @classmethod
    def of(cls, values: Sequence[int]) -> "Values":
        made = cls()
        made.exact, made.rough = np.array(list(map(int, values)), object), np.array(values, float)
        return made

    def cover(self, table: SetTable) -> "Values":
        self.exact = lengthened(self.exact, table, self._unknown)
        self.rough = lengthened(self.rough, table, self._unknown)
        return self

    def put(self, rows: Ints, values: Any) -> None:
        exact = np.asarray(values, object)
        self.exact[rows], self.rough[rows] = exact, exact.astype(np.float64)

    def at_most(self, rows: Ints, most: int) -> NDArray[np.bool_]:
        rough, limit = self.rough[rows], float(most)
        within = rough <= limit
        ties = np.flatnonzero(rough == limit)
        within[ties] = self.exact[rows[ties]] <= most
        return within


def lengthened(array: NDArray[Any], table: SetTable, filler: Any) -> NDArray[Any]:
    """An array with an entry for each row that the table has room for."""
    missing = len(table.sets) - len(array)
    return np.append(array, np.full(missing, filler, array.dtype)) if missing else array


def totals(sets: Bits, weights: NDArray[Any]) -> Floats:
    """[set, column]: the sums of the tasks' weights."""
    sums = np.zeros((len(sets), weights.shape[1]))
    add_up(np.ascontiguousarray(sets), np.ascontiguousarray(weights, np.float64), sums)
    return sums
