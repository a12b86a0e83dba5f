"""Bounding, ranking and storing the state that a load leads to."""

from typing import Any

from linebalance.core.arrays import Bits
from linebalance.core.balancing.weights import STATION
from linebalance.core.bits import count_bits, has
from linebalance.core.runtime.jit import inline
from linebalance.search.balancing.cursor_kernels import can_take, room_to_dominate
from linebalance.search.balancing.line_types import is_finished, is_ready, is_single, ready_word
from linebalance.search.balancing.state import (
    COMPLETE,
    LANES,
    MOST_IDLE,
    Cursor,
    Guide,
    Loads,
    Tasks,
)
from linebalance.search.shared.layer_kernels import Layer, holds, insert

STEPS_TO_RANK = 8


@inline
def keep(
    tasks: Tasks,
    guide: Guide,
    cursor: Cursor,
    loads: Loads,
    allowed: Bits,
    parents: Layer,
    node: int,
    children: Layer,
    tally: Any,
    depth: int,
) -> None:
    """Add the state that the current load leads to, if no rule or bound excludes it."""
    tally["steps"] += STEPS_TO_RANK
    if not is_finished(cursor.types, tasks, cursor, loads, depth, tally):
        return
    if _dominated(tasks, cursor, loads, allowed, depth, tally):
        return
    key, bonus, left = (
        parents.nodes[node]["key"] ^ tally["mark"],
        cursor.bonus_left[0],
        loads.weight_left,
    )
    for lane in range(LANES):
        left[lane] = cursor.weight_left[lane]
    for level in range(depth):
        task = loads.partials[level]["task"]
        key, bonus = key ^ tasks.keys[task], bonus - guide.bonus[task]
        for lane in range(LANES):
            left[lane] -= guide.weights[task, lane]
    weight, filled = left[0], tally["layer"] + 1 + tally["pending"]
    for lane in range(LANES):
        weight = max(weight, left[lane])
    if weight > (tasks.stations - filled) * STATION:
        return

    idle, available = (
        parents.nodes[node]["idle"] + loads.partials[depth]["room"],
        count_available(cursor),
    )
    rank = rank_of(tasks, guide, filled, idle, weight, bonus, available) if available else COMPLETE
    rank += tally["pending"] * tasks.cycle
    count, full = tally["children"], tally["children"] == len(children.heap)
    worst = full and rank >= children.nodes[children.heap[0]]["rank"]
    if (worst and tally["dropped"]) or holds(children, key, cursor.placed):
        return
    tally["dropped"] |= full
    if not worst:
        child = children.nodes[insert(children, count, key, cursor.placed, rank)]
        child["idle"], child["parent"] = min(idle, MOST_IDLE), node
        tally["children"] = count + (not full)


@inline
def _dominated(
    tasks: Tasks, cursor: Cursor, loads: Loads, allowed: Bits, depth: int, tally: Any
) -> bool:
    """Whether the load could take one more task, or trade one for a better."""
    room = loads.partials[depth]["room"]
    for level in range(depth):
        partial = loads.partials[level]
        if room_to_dominate(tasks, cursor, allowed, partial["task"], partial["back"], room) <= room:
            return True
    if not tasks.simple:
        for position in range(tally["candidates"]):
            entry = loads.candidates[position]
            task = entry["task"]
            free = is_ready(cursor.types, cursor, entry) and not has(cursor.placed, task)
            free = free and entry["time"] <= room and is_single(cursor.types, task)
            if free and can_take(cursor, task):
                return True
    return False


@inline
def count_available(cursor: Cursor) -> int:
    count = 0
    for word in range(len(cursor.placed)):
        count += count_bits(ready_word(cursor.types, cursor, word))
    return count


@inline
def rank_of(
    tasks: Tasks, guide: Guide, filled: int, idle: int, weight: int, bonus: float, available: int
) -> float:
    """An estimate, up to a constant, of the time that the line has yet to find."""
    by_time, by_weight = idle - filled * tasks.cycle, weight * (tasks.cycle / STATION)
    return (1 - guide.trust) * by_time + guide.trust * by_weight + bonus - guide.freedom * available
