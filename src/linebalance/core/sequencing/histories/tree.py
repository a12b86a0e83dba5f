"""Histories of many lengths, and the cheapest chain through them.

A history is the last few units launched. Launching one more is an arc to the longest history in the
tree that ends the same way, as in Aho and Corasick's automaton. So every sequence is a chain of
arcs from the empty history, and the arcs are costed so that the chain is no dearer than it.

Utility time: an arc pays the overload of its unit after its history alone, on an empty line.

Part smoothing: a history of n units does not know the parts' deviation d, only how it has moved.
It still owes a share of the last n squares, `scatter` + n / 2 x |d - `centre`|^2. An arc pays the
least by which, for any d, the old debt and the new square exceed the new debt.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linebalance.core.arrays import Flags, Floats, Ints, SmallInts
from linebalance.core.sequencing.histories.kernels import cheapest, link, sprout
from linebalance.core.sequencing.problem import MARGIN, Tables, fewest_parts


class HistoryTables(NamedTuple):
    """`Tables` for the kernels, with the stations that are bounded by their idle time.

    At an overloaded closed station the utility time is the excess work plus the idle time, and the
    idle time is least if the worker enters a history as late as can be.
    """

    times: Floats
    limits: Floats
    interval: float
    closed: bool
    by_idle: Flags
    steps: Floats
    utility_weight: float
    smoothing_weight: float


class Nodes(NamedTuple):
    """A row per history, the empty one first. `target` and `cost` have a column per model."""

    parent: SmallInts  # the history without its newest unit
    model: SmallInts  # of the newest unit
    suffix: SmallInts  # the longest other history that ends this one
    length: NDArray[np.int16]
    scatter: Floats
    centre: Floats
    places: Floats
    target: SmallInts
    cost: Floats


def history_bytes(tables: Tables) -> int:
    """The memory that a history takes, with the work space for choosing the next ones."""
    models, stations = tables.times.shape
    return 100 + 8 * (stations + min(models, tables.steps.shape[1])) + 32 * models


class Tree:
    """Up to `capacity` histories. It begins with the empty one."""

    def __init__(self, tables: Tables, capacity: int) -> None:
        models, stations = tables.times.shape
        steps = fewest_parts(tables).steps if tables.smoothing_weight else np.zeros((models, 0))
        slack = np.maximum(0, tables.limits - tables.interval)
        excess = tables.demands @ (tables.times - tables.interval) - slack
        by_idle = tables.closed & (excess > 0) & (slack > 0)
        self.line = HistoryTables(
            *(tables.times, tables.limits, tables.interval, tables.closed, by_idle, steps),
            *(tables.utility_weight, tables.smoothing_weight),
        )
        self.demands, self.capacity, self.size = tables.demands, capacity, 1
        # At those stations: each model's work over the interval, and what the last unit may leave.
        self.excess = tables.utility_weight * (tables.times - tables.interval) @ by_idle
        self._slack = tables.utility_weight * slack @ by_idle
        self._room = Nodes(
            np.zeros(capacity, np.int32),
            np.zeros(capacity, np.int32),
            np.zeros(capacity, np.int32),
            np.zeros(capacity, np.int16),
            np.zeros(capacity),
            np.zeros((capacity, steps.shape[1])),
            np.zeros((capacity, stations)),
            np.zeros((capacity, models), np.int32),
            np.zeros((capacity, models)),
        )
        self._room.places[0] = slack * by_idle
        self._link(0)

    @property
    def nodes(self) -> Nodes:
        return Nodes._make(column[: self.size] for column in self._room)

    def open_arcs(self) -> Flags:
        """The arcs that forget a unit, where a longer history could still fit the sequence."""
        length = self.nodes.length
        own = np.where(length < self.demands.sum(), length, -1)
        return length[self.nodes.target] <= own[:, None]

    def lengthen(self, histories: Ints, models: Ints) -> None:
        """Make a history of each of these open arcs."""
        first, self.size = self.size, self.size + len(histories)
        nodes = self.nodes
        nodes.parent[first:], nodes.model[first:] = histories, models
        nodes.target[histories, models] = np.arange(first, self.size)
        sprout(self.line, nodes, first)
        self._link(first)

    def completions(self, prices: Floats) -> Iterator[Floats]:
        """For 0, 1, 2, ... units to go, the cheapest priced chain on from each history."""
        nodes = self.nodes
        # A sequence ends with no deviation, which settles what its last history owes.
        owed = nodes.scatter + nodes.length / 2 * np.einsum("wk,wk->w", nodes.centre, nodes.centre)
        ahead = self.line.smoothing_weight * owed
        while True:
            yield ahead
            ahead, behind = np.empty(self.size), ahead
            cheapest(nodes, prices, behind, ahead)

    def settled(self, chain: float, prices: Floats) -> float:
        """The bound that a priced chain of all units gives."""
        return float(chain + (prices + self.excess) @ self.demands - self.allowance(prices))

    def allowance(self, prices: Floats) -> float:
        """What a chain may overstate: work left after the last unit, and all rounding errors."""
        nodes = self.nodes
        owed = self.line.smoothing_weight * nodes.scatter.max()
        largest = max(nodes.cost.max(), -nodes.cost.min()) + owed
        largest += np.abs(prices).max() + np.abs(self.excess).max()
        return float(self._slack + MARGIN * self.demands.sum() * largest)

    def _link(self, first: int) -> None:
        nodes = self.nodes
        order = nodes.length.argsort(kind="stable")
        link(self.line, nodes, order, first, np.zeros(len(self.line.limits)))
