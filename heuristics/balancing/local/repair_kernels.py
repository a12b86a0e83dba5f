"""Removing a plan's overloads and clashes, by local search with rising station weights.

A station that no step can relieve grows heavier, until passing its excess to another pays. So the
excess wanders until it meets idle time.
"""

from typing import NamedTuple

from linebalance.core.arrays import Ints, RandomState
from linebalance.core.balancing.admission import StationLimits, is_allowed
from linebalance.core.rng import uniform
from linebalance.core.runtime.jit import inline, kernel
from linebalance.heuristics.balancing.local.move_kernels import Arcs, Board, best_step, shift

_TASKS_A_STEP = 8
# The share of steps spent stirring any station, so that idle time wanders too.
_STIRRING = 0.3
# Weights fade by this share about ten times for each rise per station.
_FADING = 0.1
# A drag may add this much excess at most, however heavy the station that it relieves.
_MOST_HARM = 0.3


class Journal(NamedTuple):
    """The tasks that a drag has moved, and where each came from."""

    tasks: Ints
    stations: Ints


@inline
def _drag(
    limits: StationLimits, arcs: Arcs, board: Board, journal: Journal, task: int, step: int
) -> int:
    """Push a task to its next allowed station, with all that is then in its way, if that pays."""
    plan, excess, stations = board.plan, board.excess, len(board.first)
    start, ahead = arcs.after if step > 0 else arcs.before
    cost = harm = 0.0
    moved, checked, slot, there = 0, 0, start[task], plan[task] + step
    while task >= 0:
        while 0 <= there < stations and not is_allowed(limits, task, there):
            there += step
        if not 0 <= there < stations or moved == len(journal.tasks):
            break
        here = plan[task]
        journal.tasks[moved], journal.stations[moved] = task, here
        moved += 1
        harm -= excess[here] + excess[there]
        cost += shift(limits, board, task, there)
        harm += excess[here] + excess[there]
        task = -1
        while task < 0 and checked < moved:
            pusher = journal.tasks[checked]
            if slot == start[pusher + 1]:
                checked += 1
                slot = start[journal.tasks[min(checked, moved - 1)]]
            elif (plan[pusher] - plan[ahead[slot]]) * step > 0:
                task, there = ahead[slot], plan[pusher]
            else:
                slot += 1
    if task >= 0 or cost > 0 or harm > _MOST_HARM:
        for entry in range(moved - 1, -1, -1):
            shift(limits, board, journal.tasks[entry], journal.stations[entry])
    return 4 * moved


@kernel
def mend(
    limits: StationLimits,
    arcs: Arcs,
    board: Board,
    journal: Journal,
    budget: int,
    random: RandomState,
) -> None:
    """Search for about `budget` steps, or until no excess is left."""
    excess, weight = board.excess, board.weight
    stations, nobody = len(board.first), len(board.plan) - 1
    while budget > 0:
        station, looked = int(uniform(random) * stations), 0
        if uniform(random) > _STIRRING:
            while excess[station] == 0:
                station = station + 1 if station + 1 < stations else 0
                looked += 1
                if looked == stations:
                    return

        best, mover, target, partner = 1.0, nobody, station, nobody
        task, anyone, seen = board.first[station], nobody, 0
        while task != nobody:
            seen += 1
            if uniform(random) * seen < 1:
                anyone = task
            if uniform(random) * nobody < _TASKS_A_STEP * stations:
                cost, there, other, steps = best_step(limits, arcs, board, task, 0.0, random)
                budget -= steps
                if there != station and cost < best:
                    best, mover, target, partner = cost, task, there, other
            task = board.following[task]
        budget -= 1 + seen + looked // 16
        if partner != nobody:
            shift(limits, board, partner, station)
        if mover != nobody:
            shift(limits, board, mover, target)

        if best > -1e-9 and excess[station] > 0:
            weight[station] += 1
            if anyone != nobody:
                step = 1 - 2 * int(uniform(random) < 0.5)
                budget -= _drag(limits, arcs, board, journal, anyone, step)
            if uniform(random) * stations < 10:
                for other in range(stations):
                    weight[other] -= (weight[other] - 1) * _FADING
