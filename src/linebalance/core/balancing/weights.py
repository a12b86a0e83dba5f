"""Task weights of which no station can hold more than `STATION`.

Any such weights bound the stations that any set of tasks needs. The halves and thirds counts and
Martello and Toth's bound are all of this kind.
"""

from collections.abc import Sequence

import numpy as np

from linebalance.core.arrays import Ints, Weights

# Divisible by 1 to 12, so the steps below are exact; 10,000 tasks still add up within 32 bits.
STATION = 55_440

_STEPS = np.arange(1, 11)[:, None, None]
_THRESHOLDS = 24


def shares(amounts: Ints, capacity: int) -> Weights:
    """Each amount as a share of the capacity, rounded down."""
    return np.floor(amounts * float(STATION) / capacity).astype(np.int32)


def dual_feasible(amounts: Ints, capacity: int, count: int) -> Weights:
    """[function, task]: the `count` heaviest of Fekete and Schepers's (2001) functions."""
    sizes, size_of, copies = np.unique(amounts, return_inverse=True, return_counts=True)
    # A task with less room beside it than the threshold takes a station; one below it is free.
    rooms = capacity - sizes[2 * sizes > capacity]
    cuts = np.unique(np.concatenate([[0], rooms + 1, sizes[2 * sizes <= capacity]]))
    cuts = cuts[2 * cuts <= capacity]
    before = np.concatenate([[0], np.cumsum(sizes * copies)])
    counted = np.concatenate([[0], np.cumsum(copies)])
    low, high = np.searchsorted(sizes, cuts), np.searchsorted(sizes, capacity - cuts, "right")
    best = np.argmax((before[high] - before[low]) / capacity + counted[-1] - counted[high])
    cuts = np.append(cuts[:: len(cuts) // _THRESHOLDS + 1], cuts[best])[:, None]
    rounded = np.where(sizes < cuts, 0, np.where(sizes > capacity - cuts, capacity, sizes))

    whole, rest = np.divmod((_STEPS + 1) * rounded[::4], capacity)
    stepped = whole * np.where(rest == 0, STATION // (_STEPS + 1), STATION // _STEPS)
    table = np.vstack([shares(rounded, capacity), stepped.reshape(-1, len(sizes))])
    _, distinct = np.unique(-(table @ copies), return_index=True)
    return table[distinct[:count]].astype(np.int32)[:, size_of]


def exclusive(groups: Sequence[Sequence[int]], size: int, count: int) -> Weights:
    """[group, task]: for the `count` largest apart groups, a whole station for each member."""
    largest = sorted(groups, key=len, reverse=True)[:count]
    weights = np.zeros((len(largest), size), np.int32)
    for row, group in zip(weights, largest, strict=True):
        row[list(group)] = STATION
    return weights


def heaviest(tasks: int) -> int:
    """The most that one of so many tasks may weigh, for their sum to stay within 32 bits."""
    return (2**31 - 1) // tasks


def stations_for(weights: Weights) -> int:
    """The stations that the heaviest row needs."""
    return -(-int(weights.sum(axis=-1).max()) // STATION)
