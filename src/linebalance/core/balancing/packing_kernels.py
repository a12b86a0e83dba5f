"""Column generation for the bin-packing LP: a revised simplex method priced by a knapsack."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.runtime.jit import inner, kernel

TOLERANCE = 1e-7
_WORTH_EXCHANGING = 1e-3


class Knapsack(NamedTuple):
    size: Ints  # [kind]
    kind: Ints  # [item]: as many items of each kind as one bin could hold
    best: Floats  # [item + 1, room]: the most value among the first items
    pattern: Floats  # [kind]: the best filling


class Basis(NamedTuple):
    inverse: Floats  # [row, kind]
    level: Floats  # [row]: how often the row's pattern is used
    price: Floats  # [kind]
    column: Floats  # [row]
    bins: Floats  # [0]: the objective


@kernel
def fill(sack: Knapsack, value: Floats) -> float:
    """The most value that one bin holds. Leaves that filling in `sack.pattern`."""
    rows, room = 0, sack.best.shape[1] - 1
    for kind in sack.kind:
        if value[kind] > 0:
            size, worth = sack.size[kind], value[kind]
            old, new = sack.best[rows], sack.best[rows + 1]
            for used in range(size):
                new[used] = old[used]
            without, within = old[size:], new[size:]
            for used in range(len(within)):
                taken = old[used] + worth
                within[used] = taken if taken > without[used] else without[used]
            rows += 1
    most = sack.best[rows, room]
    for kind in range(len(value)):
        sack.pattern[kind] = 0
    for item in range(len(sack.kind) - 1, -1, -1):
        kind = sack.kind[item]
        if value[kind] > 0:
            rows -= 1
            if sack.best[rows + 1, room] > sack.best[rows, room]:
                sack.pattern[kind] += 1
                room -= sack.size[kind]
    return most


@inner
def enter(basis: Basis, pattern: Floats, gain: float) -> None:
    rows = len(pattern)
    for row in range(rows):
        basis.column[row] = 0
    for kind in range(rows):
        if pattern[kind]:
            for row in range(rows):
                basis.column[row] += basis.inverse[row, kind] * pattern[kind]
    out, step = 0, np.inf
    for row in range(rows):
        if basis.column[row] > TOLERANCE and basis.level[row] < step * basis.column[row]:
            out, step = row, basis.level[row] / basis.column[row]
    pivot = basis.inverse[out]
    for kind in range(rows):
        pivot[kind] /= basis.column[out]
        basis.price[kind] -= gain * pivot[kind]
    for row in range(rows):
        factor = basis.column[row]
        if row != out and abs(factor) > TOLERANCE**2:
            basis.level[row] -= step * factor
            changed = basis.inverse[row]
            for kind in range(rows):
                changed[kind] -= factor * pivot[kind]
    basis.level[out] = step
    basis.bins[0] -= step * gain


@inner
def _exchange(price: Floats, column: Floats) -> float:
    """The gain of the best free move that puts a shorter task, or none, in a longer one's place.

    Such columns keep the prices rising with size, which saves most of the knapsacks
    (Valério de Carvalho 2005).
    """
    gain, dearest, shorter, longer = 0.0, -1, -1, -1
    for kind in range(len(price)):
        column[kind] = 0
        highest = price[dearest] if dearest >= 0 else 0.0
        if highest - price[kind] > gain:
            gain, shorter, longer = highest - price[kind], dearest, kind
        if price[kind] > highest:
            dearest = kind
    if longer >= 0:
        column[longer] = -1
    if shorter >= 0:
        column[shorter] = 1
    return gain


@kernel
def improve(sack: Knapsack, basis: Basis, pivots: int, enough: float) -> int:
    """Pivot, and count how often: fewer times than asked if optimal or down to `enough` bins."""
    for pivot in range(pivots):
        gain = _exchange(basis.price, sack.pattern)
        if gain < _WORTH_EXCHANGING:
            gain = fill(sack, basis.price) - 1
        if not gain > TOLERANCE or basis.bins[0] <= enough:
            return pivot
        enter(basis, sack.pattern, gain)
    return pivots
