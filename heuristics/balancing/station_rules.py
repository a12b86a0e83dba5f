"""What a station may hold: the tests that all the heuristics' kernels share."""

from functools import lru_cache
from math import sqrt
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linebalance.core.arrays import MINUS, Flags, Ints
from linebalance.core.balancing.capacity import Capacity, capacity_at, fits
from linebalance.core.balancing.graph import Lists, pack
from linebalance.core.runtime.jit import inline, inner

# Kernels are compiled afresh whenever a module that they import changes.
if TYPE_CHECKING:
    from linebalance.core.balancing.problem import Problem


# What a clash costs in local search, in stations.
CLASH = 0.3


class Limits(NamedTuple):
    """Every constraint but precedence. Time rows and resources are all just measures.

    `amounts` [task, measure] and `groups_of` end with an extra task that needs nothing, so that a
    move is a swap with that task. `groups` lists the members of each apart group.
    With shared stations, margins or machines, `types` has the last word, and a load is as it
    describes. Elsewhere it is None, and Numba compiles its tests away.
    """

    amounts: Ints
    capacity: Ints
    allowed: Flags
    groups_of: Lists
    groups: Lists
    types: Capacity | None
    toll: float = 0.05  # what any overload costs in local search, beside its size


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
def _fits(types: Capacity | None, load: Ints, task: int) -> bool:
    if types is None:
        return True
    return fits(types, load, task, MINUS)


@inline
def most_operators(types: Capacity | None) -> int:
    if types is None:
        return 1
    return len(types.limits)


@inline
def operators_at(types: Capacity | None, load: Ints) -> int:
    if types is None:
        return 1
    return load[-1] + 1


@inline
def staff(types: Capacity | None, load: Ints, operators: int) -> None:
    if types is None:
        return
    load[-1] = operators - 1


@inline
def overload(types: Capacity | None, limits: Limits, load: Ints, come: int, go: int) -> float:
    """What a load's overloads gain, in stations, when one task comes and another goes."""
    if types is None:
        return _overload(limits, limits.capacity, load, come, go)
    change = _overload(limits, types.limits[load[-1]], load, come, go)
    before = _beyond(types, limits.toll, load, MINUS, MINUS)
    return change + _beyond(types, limits.toll, load, come, go) - before


@inline
def _overload(limits: Limits, capacity: Ints, load: Ints, come: int, go: int) -> float:
    change = 0.0
    for measure in range(len(capacity)):
        old = load[measure] - capacity[measure]
        new = old + limits.amounts[come, measure] - limits.amounts[go, measure]
        if old > 0 or new > 0:
            change += (max(new, 0) - max(old, 0)) / (capacity[measure] + 1)
            change += limits.toll * (int(new > 0) - int(old > 0))
    return change


@inner
def _beyond(types: Capacity, toll: float, load: Ints, come: int, go: int) -> float:
    """By how much a margin overruns the time, and how many machines are too many."""
    more, less, measures = types.amounts[come], types.amounts[go], types.limits.shape[1]
    longest, machines, room = 0, 0, types.limits[load[-1], 0] + types.spare[load[-1]]
    for row in range(types.rows):
        longest = max(longest, load[row] + more[row] - less[row])
    for column in range(measures + 1, len(load) - 1):
        machines += load[column] + more[column] > less[column]
    margin = sqrt(types.factor * (load[measures] + more[measures] - less[measures]))
    over = margin - max(0.0, room - longest)
    late = over / (room + 1) + toll if over > 0 else 0.0
    return late + CLASH * max(0, machines - types.machines)


@inline
def admits(limits: Limits, plan: Ints, load: Ints, task: int, station: int) -> bool:
    """Whether a station that holds `load` can take a task too."""
    for measure in range(len(limits.capacity)):
        if load[measure] + limits.amounts[task, measure] > limits.capacity[measure]:
            return False
    if not (is_allowed(limits.allowed, task, station) and _fits(limits.types, load, task)):
        return False
    return clashes(limits.groups_of, limits.groups, plan, task, station) == 0


@inline
def add_load(load: Ints, amounts: Ints, task: int, sign: int) -> None:
    for measure in range(len(load)):
        load[measure] += sign * amounts[task, measure]


def limits_at(problem: "Problem", cycle: int) -> Limits:
    """The kernels' view of a problem at one cycle time."""
    rules, rows = problem.rules, problem.times.shape[1]
    groups_of, groups, amounts = _fixed_limits(problem)
    if problem.timing or rules.most_machines:
        types = capacity_at(problem, cycle)
        return Limits(types.amounts, types.limits[-1], rules.allowed, groups_of, groups, types)
    capacity = np.array([cycle] * rows + rules.limits.tolist(), np.int64)
    return Limits(amounts, capacity, rules.allowed, groups_of, groups, None)


@lru_cache(maxsize=2)
def _fixed_limits(problem: "Problem") -> tuple[Lists, Lists, Ints]:
    amounts = np.hstack([problem.times, problem.rules.sizes])
    start, items = problem.rules.groups_of
    amounts = np.vstack([amounts, np.zeros_like(amounts[0])])
    return Lists(np.append(start, start[-1]), items), pack(problem.rules.apart), amounts
