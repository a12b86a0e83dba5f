"""What a station may hold: the tests that all the heuristics' kernels share."""

from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.graph import Lists, pack
from linebalance.core.runtime.jit import inline

# Kernels are compiled afresh whenever a module that they import changes.
if TYPE_CHECKING:
    from linebalance.core.balancing.problem import Problem


class Limits(NamedTuple):
    """Every constraint but precedence. Time rows and resources are all just measures.

    `amounts` [task, measure] and `groups_of` end with an extra task that needs nothing, so that a
    move is a swap with that task. `groups` lists the members of each apart group.
    """

    amounts: Ints
    capacity: Ints
    allowed: Flags
    groups_of: Lists
    groups: Lists


@inline
def is_allowed(allowed: Flags, task: int, station: int) -> bool:
    return allowed[task, min(station, allowed.shape[1] - 1)]


@inline
def clashes(groups_of: Lists, groups: Lists, plan: Ints, task: int, station: int) -> int:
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


def limits_at(problem: "Problem", cycle: int) -> Limits:
    """The kernels' view of a problem at one cycle time."""
    capacity = np.array([cycle] * problem.times.shape[1] + problem.rules.limits.tolist(), np.int64)
    amounts, groups_of, groups = _fixed_limits(problem)
    return Limits(amounts, capacity, problem.rules.allowed, groups_of, groups)


@lru_cache(maxsize=2)
def _fixed_limits(problem: "Problem") -> tuple[Ints, Lists, Lists]:
    rows = problem.times.shape[1]
    amounts = np.zeros((problem.size + 1, rows + problem.rules.limits.size), np.int64)
    amounts[:-1, :rows], amounts[:-1, rows:] = problem.times, problem.rules.sizes
    start, items = problem.rules.groups_of
    return amounts, Lists(np.append(start, start[-1]), items), pack(problem.rules.apart)
