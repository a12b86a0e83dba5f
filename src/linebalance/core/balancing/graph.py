"""The precedence graph of tasks numbered in topological order."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Ints

# With more tasks than this, a table with a number for each pair of them is too large to work on.
MOST_PAIRED_TASKS = 2500


class Lists(NamedTuple):
    """A list per task, packed for kernels: task i's is `items[start[i]:start[i + 1]]`."""

    start: Ints
    items: Ints


def pack(lists: Sequence[Sequence[int]]) -> Lists:
    start = np.zeros(len(lists) + 1, np.int64)
    np.cumsum([len(items) for items in lists], out=start[1:])
    return Lists(start, np.fromiter(chain.from_iterable(lists), np.int64, start[-1]))


@dataclass(frozen=True, eq=False)
class Graph:
    """Each task's immediate predecessors, all numbered below it, with no redundant arc."""

    predecessors: tuple[tuple[int, ...], ...]

    @classmethod
    def reduced(cls, predecessors: Iterable[Iterable[int]]) -> "Graph":
        """The transitive reduction of topologically numbered predecessor lists."""
        reached: list[int] = []
        kept = []
        for before in predecessors:
            seen, direct = 0, []
            for task in sorted(before, reverse=True):
                if not seen >> task & 1:
                    direct.append(task)
                    seen |= reached[task] | 1 << task
            reached.append(seen)
            kept.append(tuple(reversed(direct)))
        return cls(tuple(kept))

    @cached_property
    def successors(self) -> tuple[tuple[int, ...], ...]:
        after: list[list[int]] = [[] for _ in self.predecessors]
        for first, second in self.arcs:
            after[first].append(second)
        return tuple(map(tuple, after))

    @cached_property
    def arcs(self) -> tuple[tuple[int, int], ...]:
        return tuple((i, j) for j, before in enumerate(self.predecessors) for i in before)

    @cached_property
    def packed_predecessors(self) -> Lists:
        return pack(self.predecessors)

    @cached_property
    def packed_successors(self) -> Lists:
        return pack(self.successors)

    @cached_property
    def ancestors(self) -> Bits:
        """Bit i % 64 of `ancestors[j, i // 64]` is set when a chain of arcs leads from i to j."""
        return bit_rows(reach(self.predecessors, range(len(self.predecessors))))

    @cached_property
    def descendants(self) -> Bits:
        """The transpose of `ancestors`, packed in the same way."""
        return bit_rows(reach(self.successors, reversed(range(len(self.predecessors)))))

    @cached_property
    def mirror(self) -> "Graph":
        """Every arc turned round, and task i renumbered n - 1 - i."""
        last = len(self.predecessors) - 1
        return Graph(
            tuple(tuple(last - j for j in reversed(after)) for after in reversed(self.successors))
        )


def reach(neighbours: Sequence[Sequence[int]], order: Iterable[int]) -> list[int]:
    """The tasks that each leads to, as the bits of an int. `order` has neighbours first."""
    reached = [0] * len(neighbours)
    for task in order:
        for other in neighbours[task]:
            reached[task] |= reached[other] | 1 << other
    return reached


def bit_rows(sets: Sequence[int]) -> Bits:
    """A set of tasks per task, in 64-bit words."""
    words = (len(sets) + 63) // 64
    packed = b"".join(bits.to_bytes(8 * words, "little") for bits in sets)
    return np.frombuffer(packed, "<u8").astype(np.uint64).reshape(len(sets), words)
