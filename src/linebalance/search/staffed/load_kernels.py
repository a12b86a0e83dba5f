"""From one layer of states to the next: every undominated load of the open station."""

from linebalance.core.arrays import Bits
from linebalance.core.bits import bit, has
from linebalance.core.runtime.jit import inline, inner, kernel
from linebalance.search.staffed.parent_kernels import begin_parent, begin_worker, is_free
from linebalance.search.staffed.state import Cursor, Layer, Side
from linebalance.search.staffed.tour_kernels import UNKNOWN, Tours, setups_within, slot_of

# A parent may take this many times its even share of the steps that its layer has left.
_GREED = 4


@inner
def _insert(layer: Layer, key: Bits, number: int) -> bool:
    """Enter a key under this number, unless it is there already."""
    slot = slot_of(key, len(layer.table))
    while layer.table[slot] >= 0:
        same = True
        for word in range(len(key)):
            same &= layer.keys[layer.table[slot], word] == key[word]
        if same:
            return False
        slot = (slot + 1) & (len(layer.table) - 1)
    layer.table[slot] = number
    for word in range(len(key)):
        layer.keys[number, word] = key[word]
    return True


@inline
def _add_child(cursor: Cursor, layer: Layer, key: Bits, rank: float) -> None:
    tally = cursor.tally[0]
    if _insert(layer, key, tally.children):
        layer.parent[tally.children], layer.rank[tally.children] = tally.parent, rank
        tally.children += 1


@inline
def _admits(side: Side, cursor: Cursor, task: int) -> bool:
    """Whether a task is free, and the rules let it join the load."""
    before = side.predecessors
    for arc in range(before.start[task], before.start[task + 1]):
        if not has(cursor.key, before.items[arc]):
            return False
    if side.ruled:
        for resource in range(len(side.limits)):
            if cursor.used[resource] + side.sizes[task, resource] > side.limits[resource]:
                return False
        for word in range(side.rivals.shape[1]):
            if side.rivals[task, word] & cursor.load[word]:
                return False
    return True


@inline
def _toggle(side: Side, cursor: Cursor, task: int, sign: int) -> None:
    cursor.key[task >> 6] ^= bit(task)
    cursor.load[task >> 6] ^= bit(task)
    for resource in range(len(side.limits)):
        cursor.used[resource] += sign * side.sizes[task, resource]


@inner
def _offer(side: Side, tours: Tours, cursor: Cursor, layer: Layer, depth: int) -> None:
    """Make a child of the load, if it passes the bounds, fits and is not dominated."""
    tally, frames, candidates = cursor.tally[0], cursor.frames, cursor.candidates
    for row in range(1, len(side.weights)):
        weight = 0
        for level in range(1, depth + 1):
            weight += side.weights[row, candidates[frames[level].taken].task]
        if weight < cursor.need[row]:
            return
    spare = side.cycle
    for word in range(len(cursor.named)):
        cursor.named[word] = 0
    for level in range(1, depth + 1 if side.ordered else 0):
        task = candidates[frames[level].taken].task
        spare -= side.own_times[task]
        cursor.named[side.name[task] >> 6] |= bit(side.name[task])
        for word in range(side.mates.shape[1]):
            if side.mates[task, word] & ~cursor.load[word]:
                return
    setups = setups_within(tours, cursor.named, spare) if side.ordered else 0
    if setups < 0:
        tally.dropped |= setups == UNKNOWN
        return
    # Once the enumeration is cut short, the load that dominates this one may never be met.
    for position in range(tally.candidates if tally.steps <= tally.limit else 0):
        task = candidates[position].task
        fits = candidates[position].time <= frames[depth].room and not has(cursor.key, task)
        if fits and side.removable[task] and _admits(side, cursor, task):
            if not side.ordered:
                return
            name = side.name[task]
            cursor.named[name >> 6] ^= bit(name)
            if setups_within(tours, cursor.named, spare - side.own_times[task]) >= 0:
                return
            cursor.named[name >> 6] ^= bit(name)
    if depth == tally.left:
        tally.complete = tally.children
    _add_child(cursor, layer, cursor.key, tally.base + frames[depth].gain)


@inline
def _step(side: Side, tours: Tours, cursor: Cursor, layer: Layer) -> None:
    """Add the next candidate that can lead to a child; or else offer the load, and go back."""
    tally, candidates = cursor.tally[0], cursor.candidates
    frame = cursor.frames[tally.depth]
    lacking, wanted = cursor.need[0] - frame.weight, tally.floor - tally.base - frame.gain
    for position in range(frame.next, tally.candidates):
        candidate = candidates[position]
        if (
            candidate.weight_on < lacking
            or cursor.most[position, frame.room >> side.shift] < wanted
        ):
            break
        if candidate.time <= frame.room and _admits(side, cursor, candidate.task):
            frame.next = tally.candidates if candidate.due else position + 1
            tally.depth += 1
            top = cursor.frames[tally.depth]
            top.next, top.taken, top.room = position + 1, position, frame.room - candidate.time
            top.weight = frame.weight + side.weights[0, candidate.task]
            top.gain = frame.gain + cursor.gain[candidate.task]
            _toggle(side, cursor, candidate.task, 1)
            return
        if candidate.due:
            break
    if tally.depth:
        if lacking <= 0 and wanted < 0 and frame.taken >= tally.last_due:
            before = tours.meter[0].steps
            _offer(side, tours, cursor, layer, tally.depth)
            tally.steps += 2 + tours.meter[0].steps - before
        _toggle(side, cursor, candidates[frame.taken].task, -1)
    tally.depth -= 1


@inline
def _leave_empty(side: Side, cursor: Cursor, layer: Layer, parent: Bits, rank: float) -> None:
    """Restrictions can call for a station with no task, which any spare worker can have."""
    tally = cursor.tally[0]
    for task in range(len(side.name)):
        if side.latest[task] <= tally.station and not has(parent, task):
            return
    if rank > tally.floor:
        _add_child(cursor, layer, parent, rank)


@kernel
def expand(
    side: Side, tours: Tours, cursor: Cursor, parents: Layer, layer: Layer, steps: int
) -> None:
    """Go on until the parents are done, the layer is full, a plan is found or `steps` are taken."""
    tally, workers, count = cursor.tally[0], len(side.times), len(parents.keys)
    until = tally.steps + steps
    while tally.steps < until and tally.children < len(layer.keys) and tally.complete < 0:
        tally.steps += 1
        if tally.depth >= 0:
            if tally.steps > tally.limit:
                # Back out of the load in hand, so that its shorter forms are still offered.
                frame = cursor.frames[tally.depth]
                tally.dropped |= frame.next < tally.candidates
                frame.next = tally.candidates
            _step(side, tours, cursor, layer)
            continue
        if tally.worker == workers - 1:
            tally.parent, tally.worker = tally.parent + 1, -1
        if tally.parent == count:
            return
        parent = parents.keys[tally.parent]
        if tally.worker < 0:
            begin_parent(side, cursor, parent)
            tally.steps += len(side.name) * (1 + workers // 8) // 4
            if side.zoned:
                rank = parents.rank[tally.parent] - side.worth[0] * side.staffed
                _leave_empty(side, cursor, layer, parent, rank)
        tally.worker += 1
        if is_free(side, parent, tally.worker) and begin_worker(side, cursor, parent, tally.worker):
            waiting = (count - tally.parent) * workers - tally.worker
            share = (tally.layer_limit - tally.steps) * _GREED // (waiting + _GREED - 1)
            tally.depth, tally.limit = 0, tally.steps + max(share, 0) + 2 * tally.candidates + 20


@kernel
def index(layer: Layer, count: int) -> None:
    """Fill the table afresh with the first `count` keys."""
    for slot in range(len(layer.table)):
        layer.table[slot] = -1
    for number in range(count):
        _insert(layer, layer.keys[number], number)
