"""Preprocessing for a model, and its size, worked out before anything is built."""

import numpy as np

from linebalance.core.balancing.preprocess import raised_times, tighten
from linebalance.core.balancing.problem import Problem
from linebalance.core.formulation import Formulation
from linebalance.milp.balancing.layout import Frame
from linebalance.milp.formulations.weighing import packing_weights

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


def written_as(
    formulation: Formulation, problem: Problem, cycle: int, stations: int, *, fixed: bool = True
) -> Frame | None:
    """`frame_at` with a formulation's switches, and with the weights for its `packing` rows."""
    fixed = fixed and "raised" in formulation.cuts
    if not formulation.windows:
        times = raised_times(problem, cycle) if fixed else problem.times
        frame = open_frame(problem, cycle, stations)._replace(times=times)
    elif found := frame_at(problem, cycle, stations, fixed=fixed):
        frame = found
    else:
        return None
    frame = frame._replace(formulation=formulation)
    if "packing" not in formulation.cuts or entries(problem, frame) > MOST_ENTRIES // 2:
        return frame
    return frame._replace(weights=packing_weights(problem, cycle, stations))


def open_frame(problem: Problem, cycle: int, stations: int) -> Frame:
    """A frame in which every task can take every station."""
    first = np.zeros(problem.size, np.int64)
    return Frame(stations, cycle, problem.times, first, first + stations - 1)


def entries(problem: Problem, frame: Frame) -> int:
    """About how many nonzero coefficients the model has."""
    first, second = np.array(problem.graph.arcs, np.int64).reshape(-1, 2).T
    overlaps = np.maximum(frame.latest[first] - frame.earliest[second], 0)
    measures = problem.times.shape[1] + problem.rules.limits.size + len(frame.weights)
    per_step = 2 + 3 * measures + 2 * np.diff(problem.rules.groups_of.start)
    widths, form = frame.latest - frame.earliest + 1, frame.formulation.form
    size = int(widths @ per_step + 2 * overlaps.sum())
    if form in ("bowman-white", "ritt-costa"):  # each row has a partial sum, or two
        size += int(overlaps @ (widths[first] + widths[second] * (form == "ritt-costa"))) // 2
    return size
