"""Which states a sweep keeps. Each sweep draws its own blend, and none affects what is proven."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Floats


class StaffedRanking(NamedTuple):
    """As in `DirectedLine`, in stations."""

    gain: Floats
    appeal: Floats
    worth: Floats


def by_work(
    share: Floats, weight: Floats, urgency: Floats, rng: np.random.Generator
) -> StaffedRanking:
    """Prefer states with little work left, and among them those with few long or urgent tasks."""
    blend, long, urgent = rng.random(3)
    gain = (1 - blend) * share + blend * weight + 0.1 * share * (long * share + urgent * urgency)
    return StaffedRanking(gain + _noise(len(share), rng), np.zeros((1, 0)), np.zeros(1))


def by_workers(
    shares: Floats, able: Flags, prices: tuple[Floats, Floats] | None, rng: np.random.Generator
) -> StaffedRanking:
    """Prefer states whose free workers are quick at the tasks left, and lose little at `prices`.

    A task's gain is a soft minimum of the free workers' shares of the cycle time for it.
    """
    gain, worth, blend = _noise(shares.shape[1], rng), np.zeros(len(shares)), 0.0
    if prices is not None:
        blend = rng.uniform(0.2, 0.8)
        gain, worth = gain + blend * prices[0], blend * prices[1]
    return StaffedRanking(gain, able * (2 * (1 - blend) * (shares + 0.01)) ** -2.0, worth)


def _noise(size: int, rng: np.random.Generator) -> Floats:
    """It breaks ties, and makes every task a gain."""
    return 1e-4 * (1 + rng.random(size))
