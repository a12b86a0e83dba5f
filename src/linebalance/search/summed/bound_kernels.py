"""What a station costs, and what the stations that are still to be filled must cost."""

from math import ceil
from typing import Any

from linebalance.core.bits import has
from linebalance.core.runtime.jit import inline, inner
from linebalance.core.subsets import meet
from linebalance.search.summed.state import NEVER, Homes, Items, LoadCosts, Tariffs, Workspace

# The floats' errors are far below this.
_SAFELY_LESS = 1 - 1e-9


@inline
def room_in(stations: int, limit: int) -> int:
    return 2 * NEVER if stations > 2 * NEVER // max(1, limit) else stations * limit


@inline
def square(costs: LoadCosts, load: int) -> int:
    deviation = min(abs(load - costs.centre), costs.reach) >> costs.shift
    return deviation * deviation


@inner
def shared_evenly(costs: LoadCosts, work: int, stations: int) -> int:
    if stations == 0:
        return 0
    share = work // stations
    extra = work - share * stations
    return extra * square(costs, share + 1) + (stations - extra) * square(costs, share)


@inline
def squares_to_go(
    items: Items, costs: LoadCosts, scratch: Workspace, work: int, stations: int
) -> int:
    """Each task above the mean of the rest stands alone, and the rest is shared out evenly."""
    squares = 0
    for item in costs.longest:
        if stations == 0 or items.work[item] <= work // stations:
            break
        if not has(scratch.placed, item):
            squares += square(costs, items.work[item])
            work, stations = work - items.work[item], stations - 1
    return squares + shared_evenly(costs, work, stations)


@inline
def from_the_other_end(items: Items, costs: LoadCosts, work: int, stations: int) -> int:
    idle = 0 if costs.to_go.shape[1] == 1 else stations * items.full - work
    return costs.to_go[stations, idle]


@inline
def narrow(items: Items, costs: LoadCosts, scratch: Workspace, parent: Any) -> None:
    """Set the range of work that leaves the rest possible, and the squares within their limit."""
    tally = scratch.tally[0]
    after, rest = tally["after"], tally["rest"]
    low = max(0, rest - room_in(after, items.full))
    high = min(tally["operators"] * items.full, rest)
    if costs.squares >= 0:
        # The cost rises on both sides of the mean.
        spare = scratch.most[costs.squares] - parent["spent"][costs.squares]
        mean = rest // (after + 1)
        for sign in (-1, 1):
            near, far = mean + (sign > 0) - sign, (high if sign > 0 else low) + sign
            while (far - near) * sign > 1:
                load = (near + far) // 2
                if square(costs, load) + shared_evenly(costs, rest - load, after) > spare:
                    far = load
                else:
                    near = load
            low, high = (low, min(high, near)) if sign > 0 else (max(low, near), high)
        if costs.to_go.shape[1] > 1:
            for sign in (-1, 1):
                load = high if sign < 0 else low
                while low <= load <= high and spare < square(costs, load) + from_the_other_end(
                    items, costs, rest - load, after
                ):
                    load += sign
                low, high = (low, load) if sign < 0 else (load, high)
    tally["low"], tally["high"] = low, high


@inline
def overload(items: Items, costs: LoadCosts, scratch: Workspace) -> tuple[int, int]:
    """That of the load, and the least that it and the later stations have in all."""
    tally = scratch.tally[0]
    own = total = 0
    for model in range(costs.first_model, len(items.limits)):
        cap = items.limits[model]
        excess = max(0, scratch.used[model] - tally["operators"] * cap)
        own += excess
        total += max(excess, scratch.rest[model] - (tally["operators"] + tally["after"]) * cap)
    return own, total


@inline
def highest_wage(tariffs: Tariffs, scratch: Workspace, tariff: int) -> int:
    wage = 0
    for depth in range(scratch.tally[0]["depth"]):
        wage = max(wage, tariffs.wages[tariff, scratch.partials[depth]["item"]])
    return wage


@inline
def price(tariffs: Tariffs, scratch: Workspace, tariff: int) -> int:
    """That of the station with the load in hand."""
    wages = scratch.tally[0]["operators"] * highest_wage(tariffs, scratch, tariff)
    total: int = tariffs.station[tariff] + wages
    for machine in range(len(tariffs.users)):
        if meet(tariffs.users[machine], scratch.load):
            total += tariffs.machines[tariff, machine]
    return total


@inline
def add_charges(tariffs: Tariffs, scratch: Workspace) -> None:
    """Add to the bounds what the unplaced tasks must be charged."""
    left = scratch.weights_left
    for column in range(len(left)):
        left[column] = scratch.weights[column]
    for depth in range(scratch.tally[0]["depth"]):
        weights = tariffs.weights[scratch.partials[depth]["item"]]
        for column in range(len(left)):
            left[column] -= weights[column]
    rows = len(left) // max(1, len(tariffs.charged))
    for charge in range(len(tariffs.charged)):
        weight, room = 0, tariffs.charge_rooms[charge]
        for row in range(rows):
            weight = max(weight, left[charge * rows + row])
        payments = (weight + room - 1) // room
        scratch.bounds[tariffs.charged[charge]] += payments * tariffs.charge_prices[charge]


@inline
def still_owed(tariffs: Tariffs, scratch: Workspace, tariff: int) -> int:
    """The dues of the unplaced tasks."""
    owed = scratch.owed[tariff] * _SAFELY_LESS
    for depth in range(scratch.tally[0]["depth"]):
        owed -= tariffs.dues[tariff, scratch.partials[depth]["item"]]
    return ceil(owed)


@inline
def staying(homes: Homes, item: int, first: int, last: int) -> int:
    """A task's members whose homes lie in a closed range."""
    count = 0
    for entry in range(homes.start[item], homes.start[item + 1]):
        if first <= homes.homes[entry] <= last:
            count += homes.counts[entry]
    return count


@inline
def count_at_home(items: Items, homes: Homes, scratch: Workspace, item: int, sign: int) -> None:
    """Add a task to the unplaced ones of its homes, or take it away."""
    if homes.members[item] == 0:
        scratch.work[0] += sign * items.work[item]
    for entry in range(homes.start[item], homes.start[item + 1]):
        home = homes.homes[entry]
        scratch.members[home] += sign * homes.counts[entry]
        scratch.work[home] += sign * items.work[item] * (home > 0)


@inner
def moves_to_go(
    full: int, homes: Homes, scratch: Workspace, home: int, stations: int, idle: int
) -> tuple[int, int]:
    """The tasks that must leave the homes after this one, and that must arrive at the stations.

    Each station keeps the tasks of one home at most. One at which none arrives has only that
    home's work, and the line has only so much `idle` time.
    """
    leaving = count = 0
    sorting = scratch.sorting
    for later in range(home + 1, len(scratch.members)):
        members = scratch.members[later]
        if members:
            kept = min(members - (scratch.work[later] > full), homes.most_kept[later])
            leaving += members - kept
            sorting[count] = kept
            count += 1
    for taken in range(count - stations):
        leaving += _next_smallest(sorting, taken, count)

    count = 0
    for later in range(home + 1, len(scratch.members)):
        if scratch.members[later]:
            sorting[count] = max(0, full - scratch.work[later])
            count += 1
    idle, untouched = min(idle + scratch.work[0], NEVER), 0
    while untouched < min(count, stations):
        idle -= _next_smallest(sorting, untouched, count)
        if idle < 0:
            return leaving, stations - untouched
        untouched += 1
    return leaving, max(0, stations - untouched - idle // full) if full else 0


@inline
def _next_smallest(values: Any, taken: int, count: int) -> int:
    """Remove the smallest value from those between two positions."""
    best = taken
    for position in range(taken + 1, count):
        if values[position] < values[best]:
            best = position
    smallest: int = values[best]
    values[best] = values[taken]
    return smallest


@inline
def idle_in(items: Items, stations: int, work: int) -> int:
    return min(NEVER, room_in(stations, items.widest) - work)
