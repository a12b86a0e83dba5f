"""Making loads one task longer. Nothing here knows the variant, so no load is left out as poor."""

from typing import NamedTuple

from linebalance.core.arrays import Bits, Flags, Ints
from linebalance.core.balancing.admission import (
    NOWHERE,
    StationLimits,
    add,
    admits,
    open_station,
    remove,
)
from linebalance.core.bits import ONE, bit, has, lowest
from linebalance.core.runtime.jit import inline, kernel
from linebalance.core.subsets import within


class GrowingLoads(NamedTuple):
    """Loads that may still grow, each after the placed tasks of its `origin`.

    Tasks join in the order of their places: a task's own number, and on a U-line's back leg
    2 x size - 1 less that number. So each load is made once.
    """

    sets: Bits
    origin: Ints
    next_place: Ints


class Growth(NamedTuple):
    """Which tasks may join a load at `station`.

    Attributes
    ----------
    placed, wanted
        Each origin's tasks at earlier stations, and the only tasks that may join at all.
    ordered
        If not, tasks join in any order, and a load may be made several times.
    anywhere
        Whether the tasks before the load are left open. Then it may be any that some plan has.
    """

    station: int
    placed: Bits
    wanted: Bits
    ordered: bool
    anywhere: bool


class Bench(NamedTuple):
    """The precedence, and room to work in."""

    ancestors: Bits
    descendants: Bits
    u_shaped: bool
    plan: Ints
    load: Ints
    have: Bits
    skipped: Bits


@kernel
def extend(
    limits: StationLimits, bench: Bench, growth: Growth, loads: GrowingLoads, longer: GrowingLoads
) -> tuple[int, int]:
    """Fill `longer`. Returns how many of the loads there was room for, and how many they made."""
    size, count = len(bench.ancestors), 0
    places = 2 * size if bench.u_shaped and not growth.anywhere else size
    for number in range(len(loads.sets)):
        if count + size > len(longer.sets):
            return number, count
        _take_up(limits, bench, growth, loads.sets[number], loads.origin[number])
        for place in range(loads.next_place[number] if growth.ordered else 0, places):
            task = place if place < size else 2 * size - 1 - place
            if has(bench.have, task) or not has(growth.wanted, task):
                continue
            if _is_next(bench, growth, task, place >= size) and admits(
                limits, bench.plan, bench.load, task, growth.station
            ):
                for word in range(len(bench.have)):
                    longer.sets[count, word] = loads.sets[number, word]
                longer.sets[count, task >> 6] |= bit(task)
                longer.origin[count], longer.next_place[count] = loads.origin[number], place + 1
                count += 1
        _put_down(bench, loads.sets[number])
    return len(loads.sets), count


@inline
def _take_up(limits: StationLimits, bench: Bench, growth: Growth, tasks: Bits, origin: int) -> None:
    open_station(bench.load)
    for word in range(len(tasks)):
        bench.have[word], bench.skipped[word] = growth.placed[origin, word] | tasks[word], 0
    for word in range(len(tasks)):
        rest = tasks[word]
        while rest:
            task = 64 * word + lowest(rest)
            rest &= rest - ONE
            add(limits, bench.plan, bench.load, task, growth.station)
            for other in range(len(tasks) if growth.anywhere else 0):
                bench.skipped[other] |= bench.descendants[task, other] & ~tasks[other]


@inline
def _put_down(bench: Bench, tasks: Bits) -> None:
    for word in range(len(tasks)):
        rest = tasks[word]
        while rest:
            bench.plan[64 * word + lowest(rest)] = NOWHERE
            rest &= rest - ONE


@inline
def _is_next(bench: Bench, growth: Growth, task: int, back: bool) -> bool:
    if growth.anywhere:
        # On a straight line, whatever lies between two tasks of a station is there too.
        between = bench.skipped[0] & bench.ancestors[task, 0]
        for word in range(1, len(bench.skipped)):
            between |= bench.skipped[word] & bench.ancestors[task, word]
        return bench.u_shaped or between == 0
    in_front = within(bench.ancestors[task], bench.have)
    if back:
        return not in_front and within(bench.descendants[task], bench.have)
    return in_front


@kernel
def mark_runs(
    limits: StationLimits, bench: Bench, orders: Ints, station: int, begins: Flags, longest: Ints
) -> None:
    """[order, place]: how many tasks a station admits from each place at which it `begins`."""
    size = orders.shape[1]
    for number in range(len(orders)):
        order = orders[number]
        for start in range(size):
            end = start
            open_station(bench.load)
            while begins[number, start] and end < size:
                if not admits(limits, bench.plan, bench.load, order[end], station):
                    break
                add(limits, bench.plan, bench.load, order[end], station)
                end += 1
            longest[number, start] = end - start
            for place in range(start, end):
                remove(limits, bench.plan, bench.load, order[place])
