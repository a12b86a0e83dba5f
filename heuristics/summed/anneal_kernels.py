"""Simulated annealing on a summed cost, by moving one task or swapping two.

Precedence and allowed stations always hold. A station may break its other limits, at a price that
rises while it does and falls while it does not. So tasks can pass through a full line.
"""

from math import log
from typing import NamedTuple

from linebalance.core.arrays import Floats, Ints, RandomState
from linebalance.core.balancing.admission import (
    StationLimits,
    excess_change,
    is_allowed,
    operators_at,
)
from linebalance.core.rng import below, uniform
from linebalance.core.runtime.jit import inline, inner, kernel
from linebalance.heuristics.balancing.local.move_kernels import Arcs, Board, shift, window
from linebalance.heuristics.summed.tariff_kernels import (
    Accounts,
    Sums,
    Tariff,
    book,
    change,
    clear,
    fines,
    plus,
    worth_of,
)

_SWAPS = 0.6
_NEAR = 4
_HEAVIEST = 1e9


class Workplace(NamedTuple):
    """A plan of which the tasks at the stations from `first` to `last` may move among them.

    Attributes
    ----------
    way
        [task]: its place on a unit's way. That is its station, or on the back leg of a U-line
        `far` less its station. `far` is -1 on a straight line.
    homes
        [station]: today's station that it is matched to.
    best, least
        The best valid plan that was met, and [0] its cost.
    """

    board: Board
    accounts: Accounts
    first: int
    last: int
    movable: Ints
    way: Ints
    far: int
    homes: Ints
    best: Ints
    least: Floats


class Climate(NamedTuple):
    """The temperature, and what a station's weight is multiplied by with excess and without."""

    heat: float
    rise: float
    fall: float
    lightest: float


@inline
def _change(
    limits: StationLimits, tariff: Tariff, place: Workplace, station: int, come: int, go: int
) -> Sums:
    operators = operators_at(limits.capacity, place.board.loads[station])
    return change(tariff, place.accounts, station, come, go, operators, place.homes[station])


@inline
def _penalty(limits: StationLimits, board: Board, station: int, come: int, go: int) -> float:
    load = board.loads[station]
    gained = excess_change(limits, board.plan, load, station, come, go, board.toll)
    return board.weight[station] * gained


@inner
def _rebook(tariff: Tariff, accounts: Accounts, board: Board, station: int) -> None:
    clear(accounts, station)
    task = board.first[station]
    while task != len(board.following):
        book(tariff, accounts, station, task)
        task = board.following[task]


@inline
def _destination(arcs: Arcs, place: Workplace, task: int, random: RandomState) -> int:
    """A random place on the way that precedence leaves a task, often a near one."""
    low, high = window(arcs, place.way, task, max(place.far, place.last) + 1)
    first, last, here = place.first, place.last, place.board.plan[task]
    if last - first > 2 * _NEAR and uniform(random) < 0.5:
        first, last = max(first, here - _NEAR), min(last, here + _NEAR)
    front_start, back_start = max(low, first), max(low, place.far - last)
    front = max(0, min(high, last) - front_start + 1)
    back = max(0, min(high, place.far - first) - back_start + 1)
    if front + back < 2:
        return place.way[task]
    pick = below(random, front + back)
    return front_start + pick if pick < front else back_start + pick - front


@inline
def _partner(place: Workplace, station: int, random: RandomState) -> int:
    """One of a station's tasks, or the extra one if it has none."""
    task = place.board.first[station]
    for _ in range(below(random, place.accounts.tasks[station])):
        task = place.board.following[task]
    return task


@inline
def _way_at(arcs: Arcs, place: Workplace, task: int, station: int) -> int:
    """A place on the way at a station that precedence leaves a task, or -1."""
    low, high = window(arcs, place.way, task, max(place.far, place.last) + 1)
    if low <= station <= high:
        return station
    return place.far - station if low <= place.far - station <= high else -1


@inline
def _try_move(
    limits: StationLimits,
    arcs: Arcs,
    tariff: Tariff,
    place: Workplace,
    sums: Sums,
    heat: float,
    random: RandomState,
) -> tuple[bool, Sums]:
    """Whether a random move or swap was accepted, and the plan's measures after that."""
    board, way = place.board, place.way
    task, other = place.movable[below(random, len(place.movable))], len(way)
    onward, backward = _destination(arcs, place, task, random), -1
    here = board.plan[task]
    there = onward if onward <= place.last else place.far - onward
    if there == here:
        way[task] = onward
        return False, sums
    if not is_allowed(limits, task, there):
        return False, sums
    if uniform(random) < _SWAPS:
        other = _partner(place, there, random)
    if other != len(way):
        kept, way[task] = way[task], onward
        backward = _way_at(arcs, place, other, here)
        way[task] = kept
        if backward < 0 or not is_allowed(limits, other, here):
            return False, sums

    after, cost = sums, 0.0
    for station, come, go in ((there, task, other), (here, other, task)):
        gained = _change(limits, tariff, place, station, come, go)
        after = plus(after, gained)
        cost += worth_of(tariff, gained) + _penalty(limits, board, station, come, go)
    cost += fines(tariff, after) - fines(tariff, sums)
    if cost > 0 and (cost > 20 * heat or cost > -heat * log(1 - uniform(random))):
        return False, sums

    shift(limits, board, task, there)
    way[task] = onward
    if other != len(way):
        shift(limits, board, other, here)
        way[other] = backward
    for station in (here, there):
        _rebook(tariff, place.accounts, board, station)
    return True, after


@inline
def _keep_if_best(tariff: Tariff, place: Workplace, sums: Sums) -> None:
    cost = worth_of(tariff, sums)
    if cost > place.least[0] or fines(tariff, sums) > 0:
        return
    for station in range(place.first, place.last + 1):
        if place.board.excess[station] > 0:
            return
    place.least[0] = cost
    for task in place.movable:
        place.best[task] = place.board.plan[task]


@kernel
def anneal(
    limits: StationLimits,
    arcs: Arcs,
    tariff: Tariff,
    place: Workplace,
    climate: Climate,
    rounds: int,
    random: RandomState,
) -> None:
    """Try a move for each movable task in each round, and then adjust the stations' weights."""
    board, nobody, sums = place.board, len(place.way), (0.0, 0.0, 0.0, 0.0)
    for station in range(len(board.first)):
        clear(place.accounts, station)
    for task in range(nobody):
        sums = plus(sums, _change(limits, tariff, place, board.plan[task], task, nobody))
        book(tariff, place.accounts, board.plan[task], task)
    moved = True
    for _ in range(rounds):
        for _ in range(len(place.movable)):
            if moved:
                _keep_if_best(tariff, place, sums)
            moved, sums = _try_move(limits, arcs, tariff, place, sums, climate.heat, random)
        for station in range(place.first, place.last + 1):
            factor = climate.rise if board.excess[station] > 0 else climate.fall
            weight = factor * board.weight[station]
            board.weight[station] = min(max(weight, climate.lightest), _HEAVIEST)
    _keep_if_best(tariff, place, sums)
