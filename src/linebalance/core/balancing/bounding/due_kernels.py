"""Looking for the loads whose tasks are worth most for their station's price."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import MINUS, PLUS, ZERO, Bits, Flags, Floats, Ints, Records
from linebalance.core.balancing.admission import Capacity, add_load, fits
from linebalance.core.balancing.bounding.pattern_kernels import Pool
from linebalance.core.bits import ONE, bit, has, lowest
from linebalance.core.runtime.jit import inline, kernel

BRANCH = np.dtype(
    [
        ("next", np.int64),  # the place of the next candidate to take
        ("count", np.int64),  # of the candidates
        ("room", np.int64),
        ("worth", np.float64),
        ("price", np.float64),
    ]
)


class Goods(NamedTuple):
    """What a station can hold. With two tasks, it holds all that lie between them."""

    size: Ints  # [task]: in the tightest measure
    up: Bits  # [task]: itself and its ancestors,
    down: Bits  # and itself and its descendants
    needs: Flags  # [task, machine]
    equipment: Floats  # [machine]


class Branches(NamedTuple):
    """The search's stack, by depth.

    The caller sets up depth 0, where the load is empty, with a free place for the first task.
    """

    branches: Records
    candidates: Ints  # the tasks that could still join, the most worth for their size first
    barred: Bits
    up: Bits  # the load's tasks and their ancestors
    down: Bits
    loads: Ints  # as the admission test keeps them
    fitted: Flags  # [depth, machine]


@kernel
def best_ratio(
    goods: Goods,
    capacity: Capacity,
    stack: Branches,
    pool: Pool,
    value: Floats,
    firsts: Ints,
    to_beat: float,
    effort: int,
) -> tuple[float, float, int]:
    """The most worth for its price that a load was found to have, a bound on that, and the steps.

    Neither is below `to_beat`. The loads with each of the `firsts` in turn are searched for
    `effort` steps, and the best joins the pool if it beats that ratio.
    """
    found, bound, steps = to_beat, to_beat, 0
    for task in firsts:
        stack.candidates[0, 0], stack.branches[0]["next"] = task, 0
        if not _take_next(goods, capacity, stack, value, ZERO):
            continue
        best, most, taken = _descend(goods, capacity, stack, pool, value, to_beat, effort)
        found, bound, steps = max(found, best), max(bound, most), steps + taken
    return found, bound, steps


@inline
def _descend(
    goods: Goods,
    capacity: Capacity,
    stack: Branches,
    pool: Pool,
    value: Floats,
    best: float,
    effort: int,
) -> tuple[float, float, int]:
    """The same for the loads that begin with that at depth 1."""
    depth, place, steps, most, is_new = PLUS, MINUS, 0, 0.0, True
    while depth and steps < effort:
        branch = stack.branches[depth]
        if is_new:
            steps += _sift(goods, stack, depth)
            if branch["worth"] > best * branch["price"]:
                best, place = branch["worth"] / branch["price"], _note(pool, stack, depth, place)
            if depth == 1:
                most = _most_ratio(goods, stack, value, depth)
        steps += 4
        if _is_open(goods, stack, value, depth, best):
            is_new = _take_next(goods, capacity, stack, value, depth)
            depth += is_new
        else:
            depth, is_new = depth - 1, False
    return best, max(best, most) if depth else best, steps


@inline
def _is_open(goods: Goods, stack: Branches, value: Floats, depth: int, to_beat: float) -> bool:
    """Whether a further candidate could make a load beat a ratio."""
    branch = stack.branches[depth]
    return (
        bool(branch["next"] < branch["count"]) and _most_ratio(goods, stack, value, depth) > to_beat
    )


@inline
def _most_ratio(goods: Goods, stack: Branches, value: Floats, depth: int) -> float:
    """Fill the room with the best candidates, the last one in part."""
    branch = stack.branches[depth]
    worth, room = branch["worth"], branch["room"]
    for place in range(branch["next"], branch["count"]):
        task = stack.candidates[depth, place]
        if goods.size[task] > room:
            worth += value[task] * room / goods.size[task]
            break
        worth, room = worth + value[task], room - goods.size[task]
    return float(worth / branch["price"])


@inline
def _joining(goods: Goods, stack: Branches, depth: int, task: int, word: int) -> np.uint64:
    """One word of the tasks that a task brings into the load, itself included."""
    up, down = stack.up[depth, word], stack.down[depth, word]
    joining: np.uint64 = (up | goods.up[task, word]) & (down | goods.down[task, word])
    return joining & ~(up & down)


@inline
def _take_next(
    goods: Goods, capacity: Capacity, stack: Branches, value: Floats, depth: int
) -> bool:
    """Set up the next depth with the next candidate, which this one then does without."""
    branch, deeper = stack.branches[depth], depth + 1
    task = stack.candidates[depth, branch["next"]]
    branch["next"] += 1
    stack.branches[deeper] = branch
    child, load, possible = stack.branches[deeper], stack.loads[deeper], True
    for column in range(len(load)):
        load[column] = stack.loads[depth, column]
    for machine in range(len(goods.equipment)):
        stack.fitted[deeper, machine] = stack.fitted[depth, machine]
    for word in range(stack.up.shape[1]):
        joining = _joining(goods, stack, depth, task, word)
        if joining & stack.barred[depth, word]:
            possible = False
        stack.up[deeper, word] = stack.up[depth, word] | goods.up[task, word]
        stack.down[deeper, word] = stack.down[depth, word] | goods.down[task, word]
        stack.barred[deeper, word] = stack.barred[depth, word]
        while joining:
            other = 64 * word + lowest(joining)
            joining &= joining - ONE
            child["room"] -= goods.size[other]
            child["worth"] += value[other]
            add_load(load, capacity.amounts, other, PLUS)
            for machine in range(len(goods.equipment)):
                if goods.needs[other, machine] and not stack.fitted[deeper, machine]:
                    stack.fitted[deeper, machine] = True
                    child["price"] += goods.equipment[machine]
    stack.barred[depth, task >> 6] |= bit(task)
    return possible and child["room"] >= 0 and fits(capacity, load, MINUS, MINUS)


@inline
def _sift(goods: Goods, stack: Branches, depth: int) -> int:
    """Keep the parent's candidates that fit with all that they bring. Returns the steps taken."""
    parent, branch = stack.branches[depth - 1], stack.branches[depth]
    branch["next"] = branch["count"] = 0
    for place in range(parent["next"], parent["count"]):
        task = stack.candidates[depth - 1, place]
        if has(stack.up[depth], task) and has(stack.down[depth], task):
            continue
        if goods.size[task] <= branch["room"] and _has_room(goods, stack, depth, task):
            stack.candidates[depth, branch["count"]] = task
            branch["count"] += 1
    return int(parent["count"] - parent["next"])


@inline
def _has_room(goods: Goods, stack: Branches, depth: int, task: int) -> bool:
    room = stack.branches[depth]["room"]
    for word in range(stack.up.shape[1]):
        joining = _joining(goods, stack, depth, task, word)
        if joining & stack.barred[depth, word]:
            return False
        while joining:
            room -= goods.size[64 * word + lowest(joining)]
            joining &= joining - ONE
            if room < 0:
                return False
    return True


@inline
def _note(pool: Pool, stack: Branches, depth: int, place: int) -> int:
    """Write the load into the pool, at a new place if it has none yet. Returns the place."""
    if place < 0:
        place = pool.counts[0] % len(pool.length)
        pool.counts[0] += 1
    pool.operators[place], pool.length[place] = stack.branches[depth]["price"], 0
    for word in range(stack.up.shape[1]):
        held = stack.up[depth, word] & stack.down[depth, word]
        while held and pool.length[place] < pool.tasks.shape[1]:
            pool.tasks[place, pool.length[place]] = 64 * word + lowest(held)
            pool.length[place] += 1
            held &= held - ONE
    return place
