"""What the stations that are still to be filled must cost."""

from typing import Any

from linebalance.core.bits import has
from linebalance.core.runtime.jit import inline, inner
from linebalance.search.summed.state import NEVER, SQUARES, Homes, Prices, Scratch, Tasks


@inline
def square(prices: Prices, load: int) -> int:
    deviation = min(abs(load - prices.centre), prices.reach) >> prices.shift
    return deviation * deviation


@inner
def shared_evenly(prices: Prices, work: int, stations: int) -> int:
    if stations == 0:
        return 0
    share = work // stations
    extra = work - share * stations
    return extra * square(prices, share + 1) + (stations - extra) * square(prices, share)


@inline
def squares_to_go(tasks: Tasks, prices: Prices, scratch: Scratch, work: int, stations: int) -> int:
    """Each task above the mean of the rest stands alone, and the rest is shared out evenly."""
    squares = 0
    for task in prices.longest:
        if stations == 0 or tasks.work[task] <= work // stations:
            break
        if not has(scratch.placed, task):
            squares += square(prices, tasks.work[task])
            work, stations = work - tasks.work[task], stations - 1
    return squares + shared_evenly(prices, work, stations)


@inline
def from_the_other_end(tasks: Tasks, prices: Prices, work: int, stations: int) -> int:
    idle = 0 if prices.to_go.shape[1] == 1 else stations * tasks.full - work
    return prices.to_go[stations, idle]


@inline
def overload(tasks: Tasks, prices: Prices, scratch: Scratch, after: int) -> tuple[int, int]:
    """That of the load, and the least that it and the `after` stations behind it have in all."""
    own = total = 0
    for model in range(prices.first_model, len(tasks.limits)):
        cap = tasks.limits[model]
        excess = max(0, scratch.used[model] - cap)
        own += excess
        total += max(excess, scratch.rest[model] - (after + 1) * cap)
    return own, total


@inner
def narrow(tasks: Tasks, prices: Prices, tally: Any, spent: int) -> None:
    """Set the range of loads that leave the rest possible and within the ceiling."""
    after, rest = len(tasks.allowed) - tally["station"] - 1, tally["rest"]
    low = 0 if after > rest // max(1, tasks.full) else rest - after * tasks.full
    high, spare = min(tasks.full, rest), tally["ceiling"] - spent
    if tasks.kind == SQUARES:
        # The cost rises on both sides of the mean.
        mean = rest // (after + 1)
        for sign in (-1, 1):
            near, far = mean + (sign > 0) - sign, (high if sign > 0 else low) + sign
            while (far - near) * sign > 1:
                load = (near + far) // 2
                if square(prices, load) + shared_evenly(prices, rest - load, after) > spare:
                    far = load
                else:
                    near = load
            low, high = (low, min(high, near)) if sign > 0 else (max(low, near), high)
        if prices.to_go.shape[1] > 1:
            for sign in (-1, 1):
                load = high if sign < 0 else low
                while low <= load <= high and spare < square(prices, load) + from_the_other_end(
                    tasks, prices, rest - load, after
                ):
                    load += sign
                low, high = (low, load) if sign < 0 else (load, high)
    tally["low"], tally["high"] = low, high


@inline
def staying(homes: Homes, task: int, first: int, last: int) -> int:
    """A task's members whose homes lie in a closed range."""
    count = 0
    for entry in range(homes.start[task], homes.start[task + 1]):
        if first <= homes.homes[entry] <= last:
            count += homes.counts[entry]
    return count


@inline
def count_at_home(tasks: Tasks, homes: Homes, scratch: Scratch, task: int, sign: int) -> None:
    """Add a task to the unplaced ones of its homes, or take it away."""
    if homes.members[task] == 0:
        scratch.work[0] += sign * tasks.work[task]
    for entry in range(homes.start[task], homes.start[task + 1]):
        home = homes.homes[entry]
        scratch.members[home] += sign * homes.counts[entry]
        scratch.work[home] += sign * tasks.work[task] * (home > 0)


@inner
def moves_to_go(
    full: int, homes: Homes, scratch: Scratch, home: int, stations: int, idle: int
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
def idle_in(tasks: Tasks, stations: int, work: int) -> int:
    return NEVER if stations > NEVER // max(1, tasks.full) else stations * tasks.full - work
