"""From a finished load to a state of the next layer."""

from typing import Any

import numpy as np

from linebalance.core.arrays import MINUS, PLUS
from linebalance.core.runtime.jit import inline
from linebalance.search.summed.bound_kernels import (
    count_at_home,
    from_the_other_end,
    idle_in,
    moves_to_go,
    overload,
    square,
    squares_to_go,
)
from linebalance.search.summed.state import (
    MOVES,
    OVERLOAD,
    SQUARES,
    Homes,
    Layer,
    Prices,
    Scratch,
    Tasks,
)

_MIX = np.uint64(0x9E3779B97F4A7C15)


@inline
def keep(
    tasks: Tasks, prices: Prices, homes: Homes, scratch: Scratch, parent: Any, children: Layer
) -> None:
    """Bound the state that the load leads to, and store it unless it is known at no more cost."""
    tally = scratch.tally[0]
    depth, after = tally["depth"], len(tasks.allowed) - tally["station"] - 1
    frame = scratch.frames[depth]
    for measure in range(prices.first_model):
        if scratch.rest[measure] - scratch.used[measure] > _room(tasks.limits[measure], after):
            return
    child, rest = children.nodes[tally["children"]], tally["rest"] - frame["load"]
    cost, bound = parent["cost"], parent["cost"]
    if tasks.kind == SQUARES:
        cost += square(prices, frame["load"])
        bound = cost + squares_to_go(tasks, prices, scratch, rest, after)
    elif tasks.kind == OVERLOAD:
        own, total = overload(tasks, prices, scratch, after)
        cost, bound = cost + own, cost + total
    bound = max(bound, cost + from_the_other_end(tasks, prices, rest, after))
    if bound > tally["ceiling"]:
        return
    child["moves"], child["home"], doubt = 0, 0, 0.0
    if homes.counted:
        moves = parent["moves"] + frame["moved"]
        leaving, arriving, child["home"] = _moves_after(tasks, homes, scratch, after, rest)
        child["moves"], least = moves, max(leaving, arriving)
        if tasks.kind == MOVES:
            cost, bound = moves, moves + least
            doubt = homes.caution * (moves + min(leaving, arriving))
        if moves + least > homes.most_moves or bound > tally["ceiling"]:
            return
    key, gain = parent["key"], parent["gain"]
    for below in range(depth):
        task = scratch.frames[below]["task"]
        key, gain = key ^ tasks.keys[task], gain + tasks.gains[task]
    child["rank"] = bound + doubt - gain
    if child["rank"] >= tally["worst"]:
        tally["floor"] = min(tally["floor"], bound)
        return
    child["key"], child["gain"], child["cost"], child["bound"] = key, gain, cost, bound
    child["work"], child["parent"] = parent["work"] + frame["load"], tally["node"]
    for word in range(len(scratch.placed)):
        children.placed[tally["children"], word] = scratch.placed[word]
    tally["steps"] += 4
    known = index(tasks, scratch, children, tally["children"])
    if known < 0:
        tally["children"] += 1
        tally["indexed"] += 1
    elif cost < children.nodes[known]["cost"]:
        children.nodes[known] = child


@inline
def index(tasks: Tasks, scratch: Scratch, children: Layer, number: int) -> int:
    """Enter a child in the hash table and return -1, or return the same state's earlier entry."""
    node, mask = children.nodes[number], len(scratch.slots) - 1
    # Where moves only have a limit, a state with fewer may cost more, so both are kept.
    apart = tasks.kind != MOVES
    mark = np.uint64(node["home"] + (node["moves"] << 16) * apart)
    slot = np.int64(((node["key"] + mark) * _MIX) >> np.uint64(32)) & mask
    while scratch.slots[slot]:
        known = scratch.slots[slot] - 1
        other = children.nodes[known]
        same = other["key"] == node["key"] and other["home"] == node["home"]
        if same and (not apart or other["moves"] == node["moves"]):
            for word in range(len(scratch.placed)):
                same &= children.placed[known, word] == children.placed[number, word]
            if same:
                return int(known)
        slot = (slot + 1) & mask
    scratch.slots[slot] = number + 1
    return -1


@inline
def _room(limit: int, stations: int) -> int:
    return 2**62 if stations > 2**62 // limit else stations * limit


@inline
def _moves_after(
    tasks: Tasks, homes: Homes, scratch: Scratch, after: int, rest: int
) -> tuple[int, int, int]:
    """Two bounds on the moves of the unplaced tasks, and the last home closed to them."""
    tally = scratch.tally[0]
    home, lost = tally["home"], 0
    for below in range(tally["depth"]):
        count_at_home(tasks, homes, scratch, scratch.frames[below]["task"], MINUS)
    for earlier in range(home + 1):
        lost += scratch.members[earlier]
    leaving, arriving = moves_to_go(
        tasks.full, homes, scratch, home, after, idle_in(tasks, after, rest)
    )
    while not homes.numbered and home + 1 < len(scratch.members) and not scratch.members[home + 1]:
        home += 1
    for below in range(tally["depth"]):
        count_at_home(tasks, homes, scratch, scratch.frames[below]["task"], PLUS)
    tally["steps"] += len(scratch.members)
    return lost + leaving, arriving, home
