"""Whether a station can take a task: the one test that searches and decoders inline.

A kernel keeps a `load` for each open station, and a `plan` with each task's station or `NOWHERE`.
It calls `open_station`, asks `admits`, and then `add`s and `remove`s tasks. Precedence is its own
business.

Margins are compared in floats, with a tolerance that never turns down a load that fits. So a proof
is safe, and a plan is put to `Problem.affords` before it is offered.
"""

from fractions import Fraction
from functools import lru_cache
from math import sqrt
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linebalance.core.arrays import MINUS, PLUS, ZERO, Flags, Floats, Ints
from linebalance.core.balancing.graph import Lists, pack
from linebalance.core.runtime.jit import inline, inner, kernel

# Kernels are compiled afresh whenever a module that they import changes.
if TYPE_CHECKING:
    from linebalance.core.balancing.problem import Problem

NOWHERE, OPEN = -1, ZERO
# How much `excess_change` makes of a clash, or of a kind too many, in stations.
CLASH = 0.3

_LENIENCE = 1 - 1e-13
_AMPLE = 2**60


class Capacity(NamedTuple):
    """The limits of a station that may be shared, keep a margin or limit its kinds of task.

    A load sums its tasks' `amounts`, but for its last entry: the operators beyond one.
    """

    amounts: Ints  # [task, column]: the measures (times first), variance, each kind, and a zero
    limits: Ints  # [operators - 1, measure]
    spare: Floats  # [operators - 1]: the fraction of a time unit that `limits` leaves out
    rows: int  # the measures that are times
    factor: float  # the squared margin for a unit of variance
    kinds: int


class StationLimits(NamedTuple):
    """Every constraint but precedence. Time rows and resources are all just measures.

    The tables by task end with an extra task that needs nothing, so -1 stands for no task.

    Attributes
    ----------
    amounts, widest
        [task, column], whose sum is a load; and [measure], the most that any station holds.
    allowed
        [task, station], as in `StationRules`.
    groups_of, groups
        Each task's apart groups, and each group's members.
    capacity
        Where `widest` is not the last word. Elsewhere None, and Numba compiles its tests away.
    """

    amounts: Ints
    widest: Ints
    allowed: Flags
    groups_of: Lists
    groups: Lists
    capacity: Capacity | None


def station_limits(problem: "Problem", cycle: int, general: bool = False) -> StationLimits:
    """The tables at one cycle time. If `general`, they have a `Capacity` on any line."""
    rules = problem.rules
    if general or problem.timing or rules.most_kinds:
        capacity = capacity_at(problem, cycle)
        tables = (rules.allowed, *_groups(problem))
        return StationLimits(capacity.amounts, capacity.limits[-1], *tables, capacity)
    widest = np.array([cycle] * problem.times.shape[1] + rules.limits.tolist(), np.int64)
    return StationLimits(_measures(problem), widest, rules.allowed, *_groups(problem), None)


def limits_beside_time(problem: "Problem") -> StationLimits:
    """The tables for a kernel that works out a station's time itself, as with workers or setups."""
    rules = problem.rules
    assert not (problem.timing or rules.most_kinds)
    amounts = _with_no_task(rules.sizes)
    return StationLimits(amounts, rules.limits, rules.allowed, *_groups(problem), None)


def capacity_at(problem: "Problem", cycle: int) -> Capacity:
    timing, rows = problem.timing, problem.times.shape[1]
    rooms = [problem.room(cycle) * count for count in range(1, problem.max_operators + 1)]
    limits = [[min(int(room), _AMPLE)] * rows + problem.rules.limits.tolist() for room in rooms]
    factor = timing.factor / timing.load_ticks**2 if timing else Fraction(0)
    return Capacity(
        _columns(problem),
        np.array(limits, np.int64),
        np.array([float(room % 1) for room in rooms]),
        rows,
        float(factor) * _LENIENCE,
        problem.rules.most_kinds,
    )


def reordered(limits: StationLimits, order: Ints) -> StationLimits:
    """The tables for a search whose task i is `order[i]`.

    A search lists only the tasks that a station allows, so it calls its open station `OPEN`.
    """
    rows, number = np.append(order, -1), np.argsort(order)
    amounts, capacity = limits.amounts[rows], limits.capacity
    start, items = groups_of = limits.groups_of
    if len(items):
        groups_of = pack([items[start[task] : start[task + 1]].tolist() for task in order] + [[]])
    return StationLimits(
        amounts,
        limits.widest,
        np.ones((len(order), 1), np.bool_),
        groups_of,
        Lists(limits.groups.start, number[limits.groups.items]),
        None if capacity is None else capacity._replace(amounts=amounts),
    )


def empty_loads(limits: StationLimits, *shape: int) -> Ints:
    """One empty load, or an array of them."""
    return np.zeros((*shape, limits.amounts.shape[1]), np.int64)


def _with_no_task(amounts: Ints) -> Ints:
    return np.ascontiguousarray(np.vstack([amounts, np.zeros_like(amounts[0])]))


@lru_cache(maxsize=2)
def _measures(problem: "Problem") -> Ints:
    return _with_no_task(np.hstack([problem.times, problem.rules.sizes]))


@lru_cache(maxsize=2)
def _columns(problem: "Problem") -> Ints:
    rules, zero = problem.rules, np.zeros(problem.size, np.int64)
    spread = problem.timing.spread if problem.timing else zero
    return _with_no_task(np.column_stack([problem.times, rules.sizes, spread, rules.kinds, zero]))


@lru_cache(maxsize=2)
def _groups(problem: "Problem") -> tuple[Lists, Lists]:
    start, items = problem.rules.groups_of
    return Lists(np.append(start, start[-1]), items), pack(problem.rules.apart)


@inline
def open_station(load: Ints) -> None:
    """Make a load that of an empty station with one operator."""
    for column in range(len(load)):
        load[column] = 0


@inline
def admits(limits: StationLimits, plan: Ints, load: Ints, task: int, station: int) -> bool:
    """Whether a station that holds `load` can take a task too."""
    for measure in range(len(limits.widest)):
        if load[measure] + limits.amounts[task, measure] > limits.widest[measure]:
            return False
    if not (is_allowed(limits, task, station) and _fits(limits.capacity, load, task, MINUS)):
        return False
    return clashes(limits, plan, task, station) == 0


@inline
def admits_instead(
    limits: StationLimits, plan: Ints, load: Ints, task: int, other: int, station: int
) -> bool:
    """Whether a station can take a task in place of one of its own that it does not clash with."""
    for measure in range(len(limits.widest)):
        more = limits.amounts[task, measure] - limits.amounts[other, measure]
        if load[measure] + more > limits.widest[measure]:
            return False
    if not (is_allowed(limits, task, station) and _fits(limits.capacity, load, task, other)):
        return False
    return clashes(limits, plan, task, station) == 0


@inline
def add(limits: StationLimits, plan: Ints, load: Ints, task: int, station: int) -> None:
    plan[task] = station
    add_load(load, limits.amounts, task, PLUS)


@inline
def remove(limits: StationLimits, plan: Ints, load: Ints, task: int) -> None:
    plan[task] = NOWHERE
    add_load(load, limits.amounts, task, MINUS)


@inline
def add_load(load: Ints, amounts: Ints, task: int, sign: int) -> None:
    for column in range(len(load)):
        load[column] += sign * amounts[task, column]


@kernel
def mark_admitted(
    limits: StationLimits, plan: Ints, load: Ints, tasks: Ints, station: int, marks: Flags
) -> None:
    """`admits` for Python, about many tasks at once."""
    for place in range(len(tasks)):
        marks[place] = admits(limits, plan, load, tasks[place], station)


@inline
def is_allowed(limits: StationLimits, task: int, station: int) -> bool:
    return limits.allowed[task, min(station, limits.allowed.shape[1] - 1)]


@inline
def clashes(limits: StationLimits, plan: Ints, task: int, station: int) -> int:
    """How many tasks at a station must be apart from this one."""
    groups_of, groups, count = limits.groups_of, limits.groups, 0
    for slot in range(groups_of.start[task], groups_of.start[task + 1]):
        group = groups_of.items[slot]
        for member in range(groups.start[group], groups.start[group + 1]):
            other = groups.items[member]
            count += other != task and plan[other] == station
    return count


@inline
def _fits(capacity: Capacity | None, load: Ints, come: int, go: int) -> bool:
    if capacity is None:
        return True
    return fits(capacity, load, come, go)


@inner
def fits(capacity: Capacity, load: Ints, come: int, go: int) -> bool:
    """Whether a load is within every limit once one task has come and another gone."""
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
    kinds = 0
    for column in range(measures + 1, len(load) - 1):
        kinds += load[column] + more[column] > less[column]
    return kinds <= capacity.kinds


# Shared stations. These take `limits.capacity` itself, since only an argument that is None lets
# Numba drop a branch.


@inline
def most_operators(capacity: Capacity | None) -> int:
    if capacity is None:
        return 1
    return len(capacity.limits)


@inline
def operators_at(capacity: Capacity | None, load: Ints) -> int:
    if capacity is None:
        return 1
    return load[-1] + 1


@inline
def staff(capacity: Capacity | None, load: Ints, operators: int) -> None:
    if capacity is None:
        return
    load[-1] = operators - 1


# Local search lets a station break its limits, and asks by how much.


@inline
def limits_over(limits: StationLimits, load: Ints) -> int:
    """How many of its measures a load has too much of."""
    count = 0
    for measure in range(len(limits.widest)):
        count += load[measure] > limits.widest[measure]
    return count


@inline
def excess_change(
    limits: StationLimits, plan: Ints, load: Ints, station: int, come: int, go: int, toll: float
) -> float:
    """What a station's excess gains, in stations, when one task comes and another goes.

    Any overload counts `toll` beside its size. `plan` has an entry for the extra task.
    """
    change = _overload(limits.capacity, limits, load, come, go, toll)
    if len(limits.groups.items):
        kept, plan[go] = plan[go], NOWHERE
        more = clashes(limits, plan, come, station) - clashes(limits, plan, go, station)
        change += CLASH * more
        plan[go] = kept
    return change


@inline
def _overload(
    capacity: Capacity | None, limits: StationLimits, load: Ints, come: int, go: int, toll: float
) -> float:
    if capacity is None:
        return _over_measures(limits.amounts, limits.widest, load, come, go, toll)
    change = _over_measures(limits.amounts, capacity.limits[load[-1]], load, come, go, toll)
    before = _beyond_measures(capacity, load, MINUS, MINUS, toll)
    return change + _beyond_measures(capacity, load, come, go, toll) - before


@inline
def _over_measures(amounts: Ints, most: Ints, load: Ints, come: int, go: int, toll: float) -> float:
    change = 0.0
    for measure in range(len(most)):
        old = load[measure] - most[measure]
        new = old + amounts[come, measure] - amounts[go, measure]
        if old > 0 or new > 0:
            change += (max(new, 0) - max(old, 0)) / (most[measure] + 1)
            change += toll * (int(new > 0) - int(old > 0))
    return change


@inner
def _beyond_measures(capacity: Capacity, load: Ints, come: int, go: int, toll: float) -> float:
    """By how much a margin overruns the time, and how many kinds are too many."""
    more, less, measures = capacity.amounts[come], capacity.amounts[go], capacity.limits.shape[1]
    longest, kinds, room = 0, 0, capacity.limits[load[-1], 0] + capacity.spare[load[-1]]
    for row in range(capacity.rows):
        longest = max(longest, load[row] + more[row] - less[row])
    for column in range(measures + 1, len(load) - 1):
        kinds += load[column] + more[column] > less[column]
    margin = sqrt(capacity.factor * (load[measures] + more[measures] - less[measures]))
    over = margin - max(0.0, room - longest)
    late = over / (room + 1) + toll if over > 0 else 0.0
    return late + CLASH * max(0, kinds - capacity.kinds)
