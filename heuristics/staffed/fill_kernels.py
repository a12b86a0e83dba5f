"""Filling stations from a list of tasks: how the rules, `ga-sa` and `pso` get their plans."""

from math import sqrt
from typing import NamedTuple

from linebalance.core.arrays import Flags, Floats, Ints
from linebalance.core.balancing.admission import NOWHERE, StationLimits, add, admits, open_station
from linebalance.core.balancing.graph import Lists
from linebalance.core.runtime.jit import inline, inner, kernel
from linebalance.heuristics.balancing.orders.cut_kernels import INVALID, OBJECTIVE, SQUARES

_NEVER = 2**60
_TIE_BREAK = 1e-3


class UnitTables(NamedTuple):
    """The line in units: a unit is a task, or a together group with all that it traps.

    `times` is [worker, unit], and -1 where they cannot. With setups it has one row, and `setups`,
    `predecessors` and `members` are about single tasks; with workers `setups` is empty. So many
    free workers, `tries`, are compared at each station.
    """

    stations: int
    tries: int
    unit_of: Ints
    members: Lists
    successors: Lists
    needs: Ints
    times: Ints
    work: Floats
    limits: StationLimits
    latest: Ints
    predecessors: Lists
    setups: Ints


class StaffedFilling(NamedTuple):
    """The plan being built, and the open station.

    `listed` has the units in the list's order and `place` is its inverse. `waiting` counts a
    unit's unplaced predecessors, and is -1 once it is placed. `able` counts the free workers who
    can do it. The open station has the units `taken`, and its tasks in the order `tour`.
    `used` is its load beside time, and `held` has each unit's station.
    """

    listed: Ints
    place: Ints
    waiting: Ints
    able: Ints
    busy: Flags
    taken: Ints
    tour: Ints
    longer: Ints
    used: Ints
    held: Ints
    loads: Ints


class Found(NamedTuple):
    """Row 0 is the plan in hand, and row 1 the best so far, whose `score` is kept."""

    station: Ints
    position: Ints
    worker: Ints
    score: Floats


@inline
def _insert(units: UnitTables, tour: Ints, length: int, task: int) -> int:
    """Put a task where it adds least, after its predecessors. Returns the setups that it adds."""
    forward, backward, before = units.setups[0], units.setups[1], units.predecessors
    least, best = backward[task, task] if length == 0 else _NEVER, 0
    for place in range(length, -1 if length else 0, -1):
        left, right = tour[place - 1 if place else length - 1], tour[place if place < length else 0]
        added = backward[left, task] if place == 0 else forward[left, task]
        added += backward[task, right] if place == length else forward[task, right]
        added -= forward[left, right] if 0 < place < length else backward[left, right]
        if added < least:
            least, best = added, place
        barred = False
        for arc in range(before.start[task], before.start[task + 1]):
            barred |= before.items[arc] == left
        if barred:
            break
    for place in range(length, best, -1):
        tour[place] = tour[place - 1]
    tour[best] = task
    return least


@inline
def _fill(units: UnitTables, filling: StaffedFilling, station: int, worker: int, cycle: int) -> int:
    """Keep taking the first unit that is free and fits. Returns how many were taken."""
    limits, used, held = units.limits, filling.used, filling.held
    open_station(used)
    count = length = load = bare_load = place = 0
    while place < len(filling.listed):
        unit = filling.listed[place]
        place, time = place + 1, units.times[worker, unit]
        if filling.waiting[unit] or not 0 <= time <= cycle - bare_load:
            continue
        if not admits(limits, held, used, unit, station):
            continue
        longer = length
        if units.setups.size:
            for position in range(length):
                filling.longer[position] = filling.tour[position]
            for entry in range(units.members.start[unit], units.members.start[unit + 1]):
                time += _insert(units, filling.longer, longer, units.members.items[entry])
                longer += 1
        if load + time > cycle:
            continue
        for position in range(longer):
            filling.tour[position] = filling.longer[position]
        filling.taken[count], filling.waiting[unit] = unit, -1
        count, length, load = count + 1, longer, load + time
        bare_load += units.times[worker, unit]
        add(limits, held, used, unit, station)
        for arc in range(units.successors.start[unit], units.successors.start[unit + 1]):
            other = units.successors.items[arc]
            filling.waiting[other] -= 1
            if filling.waiting[other] == 0:
                place = min(place, filling.place[other])
    filling.loads[station] = load
    return count


@inline
def _take_back(
    units: UnitTables, filling: StaffedFilling, count: int, station: int, worker: int
) -> float:
    """Undo a filling, and rate it: by the work done, unless it leaves a unit with no chance."""
    merit = -_TIE_BREAK * filling.loads[station]
    for unit in range(len(filling.listed)):
        last_chance = filling.able[unit] == 1 and units.times[worker, unit] >= 0
        if filling.waiting[unit] >= 0 and (last_chance or units.latest[unit] <= station):
            merit -= (units.work[unit] + filling.loads[station]) / _TIE_BREAK
    for number in range(count - 1, -1, -1):
        unit = filling.taken[number]
        filling.waiting[unit], filling.held[unit] = 0, NOWHERE
        merit += units.work[unit]
        for arc in range(units.successors.start[unit], units.successors.start[unit + 1]):
            filling.waiting[units.successors.items[arc]] += 1
    return merit


@inner
def _build(units: UnitTables, filling: StaffedFilling, found: Found, cycle: int) -> tuple[int, int]:
    """Give each station the worker who does most there. Returns the stations and the units left."""
    left, workers, ordered = len(filling.listed), len(units.times), units.setups.size > 0
    for unit in range(left):
        filling.waiting[unit], filling.able[unit] = units.needs[unit], 0
        filling.held[unit] = NOWHERE
    for worker in range(workers):
        filling.busy[worker] = False
        for unit in range(left):
            filling.able[unit] += units.times[worker, unit] >= 0
    for station in range(units.stations):
        chosen, highest, count, tried = 0 if ordered else -1, 0.0, 0, 0
        # The free workers have a try, and the last try is the chosen one's.
        for attempt in range(workers if ordered else 0, workers + 1):
            worker = attempt if attempt < workers else chosen
            enough = attempt < workers and tried == units.tries
            if worker < 0 or filling.busy[worker] or enough:
                continue
            count = _fill(units, filling, station, worker, cycle)
            if attempt < workers and count:
                merit, tried = _take_back(units, filling, count, station, worker), tried + 1
                if chosen < 0 or merit > highest:
                    chosen, highest = worker, merit
        if count == 0 and station >= units.limits.allowed.shape[1] - 1:
            break
        found.worker[0, station], length = chosen, 0
        if not ordered and count:
            filling.busy[chosen] = True
            for unit in range(len(filling.listed)):
                filling.able[unit] -= units.times[chosen, unit] >= 0
        for unit in filling.taken[:count]:
            for entry in range(units.members.start[unit], units.members.start[unit + 1]):
                found.station[0, units.members.items[entry]] = station
                length += 1
        for position in range(length if ordered else 0):
            found.position[0, filling.tour[position]] = position
        left -= count
        if left == 0:
            return station + 1, 0
    return units.stations, left


@inline
def _keep_if_best(found: Found, objective: int, squares: float) -> None:
    score = found.score
    if objective < score[OBJECTIVE] or (objective == score[OBJECTIVE] and squares < score[SQUARES]):
        score[OBJECTIVE], score[SQUARES] = objective, squares
        for task in range(found.station.shape[1]):
            found.station[1, task], found.position[1, task] = (
                found.station[0, task],
                found.position[0, task],
            )
        for station in range(found.worker.shape[1]):
            found.worker[1, station] = found.worker[0, station]


class CycleRange(NamedTuple):
    """The cycle times from `low` to `high` are still to be tried, for `builds` plans at most.

    `cost` is that of the best plan so far. The objective is the stations if `counting`, and
    otherwise the cycle time, in multiples of `least`.
    """

    low: int
    high: int
    cost: float
    builds: int
    least: int
    counting: bool


@kernel
def evaluate(
    units: UnitTables, filling: StaffedFilling, found: Found, order: Ints, bisection: CycleRange
) -> tuple[int, int, float]:
    """Go on with the search for a list's shortest cycle time. Returns `low`, `high` and `cost`.

    The cost is in stations: units left over outrank the objective, which outranks smoothness.
    """
    low, high, cost, builds, least, counting = bisection
    for unit in range(len(filling.place)):
        filling.place[unit] = -1
    count = 0
    for task in order:
        unit = units.unit_of[task]
        if filling.place[unit] < 0:
            filling.listed[count], filling.place[unit] = unit, count
            count += 1
    for _ in range(builds):
        cycle = high if cost >= INVALID else (low + high) // 2
        used, left = _build(units, filling, found, cycle)
        if left and cost >= INVALID:
            return high + 1, high, INVALID + left
        if left:
            low = cycle + 1
        else:
            longest, total, squares = 0, 0.0, 0.0
            for load in filling.loads[:used]:
                longest, total, squares = (
                    max(longest, load),
                    total + load,
                    squares + float(load) ** 2,
                )
            _keep_if_best(found, used if counting else longest, squares)
            stations = used if counting else units.stations
            spread = sqrt(max(0.0, squares / stations - (total / stations) ** 2)) / (cycle + 1)
            cost = used + spread if counting else stations * (longest + spread) / (least + 1)
            high = longest - 1
        if low > high:
            break
    return low, high, cost
