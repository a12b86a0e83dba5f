"""The inner loops of preprocessing."""

from typing import NamedTuple

from linebalance.core.arrays import Bits, Flags, Ints
from linebalance.core.bits import ONE, has, lowest, shifted_union
from linebalance.core.runtime.jit import inline, kernel


@inline
def _between(amounts: Ints, after: Bits, before: Bits, room: int) -> int:
    """The amount in both sets, counted only until it passes `room`."""
    total = 0
    for word in range(len(after)):
        both = after[word] & before[word]
        while both and total <= room:
            total += amounts[64 * word + lowest(both)]
            both &= both - ONE
    return total


@kernel
def raise_amounts(
    amounts: Ints, capacity: int, ancestors: Bits, descendants: Bits, order: Ints, sums: Bits
) -> None:
    """Add to each task in turn the room that no choice of companions can fill.

    `sums` is two rows for subset sums; with no columns, only the companions' total is used.
    """
    for task in order:
        room, total, row = capacity - amounts[task], 0, 0
        for word in range(sums.shape[1]):
            sums[0, word] = word == 0
        for other in range(len(amounts)):
            left = room - amounts[other]
            if other == task or left < 0:
                continue
            first, last = min(task, other), max(task, other)
            if _between(amounts, descendants[first], ancestors[last], left) > left:
                continue
            total += amounts[other]
            if sums.shape[1]:
                shifted_union(sums[1 - row], sums[row], sums[row], amounts[other])
                row = 1 - row
            if total >= room and (not sums.shape[1] or has(sums[row], room)):
                break
        filled = min(total, room)
        while sums.shape[1] and not has(sums[row], filled):
            filled -= 1
        amounts[task] = capacity - filled


class Heads(NamedTuple):
    """The output of `find_heads`, and its scratch space."""

    station: Ints  # [task]: its earliest station
    head: Ints  # [task, measure]: the capacity that lies before it
    order: Ints  # [task]: the tasks done so far, by rising head
    total: Ints  # [measure]
    least: Ints  # [measure]


@kernel
def find_heads(
    amounts: Ints,
    capacity: Ints,
    ancestors: Bits,
    allowed: Flags,
    stations: int,
    out: Heads,
) -> bool:
    """Earliest stations by the one-machine argument (Johnson 1988). False if one does not exist.

    Lay the stations end to end, each as long as its capacity. Any set of a task's ancestors
    begins no sooner than its least head and must end before the task begins, and no task
    straddles two stations. That holds for every measure, and for every plan.
    """
    measures, last_column = len(capacity), allowed.shape[1] - 1
    for task in range(len(amounts)):
        head, before, station = out.head[task], ancestors[task], 0
        for m in range(measures):
            head[m], out.total[m], out.least[m] = 0, 0, 2**62
        for place in range(task - 1, -1, -1):
            other = out.order[place]
            if has(before, other):
                station = max(station, out.station[other])
                for m in range(measures):
                    out.total[m] += amounts[other, m]
                    out.least[m] = min(out.least[m], out.head[other, m])
                    head[m] = max(head[m], out.least[m] + out.total[m])
        for m in range(measures):
            station = max(station, (head[m] + amounts[task, m] - 1) // capacity[m])
        while station < stations and not allowed[task, min(station, last_column)]:
            station += 1
        if station >= stations:
            return False
        out.station[task] = station
        for m in range(measures):
            head[m] = max(head[m], station * capacity[m])
        place = task
        while place and out.head[out.order[place - 1], 0] > head[0]:
            out.order[place] = out.order[place - 1]
            place -= 1
        out.order[place] = task
    return True
