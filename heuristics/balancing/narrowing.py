"""Narrower forms of a U-line, whose plans are all plans of the U-line too."""

import dataclasses
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, wraps
from typing import Concatenate, ParamSpec

from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.errors import InvalidPlan
from linebalance.core.runtime.run import floored

P = ParamSpec("P")
Solve = Callable[Concatenate[Problem, BalanceRun, P], None]


@lru_cache(maxsize=2)
def merged(problem: Problem) -> Problem:
    """With each together group as one task, and so on one leg."""
    if not problem.rules.together:
        return problem
    rebuilt = build_problem(problem.line, problem.goal, merging=True)
    return dataclasses.replace(rebuilt, cycle=problem.cycle, stations=problem.stations)


@lru_cache(maxsize=2)
def straight(problem: Problem) -> Problem:
    """With every task on the front leg."""
    return dataclasses.replace(merged(problem), u_shaped=False)


def solve_narrower(
    problem: Problem,
    narrower: Problem,
    run: BalanceRun,
    solve: Callable[[Problem, BalanceRun], None],
) -> None:
    """Solve a narrower problem for its plans alone: its bounds say nothing about the wider one."""
    inner, record = run.apart(floored(narrower.judge, run.bound or 0)), run.record
    inner.record.steps, inner.record.convergence = record.steps, record.convergence
    inner.record.notes = record.notes
    inner.prove(run.bound or 0, "the wider problem")
    if run.plan is not None:
        with suppress(InvalidPlan):
            inner.offer(narrower.placement(problem.plan(run.plan)), record.found_by)
    try:
        solve(narrower, inner)
    finally:
        if inner.plan is not None:
            run.offer(problem.placement(narrower.plan(inner.plan)), inner.record.found_by)


def with_merged_groups(solve: Solve[P]) -> Solve[P]:
    """Heuristics move one task at a time, so they see each together group as one task."""

    @wraps(solve)
    def wrapped(problem: Problem, run: BalanceRun, /, *more: P.args, **named: P.kwargs) -> None:
        if problem.u_shaped and problem.rules.together:
            solve_narrower(problem, merged(problem), run, lambda *two: solve(*two, *more, **named))
        else:
            solve(problem, run, *more, **named)

    return wrapped
