"""From one layer of states to the next, by every undominated load of one station."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from linebalance.core.balancing.weights import STATION
from linebalance.core.bits import ONE, Bits, bit, count_bits, has, lowest
from linebalance.core.jit import inline, kernel
from linebalance.search.balancing.candidate_kernels import can_add, list_candidates, look_ahead
from linebalance.search.balancing.cursor_kernels import fits, load, move_to, room_to_dominate
from linebalance.search.balancing.layer_kernels import holds, insert
from linebalance.search.balancing.state import LANES, Cursor, Guide, Ints, Layer, Loads, Tasks

COMPLETE = -np.inf

_SLICE = 1_000_000
_DEADLINES_CHECKED = 32
_STEPS_TO_LIST = 4
_STEPS_TO_RANK = 8
_PATIENCE = 4
_HOPED_FREEDOM = 2


@kernel
def expand(
    tasks: Tasks,
    guide: Guide,
    cursor: Cursor,
    loads: Loads,
    parents: Layer,
    order: Ints,
    children: Layer,
    tallies: NDArray[np.void],
) -> bool:
    """Do a slice of the work on the parents in `order`. True when the layer is finished."""
    tally = tallies[0]
    allowed = tasks.allowed[min(tally["station"], len(tasks.allowed) - 1)]
    pause = tally["steps"] + _SLICE
    while tally["steps"] < pause:
        if tally["depth"] >= 0:
            node = order[tally["node"] - 1]
            _enumerate(tasks, guide, cursor, loads, allowed, parents, node, children, tally, pause)
        elif tally["node"] == len(order):
            return True
        else:
            _begin(tasks, guide, cursor, loads, allowed, parents, order[tally["node"]], tally)
            tally["node"] += 1
            share = max(0, tally["budget"] - tally["steps"]) // (len(order) - tally["node"] + 1)
            tally["node_limit"] = tally["steps"] + max(2 * share, tally["budget"] // len(order))
    return False


@inline
def _begin(
    tasks: Tasks,
    guide: Guide,
    cursor: Cursor,
    loads: Loads,
    allowed: Bits,
    parents: Layer,
    node: int,
    tally: Any,
) -> None:
    """Set up the enumeration of a state's loads, unless the state is hopeless or dominated."""
    placed, station, idle = parents.placed[node], tally["station"], parents.nodes[node]["idle"]
    move_to(tasks, guide, cursor, placed)
    tally["steps"] += _STEPS_TO_RANK
    most_idle, spare = min(tasks.cycle, tally["most_idle"] - idle), 0
    for later in range(station, min(tasks.stations, station + _DEADLINES_CHECKED)):
        spare += tasks.cycle - cursor.due_time[later]
        if spare < 0:
            return
    if most_idle < 0 or _outdone(tasks, cursor, parents, parents.nodes[node]["key"]):
        return

    heaviest = 0
    for lane in range(LANES):
        if cursor.weight_left[lane] > cursor.weight_left[heaviest]:
            heaviest = lane
    worth = guide.trust * tasks.cycle / STATION
    count, due = list_candidates(tasks, cursor, loads, placed, allowed), 0
    tally["candidates"], tally["last_due"] = count, -1
    tally["steps"] += count * (_STEPS_TO_LIST + loads.sums.shape[1] // 16)
    for position in range(count):
        entry = loads.candidates[position]
        task = entry["task"]
        entry["gain"] = (1 - guide.trust) * entry["time"] + guide.bonus[task]
        entry["gain"] += worth * guide.weights[task, heaviest]
        if tasks.latest[task] <= station:
            due, tally["last_due"] = due + 1, position
    if due < cursor.due_count[station]:
        return
    look_ahead(loads, count)
    hoped = _available(cursor) + _HOPED_FREEDOM
    weight = cursor.weight_left[heaviest]
    tally["base"] = _rank(tasks, guide, station, idle, weight, cursor.bonus_left[0], hoped)
    first = loads.frames[0]
    first["next"], first["room"], first["most_idle"], first["gain"] = 0, tasks.cycle, most_idle, 0
    tally["depth"] = 0


@inline
def _outdone(tasks: Tasks, cursor: Cursor, layer: Layer, key: np.uint64) -> bool:
    """Whether the layer holds the same state with one more task placed."""
    for word in range(len(cursor.placed)):
        free = cursor.ready[word] & ~cursor.placed[word]
        while free:
            task = 64 * word + lowest(free)
            free &= free - ONE
            cursor.placed[word] ^= bit(task)
            found = holds(layer, key ^ tasks.keys[task], cursor.placed)
            cursor.placed[word] ^= bit(task)
            if found:
                return True
    return False


@inline
def _available(cursor: Cursor) -> int:
    count = 0
    for word in range(len(cursor.placed)):
        count += count_bits(cursor.ready[word] & ~cursor.placed[word])
    return count


@inline
def _rank(
    tasks: Tasks, guide: Guide, filled: int, idle: int, weight: int, bonus: float, available: int
) -> float:
    """An estimate, up to a constant, of the time that the line has yet to find."""
    by_time, by_weight = idle - filled * tasks.cycle, weight * (tasks.cycle / STATION)
    return (1 - guide.trust) * by_time + guide.trust * by_weight + bonus - guide.freedom * available


@inline
def _promising(loads: Loads, position: int, room: int, most_idle: int, lack: float) -> bool:
    """Whether a load could still fill the station well enough, and make up its lack of gain."""
    for_rank = min(lack * loads.candidates[position]["cost"], room + 1.0) if lack > 0 else 0.0
    return can_add(loads, position, max(room - most_idle, int(for_rank)), room)


@inline
def _enumerate(
    tasks: Tasks,
    guide: Guide,
    cursor: Cursor,
    loads: Loads,
    allowed: Bits,
    parents: Layer,
    node: int,
    children: Layer,
    tally: Any,
    pause: int,
) -> None:
    """Go through a state's loads depth first: frame d is a partial load of d tasks."""
    depth = tally["depth"]
    while depth >= 0 and tally["steps"] < pause:
        frame = loads.frames[depth]
        target = -np.inf
        if tally["dropped"] and tally["children"] == len(children.heap):
            target = tally["base"] - children.nodes[children.heap[0]]["rank"]
        patient = tally["steps"] < _PATIENCE * tally["budget"]
        patient &= not tally["dropped"] or tally["children"] == 0
        if tally["steps"] > tally["node_limit"] and not patient:
            tally["dropped"] = True
        elif _choose(tasks, cursor, loads, allowed, depth, target - frame["gain"], tally):
            load(tasks, cursor, frame["task"], np.int64(1))
            depth += 1
            continue
        elif frame["room"] <= frame["most_idle"] and frame["gain"] > target:
            _keep(tasks, guide, cursor, loads, allowed, parents, node, children, tally, depth)
        depth -= 1
        if depth >= 0:
            load(tasks, cursor, loads.frames[depth]["task"], np.int64(-1))
    tally["depth"] = depth


@inline
def _choose(
    tasks: Tasks, cursor: Cursor, loads: Loads, allowed: Bits, depth: int, lack: float, tally: Any
) -> bool:
    """Find the frame's next task, and set up the frame above it.

    Each task that is passed over tightens the frame's `most_idle`: a load that left room for it
    would not be maximal, and one without a task that is due is no load at all.
    """
    frame, above = loads.frames[depth], loads.frames[depth + 1]
    position, room, most_idle = frame["next"], frame["room"], frame["most_idle"]
    steps, chosen = 1, -1
    while chosen < 0 and most_idle >= 0 and loads.candidates[position]["least"] <= room:
        entry = loads.candidates[position]
        task, time = entry["task"], entry["time"]
        steps += 1
        if time <= room and cursor.waiting[task] == 0:
            if not _promising(loads, position, room, most_idle, lack):
                most_idle = -1
            elif tasks.simple or fits(tasks, cursor, task, np.int64(-1)):
                if _promising(loads, position + 1, room - time, most_idle, lack - entry["gain"]):
                    chosen = task
                    above["next"], above["room"] = position + 1, room - time
                    above["most_idle"], above["gain"] = most_idle, frame["gain"] + entry["gain"]
                    if tasks.simple and entry["root"]:
                        # Its rivals are all behind us, so they stay out of this load.
                        needed = room_to_dominate(tasks, cursor, allowed, task)
                        above["most_idle"] = min(most_idle, needed - 1)
                        chosen = task if needed else -1
                if tasks.loose[task]:
                    most_idle = min(most_idle, time - 1)
        if position <= tally["last_due"] and tasks.latest[task] <= tally["station"]:
            most_idle = -1
        position = entry["skip"]
    if chosen < 0 and position <= tally["last_due"]:
        most_idle = -1
    frame["task"], frame["next"], frame["most_idle"] = chosen, position, most_idle
    tally["steps"] += steps
    return chosen >= 0


@inline
def _dominated(
    tasks: Tasks, cursor: Cursor, loads: Loads, allowed: Bits, depth: int, tally: Any
) -> bool:
    """Whether the load could take one more task, or trade one for a better."""
    room = loads.frames[depth]["room"]
    for level in range(depth):
        if room_to_dominate(tasks, cursor, allowed, loads.frames[level]["task"]) <= room:
            return True
    if not tasks.simple:
        for position in range(tally["candidates"]):
            task = loads.candidates[position]["task"]
            free = cursor.waiting[task] == 0 and not has(cursor.placed, task)
            if free and tasks.time[task] <= room and fits(tasks, cursor, task, np.int64(-1)):
                return True
    return False


@inline
def _keep(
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
    tally["steps"] += _STEPS_TO_RANK
    if _dominated(tasks, cursor, loads, allowed, depth, tally):
        return
    key, bonus, left = parents.nodes[node]["key"], cursor.bonus_left[0], loads.weight_left
    for lane in range(LANES):
        left[lane] = cursor.weight_left[lane]
    for level in range(depth):
        task = loads.frames[level]["task"]
        key, bonus = key ^ tasks.keys[task], bonus - guide.bonus[task]
        for lane in range(LANES):
            left[lane] -= guide.weights[task, lane]
    weight, filled = left[0], tally["station"] + 1
    for lane in range(LANES):
        weight = max(weight, left[lane])
    if weight > (tasks.stations - filled) * STATION:
        return

    idle, available = parents.nodes[node]["idle"] + loads.frames[depth]["room"], _available(cursor)
    rank = _rank(tasks, guide, filled, idle, weight, bonus, available) if available else COMPLETE
    count, full = tally["children"], tally["children"] == len(children.heap)
    worst = full and rank >= children.nodes[children.heap[0]]["rank"]
    if (worst and tally["dropped"]) or holds(children, key, cursor.placed):
        return
    tally["dropped"] |= full
    if not worst:
        child = children.nodes[insert(children, count, key, cursor.placed, rank)]
        child["idle"], child["parent"] = idle, node
        tally["children"] = count + (not full)
