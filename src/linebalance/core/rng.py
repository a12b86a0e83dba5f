"""Seeded random numbers for kernels (SplitMix64), with the state in the caller's hands."""

import numpy as np

from linebalance.core.arrays import RandomState
from linebalance.core.runtime.jit import inner


def random_state(seed: int) -> RandomState:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64)


@inner
def uniform(state: RandomState) -> float:
    """A number in [0, 1)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@inner
def below(state: RandomState, count: int) -> int:
    """A whole number in [0, count)."""
    return int(uniform(state) * count)
