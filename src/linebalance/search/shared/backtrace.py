"""The way back from a state to the empty line."""

import numpy as np

from linebalance.core.arrays import Bits, Ints, SmallInts
from linebalance.core.bits import to_flags

_LEAST_BYTES = 1 << 22


class Backtrace:
    """Each layer's states and their parents, less those that no current state descends from."""

    def __init__(self, memory: int) -> None:
        self._placed: list[Bits] = []
        self._parents: list[Ints | SmallInts] = []
        self.bytes = 0
        self._memory = memory
        self._tidy_at = min(_LEAST_BYTES, memory)

    def add(self, placed: Bits, parents: Ints | SmallInts) -> None:
        """Copy a layer. `parents` are the states' numbers in the layer before."""
        self._placed.append(placed.copy())
        self._parents.append(parents.copy())
        self.bytes += placed.nbytes + parents.nbytes
        if self.bytes > self._tidy_at:
            self._tidy()

    def path(self, node: int) -> list[Bits]:
        """The states on the way to one of the last layer, from the first layer on."""
        states = []
        for placed, parents in zip(self._placed[::-1], self._parents[::-1], strict=True):
            states.append(placed[node])
            node = parents[node]
        return states[::-1]

    def stations(self, node: int, size: int) -> Ints:
        """Each task's station on the way to a state of the last layer, or else the next one."""
        stations = np.zeros(size, np.int64)
        for placed in self.path(node):
            stations += ~to_flags(placed, size)
        return stations

    def _tidy(self) -> None:
        for layer in range(len(self._placed) - 1, 0, -1):
            needed = np.zeros(len(self._placed[layer - 1]), np.bool_)
            needed[self._parents[layer]] = True
            if needed.all() and layer < len(self._placed) // 2:
                break
            self._parents[layer] = (needed.cumsum(dtype=np.int32) - 1)[self._parents[layer]]
            self._placed[layer - 1] = self._placed[layer - 1][needed]
            self._parents[layer - 1] = self._parents[layer - 1][needed]
        self.bytes = sum(array.nbytes for array in (*self._placed, *self._parents))
        self._tidy_at = min(_LEAST_BYTES + 2 * self.bytes, self._memory)
