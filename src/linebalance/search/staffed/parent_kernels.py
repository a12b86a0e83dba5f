"""Setting up the enumeration of a state's next loads."""

from math import sqrt

from linebalance.core.arrays import Bits
from linebalance.core.bits import bit, has, lowest
from linebalance.core.runtime.jit import inline, inner
from linebalance.search.staffed.state import DirectedLine, Enumeration


@inline
def is_free(line: DirectedLine, key: Bits, worker: int) -> bool:
    return not (line.staffed and has(key, len(line.name) + worker))


@inner
def begin_parent(line: DirectedLine, cursor: Enumeration, parent: Bits) -> None:
    """Total what is left to do, and who is left to do it."""
    size, tally = len(line.name), cursor.tally[0]
    tally.left = 0
    for row in range(len(line.weights)):
        cursor.weight_left[row] = 0
    for task in range(size):
        cursor.able[task], cursor.appeal[task] = 0, 0.0
        if not has(parent, task):
            tally.left += 1
            for row in range(len(line.weights)):
                cursor.weight_left[row] += line.weights[row, task]
    for worker in range(len(line.times) if line.staffed else 0):
        if is_free(line, parent, worker):
            for task in range(size):
                cursor.able[task] += line.times[worker, task] <= line.cycle
                cursor.appeal[task] += line.appeal[worker, task]


@inline
def _set_needs(line: DirectedLine, cursor: Enumeration, parent: Bits, worker: int) -> bool:
    """The weight that the later stations cannot take. False if this one cannot either."""
    tally = cursor.tally[0]
    later = len(line.allowed) - 1 - tally.station
    for row in range(len(line.weights)):
        total, largest = 0, line.holds[row, 0] * (not line.staffed)
        for other in range(len(line.times)):
            if other != worker and is_free(line, parent, other):
                total += line.holds[row, other]
                largest = max(largest, line.holds[row, other])
        held = min(total, later * largest) if line.staffed else later * largest
        held = held if row else min(held, line.reserve[later])
        cursor.need[row] = cursor.weight_left[row] - held
        if cursor.need[row] > line.holds[row, worker]:
            return False
    tally.base = 0.0
    for other in range(len(line.times)):
        if other != worker and is_free(line, parent, other):
            tally.base += line.worth[other]
    return True


@inline
def _reachable(
    line: DirectedLine, cursor: Enumeration, parent: Bits, worker: int, task: int
) -> bool:
    """Whether the open station can take a task along with all that it waits for."""
    time, before = line.times[worker, task], line.predecessors
    if time > line.cycle or not line.allowed[cursor.tally[0].station, task]:
        return False
    for arc in range(before.start[task], before.start[task + 1]):
        if not has(cursor.reached, before.items[arc]):
            return False
    for word in range(line.ancestors.shape[1]):
        waiting = line.ancestors[task, word] & ~parent[word]
        while waiting and time <= line.cycle:
            other = 64 * word + lowest(waiting)
            waiting ^= bit(other)
            time += line.times[worker, other]
    return time <= line.cycle


@inner
def begin_worker(line: DirectedLine, cursor: Enumeration, parent: Bits, worker: int) -> bool:
    """List the tasks that this worker could take next. False if no load of them will do."""
    tally, candidates, count = cursor.tally[0], cursor.candidates, 0
    if not _set_needs(line, cursor, parent, worker):
        return False
    for word in range(len(parent)):
        cursor.key[word] = cursor.reached[word] = parent[word]
    for word in range(len(cursor.load)):
        cursor.load[word] = 0
    tally.last_due = -1
    for task in range(len(line.name)):
        if has(parent, task):
            continue
        time, gain, due = line.times[worker, task], line.gain[task], False
        if line.staffed:
            due = cursor.able[task] == (time <= line.cycle)
            if not due:
                gain += 1 / sqrt(max(cursor.appeal[task] - line.appeal[worker, task], 1e-9))
        due |= line.latest[task] <= tally.station
        cursor.gain[task] = gain
        tally.base -= gain
        if _reachable(line, cursor, parent, worker, task):
            cursor.reached[task >> 6] |= bit(task)
            candidate = candidates[count]
            candidate.task, candidate.time, candidate.due = task, time, due
            tally.last_due = count if due else tally.last_due
            count += 1
        elif due:
            return False
    if line.staffed:
        cursor.key[len(line.name) + worker >> 6] |= bit(len(line.name) + worker)

    cells, most = (line.cycle >> line.shift) + 1, cursor.most
    candidates[count].weight_on = 0
    for cell in range(cells):
        most[count, cell] = 0.0
    for position in range(count - 1, -1, -1):
        task, width = candidates[position].task, candidates[position].time >> line.shift
        candidates[position].weight_on = candidates[position + 1].weight_on + line.weights[0, task]
        row, after, gain = most[position], most[position + 1], cursor.gain[task]
        for cell in range(width):
            row[cell] = after[cell]
        row, kept = row[width:], after[width:]
        for cell in range(cells - width):
            row[cell] = max(kept[cell], after[cell] + gain)
    tally.candidates = count
    tally.steps += count + len(line.name) // 8
    partial = cursor.partials[0]
    partial.next, partial.taken, partial.room, partial.weight, partial.gain = (
        0,
        -1,
        line.cycle,
        0,
        0.0,
    )
    return True
