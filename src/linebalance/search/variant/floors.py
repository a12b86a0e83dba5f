"""What the tasks that are left must cost, and how many stations they need.

Nothing is assumed of a cost but its shares. Once every load is known, though, any prices of the
tasks that no load undercuts are shares too, and the set-partitioning LP has the best.
"""

from math import gcd
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Floats
from linebalance.core.balancing.objectives.own import OwnCost
from linebalance.core.balancing.variants.answers import Steps
from linebalance.core.balancing.variants.loads import Catalogue, LoadMaker
from linebalance.core.balancing.variants.sets import DOUBT, totals
from linebalance.core.balancing.variants.tallies import Tally
from linebalance.core.bits import to_flags
from linebalance.core.runtime.compilation import loading

_ROUNDS, _LONGEST_LP, _COLUMNS_A_TASK, _PENALTY = 40, 0.5, 4, 20.0
# Among more loads than this, stations pack so tightly that their own LP adds little.
_MOST_PACKED = 100_000


class Floor(NamedTuple):
    """No load is worth less than `station` and its tasks' `prices`. Values are whole `step`s."""

    prices: Floats
    station: float = 0.0
    step: int = 1

    def under(self, priced: Floats, fewest: Floats, most: int) -> Floats:
        """A bound for tasks of these total prices, which take from `fewest` to `most` stations."""
        stations = fewest if self.station >= 0 else np.where(fewest > 0, most, 0)
        doubt = DOUBT * (np.abs(self.prices).sum() + abs(self.station) * most)
        bound: Floats = np.maximum(priced + self.station * stations - doubt, 0)
        return bound


class Floors(NamedTuple):
    """A floor for each tally, and `weights` [task, column] of which a station holds 1 at most."""

    of_tallies: list[Floor]
    weights: Floats


def from_shares(maker: LoadMaker) -> Floors:
    size, limits = maker.problem.size, maker.limits
    amounts, widest = limits.amounts[:size, : len(limits.widest)], np.maximum(limits.widest, 1)
    halves = (2 * amounts > widest) + 0.5 * (2 * amounts == widest)
    floors = [_floor_of(tally, size) for tally in maker.tallies]
    return Floors(floors, np.hstack([amounts / widest, halves]))


def _floor_of(tally: Tally, size: int) -> Floor:
    if isinstance(tally.measure, OwnCost):
        return Floor(np.array(tally.measure.shares, np.float64))
    return Floor(np.zeros(size), tally.empty)


def stations_needed(weights: Floats) -> Floats:
    """From sums of the floors' weights."""
    needed: Floats = np.ceil(weights.max(axis=-1) - 1e-7)
    return needed


def from_catalogue(maker: LoadMaker, catalogue: Catalogue) -> Steps[Floors]:
    floors, weights = from_shares(maker)
    sets, size = maker.answers.sets(catalogue.rows), maker.problem.size
    if not len(sets):
        return Floors(floors, weights)
    if len(sets) <= _MOST_PACKED or not maker.cost.summed:
        packing, each = yield from _duals(sets, np.ones(len(sets)), size, (0, size))
        if each < 0.5:
            weights = np.column_stack([weights, packing / (1 - each)])
    counts = (int(stations_needed(weights.sum(axis=0))), maker.stations)
    for number, tally in enumerate(maker.tallies):
        if tally.summed and tally.worth is not None:
            values = yield from maker.worth(tally, *catalogue)
            step = gcd(tally.empty, *set(values.exact[catalogue.rows].tolist()))
            prices, station = yield from _duals(sets, values.rough[catalogue.rows], size, counts)
            floors[number] = Floor(prices, station, max(1, step))
    return Floors(floors, weights)


def _duals(
    sets: Bits, values: Floats, size: int, counts: tuple[int, int]
) -> Steps[tuple[Floats, float]]:
    """Prices of the tasks and of a station, which no load undercuts. The LP sees only some."""
    scale = float(np.median(values)) or float(values.max()) or 1.0
    costs, chosen = values / scale, np.zeros(len(sets), np.bool_)
    prices, station = np.full(size, _PENALTY), 0.0
    best = (float(costs.min()) * counts[0], np.zeros(size), float(costs.min()))
    for _ in range(_ROUNDS):
        reduced = costs - totals(sets, prices[:, None])[:, 0] - station
        safe = station + float(reduced.min()) - DOUBT * np.abs(prices).sum()
        bound = prices.sum() + safe * (counts[1] if safe < 0 else counts[0])
        best = max(best, (bound, prices, safe), key=lambda each: each[0])
        new = np.flatnonzero((reduced < -1e-7) & ~chosen)
        if not len(new):
            break
        chosen[new[_spread(sets[new], reduced[new], size)]] = True
        yield
        if (solved := _solved(sets[chosen], costs[chosen], size, counts)) is None:
            break
        prices, station = solved
    return best[1] * scale, best[2] * scale


def _spread(sets: Bits, reduced: Floats, size: int) -> list[int]:
    """The loads that undercut the prices most: of all, and of those with each task."""
    order = np.argsort(reduced)[: 200 * size]
    held = to_flags(sets[order[:: 1 + len(order) * size // 20_000_000]], size)
    order = order[:: 1 + len(order) * size // 20_000_000]
    firsts = (order[np.flatnonzero(column)[:_COLUMNS_A_TASK]] for column in held.T)
    return list(np.concatenate([order[:size], *firsts]))


def _solved(
    sets: Bits, costs: Floats, size: int, counts: tuple[int, int]
) -> tuple[Floats, float] | None:
    """The LP's duals. At a penalty, any row may be missed."""
    with loading():
        from scipy import sparse
        from scipy.optimize import linprog

    loads, slack = sparse.csr_array(to_flags(sets, size).T, dtype=float), size + 1
    cover = sparse.hstack([loads, sparse.eye_array(size, slack)])
    ones = np.append(np.ones(len(sets)), np.zeros(slack))
    between = np.array([-ones, ones])
    between[:, -1] = -1
    answer = linprog(
        np.append(costs, np.full(slack, _PENALTY)),
        between,
        [-counts[0], counts[1]],
        cover,
        np.ones(size),
        options={"time_limit": _LONGEST_LP, "presolve": False},
    )
    if answer.status != 0:
        return None
    fewer, more = answer.ineqlin.marginals
    return answer.eqlin.marginals, float(more - fewer)
