"""What the sweeps from one end prove about the last stations of a sweep from the other."""

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.objectives.overload import Overload
from linebalance.search.summed.scale import Scale
from linebalance.search.summed.state import NEVER
from linebalance.search.summed.subproblem import Subproblem

_MOST_ENTRIES = 2**21
_MOST_SUMS = 100_000_000


def to_go(subproblem: Subproblem, scale: Scale, fronts: list[tuple[Ints, Ints]]) -> Ints:
    """[r, idle time]: the least that the r stations at this end can cost with so much idle time.

    The `fronts` give the first rows exactly. Each later one adds a station that may have any load.
    Where there is one column, it holds for any idle time.
    """
    count, idle, full = subproblem.budget, subproblem.idle, subproblem.full
    if isinstance(subproblem.costs[0], Overload):
        least = [0, *(int(cost.min(initial=NEVER)) for _, cost in fronts)]
        return np.array(least + least[-1:] * (count - len(fronts)))[:, None]
    loads = range(max(0, full - idle, scale.centre - scale.reach), full + 1)
    entries = (count + 1) * (idle + 1)
    small = entries <= _MOST_ENTRIES and entries * len(loads) <= _MOST_SUMS
    if not (small and idle):
        return np.zeros((count + 1, 1), np.int64)
    table = np.full((count + 1, idle + 1), NEVER)
    table[0, 0] = 0
    for stations, (work, cost) in enumerate(fronts, 1):
        np.minimum.at(table[stations], stations * full - work, cost)
    for stations in range(len(fronts) + 1, count + 1):
        before, row = table[stations - 1], table[stations]
        for load in loads:
            unused, square = full - load, (load - scale.centre) ** 2
            if square <= scale.ceiling:
                np.minimum(row[unused:], before[: idle + 1 - unused] + square, out=row[unused:])
    return table
