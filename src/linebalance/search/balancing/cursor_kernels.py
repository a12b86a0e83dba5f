"""Placing tasks, and asking what the open station can still take."""

import numpy as np

from linebalance.core.arrays import Bits
from linebalance.core.balancing.admission import OPEN, add, admits, admits_instead, remove
from linebalance.core.bits import ONE, bit, has, highest, lowest
from linebalance.core.runtime.jit import inline
from linebalance.search.balancing.line_types import count_mate, flip_back, rivals_of
from linebalance.search.balancing.state import LANES, Cursor, Guide, Tasks


@inline
def flip(tasks: Tasks, cursor: Cursor, task: int, sign: int) -> None:
    """Place a task (`sign` 1) or take it back (-1)."""
    cursor.placed[task >> 6] ^= bit(task)
    for arc in range(tasks.first_successor[task], tasks.first_successor[task + 1]):
        after = tasks.successors[arc]
        waiting = cursor.waiting[after]
        cursor.waiting[after] = waiting - sign
        cursor.ready[after >> 6] ^= bit(after) * np.uint64((waiting == 0) | (waiting == sign))
    flip_back(cursor.types, tasks, task, sign)


@inline
def load(tasks: Tasks, cursor: Cursor, task: int, sign: int) -> None:
    """`flip` at the open station."""
    flip(tasks, cursor, task, sign)
    if tasks.simple:
        return
    if sign > 0:
        add(cursor.limits, cursor.held, cursor.load, task, OPEN)
    else:
        remove(cursor.limits, cursor.held, cursor.load, task)
    count_mate(cursor.types, task, sign)


@inline
def can_take(cursor: Cursor, task: int) -> bool:
    return admits(cursor.limits, cursor.held, cursor.load, task, OPEN)


@inline
def move_to(tasks: Tasks, guide: Guide, cursor: Cursor, placed: Bits) -> None:
    for word in range(len(placed)):
        changed = placed[word] ^ cursor.placed[word]
        while changed:
            task = 64 * word + lowest(changed)
            changed &= changed - ONE
            sign = 2 * has(placed, task) - 1
            flip(tasks, cursor, task, sign)
            cursor.due_time[tasks.latest[task]] -= sign * tasks.time[task]
            cursor.due_count[tasks.latest[task]] -= sign
            cursor.bonus_left[0] -= sign * guide.bonus[task]
            for lane in range(LANES):
                cursor.weight_left[lane] -= sign * guide.weights[task, lane]


@inline
def room_to_dominate(
    tasks: Tasks, cursor: Cursor, allowed: Bits, task: int, back: int, room: int
) -> int:
    """An idle time that lets an available task of higher priority replace this (Jackson 1956).

    If it is more than the `room` at hand, the other station rules have not been asked.
    """
    mask = bit(task) - ONE
    covers, ready = rivals_of(cursor.types, tasks, cursor, task, back)
    for word in range(task >> 6, -1, -1):
        rivals = covers[word] & ready[word] & ~cursor.placed[word]
        rivals &= allowed[word] & mask
        mask |= ~mask
        while rivals:
            rival = 64 * word + highest(rivals)
            longer = tasks.time[rival] - tasks.time[task]
            if tasks.simple or longer > room:
                return longer
            if admits_instead(cursor.limits, cursor.held, cursor.load, rival, task, OPEN):
                return longer
            rivals ^= bit(rival)
    return tasks.cycle * tasks.operators + 1
