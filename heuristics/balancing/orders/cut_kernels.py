"""Cutting a task order into stations: how `ga-sa` and `pso` turn an individual into a plan."""

from math import sqrt
from typing import NamedTuple

from linebalance.core.arrays import ZERO, Floats, Ints, RandomState
from linebalance.core.balancing.admission import (
    NOWHERE,
    Capacity,
    StationLimits,
    add,
    admits,
    most_operators,
    open_station,
    operators_at,
    remove,
    staff,
)
from linebalance.core.rng import uniform
from linebalance.core.runtime.jit import inline, inner, kernel

OBJECTIVE, SQUARES = range(2)
INVALID = 1e9


class Cutter(NamedTuple):
    """The plan being cut, and the best valid one so far with its OBJECTIVE and SQUARES.

    `latest` is each task's last possible station, and `ends` each station's end in the order.
    """

    latest: Ints
    task_work: Floats
    plan: Ints
    loads: Ints
    work: Floats
    ends: Ints
    elite: Ints
    elite_score: Floats


class Cutting(NamedTuple):
    """Cut at the shortest cycle time from `low` to `high`, then try to move `tries` boundaries.

    `stations` is 0 in SALBP-1. `rows` measures are times. `station_work` is a full station's work.
    """

    low: int
    high: int
    stations: int
    rows: int
    tries: int
    station_work: float
    u_shaped: bool = False
    ratio: float = 1.0  # units of time in one of cycle time
    cap: float = 0.0  # the most time that an operator may have


@inline
def _set_cycle(
    capacity: Capacity | None, limits: StationLimits, cutting: Cutting, cycle: int
) -> None:
    if capacity is None:
        for row in range(cutting.rows):
            limits.widest[row] = cycle
        return
    for extra in range(len(capacity.limits)):
        room = (extra + 1) * min(cycle * cutting.ratio, cutting.cap) * (1 + 1e-15)
        capacity.spare[extra] = room - int(room)
        for row in range(cutting.rows):
            capacity.limits[extra, row] = int(room)


@inline
def _cut(
    limits: StationLimits, cutter: Cutter, order: Ints, u_shaped: bool
) -> tuple[int, int, float]:
    """Give each task in turn the first station that admits it.

    On a plain line that is the best plan for this order. A U-line also takes tasks from the order's
    far end, and a station that may be shared gets the operators that it keeps busiest.
    Returns the stations and operators used, and faults that grow with how badly tasks fail to fit.
    """
    plan, capacity = cutter.plan, limits.capacity
    for task in order:
        plan[task] = NOWHERE
    head, tail, station, total, faults = 0, len(order) - 1, ZERO, 0, 0.0
    while head <= tail:
        load, work, operators = cutter.loads[station], 0.0, 1
        open_station(load)
        left, best, kept = tail - head, -1.0, (head, tail, operators)
        while True:
            task = order[min(head, tail)]
            if head <= tail and admits(limits, plan, load, task, station):
                head += 1
            elif u_shaped and head < tail and admits(limits, plan, load, order[tail], station):
                task, tail = order[tail], tail - 1
            else:
                due = head <= tail and station >= cutter.latest[task]
                use = (work + 1e-9 * (left - tail + head)) / operators
                if not due and use > best:
                    best, kept = use, (head, tail, operators)
                if head <= tail and operators < most_operators(capacity):
                    operators += 1
                    staff(capacity, load, operators)
                    continue
                if not due or best >= 0:
                    break
                faults += 1 + station - cutter.latest[task]
                faults += limits.amounts[task, 0] / (limits.widest[0] + 1)
                head += 1
            add(limits, plan, load, task, station)
            work += cutter.task_work[task]
        while head > kept[0] or tail < kept[1]:
            head, tail, position = (
                (head - 1, tail, head - 1) if head > kept[0] else (head, tail + 1, tail + 1)
            )
            remove(limits, plan, load, order[position])
            work -= cutter.task_work[order[position]]
        staff(capacity, load, kept[2])
        cutter.work[station], cutter.ends[station] = work, head
        station, total = station + 1, total + kept[2]
    return station, total, faults


@inline
def _backtrack(
    limits: StationLimits,
    cutter: Cutter,
    order: Ints,
    stations: int,
    tries: int,
    random: RandomState,
) -> None:
    """Move boundary tasks between random neighbouring stations where that is smoother."""
    work, ends = cutter.work, cutter.ends
    for _ in range(tries if stations > 1 else 0):
        left = int(uniform(random) * (stations - 1))
        onward = int(work[left] > work[left + 1])
        here, there, position = left + 1 - onward, left + onward, ends[left] - onward
        if work[here] <= work[there] or not 0 <= position < len(order):
            continue
        task = order[position]
        moved = cutter.task_work[task]
        if cutter.plan[task] != here or moved >= work[here] - work[there]:
            continue
        if admits(limits, cutter.plan, cutter.loads[there], task, there):
            remove(limits, cutter.plan, cutter.loads[here], task)
            add(limits, cutter.plan, cutter.loads[there], task, there)
            ends[left] += 1 - 2 * onward
            work[here] -= moved
            work[there] += moved


@inner
def _cycle_of(capacity: Capacity | None, loads: Ints, stations: int, rows: int, cycle: int) -> int:
    """A cycle time that the loads fit, which were cut at `cycle`: on a plain line, the least."""
    if capacity is not None:
        return cycle
    largest = 0
    for station in range(stations):
        for row in range(rows):
            largest = max(largest, loads[station, row])
    return largest


@inline
def _evaluate(
    limits: StationLimits, cutter: Cutter, order: Ints, cutting: Cutting, random: RandomState
) -> float:
    """An order's cost, in stations: faults outrank the objective, which outranks smoothness.

    At one fixed cycle time, SALBP-2 has only smoothness left to rank by.
    """
    low, high, cycle = cutting.low, cutting.high, cutting.high
    while True:
        _set_cycle(limits.capacity, limits, cutting, cycle)
        used, operators, faults = _cut(limits, cutter, order, cutting.u_shaped)
        faults += max(0, operators - cutting.stations) if cutting.stations else 0
        if cycle == high and (faults or low >= high):
            break
        if faults:
            low = cycle + 1
        else:
            high = max(low, _cycle_of(limits.capacity, cutter.loads, used, cutting.rows, cycle))
        cycle = (low + high) // 2
    if faults:
        return INVALID + faults

    stations = used + max(0, cutting.stations - operators)
    for station in range(used, stations):
        cutter.work[station], cutter.ends[station] = 0.0, len(order)
        open_station(cutter.loads[station])
    _backtrack(limits, cutter, order, stations, cutting.tries, random)

    total = squares = 0.0
    for station in range(stations):
        work = cutter.work[station] / operators_at(limits.capacity, cutter.loads[station])
        total, squares = total + work, squares + work * work
    objective = operators
    if cutting.stations:
        objective = _cycle_of(limits.capacity, cutter.loads, stations, cutting.rows, cycle)
    score = cutter.elite_score
    if objective < score[OBJECTIVE] or (objective == score[OBJECTIVE] and squares < score[SQUARES]):
        score[OBJECTIVE], score[SQUARES] = objective, squares
        for task in order:
            cutter.elite[task] = cutter.plan[task]
    mean = total / stations
    deviation = sqrt(max(0.0, squares / stations - mean * mean)) / cutting.station_work
    if cutting.stations:
        return cutting.stations * (cycle + min(deviation, 0.99)) / (cutting.low + 1)
    return operators + deviation


@kernel
def evaluate(
    limits: StationLimits,
    cutter: Cutter,
    orders: Ints,
    costs: Floats,
    cutting: Cutting,
    random: RandomState,
) -> None:
    for row in range(len(orders)):
        costs[row] = _evaluate(limits, cutter, orders[row], cutting, random)
