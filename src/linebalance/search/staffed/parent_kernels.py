"""Setting up the enumeration of a state's next loads."""

from math import sqrt

from linebalance.core.arrays import Bits
from linebalance.core.bits import bit, has, lowest
from linebalance.core.runtime.jit import inline, inner
from linebalance.search.staffed.state import Cursor, Side


@inline
def is_free(side: Side, key: Bits, worker: int) -> bool:
    return not (side.staffed and has(key, len(side.name) + worker))


@inner
def begin_parent(side: Side, cursor: Cursor, parent: Bits) -> None:
    """Total what is left to do, and who is left to do it."""
    size, tally = len(side.name), cursor.tally[0]
    tally.left = 0
    for row in range(len(side.weights)):
        cursor.weight_left[row] = 0
    for task in range(size):
        cursor.able[task], cursor.appeal[task] = 0, 0.0
        if not has(parent, task):
            tally.left += 1
            for row in range(len(side.weights)):
                cursor.weight_left[row] += side.weights[row, task]
    for worker in range(len(side.times) if side.staffed else 0):
        if is_free(side, parent, worker):
            for task in range(size):
                cursor.able[task] += side.times[worker, task] <= side.cycle
                cursor.appeal[task] += side.appeal[worker, task]


@inline
def _set_needs(side: Side, cursor: Cursor, parent: Bits, worker: int) -> bool:
    """The weight that the later stations cannot take. False if this one cannot either."""
    tally = cursor.tally[0]
    later = len(side.allowed) - 1 - tally.station
    for row in range(len(side.weights)):
        total, largest = 0, side.holds[row, 0] * (not side.staffed)
        for other in range(len(side.times)):
            if other != worker and is_free(side, parent, other):
                total += side.holds[row, other]
                largest = max(largest, side.holds[row, other])
        held = min(total, later * largest) if side.staffed else later * largest
        held = held if row else min(held, side.reserve[later])
        cursor.need[row] = cursor.weight_left[row] - held
        if cursor.need[row] > side.holds[row, worker]:
            return False
    tally.base = 0.0
    for other in range(len(side.times)):
        if other != worker and is_free(side, parent, other):
            tally.base += side.worth[other]
    return True


@inline
def _reachable(side: Side, cursor: Cursor, parent: Bits, worker: int, task: int) -> bool:
    """Whether the open station can take a task along with all that it waits for."""
    time, before = side.times[worker, task], side.predecessors
    if time > side.cycle or not side.allowed[cursor.tally[0].station, task]:
        return False
    for arc in range(before.start[task], before.start[task + 1]):
        if not has(cursor.reached, before.items[arc]):
            return False
    for word in range(side.ancestors.shape[1]):
        waiting = side.ancestors[task, word] & ~parent[word]
        while waiting and time <= side.cycle:
            other = 64 * word + lowest(waiting)
            waiting ^= bit(other)
            time += side.times[worker, other]
    return time <= side.cycle


@inner
def begin_worker(side: Side, cursor: Cursor, parent: Bits, worker: int) -> bool:
    """List the tasks that this worker could take next. False if no load of them will do."""
    tally, candidates, count = cursor.tally[0], cursor.candidates, 0
    if not _set_needs(side, cursor, parent, worker):
        return False
    for word in range(len(parent)):
        cursor.key[word] = cursor.reached[word] = parent[word]
    for word in range(len(cursor.load)):
        cursor.load[word] = 0
    for resource in range(len(side.limits)):
        cursor.used[resource] = 0
    tally.last_due = -1
    for task in range(len(side.name)):
        if has(parent, task):
            continue
        time, gain, due = side.times[worker, task], side.gain[task], False
        if side.staffed:
            due = cursor.able[task] == (time <= side.cycle)
            if not due:
                gain += 1 / sqrt(max(cursor.appeal[task] - side.appeal[worker, task], 1e-9))
        due |= side.latest[task] <= tally.station
        cursor.gain[task] = gain
        tally.base -= gain
        if _reachable(side, cursor, parent, worker, task):
            cursor.reached[task >> 6] |= bit(task)
            candidate = candidates[count]
            candidate.task, candidate.time, candidate.due = task, time, due
            tally.last_due = count if due else tally.last_due
            count += 1
        elif due:
            return False
    if side.staffed:
        cursor.key[len(side.name) + worker >> 6] |= bit(len(side.name) + worker)

    cells, most = (side.cycle >> side.shift) + 1, cursor.most
    candidates[count].weight_on = 0
    for cell in range(cells):
        most[count, cell] = 0.0
    for position in range(count - 1, -1, -1):
        task, width = candidates[position].task, candidates[position].time >> side.shift
        candidates[position].weight_on = candidates[position + 1].weight_on + side.weights[0, task]
        row, after, gain = most[position], most[position + 1], cursor.gain[task]
        for cell in range(width):
            row[cell] = after[cell]
        row, kept = row[width:], after[width:]
        for cell in range(cells - width):
            row[cell] = max(kept[cell], after[cell] + gain)
    tally.candidates = count
    tally.steps += count + len(side.name) // 8
    frame = cursor.frames[0]
    frame.next, frame.taken, frame.room, frame.weight, frame.gain = 0, -1, side.cycle, 0, 0.0
    return True
