"""Filling two-handed stations from a priority list.

A station takes the task that can start soonest, and of those the first in the list.
"""

from typing import NamedTuple

from linebalance.core.arrays import Floats, Ints
from linebalance.core.balancing.admission import (
    NOWHERE,
    StationLimits,
    add,
    admits,
    open_station,
    remove,
)
from linebalance.core.balancing.graph import Lists
from linebalance.core.balancing.hands.kernels import NO_TASK, start_of
from linebalance.core.runtime.jit import inline, inner, kernel

# A paid hand must do this share of what each must do on average, and this share of a cycle.
_FAIR_SHARE, _LEAST_GAIN = 0.8, 0.15


class FillTables(NamedTuple):
    times: Ints  # [task, mode]
    work: Floats  # [task]: its time for one hand alone
    predecessors: Lists
    successors: Lists
    limits: StationLimits
    group_of: Ints  # [task]: its together group, or -1
    group_sizes: Ints
    crews: Ints  # [crew]: its bits and its price, the cheapest first
    budget: int
    stations: int
    free_hands: int


class Filling(NamedTuple):
    station: Ints  # [task], as are the next four
    mode: Ints
    start: Ints
    waiting: Ints  # its unplaced predecessors
    taken: Ints  # the open station's tasks
    pending: Ints  # the unplaced tasks, in the list's order
    barred: Ints  # [group]: 1 if the open station could not take it whole
    present: Ints  # [group]: its tasks at the open station
    load: Ints


@kernel
def fill(
    tables: FillTables, filling: Filling, order: Ints, cycle: int, fixed: bool
) -> tuple[int, float]:
    """Returns the stations used and the last one's work; or 0, and the share of tasks left over.

    The budget goes to the stations that gain enough for the rest to fit the line. If its length is
    not `fixed`, that is what the free hands alone would need.
    """
    left, budget, total = len(order), tables.budget, 0.0
    for place, task in enumerate(order):
        filling.pending[place], filling.station[task] = task, NOWHERE
        filling.waiting[task] = (
            tables.predecessors.start[task + 1] - tables.predecessors.start[task]
        )
        total += tables.work[task]
    for station in range(tables.stations):
        later = (
            tables.stations - station
            if fixed
            else total / max(cycle, 1) / max(tables.free_hands, 1)
        )
        short = total - tables.free_hands * later * cycle
        price = (
            0.0
            if budget >= later
            else max(_FAIR_SHARE * short / max(budget, 1), _LEAST_GAIN * cycle)
        )
        crew = _best_crew(tables, filling, left, (station, cycle), budget, price)
        count, work = _fill_whole_groups(
            tables, filling, left, station, cycle, tables.crews[crew, 0]
        )
        budget, total, kept = budget - tables.crews[crew, 1], total - work, 0
        for task in filling.pending[:left]:
            filling.pending[kept] = task
            kept += filling.station[task] == NOWHERE
        left = kept
        if not left:
            return station + 1, work
        if not count and station >= tables.limits.allowed.shape[1] - 1:
            break
    return 0, left / len(order)


@inner
def _best_crew(
    tables: FillTables, filling: Filling, left: int, at: tuple[int, int], budget: int, price: float
) -> int:
    """The one that does the most work for its price. Any work at all is better than none."""
    best, most = 0, -1e300
    for crew in range(len(tables.crews) if len(tables.crews) > 1 else 0):
        if tables.crews[crew, 1] <= budget:
            count, work = _fill_whole_groups(
                tables, filling, left, at[0], at[1], tables.crews[crew, 0]
            )
            _empty(tables, filling, count)
            gain = work if count == left else work - price * tables.crews[crew, 1]
            if count and gain > most:
                best, most = crew, gain
    return best


@inner
def _fill_whole_groups(
    tables: FillTables, filling: Filling, left: int, station: int, cycle: int, crew: int
) -> tuple[int, float]:
    """Fill a station, again and again without a group that it took only a part of."""
    for group in range(len(filling.barred)):
        filling.barred[group] = 0
    while True:
        count, split, work = _fill_station(tables, filling, left, station, cycle, crew), -1, 0.0
        for task in filling.taken[:count]:
            group = tables.group_of[task]
            work += tables.work[task]
            if group >= 0 and filling.present[group] < tables.group_sizes[group]:
                split = group
        if split < 0:
            return count, work
        filling.barred[split] = 1
        _empty(tables, filling, count)


@inline
def _fill_station(
    tables: FillTables, filling: Filling, left: int, station: int, cycle: int, crew: int
) -> int:
    first, second, count = 0, 0, 0
    open_station(filling.load)
    for group in range(len(filling.present)):
        filling.present[group] = 0
    while True:
        task, mode, start = _next_task(tables, filling, left, station, cycle, (crew, first, second))
        if task == NO_TASK:
            return count
        end = start + tables.times[task, mode]
        first, second = first if mode == 1 else end, second if mode == 0 else end
        add(tables.limits, filling.station, filling.load, task, station)
        filling.mode[task], filling.start[task], filling.taken[count] = mode, start, task
        count += 1
        if tables.group_of[task] >= 0:
            filling.present[tables.group_of[task]] += 1
        _release(tables, filling, task, -1)


@inline
def _next_task(
    tables: FillTables,
    filling: Filling,
    left: int,
    station: int,
    cycle: int,
    hands: tuple[int, int, int],
) -> tuple[int, int, int]:
    """Its mode is the one that ends soonest. A group that is begun goes before all else."""
    crew, first, second = hands
    soonest = min(first, second) if crew == 3 else max(first, second)
    best, best_mode, best_start, best_key = NO_TASK, 0, 0, 0
    for task in filling.pending[:left]:
        group = tables.group_of[task]
        if filling.waiting[task] or filling.station[task] != NOWHERE:
            continue
        if group >= 0 and filling.barred[group]:
            continue
        if not admits(tables.limits, filling.station, filling.load, task, station):
            continue
        ready, chosen, begins, ends = _ready(tables, filling, task, station), -1, 0, cycle + 1
        for mode in range(3):
            start = max(ready, start_of(first, second, mode, False))
            end = start + tables.times[task, mode]
            if start <= end < ends and not (mode + 1) & ~crew:
                chosen, begins, ends = mode, start, end
        key = -1 if group >= 0 and filling.present[group] else begins
        if chosen >= 0 and (best == NO_TASK or key < best_key):
            best, best_mode, best_start, best_key = task, chosen, begins, key
            if key <= soonest and not len(filling.present):
                break
    return best, best_mode, best_start


@inline
def _ready(tables: FillTables, filling: Filling, task: int, station: int) -> int:
    """When the task's predecessors at this station have ended."""
    ready, before = 0, tables.predecessors
    for other in before.items[before.start[task] : before.start[task + 1]]:
        if filling.station[other] == station:
            ready = max(ready, filling.start[other] + tables.times[other, filling.mode[other]])
    return ready


@inline
def _release(tables: FillTables, filling: Filling, task: int, change: int) -> None:
    after = tables.successors
    for other in after.items[after.start[task] : after.start[task + 1]]:
        filling.waiting[other] += change


@inner
def _empty(tables: FillTables, filling: Filling, count: int) -> None:
    for task in filling.taken[:count]:
        remove(tables.limits, filling.station, filling.load, task)
        _release(tables, filling, task, 1)
