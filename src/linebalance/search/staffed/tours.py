"""The orders within stations, and the tasks that never shorten one."""

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.problem import Problem, Stations
from linebalance.core.balancing.staffing.relaxation import neighbours
from linebalance.core.bits import to_bits
from linebalance.search.staffed.tour_kernels import (
    KNOWN,
    METER,
    NEVER,
    STOP,
    VISIT,
    Tours,
    find_tour,
    least_found,
)

_MOST_LOADS, _VISITS = 2**19, 2**14
_POLISH_STEPS = 5_000
# Telling the tasks apart exactly takes time that grows with the cube of their number.
_MOST_COMPARED = 200


def new_tours(problem: Problem, megabytes: float) -> Tours:
    """Tables of at most about that size. With no setups they are stand-ins of the same types."""
    size, words, loads = problem.size, (problem.size + 63) // 64, 1
    setups = np.zeros((2, 0, 0), np.int64)
    if problem.setups is not None:
        setups = np.where(neighbours(problem), problem.setups, NEVER)
        np.fill_diagonal(setups[1], problem.setups[1].diagonal())
        room = megabytes * 2**20 / (8 * words + KNOWN.itemsize)
        loads = min(2 ** int(np.log2(room + 1)), 2 ** min(size, 30), _MOST_LOADS)
    return Tours(
        setups[0],
        setups[1],
        problem.graph.packed_successors,
        np.zeros((loads, words), np.uint64),
        np.zeros(loads, KNOWN),
        np.zeros(_VISITS, VISIT),
        np.zeros(size + 1, STOP),
        np.zeros(size, np.int64),
        np.zeros(1, METER),
    )


def positions(problem: Problem, tours: Tours, plan: Stations, cycle: int) -> Ints:
    """Each task's position in a short order of its station. Every load must have one that fits."""
    position = np.zeros(problem.size, np.int64)
    for station in np.unique(plan):
        here = plan == station
        load, count = to_bits(here), int(here.sum())
        # With more to spare than when it was found, the order could be far slower to find again.
        spare = min(cycle - int(problem.times[here].sum()), least_found(tours, load))
        setups = find_tour(tours, load, spare, NEVER)
        while setups >= 0:
            position[tours.stops["task"][tours.stops["place"][:count]]] = np.arange(count)
            setups = find_tour(tours, load, setups - 1, _POLISH_STEPS)
    return position


def removable(problem: Problem, tours: Tours) -> Flags:
    """The tasks that can leave any station, in any order, without making it take longer."""
    free = np.ones(problem.size, np.bool_)
    for group in problem.rules.together:
        free[list(group)] = False
    if problem.setups is None:
        return free
    times, (forward, backward) = problem.times[:, 0], problem.setups
    # Leaving, a task joins its neighbours, which precedence must allow in that order.
    joined = np.where(tours.backward.T < NEVER, forward, 0)
    np.fill_diagonal(joined, 0)
    closed = np.where(tours.backward < NEVER, backward, 0)
    unsure = np.flatnonzero(free & (times < max(joined.max(), closed.max())))
    for task in unsure:
        into, out = tours.forward[:, task, None] + times[task], tours.forward[task]
        back_into, back_out = tours.backward[:, task].copy(), tours.backward[task].copy()
        back_into[task] = back_out[task] = NEVER
        free[task] = problem.size <= _MOST_COMPARED and not (
            (joined > into + out).any()
            or (closed > into + back_out).any()
            or (closed > back_into[:, None] + times[task] + out).any()
        )
    return free
