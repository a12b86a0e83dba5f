"""Enumerating the undominated loads of one station."""

from typing import Any

import numpy as np

from linebalance.core.arrays import MINUS, PLUS, Bits
from linebalance.core.runtime.jit import inline
from linebalance.search.balancing.candidate_kernels import can_add
from linebalance.search.balancing.child_kernels import keep
from linebalance.search.balancing.cursor_kernels import can_take, load, room_to_dominate
from linebalance.search.balancing.line_types import is_ready, reserved
from linebalance.search.balancing.state import Cursor, Guide, Loads, Tasks
from linebalance.search.shared.layer_kernels import Layer

# A layer may run this many times over its budget in the hope of staying exhaustive.
_PATIENCE = 4


@inline
def enumerate_loads(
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
    """Go through a state's loads depth first: `partials[d]` is a load of d tasks."""
    depth = tally["depth"]
    while depth >= 0 and tally["steps"] < pause:
        partial = loads.partials[depth]
        target = -np.inf
        if tally["dropped"] and tally["children"] == len(children.heap):
            target = tally["base"] - children.nodes[children.heap[0]]["rank"]
        patient = tally["steps"] < _PATIENCE * tally["budget"]
        patient &= not tally["dropped"] or tally["children"] == 0
        if tally["steps"] > tally["node_limit"] and not patient:
            tally["dropped"] = True
        elif _choose(tasks, cursor, loads, allowed, depth, target - partial["gain"], tally):
            load(tasks, cursor, partial["task"], PLUS)
            depth += 1
            continue
        elif partial["room"] <= partial["most_idle"] and partial["gain"] > target:
            keep(tasks, guide, cursor, loads, allowed, parents, node, children, tally, depth)
        depth -= 1
        if depth >= 0:
            load(tasks, cursor, loads.partials[depth]["task"], MINUS)
    tally["depth"] = depth


@inline
def _choose(
    tasks: Tasks, cursor: Cursor, loads: Loads, allowed: Bits, depth: int, lack: float, tally: Any
) -> bool:
    """Find a partial load's next task, and set up the one above it.

    Each task that is passed over tightens its `most_idle`: a load that left room for it
    would not be maximal, and one without a task that is due is no load at all.
    """
    partial, above = loads.partials[depth], loads.partials[depth + 1]
    position, room, most_idle = partial["next"], partial["room"], partial["most_idle"]
    steps, chosen, usable = 1, -1, room - reserved(cursor.types, cursor, room)
    while chosen < 0 and most_idle >= 0 and loads.candidates[position]["least"] <= usable:
        entry = loads.candidates[position]
        task, time = entry["task"], entry["time"]
        steps += 1
        if time <= usable and is_ready(cursor.types, cursor, entry):
            if not _promising(loads, position, room - most_idle, usable, lack):
                most_idle = -1
            elif tasks.simple or can_take(cursor, task):
                low, high = room - time - most_idle, usable - time
                if _promising(loads, position + 1, low, high, lack - entry["gain"]):
                    chosen, partial["back"] = task, entry["back"]
                    above["next"], above["room"] = position + 1, room - time
                    above["most_idle"], above["gain"] = most_idle, partial["gain"] + entry["gain"]
                    if tasks.simple and entry["root"]:
                        # Its rivals are all behind us, so they stay out of this load.
                        needed = room_to_dominate(
                            tasks, cursor, allowed, task, partial["back"], room
                        )
                        above["most_idle"] = min(most_idle, needed - 1)
                        chosen = task if needed else -1
                most_idle = min(most_idle, tasks.enough[task] - 1)
        if position <= tally["last_due"] and tasks.latest[task] <= tally["station"]:
            most_idle = -1
        position = entry["skip"]
    if chosen < 0 and position <= tally["last_due"]:
        most_idle = -1
    partial["task"], partial["next"], partial["most_idle"] = chosen, position, most_idle
    tally["steps"] += steps
    return chosen >= 0


@inline
def _promising(loads: Loads, position: int, low: int, high: int, lack: float) -> bool:
    """Whether a load could still add a time from `low` to `high`, and make up its lack of gain."""
    for_rank = min(lack * loads.candidates[position]["cost"], high + 1.0) if lack > 0 else 0.0
    return can_add(loads, position, max(low, int(for_rank)), high)
