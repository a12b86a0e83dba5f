"""A priority list as a variant's stations: each takes the first tasks that it can."""

from collections.abc import Iterator

import numpy as np

from linebalance.core.arrays import Bits, Ints
from linebalance.core.balancing.problem import Stations
from linebalance.core.balancing.variants.answers import Steps
from linebalance.core.balancing.variants.load_kernels import GrowingLoads, Growth
from linebalance.core.balancing.variants.loads import LoadMaker, picked
from linebalance.core.bits import to_flags

# How many loads that are not allowed a station may grow on, in the hope of one that is.
_MOST_DETOURS = 200


def filled(maker: LoadMaker, priority: Ints) -> Steps[Stations | None]:
    """The plan of a list of the tasks, or None if it comes to a dead end."""
    size, placed = maker.problem.size, maker.empty(1).sets
    plan, rank = np.zeros(size, np.int64), np.argsort(priority)
    for station in range(maker.stations):
        load = yield from _load(
            maker, rank, Growth(station, placed, maker.everything, False, False)
        )
        if not (load.any() or maker.is_special(station)):
            return None
        plan[to_flags(load[0], size)], placed = station, placed | load
        if (placed == maker.everything).all():
            return plan
    return None


def _load(maker: LoadMaker, rank: Ints, growth: Growth) -> Steps[Bits]:
    """Add the first task that leaves the load usable. Where none does, try several together."""
    best = maker.empty(1)
    detours, seen = [best], set[bytes]()
    while detours and len(seen) < _MOST_DETOURS:
        for loads in _by_priority(maker, detours.pop(0), rank, growth):
            if (key := loads.sets.tobytes()) in seen:
                continue
            _, usable, growing = yield from maker.sift(loads.sets, growth.station)
            if usable[0]:
                best, detours, seen = loads, [loads], set()
                break
            if growing[0]:
                seen.add(key)
                detours.append(loads)
    return best.sets


def _by_priority(
    maker: LoadMaker, load: GrowingLoads, rank: Ints, growth: Growth
) -> Iterator[GrowingLoads]:
    for longer in maker.longer([load], growth):
        place = longer.next_place - 1
        tasks = np.minimum(place, 2 * len(rank) - 1 - place)
        for number in np.argsort(rank[tasks]):
            yield picked(longer, slice(number, number + 1))
