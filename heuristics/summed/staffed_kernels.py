"""Simulated annealing on a summed cost, with the moves of the annealing for workers and setups."""

from math import log
from typing import NamedTuple

from linebalance.core.arrays import MINUS, PLUS, Floats, Ints, RandomState
from linebalance.core.rng import below, uniform
from linebalance.core.runtime.jit import inline, inner, kernel
from linebalance.heuristics.staffed.anneal_kernels import (
    WORKER_SWAPS,
    StaffedBoard,
    StaffedTables,
    append_all,
    carry_out,
    propose,
    swap_workers,
)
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


class Books(NamedTuple):
    """The floor's accounts, and a copy of its best valid plan with [0] its cost.

    The tariff must have no work: a station's squared load is taken from the floor.
    """

    tariff: Tariff
    accounts: Accounts
    homes: Ints
    best: StaffedBoard
    least: Floats


@inner
def _rebook(books: Books, floor: StaffedBoard, station: int) -> Sums:
    """Draw a station's account up afresh, and return its measures."""
    nobody, sums = len(floor.station), (float(floor.loads[station]) ** 2, 0.0, 0.0, 0.0)
    clear(books.accounts, station)
    task, home = floor.next[nobody + station], books.homes[station]
    while task < nobody:
        sums = plus(sums, change(books.tariff, books.accounts, station, task, nobody, PLUS, home))
        book(books.tariff, books.accounts, station, task)
        task = floor.next[task]
    return sums


@inner
def _both(books: Books, floor: StaffedBoard, one: int, two: int, sign: float) -> Sums:
    """The measures of two stations, which may be the same one. The second may be a spare worker."""
    sums = _rebook(books, floor, one)
    if one != two and two < len(floor.loads):
        sums = plus(sums, _rebook(books, floor, two))
    return sign * sums[0], sign * sums[1], sign * sums[2], sign * sums[3]


@inline
def _energy(
    tables: StaffedTables, floor: StaffedBoard, tariff: Tariff, sums: Sums, weight: float
) -> float:
    totals = floor.totals[0]
    penalty = weight * (totals.excess + tables.fine * totals.faults)
    return worth_of(tariff, sums) + fines(tariff, sums) + penalty


@inline
def _keep_if_best(books: Books, floor: StaffedBoard, sums: Sums) -> None:
    totals, cost = floor.totals[0], worth_of(books.tariff, sums)
    if totals.excess or totals.faults or cost >= books.least[0] or fines(books.tariff, sums) > 0:
        return
    books.least[0], best = cost, books.best
    for into, given in ((best.station, floor.station), (best.next, floor.next)):
        for place in range(len(given)):
            into[place] = given[place]
    for station in range(len(floor.worker)):
        best.worker[station] = floor.worker[station]


@kernel
def anneal_staffed(
    tables: StaffedTables,
    floor: StaffedBoard,
    books: Books,
    order: Ints,
    at: Ints,
    heat: float,
    weight: float,
    moves: int,
    random: RandomState,
) -> None:
    """Append the tasks in `order` to their stations `at`, and try so many moves.

    `weight` is the price of a unit of time over the target.
    """
    append_all(tables, floor, order, at)
    sums = (0.0, 0.0, 0.0, 0.0)
    for station in range(len(floor.loads)):
        sums = plus(sums, _rebook(books, floor, station))
    for _ in range(moves):
        _keep_if_best(books, floor, sums)
        exchange = propose(tables, floor, random)
        one, two = exchange.home, exchange.away
        workers = not tables.setups.size and uniform(random) < WORKER_SWAPS
        if workers:
            two = below(random, len(floor.worker))
        elif exchange.task < 0:
            continue
        bearable = _energy(tables, floor, books.tariff, sums, weight)
        bearable -= heat * log(1 - uniform(random))
        after = plus(sums, _both(books, floor, one, two, -1.0))
        if workers:
            swap_workers(tables, floor, one, two)
        elif not carry_out(tables, floor, exchange, PLUS):
            continue
        after = plus(after, _both(books, floor, one, two, 1.0))
        if _energy(tables, floor, books.tariff, after, weight) <= bearable:
            sums = after
        elif workers:
            swap_workers(tables, floor, one, two)
        else:
            carry_out(tables, floor, exchange, MINUS)
