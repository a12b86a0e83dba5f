"""Opening a station after a parent state, in one setting after another.

A *setting* is what is decided about a station before its load: its home, its highest wage, and its
operators or worker. Staying empty is a setting too.
"""

from typing import Any

import numpy as np

from linebalance.core.arrays import PLUS, Bits
from linebalance.core.bits import ALL, ONE, bit, has, highest, lowest, shifted_union
from linebalance.core.runtime.jit import inline
from linebalance.core.subsets import meet
from linebalance.search.summed.bound_kernels import (
    count_at_home,
    idle_in,
    moves_to_go,
    room_in,
    staying,
)
from linebalance.search.summed.state import NEVER, Crews, Forecast, Homes, Items, Tariffs, Workspace


@inline
def settings_a_home(crews: Crews, tariffs: Tariffs) -> int:
    return len(tariffs.above) * max(crews.workers, crews.most_operators)


@inline
def take_stock(
    items: Items, tariffs: Tariffs, homes: Homes, scratch: Workspace, placed: Bits
) -> None:
    """Add up a parent's unplaced tasks, and find those that could go to this station."""
    tally = scratch.tally[0]
    scratch.rest[:], scratch.used[:], scratch.weights[:] = 0, 0, 0
    scratch.members[:], scratch.work[:], scratch.owed[:] = 0, 0, 0
    for word in range(len(placed)):
        scratch.placed[word], scratch.candidates[word], scratch.load[word] = placed[word], 0, 0
    allowed = items.allowed[tally["station"]]
    rest = reach = unplaced = last_home = 0
    for item in range(len(items.work)):
        if has(placed, item):
            continue
        if has(allowed, item) and _within_reach(items, scratch, item):
            if not has(scratch.candidates, items.twin[item]):
                reach, last_home = reach + items.work[item], max(last_home, homes.last[item])
            scratch.candidates[item >> 6] |= bit(item)
        if item < items.tasks:
            rest, unplaced = rest + items.work[item], unplaced + 1
            for measure in range(len(items.limits)):
                scratch.rest[measure] += items.amounts[item, measure]
            for column in range(len(scratch.weights)):
                scratch.weights[column] += tariffs.weights[item, column]
            for tariff in range(len(scratch.owed)):
                scratch.owed[tariff] += tariffs.dues[tariff, item]
            if homes.place >= 0:
                count_at_home(items, homes, scratch, item, PLUS)
    tally["rest"], tally["reach"], tally["unplaced"] = rest, reach, unplaced
    tally["last_home"] = last_home
    tally["steps"] += len(items.work) // 2


@inline
def _within_reach(items: Items, scratch: Workspace, item: int) -> bool:
    """Whether an item fits one station together with its unplaced ancestors."""
    work = items.work[item]
    for word in range((item >> 6) + 1):
        waiting = items.ancestors[item, word] & ~scratch.placed[word]
        if waiting & ~scratch.candidates[word]:
            return False
        while waiting:
            work += items.work[64 * word + lowest(waiting)]
            waiting &= waiting - ONE
    return bool(work <= items.widest)


@inline
def list_settings(
    items: Items, crews: Crews, tariffs: Tariffs, homes: Homes, scratch: Workspace, parent: Any
) -> None:
    """Count the station's settings: none, if a task that is due cannot come."""
    tally = scratch.tally[0]
    last_home = max(parent["home"], tally["last_home"])
    for home in range(parent["home"] + 1, min(last_home, len(homes.pins))):
        if _any_unplaced(homes.pins[home], scratch.placed):
            last_home = home  # it cannot be passed over
            break
    tally["last_home"] = last_home
    matches = 1 if homes.numbered else last_home - parent["home"] + 1
    possible = _all_open(items, items.due[tally["station"]], scratch.placed, scratch.candidates)
    if possible and parent["staff"] < crews.budget:
        tally["untried"] = matches * settings_a_home(crews, tariffs) + 1
        if scratch.sums.shape[1]:
            _add_up(items, scratch)


@inline
def _any_unplaced(some: Bits, placed: Bits) -> bool:
    unplaced = np.uint64(0)
    for word in range(len(some)):
        unplaced |= some[word] & ~placed[word]
    return unplaced != 0


@inline
def _all_open(items: Items, due: Bits, placed: Bits, available: Bits) -> bool:
    """Whether each task that is due is placed, or available on some leg."""
    for word in range(len(due)):
        lacking = due[word] & ~placed[word] & ~available[word]
        while lacking:
            if not has(available, items.twin[64 * word + lowest(lacking)]):
                return False
            lacking &= lacking - ONE
    return True


@inline
def _add_up(items: Items, scratch: Workspace) -> None:
    row, sums = 0, scratch.sums
    for word in range(len(scratch.placed) - 1, -1, -1):
        waiting = scratch.candidates[word]
        while waiting:
            item = 64 * word + highest(waiting)
            waiting ^= bit(item)
            shifted_union(sums[row + 1], sums[row], sums[row], items.work[item])
            row += 1
            scratch.row[item] = row
    scratch.tally[0]["steps"] += row * sums.shape[1] // 32


@inline
def next_setting(
    items: Items, crews: Crews, tariffs: Tariffs, homes: Homes, scratch: Workspace, parent: Any
) -> bool:
    """Choose the next setting, and say whether it is possible.

    The homes come in order, then no home, and last the empty station.
    """
    tally, variants = scratch.tally[0], settings_a_home(crews, tariffs)
    tally["untried"] -= 1
    tally["empty"], tally["bound"] = tally["untried"] == 0, parent["bound"]
    later_homes, variant = divmod(max(0, tally["untried"] - 1), variants)
    crew, tally["level"] = divmod(variant, len(tariffs.above))
    tally["worker"], tally["operators"] = (crew, 1) if crews.workers else (0, crew + 1)
    tally["after"] = crews.budget - parent["staff"] - tally["operators"]
    home = tally["last_home"] + 1 - later_homes if later_homes else parent["home"]
    tally["home"] = tally["station"] + 1 if homes.numbered else home
    left = max(0, tally["node_limit"] - tally["steps"])
    tally["setting_limit"] = tally["steps"] + left // ((variant + 1) * (1 + (later_homes > 0)))
    if tally["empty"]:
        idle_enough = tally["rest"] <= room_in(tally["after"], items.full)
        return bool(tally["station"] < items.gaps and idle_enough)
    busy = crews.workers > 0 and has(scratch.placed, len(items.work) + crew)
    paid = meet(tariffs.at_level[tally["level"]], scratch.candidates)
    return bool(paid and not busy and tally["after"] >= 0)


@inline
def spare_moves(homes: Homes, scratch: Workspace, parent: Any) -> int:
    spare: int = scratch.most[homes.place] - parent["spent"][homes.place]
    return spare


@inline
def match_home(items: Items, homes: Homes, scratch: Workspace, parent: Any, variants: int) -> bool:
    """Bound the moves of the loads for the setting's home. False if none is worth having."""
    tally = scratch.tally[0]
    home, own = tally["home"], 0
    for word in range(len(scratch.placed) if home > parent["home"] else 0):
        waiting = scratch.candidates[word]
        while waiting:
            item = 64 * word + lowest(waiting)
            if item < items.tasks or not has(scratch.candidates, items.twin[item]):
                own += staying(homes, item, home, home)
            waiting &= waiting - ONE
    if own == 0 and home > parent["home"] and not homes.numbered:
        return False
    tally["lost"] = -own
    for earlier in range(home + 1):
        tally["lost"] += scratch.members[earlier]
    if tally["lost"] > spare_moves(homes, scratch, parent):
        tally["untried"] = min(tally["untried"], variants + 1)  # a later home would lose no fewer
        return False
    idle = idle_in(items, tally["after"], max(0, tally["rest"] - items.widest))
    tally["leaving"], tally["arriving"] = moves_to_go(
        items.widest, homes, scratch, home, tally["after"], idle
    )
    if homes.place == 0:
        moves = max(tally["lost"] + tally["leaving"], tally["arriving"])
        tally["bound"] = max(tally["bound"], parent["spent"][0] + moves)
    tally["steps"] += len(scratch.members)
    return True


@inline
def offer_items(
    items: Items, crews: Crews, tariffs: Tariffs, homes: Homes, scratch: Workspace, own: int
) -> bool:
    """Start the empty load, with the items that the setting allows. False if one must be left."""
    tally, partial, waiting = scratch.tally[0], scratch.partials[0], scratch.open[0]
    partial["item"], partial["reach"], partial["least"] = -1, tally["reach"], 0
    partial["left"] = 0
    pinned_here = 0 < own < len(homes.pins)
    for word in range(len(waiting)):
        waiting[word] = scratch.candidates[word]
        scratch.due[word] = items.due[tally["station"], word]
        if pinned_here:
            scratch.due[word] |= homes.pins[own, word]
    if crews.workers:
        _leave_to_others(items, crews, scratch)
    for word in range(len(waiting)):
        barred = tariffs.above[tally["level"], word] | crews.unable[tally["worker"], word]
        if len(homes.pins):
            barred |= (
                homes.pins[0, word] ^ homes.pins[own, word] if own > 0 else homes.pins[0, word]
            )
        barred = ALL if tally["empty"] else barred
        while waiting[word] & barred:
            item = 64 * word + lowest(waiting[word] & barred)
            tally["steps"] += 1
            if not rule_out(items, homes, scratch, partial, waiting, item, own):
                return False
    for word in range(len(waiting)):
        scratch.offered[word] = waiting[word]
    return _all_open(items, scratch.due, scratch.placed, waiting)


@inline
def _leave_to_others(items: Items, crews: Crews, scratch: Workspace) -> None:
    """Find each task's time for the workers that are left. One that none can do is due."""
    tally = scratch.tally[0]
    tally["others"] = 0
    scratch.quickest[:] = NEVER
    for worker in range(crews.workers):
        here = worker == tally["worker"] and not tally["empty"]
        if not (here or has(scratch.placed, len(items.work) + worker)):
            for item in range(items.tasks):
                scratch.quickest[item] = min(scratch.quickest[item], crews.times[worker, item])
    for item in range(items.tasks):
        if scratch.quickest[item] > items.full:
            scratch.quickest[item] = 0
            scratch.due[item >> 6] |= bit(item)
        elif not has(scratch.placed, item):
            tally["others"] += scratch.quickest[item]
    tally["steps"] += items.tasks * crews.workers // 16


@inline
def rule_out(
    items: Items,
    homes: Homes,
    scratch: Workspace,
    partial: Any,
    waiting: Bits,
    item: int,
    own: int,
) -> bool:
    """Close a partial load to an item and its descendants. False if a task cannot wait."""
    for word in range(item >> 6, len(waiting)):
        blocked = waiting[word] & items.descendants[item, word]
        if word == item >> 6:
            blocked |= bit(item)
        while blocked:
            other = 64 * word + lowest(blocked)
            blocked &= blocked - ONE
            waiting[word] &= ~bit(other)
            if has(waiting, items.twin[other]):
                continue
            if has(scratch.due, other):
                return False
            partial["reach"] -= items.work[other]
            partial["surplus"] -= scratch.surplus[other]
            if own > 0:
                partial["left"] += staying(homes, other, own, own)
    return True


@inline
def bound_ranks(
    items: Items, tariffs: Tariffs, forecast: Forecast, scratch: Workspace, parent: Any
) -> None:
    """Where a rank is only a price less the gains, a partial load can tell that it will be poor."""
    tally, partial = scratch.tally[0], scratch.partials[0]
    tally["empty_rank"], tally["rate"], partial["surplus"] = -np.inf, 0.0, 0.0
    if forecast.to_go[0] or tally["empty"] or tally["worst"] == np.inf:
        return
    price = tariffs.station[0] + tally["operators"] * tariffs.level_wages[tally["level"]]
    toll = forecast.toll * (parent["staff"] + tally["operators"])
    tally["empty_rank"] = price + toll - parent["gain"]
    for place in range(len(forecast.spent)):
        tally["empty_rank"] += forecast.spent[place] * parent["spent"][place]
    tally["rate"] = price / max(1, tally["operators"] * items.full)
    for word in range(len(scratch.offered)):
        waiting = scratch.offered[word]
        while waiting:
            item = 64 * word + lowest(waiting)
            waiting &= waiting - ONE
            scratch.surplus[item] = max(
                0.0, forecast.gains[item] - tally["rate"] * items.work[item]
            )
            if item < items.tasks or not has(scratch.offered, items.twin[item]):
                partial["surplus"] += scratch.surplus[item]
