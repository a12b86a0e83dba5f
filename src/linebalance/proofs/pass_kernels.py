"""One station of an exhaustive pass, by exactly the rules of the verifier's `Sweep`."""

from linebalance.core.arrays import Bits, Ints
from linebalance.core.bits import bit, has, highest
from linebalance.core.runtime.jit import inline, inner, kernel
from linebalance.proofs.candidate_kernels import can_fill, list_candidates
from linebalance.proofs.pass_state import Layer, Rules, Scratch, Station
from linebalance.proofs.set_kernels import meet, slot_of, within

# The verifier's work, in tenths of a microsecond.
_A_STATE, _AN_ENTRY, _A_LOOK, _A_TRY, _A_LOAD, _A_DOUBT = 100, 20, 2, 5, 7, 100


@inline
def _fits(rules: Rules, room: Ints, task: int, instead_of: int) -> bool:
    for measure in range(len(room)):
        freed = rules.uses[instead_of, measure] if instead_of >= 0 else 0
        if rules.uses[task, measure] > room[measure] + freed:
            return False
    return True


@inline
def _move(rules: Rules, work: Scratch, task: int, sign: int) -> None:
    work.placed[task >> 6] ^= bit(task)
    for measure in range(len(work.room)):
        work.room[measure] -= sign * rules.uses[task, measure]


@inner
def _outdone(rules: Rules, work: Scratch, count: int, depth: int) -> bool:
    for at in range(count):
        task, way = work.entries[at]["task"], work.entries[at]["way"]
        free = rules.alone[task] and not has(work.placed, task)
        if free and within(rules.needs[way, task], work.placed):
            if _fits(rules, work.room, task, -1):
                return True
            for level in range(depth):
                other = work.frames[level]["task"]
                if has(rules.rivals[other], task) and _fits(rules, work.room, task, other):
                    return True
    return False


@inner
def _keep(
    rules: Rules, station: Station, work: Scratch, count: int, depth: int, layer: Layer
) -> int:
    """Add the state that the load leads to, unless a rule excludes it. Returns the effort."""
    if not within(station.overdue, work.placed):
        return 0
    left = work.left
    for row in range(len(left)):
        left[row] = work.weight[row]
    for level in range(depth):
        task = work.frames[level]["task"]
        if not within(rules.mates[task], work.placed):
            return 0
        for row in range(len(left)):
            left[row] -= station.weights[task, row]
    for row in range(len(left)):
        if left[row] > station.allowance[row]:
            station.cuts[row] += 1
            return 0
    slot = slot_of(layer, work.placed)
    if layer.table[slot] >= 0:
        return 0
    if _outdone(rules, work, count, depth):
        return _A_DOUBT
    if layer.filled[0] < len(layer.states):
        for word in range(len(work.placed)):
            layer.states[layer.filled[0], word] = work.placed[word]
        layer.table[slot] = layer.filled[0]
        layer.filled[0] += 1
    return 0


@inner
def _begin(rules: Rules, station: Station, state: Bits, work: Scratch) -> None:
    for word in range(len(state)):
        work.placed[word], work.passed[0, word] = state[word], 0
    for measure in range(len(work.room)):
        work.room[measure] = rules.limits[measure]
    for row in range(len(work.weight)):
        work.weight[row] = 0
    idle = rules.top + station.rest
    for task in range(len(rules.size)):
        if not has(state, task):
            idle -= rules.size[task]
            for row in range(len(work.weight)):
                work.weight[row] += station.weights[task, row]
    first = work.frames[0]
    first["at"], first["used"], first["idle"] = 0, 0, min(idle, rules.top)


@inline
def _idle_with(rules: Rules, passed: Bits, task: int, idle: int) -> int:
    """The most idle of a load with this task, which must leave no room for a passed rival."""
    for word in range(len(passed) - 1, -1, -1):
        rivals = rules.rivals[task, word] & passed[word]
        if rivals:
            return min(idle, rules.spare[64 * word + highest(rivals)] - rules.size[task])
    return idle


@kernel
def expand(
    rules: Rules, station: Station, states: Bits, work: Scratch, layer: Layer, most: int
) -> int:
    """Fill `layer` with the states that follow `states`, and return the verifier's effort.

    The layer is incomplete if it is full, or if the effort is over `most`.
    """
    effort = 0
    for number in range(len(states)):
        count = list_candidates(rules, station.barred, states[number], work)
        _begin(rules, station, states[number], work)
        effort += _A_STATE + len(rules.size) + count * _AN_ENTRY
        depth = 0
        while depth >= 0:
            if effort > most or layer.filled[0] == len(layer.states):
                return effort
            frame, passed = work.frames[depth], work.passed[depth]
            at, room, idle = frame["at"], rules.top - frame["used"], frame["idle"]
            entry = work.entries[at]
            if idle < 0 or entry["least"] > room:
                if room <= idle:
                    effort += _keep(rules, station, work, count, depth, layer)
                depth -= 1
                if depth >= 0:
                    _move(rules, work, work.frames[depth]["task"], -1)
                continue
            task, frame["at"], effort = entry["task"], entry["skip"], effort + _A_LOOK
            if has(work.placed, task) or has(passed, task):
                continue
            if not within(rules.needs[entry["way"], task], work.placed):
                continue
            effort += _A_TRY
            size, then = rules.size[task], _idle_with(rules, passed, task, idle)
            fits = _fits(rules, work.room, task, -1) and not meet(rules.mates[task], passed)
            if fits and can_fill(work.sums[at + 1], room - size, then):
                above = work.frames[depth + 1]
                above["at"], above["used"], above["idle"] = at + 1, frame["used"] + size, then
                for word in range(len(passed)):
                    work.passed[depth + 1, word] = passed[word]
                _move(rules, work, task, 1)
                frame["task"], depth, effort = task, depth + 1, effort + _A_LOAD
            passed[task >> 6] |= bit(task)
            idle = min(idle, rules.spare[task])
            hopeful = can_fill(work.sums[entry["skip"]], room, idle)
            due = has(station.overdue, task) or meet(rules.mates[task], work.placed)
            frame["idle"] = idle if hopeful and not due else -1
    return effort
