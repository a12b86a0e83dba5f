"""Sets of tasks in kernels: comparing and hashing them, and reading their subset sums."""

import numpy as np

from linebalance.core.arrays import Bits, SmallInts
from linebalance.core.bits import ALL
from linebalance.core.runtime.jit import inline, inner

_MIX = np.uint64(0x9E3779B97F4A7C15)


@inline
def within(some: Bits, others: Bits) -> bool:
    lacking = np.uint64(0)
    for word in range(len(others)):
        lacking |= some[word] & ~others[word]
    return not lacking


@inline
def meet(some: Bits, others: Bits) -> bool:
    both = np.uint64(0)
    for word in range(len(some)):
        both |= some[word] & others[word]
    return both != 0


@inline
def equal(some: Bits, others: Bits) -> bool:
    difference = np.uint64(0)
    for word in range(len(others)):
        difference |= some[word] ^ others[word]
    return not difference


@inline
def mixed(code: np.uint64, word: np.uint64) -> np.uint64:
    """A hash code that has taken in one more word."""
    code = (code ^ word) * _MIX
    return code ^ code >> np.uint64(32)


@inline
def slot_of(tasks: Bits, slots: int) -> int:
    """A set's own place in a table whose length is a power of two."""
    code = np.uint64(0)
    for word in tasks:
        code = mixed(code, word)
    return np.int64(mixed(code, np.uint64(0)) >> np.uint64(20)) & (slots - 1)  # type: ignore[return-value]


@inner
def find_slot(table: SmallInts, sets: Bits, wanted: Bits) -> int:
    """Where a table of rows of `sets` holds a set, or would. Its free slots hold -1."""
    slot = slot_of(wanted, len(table))
    while table[slot] >= 0 and not equal(sets[table[slot]], wanted):
        slot = (slot + 1) & (len(table) - 1)
    return slot


@inline
def any_between(sums: Bits, low: int, high: int) -> bool:
    """Whether a set of sums has one from `low` to `high`, where 0 <= `low` <= `high`."""
    word = low >> 6
    found = sums[word] & ALL << np.uint64(low & 63)
    while not found and word < high >> 6:
        word += 1
        found = sums[word]
    return (found & ALL >> np.uint64(63 - (high & 63)) if word == high >> 6 else found) != 0
