"""Sets of tasks, and a layer's table of them."""

import numpy as np

from linebalance.core.arrays import Bits
from linebalance.core.runtime.jit import inline, inner
from linebalance.proofs.pass_state import Layer

_MIX = np.uint64(0x9E3779B97F4A7C15)


@inline
def within(some: Bits, placed: Bits) -> bool:
    lacking = np.uint64(0)
    for word in range(len(placed)):
        lacking |= some[word] & ~placed[word]
    return not lacking


@inline
def meet(some: Bits, others: Bits) -> bool:
    both = np.uint64(0)
    for word in range(len(some)):
        both |= some[word] & others[word]
    return both != 0


@inner
def slot_of(layer: Layer, state: Bits) -> int:
    """Where the table holds a state, or would."""
    key = np.uint64(0)
    for word in range(len(state)):
        key = (key ^ state[word]) * _MIX
        key ^= key >> np.uint64(32)
    last = len(layer.table) - 1
    slot = int(np.int64(key * _MIX >> np.uint64(33))) & last
    while layer.table[slot] >= 0:
        held = layer.states[layer.table[slot]]
        if within(state, held) and within(held, state):
            break
        slot = (slot + 1) & last
    return slot
