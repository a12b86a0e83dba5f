"""The plain line that a line with workers or setups relaxes to, and the bounds that follow."""

import dataclasses
from functools import lru_cache

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing import bounds
from linebalance.core.balancing.graph import MOST_PAIRED_TASKS
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.staffing.speeds import prove_by_speeds
from linebalance.core.bits import to_flags

_NEVER = 2**60


@lru_cache(maxsize=8)
def relaxed(problem: Problem, floor: int) -> Problem:
    """A plain line whose loads fit any cycle time from `floor` on that the problem's own fit.

    Each task takes its quickest worker's time, or its own and the setups that it cannot avoid.
    """
    if problem.setups is None:
        return dataclasses.replace(problem, worker_times=None)
    plain = _in_company(problem)
    alone = problem.times[:, 0] + problem.setups[1].diagonal()
    times = np.minimum(plain.work, np.maximum(alone, floor))
    if (times == plain.work).all():
        return plain
    return dataclasses.replace(plain, times=times[:, None].copy(), work=times)


def relaxed_run(problem: Problem, run: BalanceRun) -> tuple[Problem, BalanceRun]:
    """The relaxation for the cycle times still in question, and a run of its own."""
    plain = relaxed(problem, problem.longest_cycle if problem.stations is None else run.bound or 0)
    return plain, run.apart(plain.judge)


def pass_on(problem: Problem, relaxation: BalanceRun, run: BalanceRun) -> None:
    """Give the run what a run of its relaxation has proven."""
    if relaxation.record.infeasible_by:
        run.prove_infeasible(relaxation.record.infeasible_by)
    elif relaxation.bound is not None and relaxation.record.proved_by:
        how = "each task's quickest worker" if problem.setups is None else "the least setups"
        why = relaxation.argument and f"even with {how}, {relaxation.argument}"
        run.prove(relaxation.bound, relaxation.record.proved_by, why or "")


def prove_cheaply(problem: Problem, run: BalanceRun) -> None:
    """The plain line's quick bounds."""
    if problem.worker_times is not None and (problem.worker_times < 0).all(axis=1).any():
        run.prove_infeasible(bounds.NAME)
        return
    known = None
    for _ in range(2):  # a first bound on the cycle time lets more of the setups count
        plain, relaxation = relaxed_run(problem, run)
        if not run.infeasible and (known is None or (plain.times != known.times).any()):
            bounds.prove_cheaply(known := plain, relaxation)
            pass_on(problem, relaxation, run)
    if problem.worker_times is not None and not run.infeasible:
        prove_by_speeds(problem, run)


def without_setups(line: Line) -> Line:
    return line.replace(setups=(), backward_setups=())


@lru_cache(maxsize=2)
def neighbours(problem: Problem) -> Flags:
    """[forward or backward, task, task]: the setups between two tasks that precedence permits."""
    later = to_flags(problem.graph.descendants, problem.size)
    possible = np.array([~(later | later.T), ~later])
    for first, second in problem.graph.arcs:
        possible[0, first, second] = True
    return possible & ~np.eye(problem.size, dtype=np.bool_)


@lru_cache(maxsize=2)
def _in_company(problem: Problem) -> Problem:
    """Each task bears the setups that it has in any company. Groups may split."""
    times = problem.times[:, 0] + _unavoidable(problem)
    return dataclasses.replace(
        problem,
        line=without_setups(problem.line),
        times=times[:, None].copy(),
        work=times,
        rules=dataclasses.replace(problem.rules, together=()),
        setups=None,
    )


def _unavoidable(problem: Problem) -> Ints:
    """The least setup into each task, plus the least that any setup out of it has beyond that."""
    assert problem.setups is not None
    if problem.size == 1:
        return problem.setups[1, 0]
    if problem.size > MOST_PAIRED_TASKS:
        return np.zeros(problem.size, np.int64)
    least = np.where(neighbours(problem), problem.setups, _NEVER).min(axis=0)
    entering = least.min(axis=0)
    return entering + (least - entering).min(axis=1)
