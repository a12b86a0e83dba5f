"""Sets of small numbers as arrays of 64-bit words, in kernels and out."""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from linebalance.core.arrays import Bits, Flags
from linebalance.core.runtime.jit import inline

ONE = np.uint64(1)
ALL = np.uint64(2**64 - 1)

# Above this capacity a set of subset sums costs more to keep than it saves.
WIDEST_SUMS = 2**15


def to_bits(flags: Flags) -> Bits:
    """Pack the last axis."""
    packed = np.zeros((*flags.shape[:-1], (flags.shape[-1] + 63) // 64 * 8), np.uint8)
    packed[..., : (flags.shape[-1] + 7) // 8] = np.packbits(flags, axis=-1, bitorder="little")
    return packed.view("<u8")


def to_flags(bits: Bits, size: int) -> Flags:
    """Unpack the last axis."""
    return np.unpackbits(bits.view(np.uint8), axis=-1, count=size, bitorder="little").view(np.bool_)


def words_for_sums(capacity: int) -> int:
    """The words that hold the sums from 0 to `capacity`, or 0 if that would be too many."""
    return capacity // 64 + 1 if capacity <= WIDEST_SUMS else 0


@inline
def bit(number: int) -> np.uint64:
    return ONE << np.uint64(number & 63)


@inline
def has(bits: Bits, number: int) -> bool:
    return bits[np.uint64(number >> 6)] & bit(number) != 0


@inline
def lowest(word: np.uint64) -> int:
    return np.int64(trailing_zeros(word))  # type: ignore[return-value]


@inline
def highest(word: np.uint64) -> int:
    return 63 - np.int64(leading_zeros(word))  # type: ignore[return-value]


@inline
def count_bits(word: np.uint64) -> int:
    count = 0
    while word:  # the compiler turns this into one instruction
        word &= word - ONE
        count += 1
    return count


@inline
def shifted_union(into: Bits, kept: Bits, moved: Bits, by: int) -> None:
    """`into` = `kept` | `moved` << `by`. `into` must be neither of the others."""
    whole, part = min(by >> 6, len(into)), np.uint64(by & 63)
    for word in range(whole):
        into[word] = kept[word]
    if whole < len(into):
        into, kept = into[whole:], kept[whole:]
        into[0] = kept[0] | moved[0] << part
        for word in range(len(into) - 1):
            carried = moved[word] >> ONE >> (np.uint64(63) - part)
            into[word + 1] = kept[word + 1] | moved[word + 1] << part | carried
