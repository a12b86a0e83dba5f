"""From one layer of states to the next: every undominated load of the open station."""

from linebalance.core.arrays import Bits
from linebalance.core.balancing.admission import OPEN, add, admits, remove
from linebalance.core.bits import bit, has
from linebalance.core.runtime.jit import inline, inner, kernel
from linebalance.core.subsets import find_slot
from linebalance.search.staffed.parent_kernels import begin_parent, begin_worker, is_free
from linebalance.search.staffed.state import DirectedLine, Enumeration, StaffedLayer
from linebalance.search.staffed.tour_kernels import UNKNOWN, Tours, setups_within

# A parent may take this many times its even share of the steps that its layer has left.
_GREED = 4


@inner
def _insert(layer: StaffedLayer, key: Bits, number: int) -> bool:
    """Enter a key under this number, unless it is there already."""
    slot = find_slot(layer.table, layer.keys, key)
    if layer.table[slot] >= 0:
        return False
    layer.table[slot] = number
    for word in range(len(key)):
        layer.keys[number, word] = key[word]
    return True


@inline
def _add_child(cursor: Enumeration, layer: StaffedLayer, key: Bits, rank: float) -> None:
    tally = cursor.tally[0]
    if _insert(layer, key, tally.children):
        layer.parent[tally.children], layer.rank[tally.children] = tally.parent, rank
        tally.children += 1


@inline
def _admits(line: DirectedLine, cursor: Enumeration, task: int) -> bool:
    """Whether a task is free, and the rules let it join the load."""
    before = line.predecessors
    for arc in range(before.start[task], before.start[task + 1]):
        if not has(cursor.key, before.items[arc]):
            return False
    return not line.ruled or admits(line.limits, cursor.held, cursor.used, task, OPEN)


@inline
def _toggle(line: DirectedLine, cursor: Enumeration, task: int, sign: int) -> None:
    cursor.key[task >> 6] ^= bit(task)
    cursor.load[task >> 6] ^= bit(task)
    if line.ruled and sign > 0:
        add(line.limits, cursor.held, cursor.used, task, OPEN)
    elif line.ruled:
        remove(line.limits, cursor.held, cursor.used, task)


@inner
def _offer(
    line: DirectedLine, tours: Tours, cursor: Enumeration, layer: StaffedLayer, depth: int
) -> None:
    """Make a child of the load, if it passes the bounds, fits and is not dominated."""
    tally, partials, candidates = cursor.tally[0], cursor.partials, cursor.candidates
    for row in range(1, len(line.weights)):
        weight = 0
        for level in range(1, depth + 1):
            weight += line.weights[row, candidates[partials[level].taken].task]
        if weight < cursor.need[row]:
            return
    spare = line.cycle
    for word in range(len(cursor.named)):
        cursor.named[word] = 0
    for level in range(1, depth + 1 if line.ordered else 0):
        task = candidates[partials[level].taken].task
        spare -= line.own_times[task]
        cursor.named[line.name[task] >> 6] |= bit(line.name[task])
        for word in range(line.mates.shape[1]):
            if line.mates[task, word] & ~cursor.load[word]:
                return
    setups = setups_within(tours, cursor.named, spare) if line.ordered else 0
    if setups < 0:
        tally.dropped |= setups == UNKNOWN
        return
    # Once the enumeration is cut short, the load that dominates this one may never be met.
    for position in range(tally.candidates if tally.steps <= tally.limit else 0):
        task = candidates[position].task
        fits = candidates[position].time <= partials[depth].room and not has(cursor.key, task)
        if fits and line.removable[task] and _admits(line, cursor, task):
            if not line.ordered:
                return
            name = line.name[task]
            cursor.named[name >> 6] ^= bit(name)
            if setups_within(tours, cursor.named, spare - line.own_times[task]) >= 0:
                return
            cursor.named[name >> 6] ^= bit(name)
    if depth == tally.left:
        tally.complete = tally.children
    _add_child(cursor, layer, cursor.key, tally.base + partials[depth].gain)


@inline
def _step(line: DirectedLine, tours: Tours, cursor: Enumeration, layer: StaffedLayer) -> None:
    """Add the next candidate that can lead to a child; or else offer the load, and go back."""
    tally, candidates = cursor.tally[0], cursor.candidates
    partial = cursor.partials[tally.depth]
    lacking, wanted = cursor.need[0] - partial.weight, tally.floor - tally.base - partial.gain
    for position in range(partial.next, tally.candidates):
        candidate = candidates[position]
        if (
            candidate.weight_on < lacking
            or cursor.most[position, partial.room >> line.shift] < wanted
        ):
            break
        if candidate.time <= partial.room and _admits(line, cursor, candidate.task):
            partial.next = tally.candidates if candidate.due else position + 1
            tally.depth += 1
            top = cursor.partials[tally.depth]
            top.next, top.taken, top.room = position + 1, position, partial.room - candidate.time
            top.weight = partial.weight + line.weights[0, candidate.task]
            top.gain = partial.gain + cursor.gain[candidate.task]
            _toggle(line, cursor, candidate.task, 1)
            return
        if candidate.due:
            break
    if tally.depth:
        if lacking <= 0 and wanted < 0 and partial.taken >= tally.last_due:
            before = tours.meter[0].steps
            _offer(line, tours, cursor, layer, tally.depth)
            tally.steps += 2 + tours.meter[0].steps - before
        _toggle(line, cursor, candidates[partial.taken].task, -1)
    tally.depth -= 1


@inline
def _leave_empty(
    line: DirectedLine, cursor: Enumeration, layer: StaffedLayer, parent: Bits, rank: float
) -> None:
    """Restrictions can call for a station with no task, which any spare worker can have."""
    tally = cursor.tally[0]
    for task in range(len(line.name)):
        if line.latest[task] <= tally.station and not has(parent, task):
            return
    if rank > tally.floor:
        _add_child(cursor, layer, parent, rank)


@kernel
def expand(
    line: DirectedLine,
    tours: Tours,
    cursor: Enumeration,
    parents: StaffedLayer,
    layer: StaffedLayer,
    steps: int,
) -> None:
    """Go on until the parents are done, the layer is full, a plan is found or `steps` are taken."""
    tally, workers, count = cursor.tally[0], len(line.times), len(parents.keys)
    until = tally.steps + steps
    while tally.steps < until and tally.children < len(layer.keys) and tally.complete < 0:
        tally.steps += 1
        if tally.depth >= 0:
            if tally.steps > tally.limit:
                # Back out of the load in hand, so that its shorter forms are still offered.
                partial = cursor.partials[tally.depth]
                tally.dropped |= partial.next < tally.candidates
                partial.next = tally.candidates
            _step(line, tours, cursor, layer)
            continue
        if tally.worker == workers - 1:
            tally.parent, tally.worker = tally.parent + 1, -1
        if tally.parent == count:
            return
        parent = parents.keys[tally.parent]
        if tally.worker < 0:
            begin_parent(line, cursor, parent)
            tally.steps += len(line.name) * (1 + workers // 8) // 4
            if line.zoned:
                rank = parents.rank[tally.parent] - line.worth[0] * line.staffed
                _leave_empty(line, cursor, layer, parent, rank)
        tally.worker += 1
        if is_free(line, parent, tally.worker) and begin_worker(line, cursor, parent, tally.worker):
            waiting = (count - tally.parent) * workers - tally.worker
            share = (tally.layer_limit - tally.steps) * _GREED // (waiting + _GREED - 1)
            tally.depth, tally.limit = 0, tally.steps + max(share, 0) + 2 * tally.candidates + 20


@kernel
def index(layer: StaffedLayer, count: int) -> None:
    """Fill the table afresh with the first `count` keys."""
    for slot in range(len(layer.table)):
        layer.table[slot] = -1
    for number in range(count):
        _insert(layer, layer.keys[number], number)
