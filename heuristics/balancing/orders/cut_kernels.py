"""Cutting a task order into stations: how `ga-sa` and `pso` turn an individual into a plan."""

from math import sqrt
from typing import NamedTuple

from linebalance.core.arrays import PLUS, ZERO, Floats, Ints, RandomState
from linebalance.core.rng import uniform
from linebalance.core.runtime.jit import inline, inner, kernel
from linebalance.heuristics.balancing.station_rules import Limits, add_load, admits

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


class Trial(NamedTuple):
    """Cut at the shortest cycle time from `low` to `high`, then try to move `tries` boundaries.

    `stations` is 0 in SALBP-1. `rows` measures are times. `station_work` is a full station's work.
    """

    low: int
    high: int
    stations: int
    rows: int
    tries: int
    station_work: float


@inline
def _cut(limits: Limits, cutter: Cutter, order: Ints) -> tuple[int, float]:
    """Give each task in turn the first station that admits it: the best plan for this order.

    Returns the stations used and the faults, which grow with how badly tasks fail to fit.
    """
    plan, loads = cutter.plan, cutter.loads
    for task in order:
        plan[task] = -1
    station, opened, faults = ZERO, 0, 0.0
    for position, task in enumerate(order):
        while True:
            if opened == station:
                opened += 1
                cutter.work[station], cutter.ends[station] = 0.0, position
                for measure in range(loads.shape[1]):
                    loads[station, measure] = 0
            if admits(limits, plan, loads[station], task, station):
                break
            if station >= cutter.latest[task]:
                faults += 1 + station - cutter.latest[task]
                faults += limits.amounts[task, 0] / (limits.capacity[0] + 1)
                break
            station += 1
        plan[task] = station
        add_load(loads[station], limits.amounts, task, PLUS)
        cutter.work[station] += cutter.task_work[task]
        cutter.ends[station] = position + 1
    return opened, faults


@inline
def _backtrack(
    limits: Limits, cutter: Cutter, order: Ints, stations: int, tries: int, random: RandomState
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
            cutter.plan[task] = there
            ends[left] += 1 - 2 * onward
            work[here] -= moved
            work[there] += moved
            for measure in range(cutter.loads.shape[1]):
                cutter.loads[here, measure] -= limits.amounts[task, measure]
                cutter.loads[there, measure] += limits.amounts[task, measure]


@inner
def _largest(loads: Ints, stations: int, rows: int) -> int:
    largest = 0
    for station in range(stations):
        for row in range(rows):
            largest = max(largest, loads[station, row])
    return largest


@inline
def _evaluate(
    limits: Limits, cutter: Cutter, order: Ints, trial: Trial, random: RandomState
) -> float:
    """An order's cost, in stations: faults outrank the objective, which outranks smoothness.

    At one fixed cycle time, SALBP-2 has only smoothness left to rank by.
    """
    low, high, cycle, used, faults = trial.low, trial.high, trial.high, ZERO, 0.0
    while True:
        for row in range(trial.rows):
            limits.capacity[row] = cycle
        used, faults = _cut(limits, cutter, order)
        if cycle == high and (faults or low >= high):
            break
        if faults:
            low = cycle + 1
        else:
            high = max(low, _largest(cutter.loads, used, trial.rows))
        cycle = (low + high) // 2
    if faults:
        return INVALID + faults

    stations = max(used, trial.stations)
    for station in range(used, stations):
        cutter.work[station], cutter.ends[station] = 0.0, len(order)
        for measure in range(cutter.loads.shape[1]):
            cutter.loads[station, measure] = 0
    _backtrack(limits, cutter, order, stations, trial.tries, random)

    total = squares = 0.0
    for station in range(stations):
        total += cutter.work[station]
        squares += cutter.work[station] * cutter.work[station]
    objective = _largest(cutter.loads, stations, trial.rows) if trial.stations else used
    score = cutter.elite_score
    if objective < score[OBJECTIVE] or (objective == score[OBJECTIVE] and squares < score[SQUARES]):
        score[OBJECTIVE], score[SQUARES] = objective, squares
        for task in order:
            cutter.elite[task] = cutter.plan[task]
    mean = total / stations
    deviation = sqrt(max(0.0, squares / stations - mean * mean)) / trial.station_work
    if trial.stations:
        return stations * (cycle + min(deviation, 0.99)) / (trial.low + 1)
    return used + deviation


@kernel
def evaluate(
    limits: Limits, cutter: Cutter, orders: Ints, costs: Floats, trial: Trial, random: RandomState
) -> None:
    for row in range(len(orders)):
        costs[row] = _evaluate(limits, cutter, orders[row], trial, random)
