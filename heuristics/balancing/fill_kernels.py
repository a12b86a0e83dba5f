"""Filling stations one after another from a priority list.

The first load that the enumeration meets is a priority rule's. With effort to spare it goes on
to others and keeps the best, which is Hoffmann's method.
"""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import MINUS, PLUS, ZERO, Bits, Floats, Ints, RandomState
from linebalance.core.balancing.admission import (
    NOWHERE,
    StationLimits,
    add_load,
    admits,
    most_operators,
    open_station,
    staff,
)
from linebalance.core.balancing.graph import Lists
from linebalance.core.bits import bit, lowest
from linebalance.core.rng import uniform
from linebalance.core.runtime.jit import inline, kernel

IN_ORDER = 2**40

_SLICE = 2_000_000
_LAST_CHANCE = 100.0


class Priorities(NamedTuple):
    """The list (`rank` is its inverse), each task's worth in a load, and its last station."""

    order: Ints
    rank: Ints
    worth: Floats
    due: Ints


class FillScratch(NamedTuple):
    """`free` has a bit per rank. `choices` holds tasks taken, and ~task for those passed over."""

    waiting: Ints
    free: Bits
    load: Ints
    left: Ints
    choices: Ints
    best: Ints


class Back(NamedTuple):
    """A U-line's second way to set a task free. Other lines have None."""

    before: Lists
    waiting: Ints


class Extent(NamedTuple):
    """Fill from `station` until `pause`, giving up once the rest cannot fit before `stop`.

    `effort` is the candidates to look at in each station, which also ends once measure `tightest`
    is full. Tasks due within `reach` stations are taken in order, and others at random.
    """

    station: int
    pause: int
    stop: int
    step: int
    effort: int
    tightest: int
    reach: int
    haste: float


@inline
def _toggle(free: Bits, rank: int) -> None:
    free[rank >> 6] ^= bit(rank)


@inline
def _release(
    after: Lists, back: Back | None, rank: Ints, scratch: FillScratch, task: int, sign: int
) -> int:
    """Count a task as done (1) or undone (-1). Returns the best rank that this sets free."""
    waiting, free = scratch.waiting, scratch.free
    if back is None:
        return _release_on(after, waiting, None, rank, free, task, sign)
    first = _release_on(after, waiting, back.waiting, rank, free, task, sign)
    return min(first, _release_on(back.before, back.waiting, waiting, rank, free, task, sign))


@inline
def _release_on(
    after: Lists,
    waiting: Ints,
    elsewhere: Ints | None,
    rank: Ints,
    free: Bits,
    task: int,
    sign: int,
) -> int:
    first = len(rank)
    for slot in range(after.start[task], after.start[task + 1]):
        other = after.items[slot]
        waiting[other] -= sign
        if waiting[other] == (sign < 0) and (elsewhere is None or elsewhere[other] != 0):
            _toggle(free, rank[other])
            first = min(first, rank[other])
    return first


@inline
def _begin_back(back: Back | None, rank: Ints, scratch: FillScratch, plan: Ints) -> None:
    if back is None:
        return
    for task in range(len(plan)):
        back.waiting[task] = plan[task] != NOWHERE
    for task in range(len(plan)):
        if plan[task] == NOWHERE:
            for slot in range(back.before.start[task], back.before.start[task + 1]):
                back.waiting[back.before.items[slot]] += 1
    for task in range(len(plan)):
        if back.waiting[task] == 0 and scratch.waiting[task] != 0:
            _toggle(scratch.free, rank[task])


@inline
def _begin(amounts: Ints, after: Lists, rank: Ints, scratch: FillScratch, plan: Ints) -> int:
    """Rebuild the state from a partial plan, and count the tasks that it leaves out."""
    waiting, unplaced = scratch.waiting, 0
    for word in range(len(scratch.free)):
        scratch.free[word] = 0
    for measure in range(len(scratch.left)):
        scratch.left[measure] = 0
    for task in range(len(plan)):
        waiting[task] = plan[task] != NOWHERE  # so what the other end has placed is never free
    for task in range(len(plan)):
        if plan[task] == NOWHERE:
            unplaced += 1
            add_load(scratch.left, amounts, task, PLUS)
            for slot in range(after.start[task], after.start[task + 1]):
                waiting[after.items[slot]] += 1
    for task in range(len(plan)):
        if waiting[task] == 0:
            _toggle(scratch.free, rank[task])
    return unplaced


@inline
def _candidate(
    limits: StationLimits,
    priorities: Priorities,
    scratch: FillScratch,
    plan: Ints,
    extent: Extent,
    station: int,
    cursor: int,
    random: RandomState,
) -> tuple[int, int]:
    """The first task from rank `cursor` on that is free and fits, or a random one; and steps."""
    free, task, seen, steps, word = scratch.free, NOWHERE, 0, 1, cursor >> 6
    bits = free[word] & ~(bit(cursor) - np.uint64(1))
    while bits or word + 1 < len(free):
        steps += 1
        if not bits:
            word += 1
            bits = free[word]
            continue
        other = priorities.order[word * 64 + lowest(bits)]
        bits &= bits - np.uint64(1)
        if admits(limits, plan, scratch.load, other, station):
            seen += 1
            if seen == 1 or uniform(random) * seen < 1:
                task = other
            if (priorities.due[other] - station) * extent.step <= extent.reach:
                break
    return task, steps


@kernel
def fill(
    limits: StationLimits,
    after: Lists,
    back: Back | None,
    priorities: Priorities,
    scratch: FillScratch,
    plan: Ints,
    extent: Extent,
    random: RandomState,
) -> tuple[int, int]:
    """Extend a partial plan for a slice of work. Returns the next station and the tasks left."""
    _, rank, worth, due = priorities
    _, free, load, left, choices, best = scratch
    unplaced = _begin(limits.amounts, after, rank, scratch, plan)
    _begin_back(back, rank, scratch, plan)
    station, steps = extent.station, 0
    while unplaced and station != extent.pause and steps < _SLICE:
        open_station(load)
        for measure in range(len(limits.widest)):
            if (left[measure] - 1) // abs(extent.stop - station) >= limits.widest[measure]:
                return extent.stop, unplaced

        depth = cursor = kept = ZERO
        value, best_value, enough, operators = 0.0, -1.0, steps + extent.effort, 1
        while True:
            task, took = _candidate(
                limits, priorities, scratch, plan, extent, station, cursor, random
            )
            steps += took
            sign = MINUS if task == NOWHERE else PLUS
            # A shared station is worth its idle time for each operator, or what it has to spare.
            merit = 1 + value - operators if value > operators else value / operators
            if sign < 0 and merit > best_value:
                best_value, kept = merit + 1e-12, depth
                for level in range(depth):
                    best[level] = choices[level]
                if load[extent.tightest] == limits.widest[extent.tightest]:
                    enough = 0

            # Take that task; or give back the last one taken, and all of them when it is enough.
            while sign > 0 or depth:
                if sign < 0:
                    depth -= 1
                    task = choices[depth]
                if task < 0:
                    _toggle(free, rank[~task])
                    continue
                slack = max(0, (due[task] - station) * extent.step)
                urgent = worth[task] * extent.haste / (3 + slack) + _LAST_CHANCE * (slack == 0)
                value += sign * (worth[task] + urgent)
                plan[task] = station if sign > 0 else NOWHERE
                add_load(load, limits.amounts, task, sign)
                cursor = min(rank[task] + 1, _release(after, back, rank, scratch, task, sign))
                if sign < 0 and steps < enough:
                    cursor, task = rank[task] + 1, ~task
                else:
                    _toggle(free, rank[task])
                    cursor *= extent.reach == IN_ORDER
                    if sign < 0:
                        continue
                choices[depth] = task
                depth += 1
                break
            if depth == 0 and operators == most_operators(limits.capacity):
                break
            if depth == 0:
                value, cursor, enough, operators = 0.0, ZERO, steps + extent.effort, operators + 1
                staff(limits.capacity, load, operators)

        for level in range(kept):
            task = best[level]
            if task >= 0:
                plan[task] = station
                unplaced -= 1
                _toggle(free, rank[task])
                _release(after, back, rank, scratch, task, PLUS)
                add_load(left, limits.amounts, task, MINUS)
        station += extent.step
    return station, unplaced
