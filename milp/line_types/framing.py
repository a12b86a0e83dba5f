"""Preprocessing for a line type's model, and its size."""

from collections.abc import Sequence
from math import ceil

import numpy as np

from linebalance.core.balancing.admission import capacity_at
from linebalance.core.balancing.bounding.surrogate import most_spread
from linebalance.core.balancing.problem import Problem
from linebalance.milp.balancing import framing
from linebalance.milp.balancing.layout import Frame, Task, lay_out
from linebalance.milp.line_types.scope import Scope, widest_load


def frame_at(problem: Problem, cycle: int, stations: int, *, fixed: bool = True) -> Frame | None:
    """The frame for plans within both limits, or None if there is no such plan.

    Its `cycle` is the widest station's load. Times are raised only where they alone decide what
    fits, and only if the cycle time is `fixed`.
    """
    raisable = fixed and problem.timing is None and not problem.staffed
    frame = framing.frame_at(problem, cycle, stations, fixed=raisable)
    return None if frame is None else frame._replace(cycle=widest_load(problem, cycle))


def open_frame(problem: Problem, cycle: int, stations: int) -> Frame:
    """A frame in which every task can take every station."""
    return framing.open_frame(problem, widest_load(problem, cycle), stations)


def most_stations(problem: Problem, operators: int) -> int:
    """With so many operators in all, some best plan lies within this many stations."""
    return min(operators, problem.horizon, problem.rules.allowed.shape[1] - 1 + problem.size)


def entries(problem: Problem, frame: Frame) -> int:
    """About how many nonzero coefficients the model has."""
    places = int((frame.latest - frame.earliest + 1).sum())
    size = framing.entries(problem, frame) * (2 if problem.u_shaped else 1)
    size += places * (4 * (problem.timing is not None) + 5 * bool(problem.rules.most_machines))
    if problem.worker_times is not None:
        size += 6 * places * problem.worker_times.shape[1]
    if problem.setups is not None:
        pairs = int(np.searchsorted(np.sort(frame.earliest), frame.latest, "right").sum())
        pairs -= int(np.searchsorted(np.sort(frame.latest), frame.earliest).sum())
        size += 20 * pairs + 14 * places
    return size


def scope_of(
    problem: Problem,
    frame: Frame,
    cycle: int,
    budget: int | None,
    names: Sequence[Task] | None = None,
    together: Sequence[Sequence[Task]] | None = None,
    rounded: bool = True,
) -> Scope:
    """A problem within a frame. Tasks go by their numbers, unless `names` are given."""
    groups = problem.rules.together if together is None else together
    timing, margin = problem.timing, 0
    if timing and timing.factor and timing.spread.any():
        margin = max(1, timing.need(0, ceil(most_spread(capacity_at(problem, cycle)))))
    layout = lay_out(problem, frame, names, groups, rounded)
    return Scope(problem, layout, cycle, budget, margin, rounded)
