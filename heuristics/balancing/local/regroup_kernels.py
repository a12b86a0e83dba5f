"""Removing a plan's overloads by dealing the tasks of two stations out afresh, in the best way.

Where stations are all but full, no move or swap of single tasks keeps them so.
"""

from math import log
from typing import NamedTuple

from linebalance.core.arrays import Floats, Ints, RandomState
from linebalance.core.balancing.admission import StationLimits, add_load, excess_change, is_allowed
from linebalance.core.rng import below, uniform
from linebalance.core.runtime.jit import inline, kernel
from linebalance.heuristics.balancing.local.move_kernels import Arcs, Board, shift, window

MOST_DEALT = 12
# The share of the deals that begin at a station with some excess.
_FOCUS = 0.3


class Deal(NamedTuple):
    """The tasks in hand. Each goes to one of the two stations, 0 or 1."""

    tasks: Ints
    was: Ints  # [place]: its station before
    goes: Ints  # [place]: in the deal being tried
    best: Ints  # [place]: in the best deal
    cost: Floats  # [place]: of the deal before this place


@inline
def _may_go(limits: StationLimits, arcs: Arcs, plan: Ints, task: int, station: int) -> bool:
    """Whether precedence and restrictions allow it. Tasks in hand, at -1, do not count."""
    for slot in range(arcs.before.start[task], arcs.before.start[task + 1]):
        if plan[arcs.before.items[slot]] > station:
            return False
    for slot in range(arcs.after.start[task], arcs.after.start[task + 1]):
        if 0 <= plan[arcs.after.items[slot]] < station:
            return False
    return is_allowed(limits, task, station)


@inline
def _pick_up(board: Board, deal: Deal, pair: tuple[int, int], random: RandomState) -> int:
    """Choose some tasks of the two stations, the longest first, and count them."""
    count, seen, nobody = 0, 0, len(board.plan) - 1
    for station in pair:
        task = board.first[station]
        while task != nobody:
            place = count if count < MOST_DEALT else below(random, seen + 1)
            if place < MOST_DEALT:
                deal.tasks[place], count = task, max(count, place + 1)
            task, seen = board.following[task], seen + 1
    for end in range(1, count):
        task, place = deal.tasks[end], end
        while place and board.task_work[deal.tasks[place - 1]] < board.task_work[task]:
            deal.tasks[place] = deal.tasks[place - 1]
            place -= 1
        deal.tasks[place] = task
    return count


@inline
def _deal_out(
    limits: StationLimits,
    arcs: Arcs,
    board: Board,
    deal: Deal,
    pair: tuple[int, int],
    count: int,
    allowance: float,
    random: RandomState,
) -> int:
    """Leave the cheapest other deal in `deal.best`, if it adds less than `allowance`."""
    plan, nobody, cost = board.plan, len(board.plan) - 1, 0.0
    for place in range(count):
        task = deal.tasks[place]
        at, load = plan[task], board.loads[plan[task]]
        cost += excess_change(limits, plan, load, at, nobody, task, board.toll)
        add_load(load, limits.amounts, task, -1)
        deal.was[place] = deal.best[place] = at == pair[1]
        plan[task] = -1
    place, steps, changed, ties = 0, 0, 0, 0
    deal.cost[0], deal.goes[0] = cost, -1
    while place >= 0:
        task, steps = deal.tasks[place], steps + 1
        if plan[task] >= 0:
            add_load(board.loads[plan[task]], limits.amounts, task, -1)
            plan[task], changed = -1, changed - (deal.goes[place] != deal.was[place])
        deal.goes[place] += 1
        if deal.goes[place] == 2:
            place -= 1
            continue
        at = pair[deal.goes[place]]
        if not _may_go(limits, arcs, plan, task, at):
            continue
        load = board.loads[at]
        cost = deal.cost[place] + excess_change(limits, plan, load, at, task, nobody, board.toll)
        if cost > allowance + 1e-9:
            continue
        add_load(load, limits.amounts, task, 1)
        plan[task], changed = at, changed + (deal.goes[place] != deal.was[place])
        if place + 1 < count:
            place += 1
            deal.cost[place], deal.goes[place] = cost, -1
        elif changed:
            ties = 1 if cost < allowance - 1e-9 else ties + 1
            allowance = cost
            if uniform(random) * ties < 1:
                for other in range(count):
                    deal.best[other] = deal.goes[other]
    for place in range(count):
        task, at = deal.tasks[place], pair[deal.was[place]]
        add_load(board.loads[at], limits.amounts, task, 1)
        plan[task] = at
    return steps


@kernel
def regroup(
    limits: StationLimits,
    arcs: Arcs,
    board: Board,
    deal: Deal,
    heat: float,
    budget: int,
    random: RandomState,
) -> None:
    """Search for about `budget` steps, or until no excess is left.

    A deal may add excess, and the more so the more `heat` there is.
    """
    stations, size = len(board.first), len(board.plan) - 1
    while budget > 0:
        task, focused = below(random, size), uniform(random) < _FOCUS
        for _ in range(size):
            if board.excess[board.plan[task]] > 0 or not focused:
                break
            task = (task + 1) % size
        here = board.plan[task]
        if focused and board.excess[here] == 0:
            return
        low, high = window(arcs, board.plan, task, stations)
        pair = (here, low + below(random, high - low + 1))
        budget -= 10
        if pair[1] == here:
            continue
        count = _pick_up(board, deal, pair, random)
        allowance = -heat * log(1 - uniform(random))
        budget -= _deal_out(limits, arcs, board, deal, pair, count, allowance, random)
        for place in range(count):
            if deal.best[place] != deal.was[place]:
                shift(limits, board, deal.tasks[place], pair[deal.best[place]])
