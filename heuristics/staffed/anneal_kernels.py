"""Simulated annealing on a fixed number of stations, until every load fits a target time."""

from math import log
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import MINUS, PLUS, ZERO, Flags, Ints, RandomState, Records
from linebalance.core.balancing.admission import (
    StationLimits,
    add_load,
    clashes,
    is_allowed,
    limits_over,
)
from linebalance.core.balancing.graph import Lists
from linebalance.core.rng import below, uniform
from linebalance.core.runtime.jit import inline, inner, kernel

_NEVER = 2**60
# What a unit of load costs while it fits, if one that does not costs 1.
_THRIFT = 0.15
_REACH = 6
_SWAPS, WORKER_SWAPS = 0.6, 0.1

TOTALS = np.dtype(
    [("target", np.int64), ("load", np.int64), ("excess", np.int64), ("faults", np.int64)]
)


class StaffedTables(NamedTuple):
    """`times` is [worker, task], with one row if there are `setups`; where `unable`, any time.

    `mates` are the tasks that each must be together with. `fine` is the cost of a broken
    rule, in time.
    """

    fine: float
    times: Ints
    unable: Flags
    setups: Ints
    predecessors: Lists
    successors: Lists
    limits: StationLimits
    mates: Lists


class StaffedBoard(NamedTuple):
    """A plan that keeps precedence, and perhaps nothing else.

    A station's tasks are a ring of `next` and `previous` through a head, whose number is the
    station's plus the number of tasks. `station` is -1 for a task that is being moved. `worker`
    goes on beyond the stations with the spare ones. `lefts` has the places of the move in hand.
    """

    totals: Records
    station: Ints
    next: Ints
    previous: Ints
    worker: Ints
    loads: Ints
    used: Ints
    lefts: Ints


@inline
def _charge(floor: StaffedBoard, station: int, time: int) -> None:
    totals, load = floor.totals[0], floor.loads[station]
    totals.excess += max(0, load + time - totals.target) - max(0, load - totals.target)
    totals.load += time
    floor.loads[station] = load + time


@inline
def _detour(tables: StaffedTables, floor: StaffedBoard, left: int, task: int, right: int) -> int:
    """The setups that a task adds between two neighbours in a ring."""
    size, setups = len(floor.station), tables.setups
    if left == right:
        return setups[1, task, task]
    wraps_in, wraps_out = np.int64(left >= size), np.int64(right >= size)
    left, right = (
        floor.previous[left] if wraps_in else left,
        floor.next[right] if wraps_out else right,
    )
    saved = setups[wraps_in | wraps_out, left, right]
    return setups[wraps_in, left, task] + setups[wraps_out, task, right] - saved


@inner
def _move(
    tables: StaffedTables, floor: StaffedBoard, task: int, station: int, left: int, sign: int
) -> None:
    """Put a task into a station after `left`; or with `sign` -1, take it out from there."""
    right = floor.next[left] if sign > 0 else floor.next[task]
    if sign < 0:
        floor.next[left], floor.previous[right], floor.station[task] = right, left, -1
    worker = floor.worker[station]
    time = tables.times[worker, task]
    if tables.setups.size:
        time += _detour(tables, floor, left, task, right)
    _charge(floor, station, sign * time)
    faults = np.int64(tables.unable[worker, task])
    limits, used = tables.limits, floor.used[station]
    faults += not is_allowed(limits, task, station)
    faults += clashes(limits, floor.station, task, station)
    for entry in range(tables.mates.start[task], tables.mates.start[task + 1]):
        other = floor.station[tables.mates.items[entry]]
        faults += abs(other - station) if other >= 0 else 0
    floor.totals[0].faults += sign * faults
    floor.totals[0].faults -= limits_over(limits, used)
    add_load(used, limits.amounts, task, sign)
    floor.totals[0].faults += limits_over(limits, used)
    if sign > 0:
        floor.next[left] = floor.previous[right] = task
        floor.next[task], floor.previous[task], floor.station[task] = right, left, station


@inline
def _among(lists: Lists, task: int, other: int) -> bool:
    found = False
    for entry in range(lists.start[task], lists.start[task + 1]):
        found |= lists.items[entry] == other
    return found


@inner
def _best_place(tables: StaffedTables, floor: StaffedBoard, task: int, station: int) -> int:
    """The task after which this one adds least, or -1 if precedence leaves it no place."""
    head = left = best = len(floor.station) + station
    least, closed = _NEVER, False
    while tables.setups.size:
        right = floor.next[left]
        if not closed:
            added = _detour(tables, floor, left, task, right)
            if added < least:
                least, best = added, left
        if right == head:
            break
        if _among(tables.predecessors, task, right):
            if closed:
                return -1
            least = _NEVER
        closed |= _among(tables.successors, task, right)
        left = right
    return best


@inline
def _window(tables: StaffedTables, floor: StaffedBoard, task: int) -> tuple[int, int]:
    first, last = 0, len(floor.loads) - 1
    for arc in range(tables.predecessors.start[task], tables.predecessors.start[task + 1]):
        first = max(first, floor.station[tables.predecessors.items[arc]])
    for arc in range(tables.successors.start[task], tables.successors.start[task + 1]):
        last = min(last, floor.station[tables.successors.items[arc]])
    return first, last


@inline
def _cost(tables: StaffedTables, floor: StaffedBoard) -> float:
    totals = floor.totals[0]
    return totals.excess + _THRIFT * totals.load + tables.fine * totals.faults


@inline
def _partner(floor: StaffedBoard, station: int, random: RandomState) -> int:
    """One of a station's tasks, or -1 if it has none."""
    head, count = len(floor.station) + station, 0
    task = floor.next[head]
    while task != head:
        task, count = floor.next[task], count + 1
    for _ in range(below(random, count) + 1):
        task = floor.next[task]
    return task if count else -1


class Exchange(NamedTuple):
    """A task goes from `home` to `away`, and `other` goes the other way. Either may be -1."""

    task: int
    other: int
    home: int
    away: int


@inline
def propose(tables: StaffedTables, floor: StaffedBoard, random: RandomState) -> Exchange:
    """A random move within a station or to another, perhaps in exchange for a task there."""
    task = below(random, len(floor.station))
    home, (first, last) = floor.station[task], _window(tables, floor, task)
    if last - first > 2 * _REACH and uniform(random) < 0.5:
        first, last = max(first, home - _REACH), min(last, home + _REACH)
    away, other = first + below(random, last - first + 1), MINUS
    if away == home and not tables.setups.size:
        return Exchange(MINUS, MINUS, home, away)
    if uniform(random) < _SWAPS:
        other = _partner(floor, away, random)
    if other >= 0:
        first, last = _window(tables, floor, other)
        linked = _among(tables.predecessors, task, other) or _among(tables.successors, task, other)
        if other == task or linked or not first <= home <= last:
            return Exchange(MINUS, MINUS, home, away)
    return Exchange(task, other, home, away)


@inline
def carry_out(tables: StaffedTables, floor: StaffedBoard, exchange: Exchange, way: int) -> bool:
    """Take both tasks out and put both in, or with `way` -1 undo that. True if it is then done.

    If precedence leaves a task no place, the steps so far are undone.
    """
    task, other, home, away = exchange
    step = ZERO if way > 0 else 3
    while 0 <= step < 4:
        moved, station = other if step & 1 else task, away if 0 < step < 3 else home
        if moved >= 0 and way > 0:
            left = floor.previous[moved] if step < 2 else _best_place(tables, floor, moved, station)
            floor.lefts[step] = left
        if moved >= 0 and floor.lefts[step] < 0:
            way = MINUS
        elif moved >= 0:
            _move(tables, floor, moved, station, floor.lefts[step], -way if step < 2 else way)
        step += way
    return step == 4


@inline
def append_all(tables: StaffedTables, floor: StaffedBoard, order: Ints, at: Ints) -> None:
    """Append the tasks in `order` to their stations `at`."""
    for task in order:
        last = floor.previous[len(floor.station) + at[task]]
        _move(tables, floor, task, at[task], last, PLUS)


@inner
def swap_workers(tables: StaffedTables, floor: StaffedBoard, one: int, two: int) -> None:
    floor.worker[one], floor.worker[two] = floor.worker[two], floor.worker[one]
    for station, other in ((one, two), (two, one)):
        head, new, old = len(floor.station) + station, floor.worker[station], floor.worker[other]
        task = floor.next[head] if station < len(floor.loads) else head
        while task != head:
            _charge(floor, station, tables.times[new, task] - tables.times[old, task])
            floor.totals[0].faults += np.int64(tables.unable[new, task]) - tables.unable[old, task]
            task = floor.next[task]


@kernel
def anneal(
    tables: StaffedTables,
    floor: StaffedBoard,
    order: Ints,
    at: Ints,
    random: RandomState,
    heat: float,
    moves: int,
) -> int:
    """Append the tasks in `order` to their stations `at`; then try moves until the plan is valid.

    Returns the moves that were left over, or -1 if it is still not valid.
    """
    append_all(tables, floor, order, at)
    totals = floor.totals[0]
    while totals.excess or totals.faults:
        if moves == 0:
            return -1
        moves -= 1
        bearable = _cost(tables, floor) - heat * log(1 - uniform(random))
        if tables.setups.size or uniform(random) > WORKER_SWAPS:
            exchange, way = propose(tables, floor, random), PLUS
            while exchange.task >= 0 and carry_out(tables, floor, exchange, way):
                if _cost(tables, floor) <= bearable:
                    break
                way = MINUS
            continue
        one, two = below(random, len(floor.loads)), below(random, len(floor.worker))
        for _ in range(2):  # the second swap undoes the first
            swap_workers(tables, floor, one, two)
            if _cost(tables, floor) <= bearable:
                break
    return moves
