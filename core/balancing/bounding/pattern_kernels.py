"""Pricing the LP whose columns are true station loads: a knapsack table guides an exact search."""

from typing import NamedTuple

from linebalance.core.arrays import MINUS, Flags, Floats, Ints
from linebalance.core.balancing.capacity import Capacity, fits
from linebalance.core.balancing.packing_kernels import TOLERANCE, Basis, enter
from linebalance.core.runtime.jit import inner, kernel

# Once a search has a good enough load, it looks for a better one for this many steps a task.
_MORE_STEPS = 8


class Pricer(NamedTuple):
    """Every true load fits at least one of the knapsacks, with that knapsack's operators."""

    size: Ints  # [knapsack, task]
    operators: Ints  # [knapsack]
    clash: Flags  # [task, task]: they never share a station
    item: Ints  # the tasks that have a value
    best: Floats  # [item + 1, room]: the most value among the items from there on
    taken: Ints  # the items of the load in hand
    load: Ints
    pattern: Floats  # [task]: the best load, divided by its operators
    steps: Ints  # [0]: all so far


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
    pricer: Pricer, capacity: Capacity, value: Floats, least: float, effort: int, hasty: bool
) -> tuple[float, float]:
    """The best value per operator that was found above `least`, and one that no load passes.

    Each knapsack is searched for `effort` steps. If `hasty`, the second figure is not wanted.
    """
    items, load, amounts = 0, pricer.load, capacity.amounts
    for task in range(len(value)):
        if value[task] > 0:
            place = items
            while place and value[pricer.item[place - 1]] < value[task]:
                pricer.item[place] = pricer.item[place - 1]
                place -= 1
            pricer.item[place], items = task, items + 1
    found = bound = least
    for sack in range(len(pricer.operators)):
        size, operators = pricer.size[sack], pricer.operators[sack]
        _tabulate(pricer, size, value, items)
        for column in range(len(load)):
            load[column] = 0
        load[-1], room, worth = operators - 1, pricer.best.shape[1] - 1, 0.0
        depth, item, steps, limit = 0, 0, 0, effort
        while steps < limit:
            steps += 1
            if item < items and worth + pricer.best[item, room] > found * operators:
                task, item = pricer.item[item], item + 1
                left, more = room - size[task], worth + value[task]
                good = left >= 0 and more + pricer.best[item, left] > found * operators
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
            depth, room, worth = depth + sign, room - sign * size[task], worth + sign * value[task]
            for column in range(len(load)):
                load[column] += sign * amounts[task, column]
            if sign > 0 and worth > found * operators:
                found = worth / operators
                limit = min(limit, steps + _MORE_STEPS * items) if hasty else limit
                for task in range(len(value)):
                    pricer.pattern[task] = 0
                for level in range(depth):
                    pricer.pattern[pricer.item[pricer.taken[level]]] = 1 / operators
        pricer.steps[0] += steps
        bound = max(bound, found if steps < limit else pricer.best[0, -1] / operators)
    return found, max(found, bound)


@kernel
def pivot(pricer: Pricer, capacity: Capacity, basis: Basis, effort: int) -> bool:
    """Bring a better column into the basis. False if none was found."""
    cheapest = 0
    for task in range(len(basis.price)):
        pricer.pattern[task] = 0
        if basis.price[task] < basis.price[cheapest]:
            cheapest = task
    gain, pricer.pattern[cheapest] = -basis.price[cheapest], -1
    if not gain > TOLERANCE:
        gain = price(pricer, capacity, basis.price, 1 + 1e-4, effort, effort > 0)[0] - 1
        if not gain > 1.001e-4:
            return False
    enter(basis, pricer.pattern, gain)
    return True
