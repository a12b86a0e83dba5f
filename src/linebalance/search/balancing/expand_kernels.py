"""From one layer of states to the next."""

from typing import Any

import numpy as np

from linebalance.core.arrays import Ints, Records
from linebalance.core.balancing.weights import STATION
from linebalance.core.bits import ONE, bit, lowest
from linebalance.core.runtime.jit import inline, kernel
from linebalance.search.balancing.candidate_kernels import list_candidates, look_ahead
from linebalance.search.balancing.child_kernels import STEPS_TO_RANK, count_available, rank_of
from linebalance.search.balancing.cursor_kernels import move_to
from linebalance.search.balancing.line_types import begin_station, is_u, most_idle_here, ready_word
from linebalance.search.balancing.load_kernels import enumerate_loads
from linebalance.search.balancing.state import LANES, MOST_IDLE, Cursor, Guide, Loads, Tasks
from linebalance.search.shared.layer_kernels import Layer, holds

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
    jobs = len(order) * tasks.operators
    pause = tally["steps"] + _SLICE
    while tally["steps"] < pause:
        if tally["depth"] >= 0:
            node = order[(tally["node"] - 1) // tasks.operators]
            allowed = tasks.allowed[min(tally["station"], len(tasks.allowed) - 1)]
            enumerate_loads(
                tasks, guide, cursor, loads, allowed, parents, node, children, tally, pause
            )
        elif tally["node"] == jobs:
            return True
        else:
            node = order[tally["node"] // tasks.operators]
            tally["operators"] = tally["node"] % tasks.operators + 1
            if begin_station(cursor.types, tasks, cursor, parents.nodes[node]["key"], tally):
                _begin(tasks, guide, cursor, loads, parents, node, tally)
            tally["node"] += 1
            share = max(0, tally["budget"] - tally["steps"]) // (jobs - tally["node"] + 1)
            tally["node_limit"] = tally["steps"] + max(2 * share, tally["budget"] // jobs)
    return False


@inline
def _begin(
    tasks: Tasks, guide: Guide, cursor: Cursor, loads: Loads, parents: Layer, node: int, tally: Any
) -> None:
    """Set up the enumeration of a state's loads, unless the state is hopeless or dominated."""
    placed, station, idle = parents.placed[node], tally["station"], parents.nodes[node]["idle"]
    move_to(tasks, guide, cursor, placed)
    tally["steps"] += STEPS_TO_RANK
    most_idle, spare = min(most_idle_here(cursor.types, tasks, tally), tally["most_idle"] - idle), 0
    for later in range(station, min(tasks.stations, station + _DEADLINES_CHECKED)):
        spare = min(spare + tasks.cycle * tasks.operators - cursor.due_time[later], MOST_IDLE)
        if spare < 0:
            return
    if most_idle < 0 or _outdone(tasks, cursor, parents, parents.nodes[node]["key"]):
        return

    heaviest = 0
    for lane in range(LANES):
        if cursor.weight_left[lane] > cursor.weight_left[heaviest]:
            heaviest = lane
    worth = guide.trust * tasks.cycle / STATION
    allowed = tasks.allowed[min(station, len(tasks.allowed) - 1)]
    room, count, due = tally["operators"] * tasks.cycle, 0, 0
    if room:
        count = list_candidates(tasks, cursor, loads, placed, allowed, room)
    tally["candidates"], tally["last_due"] = count, -1
    tally["steps"] += count * (_STEPS_TO_LIST + loads.sums.shape[1] // 16)
    for position in range(count):
        entry = loads.candidates[position]
        task = entry["task"]
        entry["gain"] = (1 - guide.trust) * entry["time"] + guide.bonus[task]
        entry["gain"] += worth * guide.weights[task, heaviest]
        if tasks.latest[task] <= station:
            due, tally["last_due"] = due + 1, position
    if room and due < cursor.due_count[station]:
        return
    if is_u(cursor.types):  # a task that the front passes over may yet go to the back
        tally["last_due"] = -1
    look_ahead(loads, count)
    hoped = count_available(cursor) + _HOPED_FREEDOM
    weight = cursor.weight_left[heaviest]
    filled = tally["layer"] + tally["pending"] + 1 - tally["operators"]
    tally["base"] = rank_of(tasks, guide, filled, idle, weight, cursor.bonus_left[0], hoped)
    tally["base"] += tally["pending"] * tasks.cycle
    first = loads.partials[0]
    first["next"], first["room"], first["most_idle"], first["gain"] = 0, room, most_idle, 0
    tally["depth"] = 0


@inline
def _outdone(tasks: Tasks, cursor: Cursor, layer: Layer, key: np.uint64) -> bool:
    """Whether the layer holds the same state with one more task placed."""
    for word in range(len(cursor.placed)):
        free = ready_word(cursor.types, cursor, word)
        while free:
            task = 64 * word + lowest(free)
            free &= free - ONE
            cursor.placed[word] ^= bit(task)
            found = holds(layer, key ^ tasks.keys[task], cursor.placed)
            cursor.placed[word] ^= bit(task)
            if found:
                return True
    return False
