"""Cutting a task order into stations at least cost, by dynamic programming over the cuts.

A label is a way to cut the first so many tasks with so many operators. The least cost is exact
for sums of loads, overloads or prices with no cap. With moves or caps, it is a good guess.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import ZERO, Floats, Ints, Records
from linebalance.core.balancing.admission import (
    NOWHERE,
    StationLimits,
    add,
    admits,
    most_operators,
    open_station,
    staff,
)
from linebalance.core.runtime.jit import inline, inner, kernel
from linebalance.heuristics.balancing.orders.cut_kernels import INVALID
from linebalance.heuristics.summed.tariff_kernels import (
    NO_HOME,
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

LABEL = np.dtype(
    [
        ("rank", np.float64),  # infinite if there is no such label
        ("squares", np.float64),
        ("moves", np.float64),
        ("overload", np.float64),
        ("prices", np.float64),
        ("stations", np.int64),
        ("operators", np.int64),
        ("home", np.int64),  # the last of today's stations that is matched
        ("start", np.int64),  # the place in the order at which its last station begins,
        ("parent", np.int64),  # and the slot of the label there
    ]
)


class CutTable(NamedTuple):
    """The labels of one order, and the best plan of any so far.

    Attributes
    ----------
    most, fixed, numbered
        The operators in all; and as in `PricedProblem`.
    labels
        [place, operators modulo the width]. Of two that share a slot, the leaner one is kept.
    up_to, staying
        [home]: the stakes in today's stations up to it, and the open station's in that one.
    placed
        [place]: the stakes of the tasks before it.
    """

    most: int
    fixed: int
    numbered: bool
    labels: Records
    up_to: Floats
    staying: Floats
    placed: Floats
    accounts: Accounts
    load: Ints
    plan: Ints
    best: Ints
    best_operators: Ints
    least: Floats


@inline
def _sums(label: np.void) -> Sums:
    return label["squares"], label["moves"], label["overload"], label["prices"]


@inner
def _enter(
    tariff: Tariff,
    table: CutTable,
    start: int,
    parent: int,
    end: int,
    operators: int,
    home: int,
    sums: Sums,
) -> None:
    """Extend a label by a station that ends before place `end`, if nothing better is there."""
    before = table.labels[start, parent]
    operators += before["operators"]
    # Tasks from the homes that are now passed must move, even if they are not yet placed.
    lost = max(0.0, table.up_to[home] - table.placed[end]) if home != NO_HOME else 0.0
    foreseen = plus(sums, (0.0, lost, 0.0, 0.0))
    rank = worth_of(tariff, foreseen) + fines(tariff, foreseen)
    label = table.labels[end, operators % table.labels.shape[1]]
    if label["rank"] < inf and (label["operators"], label["rank"]) <= (operators, rank):
        return
    label["rank"], label["operators"], label["home"] = rank, operators, home
    label["squares"], label["moves"], label["overload"], label["prices"] = sums
    label["stations"], label["start"], label["parent"] = before["stations"] + 1, start, parent


@inline
def _best_home(tariff: Tariff, table: CutTable, task: int, label: np.void, best: int) -> int:
    """Count a task's stakes, and return the free home that keeps most of the open station's."""
    for entry in range(tariff.homes.start[task], tariff.homes.start[task + 1]):
        home = tariff.homes.items[entry]
        table.staying[home] += tariff.stakes[entry]
        free = home == label["stations"] if table.numbered else home > label["home"]
        if free and (best == NO_HOME or table.staying[home] > table.staying[best]):
            best = home
    return best


@inline
def _extend(
    limits: StationLimits,
    tariff: Tariff,
    table: CutTable,
    order: Ints,
    start: int,
    parent: int,
    operators: int,
) -> None:
    """Try every next station with so many operators."""
    label, nobody = table.labels[start, parent], len(order)
    station, sums, home, end = label["stations"], _sums(label), NO_HOME, start
    open_station(table.load)
    staff(limits.capacity, table.load, operators)
    clear(table.accounts, ZERO)
    while end < len(order) and admits(limits, table.plan, table.load, order[end], station):
        task, end = order[end], end + 1
        add(limits, table.plan, table.load, task, station)
        sums = plus(sums, change(tariff, table.accounts, ZERO, task, nobody, operators, NO_HOME))
        book(tariff, table.accounts, ZERO, task)
        home = _best_home(tariff, table, task, label, home)
        if home == NO_HOME or not table.numbered:
            _enter(tariff, table, start, parent, end, operators, label["home"], sums)
        if home != NO_HOME:
            matched = plus(sums, (0.0, -table.staying[home], 0.0, 0.0))
            _enter(tariff, table, start, parent, end, operators, home, matched)
    for task in order[start:end]:
        table.plan[task] = NOWHERE
        for entry in range(tariff.homes.start[task], tariff.homes.start[task + 1]):
            table.staying[tariff.homes.items[entry]] = 0.0


@inline
def _extend_all(
    limits: StationLimits, tariff: Tariff, table: CutTable, order: Ints, start: int
) -> bool:
    """Extend the labels at one place, the leanest first. False if there are none."""
    labels, fewest, lowest = table.labels[start], table.most + 1, inf
    for label in labels:
        if label["rank"] < inf:
            fewest = min(fewest, label["operators"])
    for used in range(fewest, min(fewest + len(labels), table.most)):
        slot = used % len(labels)
        label = labels[slot]
        if label["operators"] != used or label["rank"] >= lowest:
            continue
        if label["stations"] < table.fixed:  # restrictions can call for an empty station
            empty = plus(_sums(label), (0.0, 0.0, 0.0, tariff.station))
            if used + 1 < fewest + len(labels):
                _enter(tariff, table, start, slot, start, 1, label["home"], empty)
        else:
            lowest = label["rank"]
        for operators in range(1, min(most_operators(limits.capacity), table.most - used) + 1):
            _extend(limits, tariff, table, order, start, slot, operators)
    return fewest <= table.most


@inline
def _trace(table: CutTable, order: Ints, slot: int) -> None:
    """Make the plan of a label at the order's end the best one."""
    end = len(order)
    while table.labels[end, slot]["stations"]:
        label = table.labels[end, slot]
        for task in order[label["start"] : end]:
            table.best[task] = label["stations"] - 1
        end, slot = label["start"], label["parent"]
        before = table.labels[end, slot]["operators"]
        table.best_operators[label["stations"] - 1] = label["operators"] - before


@inline
def _cost(limits: StationLimits, tariff: Tariff, table: CutTable, order: Ints) -> float:
    size, reached = len(order), 0
    for place in range(size):
        table.placed[place + 1] = table.placed[place] + tariff.stake[order[place]]
    for place in range(size + 1):
        for label in table.labels[place]:
            label["rank"] = inf
    empty = table.labels[0, 0]
    empty["rank"], empty["stations"], empty["operators"], empty["home"] = 0.0, 0, 0, NO_HOME
    empty["squares"] = empty["moves"] = empty["overload"] = empty["prices"] = 0.0
    for start in range(size):
        if _extend_all(limits, tariff, table, order, start):
            reached = start
    cost, best = 2 * INVALID + size - reached, -1
    for slot, label in enumerate(table.labels[size]):
        if label["rank"] < inf:
            fine = fines(tariff, _sums(label))
            own = INVALID + fine if fine else worth_of(tariff, _sums(label))
            if own < cost:
                cost, best = own, slot
    if cost < min(table.least[0], INVALID):
        table.least[0] = cost
        _trace(table, order, best)
    return cost


@kernel
def cut_at_least_cost(
    limits: StationLimits, tariff: Tariff, table: CutTable, orders: Ints, costs: Floats
) -> None:
    """Each order's cost. One that passes a cap is `INVALID`, and one with no cut twice that."""
    for row in range(len(orders)):
        costs[row] = _cost(limits, tariff, table, orders[row])


@kernel
def fold(limits: StationLimits, table: CutTable, orders: Ints, folded: Ints) -> None:
    """List each order as a U-line would take it from both ends. Any cut is then valid."""
    plan, load = table.plan, table.load
    for row, order in enumerate(orders):
        head, tail, station = 0, len(order) - 1, ZERO
        open_station(load)
        for place in range(len(order)):
            at_head = admits(limits, plan, load, order[head], station)
            at_tail = not at_head and admits(limits, plan, load, order[tail], station)
            if not (at_head or at_tail):
                station += 1
                open_station(load)
            task = folded[row, place] = order[tail] if at_tail else order[head]
            head, tail = head + (not at_tail), tail - at_tail
            add(limits, plan, load, task, station)
        for task in order:
            plan[task] = NOWHERE
