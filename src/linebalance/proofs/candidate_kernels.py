"""The tasks that could join a station, and the totals that they can make."""

import numpy as np

from linebalance.core.arrays import Bits
from linebalance.core.bits import ALL, bit, has, shifted_union
from linebalance.core.runtime.jit import inner
from linebalance.proofs.pass_state import Rules, Scratch
from linebalance.proofs.set_kernels import within


@inner
def list_candidates(rules: Rules, barred: Bits, state: Bits, work: Scratch) -> int:
    """List the forest of tasks that could join the station, and return its size."""
    count, listed, frames = 0, work.placed, work.frames
    for way in range(len(rules.needs)):
        for word in range(len(state)):
            listed[word] = state[word]
        for root in range(len(rules.size)):
            task, depth = root if within(rules.needs[way, root], state) else -1, 0
            while task >= 0 or depth:
                used = frames[depth - 1]["used"] if depth else 0
                if task < 0:
                    depth -= 1
                    work.entries[frames[depth]["task"]]["skip"] = count
                elif not (has(listed, task) or has(barred, task)):
                    used += rules.size[task]
                    if used <= rules.top and within(rules.needs[way, task], listed):
                        listed[task >> 6] |= bit(task)
                        work.entries[count]["task"], work.entries[count]["way"] = task, way
                        frame = frames[depth]
                        frame["task"], frame["at"], frame["used"] = count, 0, used
                        count, depth = count + 1, depth + 1
                task = -1
                if depth:
                    frame = frames[depth - 1]
                    task = rules.frees[way, work.entries[frame["task"]]["task"], frame["at"]]
                    frame["at"] += 1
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
def can_fill(sums: Bits, room: int, idle: int) -> bool:
    """Whether one of the sums leaves from 0 to `idle` of the room."""
    low = max(0, room - idle)
    if room < low:
        return False
    word = low >> 6
    found = sums[word] & ALL << np.uint64(low & 63)
    while not found and word < room >> 6:
        word += 1
        found = sums[word]
    return (found & ALL >> np.uint64(63 - (room & 63)) if word == room >> 6 else found) != 0
