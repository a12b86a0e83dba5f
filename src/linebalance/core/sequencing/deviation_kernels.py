"""The closest point of a lattice, by Schnorr and Euchner's enumeration."""

from typing import Any

import numpy as np

from linebalance.core.runtime.jit import kernel

_MOST_NODES = 20_000


@kernel
def closest(factor: Any, offsets: Any, least: Any, cursor: Any) -> None:
    """For each row of `offsets`, the least |offset + factor z|^2 over whole z; 0 if too hard."""
    size = len(factor)
    point, centre, step, distance = cursor.point, cursor.centre, cursor.step, cursor.distance
    for row in range(len(offsets)):
        best, level, descended = np.inf, size - 1, True
        least[row] = 0.0
        for _ in range(_MOST_NODES):
            if descended:
                shift = offsets[row, level]
                for above in range(level + 1, size):
                    shift += factor[level, above] * point[above]
                centre[level] = -shift / factor[level, level]
                point[level] = np.floor(centre[level] + 0.5)
                step[level] = 1.0 if centre[level] >= point[level] else -1.0
            else:
                point[level] += step[level]
                step[level] = -step[level] - (1.0 if step[level] > 0 else -1.0)
            miss = (point[level] - centre[level]) * factor[level, level]
            distance[level] = distance[level + 1] + miss * miss
            descended = distance[level] < best and level > 0
            if level == 0 and distance[0] < best:
                best = distance[0]
            level += -1 if descended else 1
            if level == size:
                least[row] = best
                break
