"""`max_moves`: the first objective among the plans that move few enough tasks."""

from contextlib import suppress
from dataclasses import replace

from linebalance.core.balancing.bounds import prove_cheaply
from linebalance.core.balancing.objectives.moves import moves_of
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.errors import InvalidPlan
from linebalance.core.method import Solve
from linebalance.core.second.choice import Choice
from linebalance.milp.remote import start_solver
from linebalance.milp.second import driver as milp
from linebalance.search.summed import driver as search
from linebalance.search.summed.limited import LimitedSearch
from linebalance.second import today
from linebalance.second.choosing import may_search

# Trials of up to so many steps come first: with few moves allowed, they decide at once.
_FIRST_STEPS = 200_000
_FIRST_SHARE = 0.2
_FREE_SHARE = 0.3
_STEPS_TO_MOVE_LESS = 5_000_000


def solve(problem: Problem, run: BalanceRun, method: str, solve_freely: Solve | None) -> None:
    """Close a run whose judge counts the moves. `solve_freely` is the method without the limit."""
    if (plan := today.todays_plan(problem)) is not None:
        run.offer(plan, today.NAME)
    searching = may_search(method)
    trials = LimitedSearch(problem)
    if solve_freely is not None and (problem.line.max_moves or 0) >= moves_of(problem).count:
        _relax(problem, run, solve_freely, searching)
        return
    if searching:
        trials.work(run.within(_FIRST_SHARE * run.remaining), _FIRST_STEPS)
    if solve_freely is not None and not run.done:
        _relax(problem, run.within(_FREE_SHARE * run.remaining), solve_freely, searching)
    if searching:
        trials.work(run)
    if method != "search" and not run.done:
        start_solver()
        milp.keep_moves(problem, run)


def find_any(problem: Problem, run: BalanceRun, method: str) -> None:
    """Work on a run that its caller stops at the first plan, by the exact method alone."""
    prove_cheaply(problem, run)
    solve(problem, run, method, None)


def _relax(problem: Problem, run: BalanceRun, solve_freely: Solve, searching: bool) -> None:
    """Solve with any number of moves. The bound holds, and the plan may come within the limit."""
    free = replace(problem, line=problem.line.replace(max_moves=None))
    relaxed: BalanceRun = run.apart(free.judge)
    if run.plan is not None:
        relaxed.offer(run.plan, run.record.found_by)
    try:
        solve_freely(free, relaxed)
    finally:
        record = relaxed.record
        if record.infeasible_by is not None:
            run.prove_infeasible(record.infeasible_by)
        elif relaxed.bound is not None and record.proved_by is not None:
            run.prove(relaxed.bound, record.proved_by, relaxed.argument or "")
        _offer(run, relaxed)
    if searching and relaxed.plan is not None and relaxed.objective != run.objective:
        choice = Choice(free, "moves", int(relaxed.objective or 0))
        fewer: BalanceRun = run.apart(choice.judge)
        fewer.offer(relaxed.plan, None)
        search.minimise(choice, fewer, _STEPS_TO_MOVE_LESS)
        _offer(run, fewer)


def _offer(run: BalanceRun, other: BalanceRun) -> None:
    if other.plan is not None:
        with suppress(InvalidPlan):
            run.offer(other.plan, other.record.found_by)
