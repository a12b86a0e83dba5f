"""Whether a station's tasks have an order whose setups fit: a small travelling-salesman search."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Ints, Records
from linebalance.core.balancing.graph import Lists
from linebalance.core.bits import bit, has, lowest
from linebalance.core.runtime.jit import inline, inner, kernel
from linebalance.core.subsets import mixed, slot_of

NEVER = 2**60
NONE, UNKNOWN = -1, -2
# Up to so many tasks, a part of a tour is named by one word: its tasks, its first and its last.
_NAMED = 52

KNOWN = np.dtype([("least", np.int64), ("found", np.int64), ("tried", np.int64)])
VISIT = np.dtype([("name", np.uint64), ("call", np.int64), ("setups", np.int64)])
STOP = np.dtype(
    [
        ("task", np.int64),  # the load's tasks, by their place in it
        ("entering", np.int64),  # the least forward setup into that task
        ("place", np.int64),  # of the tour's next task; from here on, by position in the tour
        ("cost", np.int64),  # of the setup into it
        ("setups", np.int64),  # before that
        ("ahead", np.int64),  # the least forward setups still to come
    ]
)
METER = np.dtype([("calls", np.int64), ("steps", np.int64), ("patience", np.int64)])


class Tours(NamedTuple):
    """The setups, in the problem's own numbering, and what is known of the loads met so far.

    A setup that precedence rules out is `NEVER`. `waiting` counts a task's predecessors in the
    load that the tour has yet to visit, and is -1 once it is visited. A search gives up after
    `patience` steps.
    """

    forward: Ints
    backward: Ints
    successors: Lists
    loads: Bits
    known: Records
    visits: Records
    stops: Records
    waiting: Ints
    meter: Records


@inner
def setups_within(tours: Tours, load: Bits, spare: int) -> int:
    """The setups of some order that needs at most `spare`; or NONE, or UNKNOWN."""
    slot, same = slot_of(load, len(tours.known)), True
    for word in range(len(load)):
        same &= tours.loads[slot, word] == load[word]
        tours.loads[slot, word] = load[word]
    known, patience = tours.known[slot], tours.meter[0].patience
    if not same:
        known.least, known.found, known.tried = 0, NEVER, 0
    if known.found <= spare:
        return known.found
    if known.least > spare:
        return NONE
    if known.tried >= patience:
        return UNKNOWN
    setups = find_tour(tours, load, spare, patience)
    if setups == NONE:
        known.least = spare + 1
    elif setups == UNKNOWN:
        known.tried = patience
    else:
        known.found = setups
    return setups


@kernel
def least_found(tours: Tours, load: Bits) -> int:
    """The setups of the best order that is remembered for a load, or NEVER."""
    slot = slot_of(load, len(tours.known))
    for word in range(len(load)):
        if tours.loads[slot, word] != load[word]:
            return NEVER
    return tours.known[slot].found


@inline
def _visit(tours: Tours, task: int, change: int) -> None:
    tours.waiting[task] += change
    for arc in range(tours.successors.start[task], tours.successors.start[task + 1]):
        tours.waiting[tours.successors.items[arc]] += change


@inline
def _list_tasks(tours: Tours, load: Bits) -> int:
    stops, count = tours.stops, 0
    for word in range(len(load)):
        left = load[word]
        while left:
            task = 64 * word + lowest(left)
            left ^= bit(task)
            stops[count].task, tours.waiting[task] = task, -1
            count += 1
    stops[0].ahead = 0
    for place in range(count):
        task, least = stops[place].task, NEVER
        _visit(tours, task, 1)
        for other in range(count):
            least = min(least, tours.forward[stops[other].task, task])
        stops[place].entering = least if least < NEVER else 0
        stops[0].ahead += stops[place].entering
    return count


@inline
def _closing(tours: Tours, load: Bits, count: int, first: int) -> int:
    """The least backward setup to `first` from a task that can be last."""
    least, after = NEVER, tours.successors
    for place in range(count):
        task = tours.stops[place].task
        if tours.backward[task, first] < least and (task != first or count == 1):
            last = True
            for arc in range(after.start[task], after.start[task + 1]):
                last &= not has(load, after.items[arc])
            if last:
                least = tours.backward[task, first]
    return least


@kernel
def find_tour(tours: Tours, load: Bits, spare: int, patience: int) -> int:
    """Search depth first, cheapest setup first. An order that is found is left in `stops`."""
    stops, meter, count = tours.stops, tours.meter[0], _list_tasks(tours, load)
    meter.calls += 1
    meter.steps += count
    until = meter.steps + count + patience
    depth = first = closing = 0
    visited = np.uint64(0)
    stops[0].place, stops[0].cost, stops[0].setups = -1, -1, 0
    while meter.steps < until:
        meter.steps += 1
        stop, place, cost = stops[depth], -1, NEVER
        last = stops[stops[depth - 1].place].task if depth else 0
        for other in range(count):
            if tours.waiting[stops[other].task] == 0:
                setup = tours.forward[last, stops[other].task] if depth else 0
                untried = setup > stop.cost or (setup == stop.cost and other > stop.place)
                if untried and setup < cost:
                    place, cost = other, setup
        if place < 0 or stop.setups + cost > spare:
            if depth == 0:
                return NONE
            depth -= 1
            _visit(tours, last, 1)
            visited ^= bit(stops[depth].place)
            continue
        stop.place, stop.cost = place, cost
        task, setups = stops[place].task, stop.setups + cost
        ahead = stop.ahead - stops[place].entering
        if depth == 0:
            first, closing = task, _closing(tours, load, count, task)
        if depth == count - 1:
            if setups + tours.backward[task, first] <= spare:
                return setups + tours.backward[task, first]
            continue
        if setups + ahead + closing > spare:
            continue
        if depth > 2 and count <= _NAMED:
            name = (
                visited | bit(place) | np.uint64(place * 64 + stops[0].place) << np.uint64(_NAMED)
            )
            code = mixed(mixed(name, np.uint64(0)), np.uint64(0)) >> np.uint64(20)
            visit = tours.visits[np.int64(code) & (len(tours.visits) - 1)]
            if visit.call == meter.calls and visit.name == name and visit.setups <= setups:
                continue
            visit.call, visit.name, visit.setups = meter.calls, name, setups
        _visit(tours, task, -1)
        visited ^= bit(place)
        depth += 1
        stop = stops[depth]
        stop.place, stop.cost, stop.setups, stop.ahead = -1, -1, setups, ahead
    return UNKNOWN
