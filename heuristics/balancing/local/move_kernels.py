"""Local search on a whole plan, by moving one task or swapping two.

Precedence and allowed stations always hold. Overloads and clashes are a station's excess, which
costs its weight: prohibitive when levelling, and rising where it persists when repairing.
"""

from typing import NamedTuple

from linebalance.core.arrays import Floats, Ints, RandomState
from linebalance.core.balancing.admission import StationLimits, add_load, excess_change, is_allowed
from linebalance.core.balancing.graph import Lists
from linebalance.core.rng import uniform
from linebalance.core.runtime.jit import inline, inner, kernel

_STATIONS_A_STEP = 40


class Board(NamedTuple):
    """A plan, with what its stations hold. Each station's tasks are a linked list.

    A list runs from `first` through `following`, and ends with the extra task of `StationLimits`.
    """

    plan: Ints
    following: Ints
    first: Ints
    loads: Ints
    work: Floats
    excess: Floats
    weight: Floats
    task_work: Floats
    toll: float  # what any overload adds to a station's excess, beside its size


class Arcs(NamedTuple):
    before: Lists
    after: Lists


@inline
def window(arcs: Arcs, plan: Ints, task: int, stations: int) -> tuple[int, int]:
    """The first and last station that a task's neighbours leave it."""
    low, high = 0, stations - 1
    for slot in range(arcs.before.start[task], arcs.before.start[task + 1]):
        low = max(low, plan[arcs.before.items[slot]])
    for slot in range(arcs.after.start[task], arcs.after.start[task + 1]):
        high = min(high, plan[arcs.after.items[slot]])
    return low, high


@inner
def shift(limits: StationLimits, board: Board, task: int, there: int) -> float:
    """Move a task, perhaps from nowhere (-1). Returns the change in weighted excess."""
    plan, following, nobody = board.plan, board.following, len(board.plan) - 1
    here, cost = plan[task], 0.0
    for sign in range(-1 if here >= 0 else 1, 2, 2):
        station, come, go = (there, task, nobody) if sign > 0 else (here, nobody, task)
        change = excess_change(limits, plan, board.loads[station], station, come, go, board.toll)
        board.excess[station] += change
        if board.excess[station] < board.toll / 2:
            board.excess[station] = 0.0
        cost += board.weight[station] * change
        add_load(board.loads[station], limits.amounts, task, sign)
        board.work[station] += sign * board.task_work[task]
    if here >= 0:
        other = board.first[here]
        if other == task:
            board.first[here] = following[task]
        else:
            while following[other] != task:
                other = following[other]
            following[other] = following[task]
    following[task], board.first[there], plan[task] = board.first[there], task, there
    return cost


@inner
def best_step(
    limits: StationLimits,
    arcs: Arcs,
    board: Board,
    task: int,
    smoothing: float,
    random: RandomState,
) -> tuple[float, int, int, int]:
    """A task's cheapest move or swap, if any costs nothing: cost, station, partner, and steps."""
    plan, weight, stations = board.plan, board.weight, len(board.first)
    here, nobody = plan[task], len(plan) - 1
    low, high = window(arcs, plan, task, stations)
    best, best_station, best_partner, steps, tried = 1e-12, here, nobody, 1, 0
    there = low + int(uniform(random) * (high - low + 1))
    for _ in range(high - low + 1):
        there = there + 1 if there < high else low
        steps += 1
        if there == here or not is_allowed(limits, task, there):
            continue
        relief = weight[here] * board.excess[here] + weight[there] * board.excess[there]
        other = board.first[there]
        while True:
            steps += 1
            moved = board.task_work[task] - board.task_work[other]
            cost = smoothing * moved * (board.work[there] - board.work[here] + moved)
            if cost - relief < best:
                for homeward in range(2):
                    at, come, go = (here, other, task) if homeward else (there, task, other)
                    change = excess_change(limits, plan, board.loads[at], at, come, go, board.toll)
                    cost += weight[at] * change
                if cost < best and other != nobody:
                    plan[task] = there
                    first, last = window(arcs, plan, other, stations)
                    plan[task] = here
                    if not (first <= here <= last and is_allowed(limits, other, here)):
                        cost = best
                if cost < best:
                    best, best_station, best_partner = cost, there, other
            if other == nobody:
                break
            other = board.following[other]
        tried += 1
        if tried == _STATIONS_A_STEP:
            break
    return best, best_station, best_partner, steps


@kernel
def level(
    limits: StationLimits, arcs: Arcs, board: Board, plan: Ints, budget: int, random: RandomState
) -> None:
    """Lay a plan on an empty board, then lower its squared loads for at most `budget` steps."""
    size = len(plan)
    for task in range(size):
        shift(limits, board, task, plan[task])
    task, unmoved = size - 1, 0
    while budget > 0 and unmoved < size:
        task = (task + 1) % size
        cost, there, partner, steps = best_step(limits, arcs, board, task, 1.0, random)
        budget -= steps
        unmoved += 1
        if cost < 0:
            if partner != size:
                shift(limits, board, partner, board.plan[task])
            shift(limits, board, task, there)
            unmoved = 0
