"""Partial plans, and keeping those that no other makes needless."""

from math import inf
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Flags, Floats, Ints
from linebalance.core.balancing.variants.sets import DOUBT, Exact, SetTable, Values


class VariantLabels(NamedTuple):
    """Partial plans of equally many stations.

    Attributes
    ----------
    parent
        Its number among the labels of one station fewer.
    home
        The first of today's stations that a later station may be matched to.
    exact, rough
        [label, tally]: the values so far.
    least, rank
        A bound on the cost of any plan that it leads to, and a guess by which labels compare.
    """

    placed: Bits
    parent: Ints
    home: Ints
    exact: Exact
    rough: Floats
    least: Floats
    rank: Floats

    def pick(self, which: Flags | Ints) -> "VariantLabels":
        return VariantLabels._make(column[which] for column in self)


def joined(parts: list[VariantLabels]) -> VariantLabels:
    return VariantLabels(*map(np.concatenate, zip(*parts, strict=True)))


class LeastCosts:
    """The least cost at which each set of tasks has been placed, in no more stations than now."""

    def __init__(self, words: int) -> None:
        self.table, self._least = SetTable(words), Values(inf)

    def hopeful(self, placed: Bits, rough: Floats) -> Flags:
        """A quick first test in floats, which passes all that `admit` would."""
        states = self.table.rows(placed)
        least = self._least.cover(self.table).rough
        np.minimum.at(least, states, rough)
        return rough <= least[states] * (1 + DOUBT)

    def admit(self, labels: VariantLabels) -> Ints:
        """Those that are better than every label before them."""
        states, costs = self.table.rows(labels.placed), labels.exact[:, 0]
        least = self._least.cover(self.table).exact
        better = np.flatnonzero(costs < least[states])
        np.minimum.at(least, states[better], costs[better])
        better = better[costs[better] == least[states[better]]]
        admitted: Ints = better[np.unique(states[better], return_index=True)[1]]
        return admitted

    def stand(self, labels: VariantLabels) -> Flags:
        """Which admitted labels have not been beaten since."""
        standing: Flags = labels.exact[:, 0] == self._least.exact[self.table.rows(labels.placed)]
        return standing


class LeastTrades:
    """The same where several values count: for each set, the labels that none beats in them all."""

    def __init__(self, words: int) -> None:
        self.table = SetTable(words)
        self._kept: dict[int, list[tuple[int, ...]]] = {}

    def hopeful(self, placed: Bits, rough: Floats) -> Flags:
        return np.ones(len(placed), np.bool_)

    def admit(self, labels: VariantLabels) -> Ints:
        admitted = []
        for number, (state, values) in enumerate(self._each(labels)):
            kept = self._kept.get(state, [])
            if not any(_no_worse(other, values) for other in kept):
                self._kept[state] = [values, *(o for o in kept if not _no_worse(values, o))]
                admitted.append(number)
        return np.array(admitted, np.int64)

    def stand(self, labels: VariantLabels) -> Flags:
        return np.array([values in self._kept[s] for s, values in self._each(labels)], np.bool_)

    def _each(self, labels: VariantLabels) -> list[tuple[int, tuple[int, ...]]]:
        values = map(tuple, np.column_stack([labels.exact, labels.home.astype(object)]).tolist())
        return list(zip(self.table.rows(labels.placed).tolist(), values, strict=True))


def _no_worse(some: tuple[int, ...], others: tuple[int, ...]) -> bool:
    return all(map(int.__le__, some, others))
