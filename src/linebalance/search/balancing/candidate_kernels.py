"""Listing the tasks that could join a station, so that its loads can be enumerated sharply.

The candidates form a forest in preorder, each below the last of its predecessors to be listed.
Leaving a task out skips its subtree, so a backward pass finds the totals that the rest of the
list can make. With those, the enumeration seldom enters a branch that holds no good load.
On a U-line, a second forest for the back leg follows.
"""

from typing import NamedTuple

from linebalance.core.arrays import ZERO, Bits, Ints
from linebalance.core.bits import bit, has, highest, shifted_union
from linebalance.core.runtime.jit import inline
from linebalance.core.subsets import any_between
from linebalance.search.balancing.state import Cursor, Loads, Tasks, Types


class _Leg(NamedTuple):
    """The arcs as one leg of the line meets them."""

    first_before: Ints
    before: Ints
    first_after: Ints
    after: Ints
    ready: Bits
    waiting: Ints
    back: bool


@inline
def _least_load(tasks: Tasks, leg: _Leg, loads: Loads, placed: Bits, task: int) -> int:
    longest = total = 0
    for arc in range(leg.first_before[task], leg.first_before[task + 1]):
        other = leg.before[arc]
        if not has(placed, other):
            longest, total = max(longest, loads.chain[other]), total + tasks.time[other]
    return tasks.time[task] + max(longest, total)


@inline
def list_candidates(
    tasks: Tasks, cursor: Cursor, loads: Loads, placed: Bits, allowed: Bits, room: int
) -> int:
    """Fill in the forest, its roots by priority, and return its size."""
    for word in range(len(placed)):
        loads.open[word] = allowed[word] & ~placed[word]
    front = _Leg(
        tasks.first_predecessor,
        tasks.predecessors,
        tasks.first_successor,
        tasks.successors,
        cursor.ready,
        cursor.waiting,
        False,
    )
    count = _list_leg(tasks, front, loads, placed, room, ZERO)
    return _list_back(cursor.types, tasks, front, loads, placed, room, count)


@inline
def _list_back(
    types: Types | None,
    tasks: Tasks,
    front: _Leg,
    loads: Loads,
    placed: Bits,
    room: int,
    count: int,
) -> int:
    if types is None:
        return count
    if not types.u_shaped:
        return count
    for word in range(len(placed)):
        loads.open[word] &= ~front.ready[word]
    first_before, before, first_after, after = front[:4]
    back = _Leg(first_after, after, first_before, before, types.ready, types.waiting, True)
    return _list_leg(tasks, back, loads, placed, room, count)


@inline
def _list_leg(tasks: Tasks, leg: _Leg, loads: Loads, placed: Bits, room: int, first: int) -> int:
    stack, top, count = loads.stack, 0, first
    for word in range(len(placed) - 1, -1, -1):
        free = leg.ready[word] & loads.open[word]
        while free:
            task = 64 * word + highest(free)
            free ^= bit(task)
            stack[top], loads.chain[task] = task, tasks.time[task]
            top += 1
    while top:
        top -= 1
        task = stack[top]
        if task < 0:  # the subtree of position ~task ends here
            loads.candidates[~task]["skip"] = count
            continue
        entry = loads.candidates[count]
        entry["task"], entry["time"] = task, tasks.time[task]
        entry["root"], entry["back"] = has(leg.ready, task), leg.back
        stack[top] = ~count
        top, count = top + 1, count + 1
        for arc in range(leg.first_after[task], leg.first_after[task + 1]):
            after = leg.after[arc]
            leg.waiting[after] -= 1
            if leg.waiting[after] == 0 and has(loads.open, after):
                loads.chain[after] = _least_load(tasks, leg, loads, placed, after)
                stack[top] = after
                top += loads.chain[after] <= room
    for position in range(first, count):
        task = loads.candidates[position]["task"]
        for arc in range(leg.first_after[task], leg.first_after[task + 1]):
            leg.waiting[leg.after[arc]] += 1
    return count


@inline
def look_ahead(loads: Loads, count: int) -> None:
    """Find what the candidates from each position on can add up to."""
    end, sums = loads.candidates[count], loads.sums
    end["most"], end["least"], end["cost"] = 0, 2**62, 1e30
    for word in range(sums.shape[1]):
        sums[count, word] = word == 0
    for position in range(count - 1, -1, -1):
        entry, following = loads.candidates[position], loads.candidates[position + 1]
        time, skip = entry["time"], entry["skip"]
        entry["most"] = max(time + following["most"], loads.candidates[skip]["most"])
        entry["least"] = min(time, following["least"])
        entry["cost"] = min(time / max(entry["gain"], 1e-30), following["cost"])
        shifted_union(sums[position], sums[skip], sums[position + 1], time)


@inline
def can_add(loads: Loads, position: int, low: int, high: int) -> bool:
    """Whether the candidates from `position` on might add a time within [low, high]."""
    if low > min(high, loads.candidates[position]["most"]):
        return False
    if low <= 0 or loads.sums.shape[1] == 0:
        return True
    return any_between(loads.sums[position], low, high)
