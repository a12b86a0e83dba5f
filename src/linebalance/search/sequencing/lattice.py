"""The lattice of launch counts, and what the rest of a sequence must cost from each node."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.sequencing.problem import Problem, SequenceRun
from linebalance.search.sequencing.lattice_kernels import cheapest_completions, earliest_places

MOST_NUMBERED = 2**62
_SLICE = 4_000_000
_SECONDS_A_CELL = 3e-9


class Lattice(NamedTuple):
    """A node's number is its counts times `strides`. The tables are empty for a large lattice."""

    strides: Ints
    places: Floats
    squares: Floats
    utility: Floats
    smoothing: Floats
    objective: Floats


def bare_lattice(problem: Problem, nodes: int = 0) -> Lattice:
    """Node numbers, with zeroed tables for `nodes`. Past 64 bits the numbers are only hashes."""
    if problem.nodes <= MOST_NUMBERED:
        strides = np.concatenate([[1], np.cumprod(problem.demands[:-1] + 1)]).astype(np.int64)
    else:
        strides = np.random.default_rng(0).integers(2**62 // problem.units, size=len(problem.times))
    return Lattice(strides, np.zeros((nodes, len(problem.limits))), *np.zeros((4, nodes)))


def table_bytes(problem: Problem) -> int:
    return problem.nodes * 8 * (len(problem.limits) + 4)


def table_seconds(problem: Problem) -> float:
    """About how long `full_lattice` takes."""
    return min(problem.nodes, MOST_NUMBERED) * _cells(problem) * _SECONDS_A_CELL


def full_lattice(problem: Problem, run: SequenceRun) -> Lattice | None:
    """The lattice with its completion bounds, or None if the time ran out."""
    tables, nodes = problem.tables, problem.nodes
    lattice = bare_lattice(problem, nodes)
    after, deviations = np.zeros(len(problem.limits)), np.zeros(tables.steps.shape[1])
    batch = max(1, _SLICE // _cells(problem))
    for first in range(1, nodes, batch):
        if run.expired:
            return None
        earliest_places(tables, lattice, first, min(nodes, first + batch), after)
    for stop in range(nodes - 1, 0, -batch):
        if run.expired:
            return None
        cheapest_completions(tables, lattice, max(0, stop - batch), stop, after, deviations)
    return lattice._replace(places=np.zeros((0, len(after))))


def _cells(problem: Problem) -> int:
    return len(problem.times) * (10 + len(problem.limits) + problem.uses.shape[1] // 2)
