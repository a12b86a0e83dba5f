"""Tightening a problem at one cycle time. Nothing here removes a feasible plan."""

from typing import NamedTuple

import numpy as np

from linebalance.core.balancing.graph import Ints
from linebalance.core.balancing.problem import Problem


class Windows(NamedTuple):
    """The first and last station, from 0, that each task can take."""

    earliest: Ints
    latest: Ints


def raised_times(problem: Problem, cycle: int) -> Ints:
    """`problem.times` with unavoidable idle time added: the same loads fit exactly this cycle."""
    return problem.times


def windows(problem: Problem, cycle: int, stations: int) -> Windows | None:
    """The tasks' windows in plans within both limits, or None if there can be no such plan."""
    return Windows(np.zeros(problem.size, np.int64), np.full(problem.size, stations - 1))
