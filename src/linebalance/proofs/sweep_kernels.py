"""One station of an exhaustive sweep, by exactly the rules of the verifier's `Sweep`."""

from linebalance.core.arrays import Bits, Ints
from linebalance.core.bits import bit, has, highest, shifted_union
from linebalance.core.runtime.jit import inline, inner, kernel
from linebalance.core.subsets import any_between, find_slot, meet, within
from linebalance.proofs.sweep_state import StateTable, StationTerms, SweepRules, SweepScratch

# The verifier's work, in tenths of a microsecond.
_A_STATE, _AN_ENTRY, _A_LOOK, _A_TRY, _A_LOAD, _A_DOUBT = 100, 20, 2, 5, 7, 100


@inner
def _list_candidates(rules: SweepRules, barred: Bits, state: Bits, work: SweepScratch) -> int:
    """List the forest of tasks that could join the station, and return its size."""
    count, listed, partials = 0, work.placed, work.partials
    for way in range(len(rules.needs)):
        for word in range(len(state)):
            listed[word] = state[word]
        for root in range(len(rules.size)):
            task, depth = root if within(rules.needs[way, root], state) else -1, 0
            while task >= 0 or depth:
                used = partials[depth - 1]["used"] if depth else 0
                if task < 0:
                    depth -= 1
                    work.entries[partials[depth]["task"]]["skip"] = count
                elif not (has(listed, task) or has(barred, task)):
                    used += rules.size[task]
                    if used <= rules.top and within(rules.needs[way, task], listed):
                        listed[task >> 6] |= bit(task)
                        work.entries[count]["task"], work.entries[count]["way"] = task, way
                        partial = partials[depth]
                        partial["task"], partial["at"], partial["used"] = count, 0, used
                        count, depth = count + 1, depth + 1
                task = -1
                if depth:
                    partial = partials[depth - 1]
                    task = rules.frees[way, work.entries[partial["task"]]["task"], partial["at"]]
                    partial["at"] += 1
    work.entries[count]["least"] = rules.top + 1
    for word in range(work.sums.shape[1]):
        work.sums[count, word] = word == 0
    for at in range(count - 1, -1, -1):
        entry = work.entries[at]
        size = rules.size[entry["task"]]
        entry["least"] = min(size, work.entries[at + 1]["least"])
        shifted_union(work.sums[at], work.sums[entry["skip"]], work.sums[at + 1], size)
    return count


@inner
def _can_fill(sums: Bits, room: int, idle: int) -> bool:
    """Whether one of the sums leaves from 0 to `idle` of the room."""
    low = max(0, room - idle)
    return low <= room and any_between(sums, low, room)


@inline
def _fits(rules: SweepRules, room: Ints, task: int, instead_of: int) -> bool:
    for measure in range(len(room)):
        freed = rules.uses[instead_of, measure] if instead_of >= 0 else 0
        if rules.uses[task, measure] > room[measure] + freed:
            return False
    return True


@inline
def _move(rules: SweepRules, work: SweepScratch, task: int, sign: int) -> None:
    work.placed[task >> 6] ^= bit(task)
    for measure in range(len(work.room)):
        work.room[measure] -= sign * rules.uses[task, measure]


@inner
def _outdone(rules: SweepRules, work: SweepScratch, count: int, depth: int) -> bool:
    for at in range(count):
        task, way = work.entries[at]["task"], work.entries[at]["way"]
        free = rules.alone[task] and not has(work.placed, task)
        if free and within(rules.needs[way, task], work.placed):
            if _fits(rules, work.room, task, -1):
                return True
            for level in range(depth):
                other = work.partials[level]["task"]
                if has(rules.rivals[other], task) and _fits(rules, work.room, task, other):
                    return True
    return False


@inner
def _keep(
    rules: SweepRules,
    station: StationTerms,
    work: SweepScratch,
    count: int,
    depth: int,
    layer: StateTable,
) -> int:
    """Add the state that the load leads to, unless a rule excludes it. Returns the effort."""
    if not within(station.overdue, work.placed):
        return 0
    left = work.left
    for row in range(len(left)):
        left[row] = work.weight[row]
    for level in range(depth):
        task = work.partials[level]["task"]
        if not within(rules.mates[task], work.placed):
            return 0
        for row in range(len(left)):
            left[row] -= station.weights[task, row]
    for row in range(len(left)):
        if left[row] > station.allowance[row]:
            station.cuts[row] += 1
            return 0
    slot = find_slot(layer.table, layer.states, work.placed)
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
def _begin(rules: SweepRules, station: StationTerms, state: Bits, work: SweepScratch) -> None:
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
    first = work.partials[0]
    first["at"], first["used"], first["idle"] = 0, 0, min(idle, rules.top)


@inline
def _idle_with(rules: SweepRules, passed: Bits, task: int, idle: int) -> int:
    """The most idle of a load with this task, which must leave no room for a passed rival."""
    for word in range(len(passed) - 1, -1, -1):
        rivals = rules.rivals[task, word] & passed[word]
        if rivals:
            return min(idle, rules.spare[64 * word + highest(rivals)] - rules.size[task])
    return idle


@kernel
def expand(
    rules: SweepRules,
    station: StationTerms,
    states: Bits,
    work: SweepScratch,
    layer: StateTable,
    most: int,
) -> int:
    """Fill `layer` with the states that follow `states`, and return the verifier's effort.

    The layer is incomplete if it is full, or if the effort is over `most`.
    """
    effort = 0
    for number in range(len(states)):
        count = _list_candidates(rules, station.barred, states[number], work)
        _begin(rules, station, states[number], work)
        effort += _A_STATE + len(rules.size) + count * _AN_ENTRY
        depth = 0
        while depth >= 0:
            if effort > most or layer.filled[0] == len(layer.states):
                return effort
            partial, passed = work.partials[depth], work.passed[depth]
            at, room, idle = partial["at"], rules.top - partial["used"], partial["idle"]
            entry = work.entries[at]
            if idle < 0 or entry["least"] > room:
                if room <= idle:
                    effort += _keep(rules, station, work, count, depth, layer)
                depth -= 1
                if depth >= 0:
                    _move(rules, work, work.partials[depth]["task"], -1)
                continue
            task, partial["at"], effort = entry["task"], entry["skip"], effort + _A_LOOK
            if has(work.placed, task) or has(passed, task):
                continue
            if not within(rules.needs[entry["way"], task], work.placed):
                continue
            effort += _A_TRY
            size, then = rules.size[task], _idle_with(rules, passed, task, idle)
            fits = _fits(rules, work.room, task, -1) and not meet(rules.mates[task], passed)
            if fits and _can_fill(work.sums[at + 1], room - size, then):
                above = work.partials[depth + 1]
                above["at"], above["used"], above["idle"] = at + 1, partial["used"] + size, then
                for word in range(len(passed)):
                    work.passed[depth + 1, word] = passed[word]
                _move(rules, work, task, 1)
                partial["task"], depth, effort = task, depth + 1, effort + _A_LOAD
            passed[task >> 6] |= bit(task)
            idle = min(idle, rules.spare[task])
            hopeful = _can_fill(work.sums[entry["skip"]], room, idle)
            due = has(station.overdue, task) or meet(rules.mates[task], work.placed)
            partial["idle"] = idle if hopeful and not due else -1
    return effort
