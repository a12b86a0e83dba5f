"""Whether a load fits a station that may be shared, keep a margin or limit its machines.

Margins are compared in floats, with a tolerance that never turns down a load that fits. So a proof
is safe, and a plan is put to `Problem.affords` before it is offered.
"""

from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.runtime.jit import inner

if TYPE_CHECKING:
    from linebalance.core.balancing.problem import Problem

_LENIENCE = 1 - 1e-13
_AMPLE = 2**60


class Capacity(NamedTuple):
    """A load sums its tasks' `amounts`, but for its last entry: the operators beyond one."""

    # [task, column]: the measures (times first), variance, each machine, and a zero. The last task
    # is an extra one that needs nothing.
    amounts: Ints
    limits: Ints  # [operators - 1, measure]
    spare: Floats  # [operators - 1]: the fraction of a time unit that `limits` leaves out
    rows: int  # the measures that are times
    factor: float  # the squared margin for a unit of variance
    machines: int


@inner
def fits(capacity: Capacity, load: Ints, come: int, go: int) -> bool:
    """Whether a load is within every limit once one task has come and another gone (-1: none)."""
    more, less, limits = capacity.amounts[come], capacity.amounts[go], capacity.limits[load[-1]]
    measures, slack = len(limits), _AMPLE
    for measure in range(measures):
        left = limits[measure] - load[measure] - more[measure] + less[measure]
        if left < 0:
            return False
        if measure < capacity.rows:
            slack = min(slack, left)
    room = slack + capacity.spare[load[-1]]
    if capacity.factor * (load[measures] + more[measures] - less[measures]) > room * room:
        return False
    machines = 0
    for column in range(measures + 1, len(load) - 1):
        machines += load[column] + more[column] > less[column]
    return machines <= capacity.machines


def capacity_at(problem: "Problem", cycle: int) -> Capacity:
    timing, rows = problem.timing, problem.times.shape[1]
    rooms = [problem.room(cycle) * count for count in range(1, problem.max_operators + 1)]
    limits = [[min(int(room), _AMPLE)] * rows + problem.rules.limits.tolist() for room in rooms]
    factor = timing.factor / timing.load_ticks**2 if timing else Fraction(0)
    return Capacity(
        _amounts(problem),
        np.array(limits, np.int64),
        np.array([float(room % 1) for room in rooms]),
        rows,
        float(factor) * _LENIENCE,
        problem.rules.most_machines,
    )


@lru_cache(maxsize=2)
def _amounts(problem: "Problem") -> Ints:
    zero = np.zeros(problem.size, np.int64)
    spread = problem.timing.spread if problem.timing else zero
    rules = problem.rules
    amounts = np.column_stack([problem.times, rules.sizes, spread, rules.machines, zero])
    return np.vstack([amounts, np.zeros_like(amounts[0])])
