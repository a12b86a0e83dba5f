"""Removing a plan's overloads and clashes, by local search with rising station weights.

A station that no step can relieve grows heavier, until passing its excess to another pays. So the
excess wanders until it meets idle time.
"""

from typing import NamedTuple

from linebalance.core.jit import inline, kernel
from linebalance.core.rng import RandomState, uniform
from linebalance.heuristics.balancing.limit_kernels import Floats, Ints, Limits, is_allowed
from linebalance.heuristics.balancing.move_kernels import Arcs, Board, best_step, shift

_TASKS_A_STEP = 8


class Journal(NamedTuple):
    """The tasks that a drag has moved, and where each came from."""

    tasks: Ints
    stations: Ints


@inline
def _drag(limits: Limits, arcs: Arcs, board: Board, journal: Journal, task: int, step: int) -> int:
    """Push a task to its next allowed station, with all that is then in its way, if that pays."""
    plan, stations = board.plan, len(board.first)
    ahead = arcs.after if step > 0 else arcs.before
    cost, moved, checked, slot, there = 0.0, 0, 0, ahead.start[task], plan[task] + step
    while task >= 0:
        while 0 <= there < stations and not is_allowed(limits.allowed, task, there):
            there += step
        if not 0 <= there < stations or moved == len(journal.tasks):
            break
        journal.tasks[moved], journal.stations[moved] = task, plan[task]
        moved += 1
        cost += shift(limits, board, task, there)
        task = -1
        while task < 0 and checked < moved:
            pusher = journal.tasks[checked]
            if slot == ahead.start[pusher + 1]:
                checked += 1
                slot = ahead.start[journal.tasks[min(checked, moved - 1)]]
            elif (plan[pusher] - plan[ahead.items[slot]]) * step > 0:
                task, there = ahead.items[slot], plan[pusher]
            else:
                slot += 1
    if task >= 0 or cost > 0:
        for entry in range(moved - 1, -1, -1):
            shift(limits, board, journal.tasks[entry], journal.stations[entry])
    return 4 * moved


@kernel
def mend(
    limits: Limits,
    arcs: Arcs,
    board: Board,
    journal: Journal,
    budget: int,
    random: RandomState,
    tune: Floats,
) -> bool:
    """Search for about `budget` steps. Returns whether no excess is left."""
    stations, nobody = len(board.first), len(board.plan) - 1
    share = _TASKS_A_STEP * stations / nobody
    while budget > 0:
        station, looked = int(uniform(random) * stations), 0
        while board.excess[station] == 0:
            station = station + 1 if station + 1 < stations else 0
            looked += 1
            if looked == stations:
                return True
        budget -= 1 + looked // 16
        if uniform(random) < tune[0]:
            station = int(uniform(random) * stations)

        best, mover, target, partner = 1.0, nobody, station, nobody
        task, anyone, seen = board.first[station], nobody, 0
        while task != nobody:
            seen += 1
            if uniform(random) * seen < 1:
                anyone = task
            if uniform(random) < share:
                cost, there, other, steps = best_step(limits, arcs, board, task, tune[1], random)
                budget -= steps
                if there != station and cost < best:
                    best, mover, target, partner = cost, task, there, other
            task = board.following[task]
        budget -= seen
        if mover != nobody:
            if partner != nobody:
                shift(limits, board, partner, station)
            shift(limits, board, mover, target)
        if best > -tune[5] and board.excess[station] > 0:
            board.weight[station] += tune[2]
            if uniform(random) < tune[3] and mover != anyone:
                budget -= _drag(
                    limits, arcs, board, journal, anyone, 1 - 2 * (uniform(random) < 0.5)
                )
            if uniform(random) * stations < 10:
                for other in range(stations):
                    board.weight[other] -= (board.weight[other] - 1) * tune[4]
    return False
