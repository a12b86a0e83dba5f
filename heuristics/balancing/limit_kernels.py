"""What a station may hold: the tests that all the heuristics' kernels share."""

from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from linebalance.core.jit import inline

if TYPE_CHECKING:
    from linebalance.core.balancing.graph import Lists

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

# Numba compiles a helper again for each literal that it is passed, but not for these.
MINUS, ZERO, PLUS = cast(list[int], list(np.arange(-1, 2, dtype=np.int64)))


class Limits(NamedTuple):
    """Every constraint but precedence. Time rows and resources are all just measures.

    `amounts` [task, measure] and `groups_of` end with an extra task that needs nothing, so that a
    move is a swap with that task. `groups` lists the members of each apart group.
    """

    amounts: Ints
    capacity: Ints
    allowed: NDArray[np.bool_]
    groups_of: "Lists"
    groups: "Lists"


@inline
def is_allowed(allowed: NDArray[np.bool_], task: int, station: int) -> bool:
    return allowed[task, min(station, allowed.shape[1] - 1)]


@inline
def clashes(groups_of: "Lists", groups: "Lists", plan: Ints, task: int, station: int) -> int:
    """How many tasks at a station must be apart from this one."""
    count = 0
    for slot in range(groups_of.start[task], groups_of.start[task + 1]):
        group = groups_of.items[slot]
        for member in range(groups.start[group], groups.start[group + 1]):
            other = groups.items[member]
            count += other != task and plan[other] == station
    return count


@inline
def admits(limits: Limits, plan: Ints, load: Ints, task: int, station: int) -> bool:
    """Whether a station that holds `load` can take a task too."""
    for measure in range(len(load)):
        if load[measure] + limits.amounts[task, measure] > limits.capacity[measure]:
            return False
    if not is_allowed(limits.allowed, task, station):
        return False
    return clashes(limits.groups_of, limits.groups, plan, task, station) == 0


@inline
def add_load(load: Ints, amounts: Ints, task: int, sign: int) -> None:
    for measure in range(len(load)):
        load[measure] += sign * amounts[task, measure]
