"""Enumerating the loads of one station, for each state of a layer."""

from typing import Any

from linebalance.core.arrays import MINUS, PLUS, Bits
from linebalance.core.balancing.admission import StationLimits, add, remove, staff
from linebalance.core.bits import bit, has, lowest
from linebalance.core.runtime.jit import inline, kernel
from linebalance.core.subsets import any_between, meet
from linebalance.search.staffed.tour_kernels import Tours
from linebalance.search.summed.bound_kernels import narrow, overload, staying
from linebalance.search.summed.child_kernels import can_join, is_whole, keep, time_of
from linebalance.search.summed.dominance_kernels import index
from linebalance.search.summed.setting_kernels import (
    bound_ranks,
    list_settings,
    match_home,
    next_setting,
    offer_items,
    rule_out,
    settings_a_home,
    spare_moves,
    take_stock,
)
from linebalance.search.summed.state import (
    Crews,
    Forecast,
    Homes,
    Items,
    LoadCosts,
    States,
    Tariffs,
    Workspace,
)

# A parent may take this many times its even share of the layer's remaining steps.
_PATIENCE = 4
_LEAST_STEPS_A_SETTING = 10


@kernel
def expand(
    items: Items,
    crews: Crews,
    costs: LoadCosts,
    tariffs: Tariffs,
    homes: Homes,
    forecast: Forecast,
    limits: StationLimits,
    tours: Tours,
    scratch: Workspace,
    parents: States,
    children: States,
    pause: int,
) -> bool:
    """Go on with a layer until `children` is full or the step `pause`. True if it is finished.

    The best state that has placed every task is kept apart, as the last of `children`.
    """
    tally, count, room = scratch.tally[0], len(parents.nodes), len(children.nodes) - 1
    variants = settings_a_home(crews, tariffs)
    while tally["indexed"] < tally["children"]:
        index(scratch.slots, children, tally["indexed"])
        tally["indexed"] += 1
    while tally["steps"] < pause and tally["children"] < room:
        if tally["depth"] < 0 and not tally["untried"]:
            if tally["node"] + 1 == count:
                return True
            least = len(items.work) + _LEAST_STEPS_A_SETTING * len(scratch.members) * variants
            parent = parents.nodes[_next_parent(tally, count, least)]
            if parent["bound"] <= scratch.most[0]:
                take_stock(items, tariffs, homes, scratch, parents.placed[tally["node"]])
                list_settings(items, crews, tariffs, homes, scratch, parent)
            continue
        parent = parents.nodes[tally["node"]]
        if tally["depth"] < 0:
            if not next_setting(items, crews, tariffs, homes, scratch, parent):
                continue
            if homes.place >= 0 and not match_home(items, homes, scratch, parent, variants):
                continue
            if not offer_items(items, crews, tariffs, homes, scratch, _own_home(tally, parent)):
                continue
            bound_ranks(items, tariffs, forecast, scratch, parent)
            staff(limits.capacity, scratch.admitted, tally["operators"])
            tally["depth"] = 0
        narrow(items, costs, scratch, parent)
        while tally["depth"] >= 0 and tally["steps"] < pause and tally["children"] < room:
            if not _step(items, crews, costs, tariffs, homes, forecast, limits, scratch, parent):
                continue
            if is_whole(items, crews, tariffs, homes, limits, scratch):
                time = time_of(items, crews, costs, tours, scratch)
                if time >= 0:
                    keep(
                        items,
                        crews,
                        costs,
                        tariffs,
                        homes,
                        forecast,
                        scratch,
                        parent,
                        children,
                        time,
                    )
            _step_back(items, limits, scratch)
    return False


@inline
def _next_parent(tally: Any, count: int, least_steps: int) -> int:
    tally["node"] += 1
    share = (tally["budget"] - tally["steps"]) // (count - tally["node"] + _PATIENCE - 1)
    tally["node_limit"] = tally["steps"] + _PATIENCE * max(share, least_steps)
    node: int = tally["node"]
    return node


@inline
def _own_home(tally: Any, parent: Any) -> int:
    """The home that the station is matched to, or -1."""
    return tally["home"] if tally["home"] > parent["home"] else -1


@inline
def _step(
    items: Items,
    crews: Crews,
    costs: LoadCosts,
    tariffs: Tariffs,
    homes: Homes,
    forecast: Forecast,
    limits: StationLimits,
    scratch: Workspace,
    parent: Any,
) -> bool:
    """One step depth first: each open item in turn is taken, and then passed over.

    True if no item is left open, and the load is worth a closer look.
    """
    tally = scratch.tally[0]
    partial, waiting = scratch.partials[tally["depth"]], scratch.open[tally["depth"]]
    own, room = _own_home(tally, parent), tally["high"] - partial["work"]
    tally["steps"] += 1
    alive = tally["steps"] <= tally["setting_limit"]
    if alive and len(tariffs.places):
        more_gain = partial["surplus"] + tally["rate"] * min(room, partial["reach"])
        alive = tally["empty_rank"] - partial["gain"] - more_gain < tally["worst"]
    if not alive:
        tally["floor"] = min(tally["floor"], tally["bound"])
    item = partial["item"]
    while alive:  # past the last item that was tried, and past those that are too long
        alive = item < 0 or _pass_over(items, homes, scratch, partial, waiting, item, own)
        item, lacking = _first(waiting), max(tally["low"], partial["least"]) - partial["work"]
        alive = alive and _can_add(scratch, partial, item, lacking, room)
        if item < 0 or items.work[item] <= room:
            break
    if alive and len(tariffs.at_level) > 1 and not tally["empty"]:
        dearest = tariffs.at_level[tally["level"]]
        alive = meet(dearest, scratch.load) or meet(dearest, waiting)
    if alive and homes.place >= 0:
        leaving = tally["lost"] + partial["left"] + max(tally["leaving"], partial["pulled"])
        moves = max(leaving, partial["moved"] + tally["arriving"])
        alive = moves <= spare_moves(homes, scratch, parent)
    if alive and costs.overload >= 0:
        least = parent["spent"][costs.overload] + overload(items, costs, scratch)[1]
        alive = least <= scratch.most[costs.overload]
    if not alive:
        _step_back(items, limits, scratch)
        return False
    if item < 0:
        return True
    partial["item"] = item
    if can_join(items, crews, limits, scratch, item):
        _take(items, crews, homes, forecast, limits, scratch, item, own)
    return False


@inline
def _first(bits: Bits) -> int:
    for word in range(len(bits)):
        if bits[word]:
            return 64 * word + lowest(bits[word])
    return -1


@inline
def _can_add(scratch: Workspace, partial: Any, item: int, low: int, high: int) -> bool:
    """Whether the candidates from `item` on might add work within a closed range."""
    if low > min(high, partial["reach"]) or high < 0:
        return False
    if low <= 0 or scratch.sums.shape[1] == 0:
        return True
    return any_between(scratch.sums[scratch.row[item]], low, high)


@inline
def _pass_over(
    items: Items, homes: Homes, scratch: Workspace, partial: Any, waiting: Bits, item: int, own: int
) -> bool:
    """Leave out the first open item. What the front leg leaves, the back leaves too."""
    tally = scratch.tally[0]
    if has(items.fillers, item) and homes.last[item] <= tally["home"]:
        too_full = tally["operators"] * items.full - items.work[item] + 1
        partial["least"] = max(partial["least"], too_full)
    twin = items.twin[item]
    waiting[twin >> 6] &= ~bit(twin)
    return rule_out(items, homes, scratch, partial, waiting, item, own)


@inline
def _take(
    items: Items,
    crews: Crews,
    homes: Homes,
    forecast: Forecast,
    limits: StationLimits,
    scratch: Workspace,
    item: int,
    own: int,
) -> None:
    """Start a partial load that has one more task."""
    tally, twin = scratch.tally[0], items.twin[item]
    depth = tally["depth"] = tally["depth"] + 1
    scratch.partials[depth] = scratch.partials[depth - 1]
    partial = scratch.partials[depth]
    partial["item"] = -1
    partial["work"] += items.work[item]
    partial["reach"] -= items.work[item]
    partial["time"] += crews.times[tally["worker"], item]
    partial["gain"] += forecast.gains[item]
    partial["surplus"] -= scratch.surplus[item]
    if homes.place >= 0:
        partial["moved"] += homes.members[item] - staying(homes, item, own, own)
        partial["pulled"] += staying(homes, item, tally["home"] + 1, len(scratch.members))
    for word in range(len(scratch.placed)):
        scratch.open[depth, word] = scratch.open[depth - 1, word]
    scratch.open[depth, item >> 6] ^= bit(item)
    scratch.open[depth, twin >> 6] &= ~bit(twin)
    _shift(items, scratch, item, PLUS)
    if not items.simple:
        add(limits, scratch.plan, scratch.admitted, items.original[item], tally["station"])


@inline
def _step_back(items: Items, limits: StationLimits, scratch: Workspace) -> None:
    tally = scratch.tally[0]
    tally["depth"] -= 1
    if tally["depth"] >= 0:
        item = scratch.partials[tally["depth"]]["item"]
        _shift(items, scratch, item, MINUS)
        if not items.simple:
            remove(limits, scratch.plan, scratch.admitted, items.original[item])


@inline
def _shift(items: Items, scratch: Workspace, item: int, sign: int) -> None:
    """Put a task into the load, or take it out."""
    twin = items.twin[item]
    scratch.placed[item >> 6] ^= bit(item)
    scratch.load[item >> 6] ^= bit(item)
    if twin != item:
        scratch.placed[twin >> 6] ^= bit(twin)
        scratch.load[twin >> 6] ^= bit(twin)
    for measure in range(len(items.limits)):
        scratch.used[measure] += sign * items.amounts[item, measure]
