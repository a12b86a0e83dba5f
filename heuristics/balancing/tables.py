"""What the heuristics work out once about a problem."""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.balancing.bounding.surrogate import surrogate
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.preprocess import tighten
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.task import Task
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run

_BYTE_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")
_ROWS_AT_ONCE = 256


class Reach(NamedTuple):
    """Each task's first and last station. Both are allowed to it, and rise along every arc."""

    earliest: Ints
    latest: Ints

    @property
    def possible(self) -> bool:
        return bool((self.earliest <= self.latest).all())


@lru_cache(maxsize=4)
def span(problem: Problem, stations: int) -> Reach:
    """Carry each task's allowed stations forward to its successors, and back to predecessors."""
    loose = Reach(np.zeros(problem.size, np.int64), np.full(problem.size, stations - 1))
    return _carried(problem, loose) if problem.rules.zoned else loose


def narrow_span(problem: Problem, cycle: int, stations: int) -> Reach | None:
    """A span that also leaves room for the work before and after each task. None if none can."""
    within = tighten(problem, cycle).windows(stations)
    narrow = None if within is None else _carried(problem, Reach(*within))
    return narrow if narrow is not None and narrow.possible else None


def _binding(problem: Problem) -> Graph:
    """The arcs that order stations. On a U-line, none does so for certain."""
    return Graph(((),) * problem.size) if problem.u_shaped else problem.graph


def _carried(problem: Problem, within: Reach) -> Reach:
    arcs = _binding(problem)
    final, latest = problem.rules.allowed.shape[1] - 1, within.latest.tolist()
    for task in reversed(range(problem.size)):
        last = min([latest[task], *(latest[other] for other in arcs.successors[task])])
        column = problem.rules.allowed[task].tobytes().rfind(1, 0, last + 1)
        latest[task] = last if column == final else column
    return Reach(settled(problem, within.earliest), np.array(latest))


def settled(problem: Problem, wish: Ints) -> Ints:
    """Each task's first allowed station that is not before its wish or its predecessors.

    A task that has none gets one past every plan's end.
    """
    final, plan = problem.rules.allowed.shape[1] - 1, wish.tolist()
    for task, before in enumerate(_binding(problem).predecessors):
        first = max([plan[task], *(plan[other] for other in before)])
        column = problem.rules.allowed[task].tobytes().find(1, min(first, final))
        plan[task] = problem.horizon if column < 0 else max(first, column)
    return np.array(plan)


@lru_cache(maxsize=4)
def positional_weights(problem: Problem, backward: bool) -> Ints:
    """Each task's time plus that of all its followers (looking backward, its forerunners)."""
    related = (problem.graph.ancestors if backward else problem.graph.descendants).view(np.uint8)
    work = np.zeros(related.shape[1] * 8, np.int64)
    work[: problem.size] = problem.work
    sums = (work.reshape(-1, 8) @ _BYTE_BITS.T).ravel()  # of every set that each byte can hold
    offsets = np.arange(related.shape[1]) * 256
    blocks = (related[i : i + _ROWS_AT_ONCE] for i in range(0, problem.size, _ROWS_AT_ONCE))
    return problem.work + np.concatenate([sums[block + offsets].sum(axis=1) for block in blocks])


def shares_at(problem: Problem, cycle: int) -> Floats:
    """[task, measure]: what each task takes of a station with one operator, margins included."""
    times, room, *_ = surrogate(problem, cycle)
    limits = np.maximum([room] * times.shape[1] + problem.rules.limits.tolist(), 1)
    shares: Floats = np.hstack([times, problem.rules.sizes]) / limits
    return shares


def tiny_case() -> tuple[Problem, BalanceRun]:
    """A problem on which to compile kernels, and a fresh run of it."""
    line = Line(tuple(Task(name, Fraction(2)) for name in "abc"))
    problem = build_problem(line, Goal(Fraction(4)))
    return problem, Run(problem.judge, Options())
