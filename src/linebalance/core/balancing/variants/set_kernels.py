"""Tables of sets, and sums over sets, many at a time."""

import numpy as np

from linebalance.core.arrays import Bits, Flags, Floats, Ints, SmallInts
from linebalance.core.bits import ONE, bit, has, lowest
from linebalance.core.runtime.jit import kernel
from linebalance.core.subsets import find_slot


@kernel
def enter(slots: SmallInts, known: Bits, count: int, sets: Bits, rows: Ints) -> int:
    """Find each set's row among the first `count`, or give it the next. Returns the new count."""
    for place in range(len(sets)):
        slot = find_slot(slots, known, sets[place])
        if slots[slot] < 0:
            for word in range(sets.shape[1]):
                known[count, word] = sets[place, word]
            slots[slot] = count
            count += 1
        rows[place] = slots[slot]
    return count


@kernel
def add_up(sets: Bits, weights: Floats, totals: Floats) -> None:
    """Add the weights [task, column] of each set's tasks to its row of `totals`."""
    for place in range(len(sets)):
        for word in range(sets.shape[1]):
            rest = sets[place, word]
            while rest:
                task = 64 * word + lowest(rest)
                rest &= rest - ONE
                for column in range(weights.shape[1]):
                    totals[place, column] += weights[task, column]


@kernel
def lower_to(sets: Bits, values: Floats, least: Floats) -> None:
    """Lower each task's entry of `least` to the value of any set that has the task."""
    for place in range(len(sets)):
        for word in range(sets.shape[1]):
            rest = sets[place, word]
            while rest:
                task = 64 * word + lowest(rest)
                rest &= rest - ONE
                least[task] = min(least[task], values[place])


@kernel
def find_fall(
    slots: SmallInts, known: Bits, times: Floats, allowed: Flags, rows: Ints, size: int, key: Bits
) -> tuple[int, int]:
    """The row of a set, and that of an allowed one with a task more and less time; or -1 twice.

    One of the two is among `rows`. A time that is not known is NaN.
    """
    for row in rows:
        for word in range(len(key)):
            key[word] = known[row, word]
        for task in range(size):
            key[task >> 6] ^= bit(task)
            other = np.int64(slots[find_slot(slots, known, key)])
            fewer, more = (row, other) if has(key, task) else (other, row)
            key[task >> 6] ^= bit(task)
            if other >= 0 and allowed[more] and times[more] < times[fewer] * (1 - 1e-12):
                return int(fewer), int(more)
    return -1, -1
