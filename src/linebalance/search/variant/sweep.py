"""One pass down the line, station by station, over the sets of placed tasks.

Every load is tried, even one that could take another task, since it may then be dearer or barred.
A sweep that drops no label is a proof. One that does still bounds the plans that it missed.
"""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Flags, Floats, Ints
from linebalance.core.balancing.problem import Stations
from linebalance.core.balancing.variants.answers import Steps
from linebalance.core.balancing.variants.load_kernels import GrowingLoads, Growth
from linebalance.core.balancing.variants.loads import LoadMaker, picked
from linebalance.core.balancing.variants.sets import DOUBT, Values, totals
from linebalance.search.shared.backtrace import Backtrace
from linebalance.search.variant.floors import Floors, stations_needed
from linebalance.search.variant.labels import LeastCosts, LeastTrades, VariantLabels, joined
from linebalance.search.variant.matching import Matcher

_STATE_BYTES, _TRIED_A_LOAD = 250, 24
_WEIGHT_OF_TIME = 0.7


class VariantStretch(NamedTuple):
    """The `stations` that are to hold the `wanted` tasks, after the `placed` ones."""

    stations: range
    placed: Bits
    wanted: Bits


class Sampling(NamedTuple):
    """Grow only the `breadth` best loads of each size, by the cost less the tasks' `guide` prices.

    Such a sweep proves nothing.
    """

    breadth: int
    guide: Floats
    rng: np.random.Generator


class LoadSweep:
    """Keeps `width` labels at a station. `found` gets each better plan, counted from the stretch.

    Attributes
    ----------
    is_proof
        Whether no label has been dropped so far.
    """

    def __init__(
        self,
        maker: LoadMaker,
        floors: Floors,
        width: int,
        memory: int,
        found: Callable[[Stations], object],
        sampling: Sampling | None = None,
        stretch: VariantStretch | None = None,
    ) -> None:
        self._maker, self._width, self._memory = maker, width, memory
        self._found, self._sampling = found, sampling
        everything, today = maker.everything, maker.choice.today
        self._stretch = stretch or VariantStretch(range(maker.stations), everything * 0, everything)
        # The cost, and the sums that have a cap. A cap on a maximum only bars loads.
        self._counted = [n for n, tally in enumerate(maker.tallies) if tally.summed or n == 0]
        self._floors = [floors.of_tallies[number] for number in self._counted]
        guide = maker.problem.work if sampling is None else sampling.guide
        prices = (floor.prices for floor in self._floors)
        self._weights = np.column_stack([*prices, guide, floors.weights])
        self._matcher = None if today is None else Matcher(today)
        self._kind = LeastTrades if len(self._counted) > 1 or today else LeastCosts
        self._reached: LeastCosts | LeastTrades = self._kind(len(everything))
        self._backtrace = Backtrace(memory // 4)
        self._layer = self._root()
        self._next: list[VariantLabels] = []
        self._worst_rank, self._dropped = inf, inf
        self.is_proof = sampling is None

    def steps(self, most: Callable[[], int | None] = lambda: None) -> Steps[None]:
        """`most` may lower the greatest cost that is of use, from one station to the next."""
        maker = self._maker
        for station in self._stretch.stations:
            maker.lower_most(most())
            # A label can be put off only by leaving stations empty, and then it is carried along.
            crowded = self._reached.table.count * _STATE_BYTES > self._memory // 2
            if crowded or maker.is_special(max(0, station - 1)):
                self._reached = self._kind(len(maker.everything))
            self._next, self._worst_rank = [self._layer.pick(np.empty(0, np.int64))], inf
            yield from self._fill(station)
            self._layer = self._best_labels()
            if not len(self._layer.rank):
                return
            self._backtrace.add(self._layer.placed, self._layer.parent)
            yield
        self._layer = self._layer.pick(np.empty(0, np.int64))

    @property
    def bound(self) -> float:
        """No plan costs less, unless it was found. It is inf if there is no other plan at all."""
        most, step = self._maker.mosts[0], self._floors[0].step
        least = min(self._dropped, self._layer.least.min(initial=inf))
        if least < inf:
            least = step * ceil(Fraction(least * (1 - DOUBT)) / step)
        if self.is_proof and least < inf:
            least = max(least, self._layer.exact[:, 0].min())
        return least if most is None else min(least, most + 1)

    def _root(self) -> VariantLabels:
        shape, zero = (1, len(self._counted)), np.zeros(1, np.int64)
        left = totals(self._stretch.wanted[None], self._weights)
        needed = np.maximum(stations_needed(left[:, shape[1] + 1 :]), 1)
        least = self._least(np.zeros(shape), left, needed, len(self._stretch.stations))[:, 0]
        values = (np.zeros(shape, object), np.zeros(shape))
        return VariantLabels(
            self._stretch.placed[None].copy(), zero, zero, *values, least, np.zeros(1)
        )

    def _fill(self, station: int) -> Steps[None]:
        """Try the loads of one station after each label."""
        maker, layer, wanted = self._maker, self._layer, self._stretch.wanted
        self._left = totals(wanted & ~layer.placed, self._weights)
        pending = [maker.empty(len(layer.rank))]
        if maker.is_special(station):
            yield from self._close(pending[0], None, station)
        growth = Growth(station, layer.placed, wanted, self._sampling is None, anywhere=False)
        for made in maker.longer(pending, growth):
            loads = made if self._sampling is None else _sample(made, self._sampling)
            rows, usable, growing = yield from maker.sift(loads.sets, station)
            yield from self._close(picked(loads, usable), rows[usable], station)
            if self._sampling is not None:
                promise = yield from self._promise(loads, rows, usable, station)
                best = np.argsort(promise)
                pending.append(picked(loads, best[growing[best]][: self._sampling.breadth]))
            else:
                pending.append(picked(loads, growing))
            yield

    def _promise(
        self, loads: GrowingLoads, rows: Ints, usable: Flags, station: int
    ) -> Steps[Floats]:
        """The rank that each load would have if its station were closed now."""
        assert self._sampling is not None
        cost, guide = self._maker.cost, self._sampling.guide
        done = totals(loads.sets, guide[:, None])[:, 0]
        promise: Floats = self._layer.rank[loads.origin] - done
        if self._maker.problem.timed:  # Of two loads that do as much, the quicker has more room.
            times = np.nan_to_num(self._maker.answers.times.rough[rows])
            promise += _WEIGHT_OF_TIME * times * done.sum() / max(1, times.sum())
        if cost.summed and cost.worth is not None and usable.any():
            values = (yield from self._maker.worth(cost, rows[usable], station)).rough[rows]
            promise += np.where(usable, values, values[usable].mean())
        return promise

    def _close(self, loads: GrowingLoads, rows: Ints | None, station: int) -> Steps[None]:
        """Make labels of usable loads, or with no `rows` of empty ones."""
        maker, layer, count = self._maker, self._layer, len(self._counted)
        placed = layer.placed[loads.origin] | loads.sets
        unplaced = self._stretch.wanted & ~placed
        left = self._left[loads.origin] - totals(loads.sets, self._weights)
        needed = np.maximum(stations_needed(left[:, count + 1 :]), 1) * unplaced.any(axis=1)
        spare = self._stretch.stations.stop - station - 1
        at = np.flatnonzero(needed <= spare)  # the load of each label to be
        if not len(at):
            return
        home, matched = layer.home[loads.origin[at]], None
        if self._matcher is not None:
            matched = self._matcher.ways(loads.sets[at], unplaced[at], home, station)
            at, home = at[matched.load], matched.home
        parent, left, needed = loads.origin[at], left[at], needed[at]

        # For each tally: a column of values, and each label's entry in it.
        added: list[tuple[Values, Ints]] = []
        later = np.zeros((len(at), count))
        for column, number in enumerate(self._counted):
            tally = maker.tallies[number]
            if tally.worth is None and matched is not None:
                added.append((Values.of(range(matched.moves.max(initial=0) + 1)), matched.moves))
                later[:, column] = matched.later
            elif rows is None:
                added.append((Values.of([tally.empty]), np.zeros_like(at)))
            else:
                added.append(((yield from maker.worth(tally, rows[at], station)), rows[at]))
        rough = self._combined(layer.rough[parent], [each.rough[i] for each, i in added])
        least = self._least(rough, left, needed, spare) + later
        rank = self._rank(rough, least, left)

        keep = np.flatnonzero((least <= self._limits() * (1 + DOUBT)).all(axis=1))
        outranked = (rank[keep] > self._worst_rank) & (needed[keep] > 0)
        self._drop(least[keep[outranked], 0])
        keep = keep[~outranked]
        keep = keep[self._reached.hopeful(placed[at[keep]], rough[keep, 0])]
        exact = self._combined(layer.exact[parent[keep]], [v.exact[i[keep]] for v, i in added])
        figures = (rough[keep], least[keep, 0], rank[keep])
        labels = VariantLabels(placed[at[keep]], parent[keep], home[keep], exact, *figures)
        self._take(labels, needed[keep] == 0)

    def _combined(self, before: np.ndarray, added: list[np.ndarray]) -> np.ndarray:
        for column, (number, values) in enumerate(zip(self._counted, added, strict=True)):
            combine = np.add if self._maker.tallies[number].summed else np.maximum
            before[:, column] = combine(before[:, column], values)
        return before

    def _least(self, rough: Floats, left: Floats, needed: Floats, spare: int) -> Floats:
        """[label, tally]: bounds on the values of the whole plan."""
        least = rough.copy()
        for column, floor in enumerate(self._floors):
            rest = floor.under(left[:, column], needed, spare)
            if self._maker.tallies[self._counted[column]].summed:
                least[:, column] += rest
            else:
                least[:, column] = np.maximum(least[:, column], rest / max(1, spare))
        return least

    def _rank(self, rough: Floats, least: Floats, left: Floats) -> Floats:
        guessed = left[:, len(self._counted)]
        if not self._maker.cost.summed:
            rank = guessed
        elif self._sampling is not None:
            rank = np.maximum(rough[:, 0] + guessed, least[:, 0] * (self._matcher is not None))
        else:
            rank = least[:, 0] * (1 + 1e-4 * guessed / (1 + self._weights[:, len(least.T)].sum()))
        # A label that has used up more of a cap is less likely to lead anywhere.
        used = (least[:, 1:] / (1 + self._limits()[1:])).sum(axis=1)
        return rank + used * np.abs(self._layer.rank).max() / len(self._stretch.stations)

    def _limits(self) -> Floats:
        """For each tally, the greatest value of use that a plan can have."""
        mosts = (self._maker.mosts[number] for number in self._counted)
        pairs = zip(mosts, self._floors, strict=True)
        return np.array([inf if m is None else float(m - m % floor.step) for m, floor in pairs])

    def _take(self, labels: VariantLabels, complete: Flags) -> None:
        maker, within = self._maker, np.ones(len(complete), np.bool_)
        for column, number in enumerate(self._counted):
            if maker.mosts[number] is not None:
                within &= labels.exact[:, column] <= maker.mosts[number]
        if len(plans := np.flatnonzero(within & complete)):
            best = plans[labels.exact[plans, 0].argmin()]
            maker.lower_most(labels.exact[best, 0] - 1)
            self._found(self._backtrace.stations(labels.parent[best], maker.problem.size))
        labels = labels.pick(within & ~complete)
        self._next.append(labels.pick(self._reached.admit(labels)))
        if sum(len(part.rank) for part in self._next) > 2 * self._width:
            self._next = [self._best_labels()]

    def _best_labels(self) -> VariantLabels:
        labels = joined(self._next)
        labels = labels.pick(
            self._reached.stand(labels) & (labels.least <= self._limits()[0] * (1 + DOUBT))
        )
        if len(labels.rank) <= self._width:
            return labels
        order = np.argpartition(labels.rank, self._width - 1)
        self._worst_rank = labels.rank[order[self._width - 1]]
        self._drop(labels.least[order[self._width :]])
        return labels.pick(order[: self._width])

    def _drop(self, least: Floats) -> None:
        if len(least):
            self.is_proof, self._dropped = False, min(self._dropped, least.min())


def _sample(loads: GrowingLoads, sampling: Sampling) -> GrowingLoads:
    """Each load once, and not too many."""
    mixer = sampling.rng.integers(2**63, size=loads.sets.shape[1] + 1, dtype=np.uint64) * 2 + 1
    folded = loads.sets ^ loads.sets >> 32
    keys = folded @ mixer[1:] + loads.origin.astype(np.uint64) * mixer[0]
    distinct = np.unique(keys, return_index=True)[1]
    return picked(loads, distinct[: _TRIED_A_LOAD * sampling.breadth])
