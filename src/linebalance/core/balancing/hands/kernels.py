"""Adding a task to a station's schedule, and the earliest start of each task on the whole line.

Tasks are added in the order of their starts. A partial schedule is then known by when each hand is
free, and by the one task that may still be `running` after the sooner of those times.
"""

from typing import NamedTuple

from linebalance.core.arrays import Bits, Flags, Ints
from linebalance.core.bits import has
from linebalance.core.runtime.jit import inline, inner, kernel

NO_TASK = -1


@inline
def start_of(first: int, second: int, mode: int, waits: bool) -> int:
    """A task's earliest start. It `waits` if the running task is its predecessor."""
    if waits or mode == 2:
        return max(first, second)
    return second if mode else first


@inline
def after_adding(
    first: int, second: int, running: int, task: int, mode: int, start: int, end: int
) -> tuple[int, int, int]:
    """When each hand is free, and the running task. No later task starts before this one."""
    first = max(first, start) if mode == 1 else end
    second = max(second, start) if mode == 0 else end
    if first == second:
        return first, second, NO_TASK
    return first, second, task if end == max(first, second) else running


class HeadTables(NamedTuple):
    """All stations laid end to end on one time axis."""

    cycle: int
    stations: int
    quickest: Ints  # [task]
    ancestors: Bits  # [task]
    allowed: Flags  # [task, station]
    work: Ints  # [task, row]
    rates: Ints  # [row]: the work that both hands do in a unit of time
    free_rates: Ints  # [row]: the part of that which the budget does not limit
    paid_work: Ints  # [row]: all the work that the budget can add to that part


@kernel
def find_heads(tables: HeadTables, heads: Ints, order: Ints, sums: Ints) -> bool:
    """Fill in each task's earliest start. False if the line is too short for that."""
    size, cycle = len(tables.quickest), tables.cycle
    for task in range(size):
        head = _after_ancestors(tables, task, heads, order, sums)
        station = max(0, head + tables.quickest[task] - 1) // cycle
        while station < tables.stations and not _is_allowed(tables, task, station):
            station += 1
        if station >= tables.stations:
            return False
        heads[task] = max(head, station * cycle)
        place = task
        while place and heads[order[place - 1]] > heads[task]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = task
    return _after_ancestors(tables, size, heads, order, sums) <= tables.stations * cycle


@inline
def _is_allowed(tables: HeadTables, task: int, station: int) -> bool:
    return tables.allowed[task, min(station, tables.allowed.shape[1] - 1)]


@inner
def _after_ancestors(tables: HeadTables, task: int, heads: Ints, order: Ints, sums: Ints) -> int:
    """The ancestors that cannot start before some time need their work's time after it."""
    for row in range(len(sums)):
        sums[row] = 0
    head = 0
    for place in range(task - 1, -1, -1):
        other = order[place]
        if task < len(heads) and not has(tables.ancestors[task], other):
            continue
        span = tables.quickest[other]
        for row in range(len(sums)):
            sums[row] += tables.work[other, row]
            span = max(span, -(-sums[row] // tables.rates[row]))
            if tables.free_rates[row]:
                span = max(span, -((tables.paid_work[row] - sums[row]) // tables.free_rates[row]))
        head = max(head, heads[other] + span)
    return head
