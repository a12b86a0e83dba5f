"""What U-lines, shared stations and margins add to the search.

Every kernel here does nothing for a plain line, whose `Types` is None: Numba then compiles it away.
The arguments for the rules are in docs/appendix/search-rules.md.

A layer holds the states after so many operators. A station with q of them enters the next layer,
and is carried through q - 1 more. The top half of a state's key holds that count, and, where they
matter, its station's number and its shared stations.
"""

from math import sqrt
from typing import Any

import numpy as np

from linebalance.core.arrays import MINUS, Bits
from linebalance.core.balancing.admission import fits
from linebalance.core.bits import bit
from linebalance.core.runtime.jit import inline
from linebalance.search.balancing.state import Cursor, Loads, Tasks, Types

MARK_SHIFT = np.uint64(32)
MOST_SHARED = 2**14 - 2

_PENDING_BITS, _STATION_BITS = 4, 14


@inline
def begin_station(
    types: Types | None, tasks: Tasks, cursor: Cursor, key: np.uint64, tally: Any
) -> bool:
    """Set the tally up for a state's next station. False if it cannot have those operators."""
    if types is None:
        return True
    if tasks.operators == 1:
        return True
    mark: Any = np.int64(key >> MARK_SHIFT)
    extra = tally["operators"] - 1
    pending, rest = mark % (1 << _PENDING_BITS), mark >> _PENDING_BITS
    station, shared = rest % (1 << _STATION_BITS), rest >> _STATION_BITS
    tally["station"], cursor.load[-1] = station, extra
    if pending:
        tally["operators"], tally["pending"] = 0, pending - 1
        tally["mark"] = np.uint64(mark ^ (mark - 1)) << MARK_SHIFT
        return extra == 0
    shared += extra > 0 and types.most_shared >= 0
    after = (shared << _STATION_BITS | min(station + 1, types.last_zone)) << _PENDING_BITS | extra
    tally["pending"], tally["mark"] = extra, np.uint64(mark ^ after) << MARK_SHIFT
    return tally["layer"] + extra < tasks.stations and shared <= max(0, types.most_shared)


@inline
def most_idle_here(types: Types | None, tasks: Tasks, tally: Any) -> int:
    if types is None:
        return tasks.cycle
    room = tally["operators"] * tasks.cycle
    return min(room, types.needless - 1) if tally["operators"] > 1 else room


@inline
def reserved(types: Types | None, cursor: Cursor, room: int) -> int:
    """How much of its `room` the open station keeps for its margin, whatever joins it."""
    if types is None:
        return 0
    rise, fall, steepest = types.bulge
    if rise == 0:
        return 0
    least = cursor.load[len(cursor.limits.widest)]  # its variance
    most = least + steepest * room
    bulge = float(min(rise * sqrt(least) - fall * least, rise * sqrt(most) - fall * most))
    return max(0, int(bulge) if bulge < room else room)


@inline
def flip_back(types: Types | None, tasks: Tasks, task: int, sign: int) -> None:
    """On a U-line, a task is also ready once all its successors are placed."""
    if types is None:
        return
    if types.u_shaped:
        for arc in range(tasks.first_predecessor[task], tasks.first_predecessor[task + 1]):
            before = tasks.predecessors[arc]
            waiting = types.waiting[before]
            types.waiting[before] = waiting - sign
            types.ready[before >> 6] ^= bit(before) * np.uint64((waiting == 0) | (waiting == sign))


@inline
def ready_word(types: Types | None, cursor: Cursor, word: int) -> np.uint64:
    """The unplaced tasks that either leg could take."""
    if types is None:
        return cursor.ready[word] & ~cursor.placed[word]
    return (cursor.ready[word] | types.ready[word]) & ~cursor.placed[word]


@inline
def is_ready(types: Types | None, cursor: Cursor, entry: Any) -> bool:
    """Whether a candidate's leg could take it. The back takes only what the front could not."""
    front = cursor.waiting[entry["task"]] == 0
    if types is None:
        return front
    return not front and types.waiting[entry["task"]] == 0 if entry["back"] else front


@inline
def rivals_of(
    types: Types | None, tasks: Tasks, cursor: Cursor, task: int, back: int
) -> tuple[Bits, Bits]:
    """The tasks that cover this one on its leg, and those that are ready there."""
    if types is None:
        return tasks.covers[task], cursor.ready
    if back:
        return types.covers[task], types.ready
    return tasks.covers[task], cursor.ready


@inline
def is_u(types: Types | None) -> bool:
    if types is None:
        return False
    return types.u_shaped


@inline
def is_single(types: Types | None, task: int) -> bool:
    """Whether a task can join a load without others."""
    if types is None:
        return True
    return types.mates[task] < 0


@inline
def count_mate(types: Types | None, task: int, sign: int) -> None:
    """Count a task in its together group at the open station (`sign` 1), or no longer (-1)."""
    if types is None:
        return
    if types.mates[task] >= 0:
        types.missing[types.mates[task]] -= sign


@inline
def is_finished(
    types: Types | None, tasks: Tasks, cursor: Cursor, loads: Loads, depth: int, tally: Any
) -> bool:
    """Whether a load has its groups whole and all that is due, and needs each of its operators."""
    if types is None:
        return True
    if tally["operators"] == 0:
        return True
    due = 0
    for level in range(depth):
        task = loads.partials[level]["task"]
        due += tasks.latest[task] <= tally["station"]
        if types.mates[task] >= 0 and types.missing[types.mates[task]]:
            return False
    if due < cursor.due_count[tally["station"]] or not (depth or types.last_zone):
        return False
    if tally["operators"] == 1 or tasks.simple:
        return True
    capacity: Any = cursor.limits.capacity
    cursor.load[-1] -= 1
    fewer = fits(capacity, cursor.load, MINUS, MINUS)
    cursor.load[-1] += 1
    return not fewer
