"""Filling a station task by task. The arguments are in docs/appendix/two-hands.md."""

from typing import Any

import numpy as np

from linebalance.core.arrays import Bits, Ints, Records, SmallInts
from linebalance.core.balancing.admission import NOWHERE, OPEN, add, admits, open_station
from linebalance.core.balancing.hands.kernels import NO_TASK, after_adding, start_of
from linebalance.core.bits import ONE, bit, has, lowest
from linebalance.core.runtime.jit import inline, inner, kernel
from linebalance.core.subsets import equal, within
from linebalance.search.hands.state import HandsTasks, OpenStation, Space
from linebalance.search.shared.layer_kernels import Layer, insert

PAUSED, FILLED, LOG_FULL = range(3)
BEFORE, MOVE, STATION = range(3)  # an entry of the log
DOMINATED = -1
_NEVER = 2**62


@kernel
def fill_station(tasks: HandsTasks, station: OpenStation, space: Space, steps: int) -> int:
    """Expand up to so many states. Once the station is `FILLED`, `closed` has the next roots."""
    counts = space.counts[0]
    for _ in range(steps):
        if counts["logged"] == len(space.log):
            return LOG_FULL
        if counts["expanded"] < counts["parents"]:
            parent = counts["expanded"]
            counts["expanded"] += 1
            if space.parents[parent]["spent"] != DOMINATED:
                _expand(tasks, station, space, space.parent_sets[parent], space.parents[parent])
        elif counts["children"] or counts["opened"] < len(space.roots):
            _next_layer(tasks, station, space)
        else:
            return FILLED
    return PAUSED


@inner
def _next_layer(tasks: HandsTasks, station: OpenStation, space: Space) -> None:
    """The children become the parents, with a state for each crew of each root of their size."""
    counts, children = space.counts[0], space.children
    counts["placed"] += 1
    while counts["opened"] < len(space.roots):
        root = counts["opened"]
        if space.roots[root]["size"] > counts["placed"]:
            break
        counts["opened"] += 1
        _open_root(tasks, station, space, root)
    for child in range(counts["children"]):
        space.parents[child] = children.nodes[child]
        _copy(space.parent_sets[child], children.placed[child])
        children.buckets[_bucket(children, children.nodes[child]["key"])] = -1
    counts["parents"], counts["expanded"], counts["children"] = counts["children"], 0, 0


@inline
def _open_root(tasks: HandsTasks, station: OpenStation, space: Space, root: int) -> None:
    counts, node, placed = space.counts[0], space.candidate[0], space.root_sets[root]
    worth = _survey(tasks, station, space, placed)[1]
    for choice in range(len(tasks.crews)):
        crew, price = tasks.crews[choice, 0], tasks.crews[choice, 1]
        space.candidate[0] = space.roots[root]
        node["root"], node["crew"], node["spent"] = root, crew, node["spent"] + price
        if node["spent"] < len(station.spent_rank):
            time = (crew & 1) * station.time_worth[0] + (crew >> 1) * station.time_worth[1]
            node["rank"] = worth + station.spent_rank[node["spent"]] - time * tasks.cycle
            counts["children"] = _offer(tasks, space, space.children, counts["children"], placed)


@inner
def _expand(
    tasks: HandsTasks, station: OpenStation, space: Space, placed: Bits, parent: Any
) -> None:
    """Offer each way to add a task. If the schedule has no room for any, close the station."""
    counts = space.counts[0]
    ready, worth = _survey(tasks, station, space, placed)
    if tasks.has_content:
        _load_station(tasks, space, placed, space.root_sets[parent["root"]])
    now, can_close = min(parent["first"], parent["second"]), True
    for task in space.ready[:ready]:
        if now > station.latest[task]:
            return
        can_close &= station.latest[task] >= tasks.cycle
    if parent["move"] >= 0:
        entry = space.log[counts["logged"]]
        entry[BEFORE], entry[MOVE], entry[STATION] = parent["step"], parent["move"], station.number
        parent["step"], parent["move"] = counts["logged"], -1
        counts["logged"] += 1

    for task in space.ready[:ready]:
        if not has(station.allowed, task):
            continue
        if tasks.has_content and not admits(tasks.limits, space.plan, space.load, task, OPEN):
            continue
        waits = parent["running"] != NO_TASK and has(tasks.predecessors[task], parent["running"])
        for mode in range(3):
            if tasks.times[task, mode] < 0 or (mode + 1) & ~parent["crew"]:
                continue
            start = start_of(parent["first"], parent["second"], mode, waits)
            end = start + tasks.times[task, mode]
            if end > tasks.cycle:
                continue
            can_close &= len(tasks.companions) > 0 and has(tasks.companions[task], task)
            if end <= station.latest[task]:
                _add_task(tasks, station, space, placed, parent, (task, mode, start, end), worth)
    if can_close and within(space.owed, placed):
        _close(tasks, station, space, placed, parent, worth)


@inner
def _survey(
    tasks: HandsTasks, station: OpenStation, space: Space, placed: Bits
) -> tuple[int, float]:
    """Sum up the unplaced tasks. Returns how many are `ready`, and the worth of them all."""
    ready, worth, size = 0, 0.0, len(tasks.times)
    first, second, both, on_first, on_second = 0, 0, 0, _NEVER, _NEVER
    for word in range(len(placed)):
        left = ~placed[word]
        while left and 64 * word + lowest(left) < size:
            task = 64 * word + lowest(left)
            left &= left - ONE
            worth += station.worth[task]
            first, second = first + tasks.work[task, 0], second + tasks.work[task, 1]
            both += tasks.work[task, 2]
            on_first = min(on_first, tasks.least_on[task, 0])
            on_second = min(on_second, tasks.least_on[task, 1])
            if has(placed, tasks.last_predecessor[task]) or tasks.last_predecessor[task] == task:
                space.ready[ready] = task
                ready += within(tasks.predecessors[task], placed)
    space.work_left[0], space.work_left[1], space.work_left[2] = first, second, both
    space.shortest[0], space.shortest[1] = on_first, on_second
    return ready, worth


@inner
def _load_station(tasks: HandsTasks, space: Space, placed: Bits, before: Bits) -> None:
    """Set the admission test up for the open station, and find what its groups still need."""
    open_station(space.load)
    for word in range(len(placed)):
        space.owed[word] = 0
    for task in range(len(tasks.times)):
        space.plan[task] = NOWHERE
        if has(placed, task) and not has(before, task):
            add(tasks.limits, space.plan, space.load, task, OPEN)
            for word in range(len(placed) if len(tasks.companions) else 0):
                space.owed[word] |= tasks.companions[task, word]


@inline
def _add_task(
    tasks: HandsTasks,
    station: OpenStation,
    space: Space,
    placed: Bits,
    parent: Any,
    move: tuple[int, int, int, int],
    worth: float,
) -> None:
    """Offer the state with one more task, unless the rest of the line is then too short."""
    task, mode, start, end = move
    crew, spent = parent["crew"], parent["spent"]
    first, second, running = after_adding(
        parent["first"], parent["second"], parent["running"], task, mode, start, end
    )
    if crew != 3:
        first, second, running = end, end, NO_TASK
    elif running != NO_TASK and not has(tasks.leads, running):
        running = NO_TASK
    on_first = tasks.cycle - first if crew & 1 and tasks.cycle - first >= space.shortest[0] else 0
    on_second = (
        tasks.cycle - second if crew & 2 and tasks.cycle - second >= space.shortest[1] else 0
    )
    for row in range(len(tasks.rates)):
        here = tasks.rates[row, 0] * on_first + tasks.rates[row, 1] * on_second
        if space.work_left[row] - tasks.work[task, row] - here > station.work_room[spent, row]:
            return
    _copy(space.tasks, placed)
    space.tasks[task >> 6] |= bit(task)
    owed = _owed_worth(tasks, station, space, task, (on_first, on_second))
    if owed < 0:
        return

    node, counts = space.candidate[0], space.counts[0]
    node["rank"] = worth - station.worth[task] + station.spent_rank[spent] + station.owing * owed
    node["rank"] -= station.time_worth[0] * on_first + station.time_worth[1] * on_second
    if _is_too_poor(space, space.children, counts["children"]):
        return
    node["key"], node["crew"], node["spent"] = parent["key"] ^ tasks.keys[task], crew, spent
    node["first"], node["second"], node["running"] = first, second, running
    node["root"], node["step"], node["move"] = parent["root"], parent["step"], 3 * task + mode
    counts["children"] = _offer(tasks, space, space.children, counts["children"], space.tasks)


@inline
def _owed_worth(
    tasks: HandsTasks, station: OpenStation, space: Space, task: int, room: tuple[int, int]
) -> float:
    """The worth of all that the station's together groups still need, with this task's group.

    It is negative if the hands have no room for that.
    """
    worth = 0.0
    for row in range(len(tasks.rates) if len(tasks.companions) else 0):
        spare, worth = tasks.rates[row, 0] * room[0] + tasks.rates[row, 1] * room[1], 0.0
        for word in range(len(space.tasks)):
            left = (space.owed[word] | tasks.companions[task, word]) & ~space.tasks[word]
            while left:
                spare -= tasks.work[64 * word + lowest(left), row]
                worth += station.worth[64 * word + lowest(left)]
                left &= left - ONE
        if spare < 0:
            return -1.0
    return worth


@inner
def _close(
    tasks: HandsTasks, station: OpenStation, space: Space, placed: Bits, parent: Any, worth: float
) -> None:
    """Offer the state as a root of the next station, if the later stations can hold the rest."""
    node, counts, spent = space.candidate[0], space.counts[0], parent["spent"]
    for row in range(len(tasks.rates)):
        if space.work_left[row] > station.work_room[spent, row]:
            return
    for row in range(tasks.weights.shape[1]):
        room = station.weight_room[spent, row]
        for task in range(len(tasks.times)):
            room -= 0 if has(placed, task) else tasks.weights[task, row]
        if room < 0:
            return
    node["rank"] = worth + station.spent_rank[spent]
    node["key"], node["step"], node["spent"] = parent["key"], parent["step"], spent
    node["first"], node["second"], node["running"] = 0, 0, NO_TASK
    node["crew"], node["root"], node["move"], node["size"] = 0, 0, -1, counts["placed"]
    counts["closed"] = _offer(tasks, space, space.closed, counts["closed"], placed)


@inline
def _is_too_poor(space: Space, layer: Layer, count: int) -> bool:
    """Whether a layer is full of states that rank no worse than the candidate."""
    if count < len(layer.heap) or space.candidate[0]["rank"] < layer.nodes[layer.heap[0]]["rank"]:
        return False
    space.counts[0]["dropped"] = 1
    return True


@inner
def _offer(tasks: HandsTasks, space: Space, layer: Layer, count: int, placed: Bits) -> int:
    """Keep the candidate among a layer's `count` states, unless one dominates it. The new count."""
    node, nodes = space.candidate[0], layer.nodes
    other, stored = layer.buckets[_bucket(layer, node["key"])], False
    while other >= 0:
        rival = nodes[other]
        alike = rival["key"] == node["key"] and rival["crew"] == node["crew"]
        alike = alike and (rival["root"] == node["root"] or not tasks.has_content)
        if alike and rival["spent"] != DOMINATED and equal(layer.placed[other], placed):
            if not stored and _dominates(rival, node):
                return count
            if _dominates(node, rival):
                if stored:
                    rival["spent"] = DOMINATED
                else:
                    stored = True
                    _store(rival, node)
        other = rival["next"]
    if stored or _is_too_poor(space, layer, count):
        return count
    space.counts[0]["dropped"] |= count == len(layer.heap)
    _store(nodes[insert(layer, count, node["key"], placed, node["rank"])], node)
    return min(count + 1, len(layer.heap))


@inline
def _dominates(one: Any, other: Any) -> bool:
    """For states with the same tasks and crew: whether all that can follow the other suits it."""
    if one["spent"] > other["spent"]:
        return False
    if one["first"] > other["first"] or one["second"] > other["second"]:
        return False
    if one["running"] == NO_TASK or one["running"] == other["running"]:
        return True
    return bool(max(one["first"], one["second"]) <= min(other["first"], other["second"]))


@inline
def _store(into: Any, node: Any) -> None:
    """Copy all but what gives a node its place in a layer."""
    into["first"], into["second"], into["running"] = node["first"], node["second"], node["running"]
    into["crew"], into["spent"], into["root"] = node["crew"], node["spent"], node["root"]
    into["step"], into["move"], into["size"] = node["step"], node["move"], node["size"]


@inline
def _bucket(layer: Layer, key: np.uint64) -> np.uint64:
    return key & np.uint64(len(layer.buckets) - 1)


@inline
def _copy(into: Bits, placed: Bits) -> None:
    for word in range(len(placed)):
        into[word] = placed[word]


@kernel
def tidy_log(log: SmallInts, roots: Records, numbers: Ints) -> int:
    """Drop the entries that lead to no root, and count the rest. `numbers` are zeros for each."""
    for root in range(len(roots)):
        entry = roots[root]["step"]
        while entry >= 0 and not numbers[entry]:
            numbers[entry], entry = 1, log[entry, BEFORE]
    kept = 0
    for entry in range(len(numbers)):
        if numbers[entry]:
            numbers[entry], before = kept, log[entry, BEFORE]
            log[kept, BEFORE] = numbers[before] if before >= 0 else -1
            log[kept, MOVE], log[kept, STATION] = log[entry, MOVE], log[entry, STATION]
            kept += 1
    for root in range(len(roots)):
        if roots[root]["step"] >= 0:
            roots[root]["step"] = numbers[roots[root]["step"]]
    return kept
