"""From a finished load to a state of the next layer."""

from typing import Any

from linebalance.core.arrays import MINUS, PLUS
from linebalance.core.balancing.admission import StationLimits, admits
from linebalance.core.bits import ONE, bit, has, lowest
from linebalance.core.runtime.jit import inline
from linebalance.core.subsets import meet, within
from linebalance.search.staffed.tour_kernels import UNKNOWN, Tours, setups_within
from linebalance.search.summed.bound_kernels import (
    add_charges,
    count_at_home,
    from_the_other_end,
    highest_wage,
    idle_in,
    moves_to_go,
    overload,
    price,
    room_in,
    square,
    squares_to_go,
    still_owed,
)
from linebalance.search.summed.dominance_kernels import index
from linebalance.search.summed.state import (
    MOST_COSTS,
    Crews,
    Forecast,
    Homes,
    Items,
    LoadCosts,
    States,
    Tariffs,
    Workspace,
)


@inline
def can_join(
    items: Items, crews: Crews, limits: StationLimits, scratch: Workspace, item: int
) -> bool:
    """Whether the load can take an item for whose work it has room. Setups are left for later."""
    if items.simple:
        return True
    tally = scratch.tally[0]
    time = scratch.partials[tally["depth"]]["time"] + crews.times[tally["worker"], item]
    if time > tally["operators"] * items.full:
        return False
    return admits(limits, scratch.plan, scratch.admitted, items.original[item], tally["station"])


@inline
def is_whole(
    items: Items,
    crews: Crews,
    tariffs: Tariffs,
    homes: Homes,
    limits: StationLimits,
    scratch: Workspace,
) -> bool:
    """Whether a load splits no group, and leaves out no task that would cost nothing in it."""
    tally = scratch.tally[0]
    if tally["depth"] == 0:
        return bool(tally["empty"])
    for group in range(len(items.mates)):
        if meet(items.mates[group], scratch.load) and not within(items.mates[group], scratch.load):
            return False
    room = tally["high"] - scratch.partials[tally["depth"]]["work"]
    for word in range(len(scratch.load)):
        # The enumeration has already seen to the fillers.
        left_out = scratch.offered[word] & ~scratch.load[word]
        left_out &= items.movable[word] & ~items.fillers[word]
        while left_out:
            item = 64 * word + lowest(left_out)
            left_out &= left_out - ONE
            if items.work[item] > room or homes.last[item] > tally["home"]:
                continue
            ready = within(items.ancestors[item], scratch.placed)
            free = ready and not _raises_a_price(tariffs, scratch, item)
            if free and can_join(items, crews, limits, scratch, item):
                return False
    return True


@inline
def _raises_a_price(tariffs: Tariffs, scratch: Workspace, item: int) -> bool:
    for tariff in range(len(tariffs.places)):
        if tariffs.wages[tariff, item] > highest_wage(tariffs, scratch, tariff):
            return True
    for machine in range(len(tariffs.users)):
        if has(tariffs.users[machine], item) and not meet(tariffs.users[machine], scratch.load):
            return True
    return False


@inline
def time_of(items: Items, crews: Crews, costs: LoadCosts, tours: Tours, scratch: Workspace) -> int:
    """The station's time, or -1 if no order was found that fits. Squares need the best order."""
    tally = scratch.tally[0]
    time: int = scratch.partials[tally["depth"]]["time"]
    if not crews.setups or tally["depth"] == 0:
        return time
    scratch.tour[:] = 0
    for depth in range(tally["depth"]):
        task = items.original[scratch.partials[depth]["item"]]
        scratch.tour[task >> 6] |= bit(task)
    before, least, spare = tours.meter[0].steps, -1, items.full - time
    while spare >= 0:
        setups = setups_within(tours, scratch.tour, spare)
        if setups == UNKNOWN:
            tally["floor"] = min(tally["floor"], tally["bound"])
        if setups < 0:
            break
        least, spare = setups, setups - 1 if costs.squares >= 0 else -1
    tally["steps"] += tours.meter[0].steps - before
    return time + least if least >= 0 else -1


@inline
def keep(
    items: Items,
    crews: Crews,
    costs: LoadCosts,
    tariffs: Tariffs,
    homes: Homes,
    forecast: Forecast,
    scratch: Workspace,
    parent: Any,
    children: States,
    time: int,
) -> None:
    """Bound the state that the load leads to, and store it unless it is known at no more cost."""
    tally, bounds = scratch.tally[0], scratch.bounds
    partial, after = scratch.partials[tally["depth"]], tally["after"]
    for measure in range(costs.first_model):
        if scratch.rest[measure] - scratch.used[measure] > room_in(after, items.limits[measure]):
            return
    rest = tally["rest"] - partial["work"]
    slowed = _left_to_others(scratch) if crews.workers else rest
    finished = tally["depth"] == tally["unplaced"]
    if slowed > room_in(after, items.full) or (after == 0 and not finished):
        return
    child = children.nodes[tally["children"]]
    _spend(items, costs, tariffs, scratch, parent, child, time, slowed)
    if not finished:
        bounds[0] = max(
            bounds[0], child["spent"][0] + from_the_other_end(items, costs, rest, after)
        )
    if _over_a_limit(scratch):
        return
    child["home"], doubt = 0, 0.0
    if homes.place >= 0:
        leaving, arriving, child["home"] = _moves_after(items, homes, scratch, rest)
        moves = child["spent"][homes.place] = parent["spent"][homes.place] + partial["moved"]
        bounds[homes.place] = moves + max(leaving, arriving)
        doubt = forecast.caution * (moves + min(leaving, arriving))
        if _over_a_limit(scratch):
            return
    child["staff"], child["gain"] = crews.budget - after, parent["gain"] + partial["gain"]
    toll = forecast.toll * (child["staff"] + (slowed - rest) / max(1, items.full))
    child["rank"] = doubt + toll - child["gain"]
    for place in range(MOST_COSTS):
        spent = child["spent"][place]
        child["rank"] += forecast.spent[place] * spent + forecast.to_go[place] * (
            bounds[place] - spent
        )
    if child["rank"] >= tally["worst"] and not finished:
        tally["floor"] = min(tally["floor"], bounds[0])
        return
    child["bound"], child["work"], child["time"] = bounds[0], parent["work"] + partial["work"], time
    _store(items, crews, scratch, parent, children, finished)


@inline
def _left_to_others(scratch: Workspace) -> int:
    work: int = scratch.tally[0]["others"]
    for depth in range(scratch.tally[0]["depth"]):
        work -= scratch.quickest[scratch.partials[depth]["item"]]
    return work


@inline
def _spend(
    items: Items,
    costs: LoadCosts,
    tariffs: Tariffs,
    scratch: Workspace,
    parent: Any,
    child: Any,
    time: int,
    rest: int,
) -> None:
    """Work out a child's costs and their bounds, but for the moves."""
    spent, bounds = child["spent"], scratch.bounds
    for place in range(MOST_COSTS):
        spent[place] = bounds[place] = parent["spent"][place]
    if costs.squares >= 0:
        spent[costs.squares] += square(costs, time)
        to_go = squares_to_go(items, costs, scratch, rest, scratch.tally[0]["after"])
        bounds[costs.squares] = spent[costs.squares] + to_go
    if costs.overload >= 0:
        own, total = overload(items, costs, scratch)
        spent[costs.overload] += own
        bounds[costs.overload] += total
    for tariff in range(len(tariffs.places)):
        place = tariffs.places[tariff]
        spent[place] = bounds[place] = spent[place] + price(tariffs, scratch, tariff)
    if len(tariffs.places):
        add_charges(tariffs, scratch)
        scratch.tally[0]["steps"] += 2
    for tariff in range(len(tariffs.places)):
        place = tariffs.places[tariff]
        bounds[place] = max(bounds[place], spent[place] + still_owed(tariffs, scratch, tariff))


@inline
def _over_a_limit(scratch: Workspace) -> bool:
    over = False
    for place in range(MOST_COSTS):
        over |= scratch.bounds[place] > scratch.most[place]
    return over


@inline
def _moves_after(items: Items, homes: Homes, scratch: Workspace, rest: int) -> tuple[int, int, int]:
    """Two bounds on the moves of the unplaced tasks, and the last home closed to them."""
    tally = scratch.tally[0]
    home, after, lost = tally["home"], tally["after"], 0
    for depth in range(tally["depth"]):
        count_at_home(items, homes, scratch, scratch.partials[depth]["item"], MINUS)
    for earlier in range(home + 1):
        lost += scratch.members[earlier]
    idle = idle_in(items, after, rest)
    leaving, arriving = moves_to_go(items.widest, homes, scratch, home, after, idle)
    while not homes.numbered and home + 1 < len(scratch.members) and not scratch.members[home + 1]:
        home += 1
    for depth in range(tally["depth"]):
        count_at_home(items, homes, scratch, scratch.partials[depth]["item"], PLUS)
    tally["steps"] += len(scratch.members)
    return lost + leaving, arriving, home


@inline
def _store(
    items: Items, crews: Crews, scratch: Workspace, parent: Any, children: States, finished: bool
) -> None:
    """Complete the child that is being built, and give it its place."""
    tally = scratch.tally[0]
    number = len(children.nodes) - 1 if finished else tally["children"]
    if finished:
        children.nodes[number] = children.nodes[tally["children"]]
    child, placed = children.nodes[number], children.placed[number]
    child["key"], child["parent"] = parent["key"], tally["node"]
    child["operators"] = tally["operators"]
    for depth in range(tally["depth"]):
        child["key"] ^= items.keys[scratch.partials[depth]["item"]]
    for word in range(len(placed)):
        placed[word] = scratch.placed[word]
    if crews.workers and not tally["empty"]:
        worker = len(items.work) + tally["worker"]
        placed[worker >> 6] |= bit(worker)
        child["key"] ^= items.keys[worker]
    tally["steps"] += 4
    if finished:
        tally["finished"], scratch.most[0] = True, child["bound"] - 1
    elif index(scratch.slots, children, number):
        tally["children"] += 1
        tally["indexed"] += 1
