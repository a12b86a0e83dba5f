"""Pricing the LP whose columns are true station loads: a knapsack table guides an exact search."""

from typing import NamedTuple

from linebalance.core.arrays import MINUS, Flags, Floats, Ints
from linebalance.core.balancing.admission import Capacity, fits
from linebalance.core.balancing.packing_kernels import Basis, enter
from linebalance.core.runtime.jit import inner, kernel

# A column must gain this much to be worth a pivot.
_GAIN = 1e-5
_SCANNED_A_TASK = 4


class Pricer(NamedTuple):
    """Every true load fits at least one of the knapsacks, with that knapsack's operators."""

    size: Ints  # [knapsack, task]
    operators: Ints  # [knapsack]
    clash: Flags  # [task, task]: they never share a station
    item: Ints  # the tasks that have a value, the dearest first
    best: Floats  # [item + 1, room]: the most value among the items from there on
    taken: Ints  # the items of the load in hand
    load: Ints
    steps: Ints  # [0]: all so far


class Pool(NamedTuple):
    """The latest loads that were found. A new one takes the place of the oldest."""

    tasks: Ints  # [load, place]
    length: Ints  # [load]
    operators: Ints  # [load]
    counts: Ints  # the loads ever added, and those ever scanned
    pattern: Floats  # [task]


@inner
def _tabulate(pricer: Pricer, size: Ints, value: Floats, items: int) -> None:
    for room in range(pricer.best.shape[1]):
        pricer.best[items, room] = 0
    for item in range(items - 1, -1, -1):
        task, old, new = pricer.item[item], pricer.best[item + 1], pricer.best[item]
        length, worth = min(size[task], len(new)), value[task]
        for room in range(length):
            new[room] = old[room]
        without, within = old[length:], new[length:]
        for room in range(len(within)):
            taken = old[room] + worth
            within[room] = taken if taken > without[room] else without[room]
    pricer.steps[0] += items * pricer.best.shape[1] // 64


@kernel
def price(
    pricer: Pricer,
    capacity: Capacity,
    pool: Pool,
    value: Floats,
    items: int,
    effort: int,
) -> float:
    """A value per operator, of at least 1, that no load passes.

    The loads that begin with each item are searched for `effort` steps. The best joins the pool,
    if it is worth more than its operators.
    """
    load, amounts, bound = pricer.load, capacity.amounts, 1 + _GAIN
    for sack in range(len(pricer.operators)):
        size, operators = pricer.size[sack], pricer.operators[sack]
        _tabulate(pricer, size, value, items)
        for first in range(items):
            for column in range(len(load)):
                load[column] = 0
            load[-1], room, worth = operators - 1, pricer.best.shape[1] - 1, 0.0
            to_beat, place = operators * (1 + _GAIN), -1
            depth, item, steps = 0, first, 0
            while steps < effort and (depth or item == first):
                steps += 1
                if item < items and worth + pricer.best[item, room] > to_beat:
                    task, item = pricer.item[item], item + 1
                    left = room - size[task]
                    good = left >= 0 and worth + value[task] + pricer.best[item, left] > to_beat
                    for level in range(depth if good else 0):
                        good &= not pricer.clash[task, pricer.item[pricer.taken[level]]]
                    if not (good and fits(capacity, load, task, MINUS)):
                        continue
                    pricer.taken[depth], sign = item - 1, 1
                elif depth:
                    item, sign = pricer.taken[depth - 1] + 1, -1
                    task = pricer.item[item - 1]
                else:
                    break
                depth, room = depth + sign, room - sign * size[task]
                worth += sign * value[task]
                for column in range(len(load)):
                    load[column] += sign * amounts[task, column]
                if sign > 0 and worth > to_beat:
                    if place < 0:
                        place = pool.counts[0] % len(pool.length)
                        pool.counts[0] += 1
                    to_beat, pool.operators[place] = worth, operators
                    pool.length[place] = min(depth, pool.tasks.shape[1])
                    for level in range(pool.length[place]):
                        pool.tasks[place, level] = pricer.item[pricer.taken[level]]
            pricer.steps[0] += steps
            if depth:  # the search was cut short
                task = pricer.item[first]
                to_beat = max(to_beat, value[task] + pricer.best[first + 1, -1 - size[task]])
            bound = max(bound, to_beat / operators)
    return bound


@kernel
def settle(pool: Pool, basis: Basis, pivots: int, enough: float) -> int:
    """Pivot on the pool's loads, and count how often: fewer times than asked if none gains."""
    size, loads = len(basis.price), min(pool.counts[0], len(pool.length))
    for pivot in range(pivots):
        gain, best = _GAIN, -1
        for task in range(size):
            pool.pattern[task] = 0
            if -basis.price[task] > gain:
                gain, best = -basis.price[task], loads + task
        for scanned in range(loads):
            if best >= 0 and scanned > _SCANNED_A_TASK * size:
                break
            load, worth = pool.counts[1] % loads, 0.0
            pool.counts[1] += 1
            for place in range(pool.length[load]):
                worth += basis.price[pool.tasks[load, place]]
            if worth / pool.operators[load] - 1 > gain:
                gain, best = worth / pool.operators[load] - 1, load
        if best < 0 or basis.bins[0] <= enough:
            return pivot
        if best >= loads:  # a task may be covered more than once
            pool.pattern[best - loads] = -1
        else:
            for place in range(pool.length[best]):
                pool.pattern[pool.tasks[best, place]] = 1 / pool.operators[best]
        enter(basis, pool.pattern, gain)
    return pivots
