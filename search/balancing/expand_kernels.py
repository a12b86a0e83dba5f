"""From one layer of states to the next."""

from typing import Any

import numpy as np

from linebalance.core.arrays import Bits, Ints, Records
from linebalance.core.balancing.weights import STATION
from linebalance.core.bits import ONE, bit, lowest
from linebalance.core.runtime.jit import inline, kernel
from linebalance.search.balancing.candidate_kernels import list_candidates, look_ahead
from linebalance.search.balancing.child_kernels import STEPS_TO_RANK, count_available, rank_of
from linebalance.search.balancing.cursor_kernels import move_to
from linebalance.search.balancing.layer_kernels import holds
from linebalance.search.balancing.load_kernels import enumerate_loads
from linebalance.search.balancing.state import LANES, Cursor, Guide, Layer, Loads, Tasks

_SLICE = 1_000_000
_DEADLINES_CHECKED = 32
_STEPS_TO_LIST = 4
# A load is taken to free at most this many more tasks than it uses, when ranks are estimated.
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
    tallies: Records,
) -> bool:
    """Do a slice of the work on the parents in `order`. True when the layer is finished."""
    tally = tallies[0]
    allowed = tasks.allowed[min(tally["station"], len(tasks.allowed) - 1)]
    pause = tally["steps"] + _SLICE
    while tally["steps"] < pause:
        if tally["depth"] >= 0:
            node = order[tally["node"] - 1]
            enumerate_loads(
                tasks, guide, cursor, loads, allowed, parents, node, children, tally, pause
            )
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
    tally["steps"] += STEPS_TO_RANK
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
    hoped = count_available(cursor) + _HOPED_FREEDOM
    weight = cursor.weight_left[heaviest]
    tally["base"] = rank_of(tasks, guide, station, idle, weight, cursor.bonus_left[0], hoped)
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
