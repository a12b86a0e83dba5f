"""Preprocessing for a model, and its size, worked out before anything is built."""

import numpy as np

from linebalance.core.balancing.preprocess import raised_times, tighten
from linebalance.core.balancing.problem import Problem
from linebalance.milp.balancing.layout import Frame

# A model of this many matrix entries takes about half a gigabyte in Pyomo and HiGHS together.
MOST_ENTRIES = 1_000_000


def frame_at(problem: Problem, cycle: int, stations: int, *, fixed: bool = True) -> Frame | None:
    """The frame for plans within both limits, or None if there is no such plan.

    Task times are raised only if the cycle time is `fixed`: they do not hold at a shorter one.
    """
    found = tighten(problem, cycle).windows(stations)
    if found is None:
        return None
    times = raised_times(problem, cycle) if fixed else problem.times
    return Frame(stations, cycle, times, found.earliest, found.latest)


def entries(problem: Problem, frame: Frame) -> int:
    """About how many nonzero coefficients the model has."""
    first, second = np.array(problem.graph.arcs, np.int64).reshape(-1, 2).T
    overlaps = np.maximum(frame.latest[first] - frame.earliest[second], 0)
    measures = problem.times.shape[1] + problem.rules.limits.size
    per_step = 2 + 3 * measures + 2 * np.diff(problem.rules.groups_of.start)
    return int((frame.latest - frame.earliest + 1) @ per_step + 2 * overlaps.sum())
