"""Plain task times that stand in for shared stations and uncertain times.

A station's margin is concave in its variance, so it is never below the chord from no variance to
the most that a station can hold. Each task is charged its share of that chord. The argument is
in docs/appendix/search-rules.md.
"""

from math import ceil, sqrt
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.balancing.admission import Capacity, capacity_at
from linebalance.core.balancing.problem import Problem

_GRID, _FINEST_EXACT = 2048, 8192
_SAFELY_LESS = 1 - 1e-9


class Bulge(NamedTuple):
    """A load of variance v keeps `rise` x sqrt(v) - `fall` x v of the capacity for its margin."""

    rise: float = 0.0
    fall: float = 0.0
    steepest: float = 0.0  # the most variance that a unit of time brings


class Surrogate(NamedTuple):
    """Every load that fits q operators has `times` [task, row] within q x `capacity`.

    Conversely, a load fits if it leaves `slack` of that unused in every row.
    """

    times: Ints
    capacity: int
    slack: int = 0
    bulge: Bulge = Bulge()


def surrogate(problem: Problem, cycle: int) -> Surrogate:
    if problem.timing is None:
        return Surrogate(problem.times, cycle)
    room, capacity = problem.room(cycle), capacity_at(problem, cycle)
    if not room or not (capacity.factor and problem.timing.spread.any()):
        total = int(problem.times.sum(axis=0).max())
        if room.denominator == 1 or problem.max_operators == 1 or room >= total:
            return Surrogate(problem.times, min(int(room), total))
        if room.numerator <= _FINEST_EXACT and total * room.denominator < 2**56:
            return Surrogate(problem.times * room.denominator, room.numerator)
    spread, most = problem.timing.spread, most_spread(capacity)
    slope = sqrt(capacity.factor / most) if most else 0.0
    times = on_grid(problem.times + slope * spread[:, None], float(room), _GRID)
    times = np.minimum(times, problem.max_operators * _GRID + 1)
    tasks = np.sort(times, axis=0).cumsum(axis=0) <= problem.max_operators * _GRID
    scale, steepest = _GRID / float(room), (spread[:, None] / np.maximum(times, 1e-9)).max()
    bulge = Bulge(sqrt(capacity.factor) * scale * _SAFELY_LESS, slope * scale, float(steepest))
    # The margin passes the chord by at most a quarter of its largest value.
    slack = int(tasks.sum(axis=0).max()) + ceil(bulge.rise * sqrt(most) / 4) + 2
    return Surrogate(times, _GRID, slack, bulge)


def on_grid(amounts: Floats, room: float, grid: int) -> Ints:
    """Amounts as parts of a room that is `grid` long, rounded down."""
    return np.minimum(amounts * (grid * _SAFELY_LESS / room), 2.0**40).astype(np.int64)


def most_spread(capacity: Capacity, operators: int = 0) -> float:
    """No station with so many operators (0: the most) holds more variance.

    The tasks with the most variance for their time are taken first, the last one in part.
    """
    spread = capacity.amounts[:, capacity.limits.shape[1]].astype(np.float64)
    room = capacity.limits[operators - 1, 0] + capacity.spare[operators - 1]
    most = float(spread.sum())
    for time in capacity.amounts.T[: capacity.rows]:
        order = np.flatnonzero(spread)
        order = order[np.argsort(time[order] / spread[order])]
        spreads, times = (np.append(0.0, np.cumsum(each[order])) for each in (spread, time))
        over = np.flatnonzero(times + np.sqrt(capacity.factor * spreads) > room)
        if len(over):
            # With r the root of the variance: rate r^2 + z r = left.
            last, z = over[0] - 1, sqrt(capacity.factor)
            rate = time[order[last]] / spread[order[last]]
            left = max(0.0, room * (1 + 1e-12) - times[last]) + rate * spreads[last]
            root = 2 * left / (z + sqrt(z * z + 4 * rate * left)) if left else 0.0
            most = min(most, root * root / _SAFELY_LESS)
    return most
