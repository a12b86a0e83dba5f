"""Enumerating the loads of one station, for each state of a layer."""

from typing import Any

import numpy as np

from linebalance.core.arrays import MINUS, PLUS, Bits
from linebalance.core.bits import ALL, ONE, bit, has, highest, lowest, shifted_union
from linebalance.core.runtime.jit import inline, kernel
from linebalance.search.summed.bound_kernels import (
    count_at_home,
    idle_in,
    moves_to_go,
    narrow,
    overload,
    staying,
)
from linebalance.search.summed.child_kernels import index, keep
from linebalance.search.summed.state import MOVES, OVERLOAD, Homes, Layer, Prices, Scratch, Tasks

# A parent may take this many times its even share of the layer's remaining steps.
_PATIENCE = 4
_LEAST_CHILDREN = 10


@kernel
def expand(
    tasks: Tasks,
    prices: Prices,
    homes: Homes,
    scratch: Scratch,
    parents: Layer,
    children: Layer,
    pause: int,
) -> bool:
    """Go on with a layer until `children` is full or the step `pause`. True if it is finished."""
    tally, count = scratch.tally[0], len(parents.nodes)
    while tally["indexed"] < tally["children"]:
        index(tasks, scratch, children, tally["indexed"])
        tally["indexed"] += 1
    while tally["steps"] < pause and tally["children"] < len(children.nodes):
        if tally["depth"] < 0 and not tally["untried"]:
            if tally["node"] + 1 == count:
                return True
            tally["node"] += 1
            share = (tally["budget"] - tally["steps"]) // (count - tally["node"] + _PATIENCE - 1)
            least = len(tasks.work) + _LEAST_CHILDREN * len(scratch.members)
            tally["node_limit"] = tally["steps"] + _PATIENCE * max(share, least)
            if parents.nodes[tally["node"]]["bound"] > tally["ceiling"]:
                continue
            _open(tasks, homes, scratch, parents)
        parent = parents.nodes[tally["node"]]
        narrow(tasks, prices, tally, parent["cost"])
        if tally["depth"] >= 0 or _begin(tasks, homes, scratch, parent):
            _enumerate(tasks, prices, homes, scratch, parent, children, pause)
    return False


@inline
def _open(tasks: Tasks, homes: Homes, scratch: Scratch, parents: Layer) -> None:
    """Take stock of a parent's unplaced tasks, and find those that could go to this station."""
    tally = scratch.tally[0]
    station, words = tally["station"], len(scratch.placed)
    parent, placed = parents.nodes[tally["node"]], parents.placed[tally["node"]]
    scratch.rest[:], scratch.used[:], scratch.members[:], scratch.work[:] = 0, 0, 0, 0
    for word in range(words):
        scratch.placed[word], scratch.candidates[word], scratch.load[word] = placed[word], 0, 0
    rest = reach = last_home = 0
    possible = True
    for task in range(len(tasks.work)):
        if has(placed, task):
            continue
        rest += tasks.work[task]
        for measure in range(len(tasks.limits)):
            scratch.rest[measure] += tasks.amounts[task, measure]
        if homes.counted:
            count_at_home(tasks, homes, scratch, task, PLUS)
        if has(tasks.allowed[station], task) and _within_reach(tasks, scratch, task):
            scratch.candidates[task >> 6] |= bit(task)
            reach, last_home = reach + tasks.work[task], max(last_home, homes.last[task])
        elif has(tasks.due[station], task):
            possible = False
    tally["rest"], tally["reach"] = rest, reach
    tally["steps"] += len(tasks.work) // 2
    tally["last_home"] = max(parent["home"], last_home)
    tally["untried"] = possible * (1 if homes.numbered else tally["last_home"] - parent["home"] + 1)
    if possible and scratch.sums.shape[1]:
        _add_up(tasks, scratch)


@inline
def _within_reach(tasks: Tasks, scratch: Scratch, task: int) -> bool:
    """Whether a task fits one station together with its unplaced ancestors."""
    work = tasks.work[task]
    for word in range((task >> 6) + 1):
        waiting = tasks.ancestors[task, word] & ~scratch.placed[word]
        if waiting & ~scratch.candidates[word]:
            return False
        while waiting:
            work += tasks.work[64 * word + lowest(waiting)]
            waiting &= waiting - ONE
    return bool(work <= tasks.full)


@inline
def _add_up(tasks: Tasks, scratch: Scratch) -> None:
    row, sums = 0, scratch.sums
    for word in range(len(scratch.placed) - 1, -1, -1):
        waiting = scratch.candidates[word]
        while waiting:
            task = 64 * word + highest(waiting)
            waiting ^= bit(task)
            shifted_union(sums[row + 1], sums[row], sums[row], tasks.work[task])
            row += 1
            scratch.row[task] = row
    scratch.tally[0]["steps"] += row * sums.shape[1] // 32


@inline
def _begin(tasks: Tasks, homes: Homes, scratch: Scratch, parent: Any) -> bool:
    """Start on the loads for the next home that the station could be matched to; last, for none."""
    tally, frame = scratch.tally[0], scratch.frames[0]
    if not tally["untried"]:
        return False
    tally["untried"] -= 1
    home = tally["last_home"] + 1 - tally["untried"] if tally["untried"] else parent["home"]
    home = tally["home"] = tally["station"] + 1 if homes.numbered else home
    own = 0
    for word in range(len(scratch.placed)):
        waiting = scratch.open[0, word] = scratch.candidates[word]
        while waiting and homes.counted and home > parent["home"]:
            own += staying(homes, 64 * word + lowest(waiting), home, home)
            waiting &= waiting - ONE
    frame["task"], frame["load"], frame["reach"], frame["least"] = -1, 0, tally["reach"], 0
    frame["moved"], frame["pulled"], frame["left"] = 0, 0, 0
    if homes.counted:
        if own == 0 and home > parent["home"] and not homes.numbered:
            return False
        tally["lost"] = -own
        for earlier in range(home + 1):
            tally["lost"] += scratch.members[earlier]
        if tally["lost"] > _spare_moves(tasks, homes, tally, parent):
            tally["untried"] = min(tally["untried"], 1)  # a later home would lose no fewer
            return False
        after = len(tasks.allowed) - tally["station"] - 1
        idle = idle_in(tasks, after, max(0, tally["rest"] - tasks.full))
        tally["leaving"], tally["arriving"] = moves_to_go(
            tasks.full, homes, scratch, home, after, idle
        )
        tally["steps"] += len(scratch.members)
    left = max(0, tally["node_limit"] - tally["steps"])
    tally["depth"], tally["home_limit"] = 0, tally["steps"] + left // (1 + (tally["untried"] > 0))
    return True


@inline
def _spare_moves(tasks: Tasks, homes: Homes, tally: Any, parent: Any) -> int:
    most = min(homes.most_moves, tally["ceiling"]) if tasks.kind == MOVES else homes.most_moves
    spare: int = most - parent["moves"]
    return spare


@inline
def _enumerate(
    tasks: Tasks,
    prices: Prices,
    homes: Homes,
    scratch: Scratch,
    parent: Any,
    children: Layer,
    pause: int,
) -> None:
    """Go through the loads depth first. Each open task in turn is taken, and then passed over."""
    tally = scratch.tally[0]
    after = len(tasks.allowed) - tally["station"] - 1
    spare = _spare_moves(tasks, homes, tally, parent)
    own = tally["home"] if tally["home"] > parent["home"] else -1
    while tally["depth"] >= 0 and tally["steps"] < pause:
        depth = tally["depth"]
        frame, waiting = scratch.frames[depth], scratch.open[depth]
        tally["steps"] += 1
        alive, task = tally["steps"] <= tally["home_limit"], frame["task"]
        if not alive:
            tally["floor"] = min(tally["floor"], parent["bound"])
        elif task >= 0:
            frame["task"] = -1
            alive = _pass_over(tasks, homes, scratch, frame, waiting, task, own)
        task, low = _first(waiting), max(tally["low"], frame["least"])
        alive &= _can_add(scratch, frame, task, low - frame["load"], tally["high"] - frame["load"])
        if homes.counted:
            leaving = tally["lost"] + frame["left"] + max(tally["leaving"], frame["pulled"])
            alive &= max(leaving, frame["moved"] + tally["arriving"]) <= spare
        if alive and tasks.kind == OVERLOAD:
            alive = parent["cost"] + overload(tasks, prices, scratch, after)[1] <= tally["ceiling"]
        if alive and task >= 0:
            frame["task"] = task
            if frame["load"] + tasks.work[task] <= tally["high"] and _fits(
                tasks, prices, scratch, task
            ):
                _take(tasks, homes, scratch, task, own)
            continue
        # Where only moves count, and stations have no numbers, empty ones may as well come last.
        if alive and (depth or tasks.kind != MOVES or homes.numbered or not tally["rest"]):
            keep(tasks, prices, homes, scratch, parent, children)
        tally["depth"] -= 1
        if depth:
            _shift(tasks, scratch, scratch.frames[depth - 1]["task"], MINUS)
        if tally["children"] == len(children.nodes):
            return


@inline
def _first(bits: Bits) -> int:
    for word in range(len(bits)):
        if bits[word]:
            return 64 * word + lowest(bits[word])
    return -1


@inline
def _can_add(scratch: Scratch, frame: Any, task: int, low: int, high: int) -> bool:
    """Whether the candidates from `task` on might add work within a closed range."""
    if low > min(high, frame["reach"]) or high < 0:
        return False
    if low <= 0 or scratch.sums.shape[1] == 0:
        return True
    sums, word = scratch.sums[scratch.row[task]], low >> 6
    found = sums[word] & ALL << np.uint64(low & 63)
    while not found and word < high >> 6:
        word += 1
        found = sums[word]
    return (found & ALL >> np.uint64(63 - (high & 63)) if word == high >> 6 else found) != 0


@inline
def _fits(tasks: Tasks, prices: Prices, scratch: Scratch, task: int) -> bool:
    if tasks.simple:
        return True
    for measure in range(prices.first_model):
        if scratch.used[measure] + tasks.amounts[task, measure] > tasks.limits[measure]:
            return False
    for word in range(tasks.rivals.shape[1]):
        if tasks.rivals[task, word] & scratch.load[word]:
            return False
    return True


@inline
def _take(tasks: Tasks, homes: Homes, scratch: Scratch, task: int, own: int) -> None:
    """Start a frame whose load has one more task."""
    tally = scratch.tally[0]
    depth = tally["depth"] = tally["depth"] + 1
    scratch.frames[depth] = scratch.frames[depth - 1]
    frame = scratch.frames[depth]
    frame["task"] = -1
    frame["load"] += tasks.work[task]
    frame["reach"] -= tasks.work[task]
    if homes.counted:
        frame["moved"] += homes.members[task] - staying(homes, task, own, own)
        frame["pulled"] += staying(homes, task, tally["home"] + 1, len(scratch.members))
    for word in range(len(scratch.placed)):
        scratch.open[depth, word] = scratch.open[depth - 1, word]
    scratch.open[depth, task >> 6] ^= bit(task)
    _shift(tasks, scratch, task, PLUS)


@inline
def _shift(tasks: Tasks, scratch: Scratch, task: int, sign: int) -> None:
    """Put a task into the load, or take it out."""
    scratch.placed[task >> 6] ^= bit(task)
    scratch.load[task >> 6] ^= bit(task)
    for measure in range(len(tasks.limits)):
        scratch.used[measure] += sign * tasks.amounts[task, measure]


@inline
def _pass_over(
    tasks: Tasks, homes: Homes, scratch: Scratch, frame: Any, waiting: Bits, task: int, own: int
) -> bool:
    """Rule a task and its descendants out of a frame's loads. False if one cannot wait."""
    tally = scratch.tally[0]
    if tasks.kind == MOVES and tasks.simple and homes.last[task] <= tally["home"]:
        frame["least"] = max(frame["least"], tasks.full - tasks.work[task] + 1)
    for word in range(task >> 6, len(waiting)):
        blocked = waiting[word] & tasks.descendants[task, word]
        if word == task >> 6:
            blocked |= bit(task)
        if blocked & tasks.due[tally["station"], word]:
            return False
        waiting[word] ^= blocked
        while blocked:
            other = 64 * word + lowest(blocked)
            frame["reach"] -= tasks.work[other]
            if own > 0:
                frame["left"] += staying(homes, other, own, own)
            blocked &= blocked - ONE
    return True
