"""didppy's complete anytime beam search (CABS), on the models of `didp_models`."""

from typing import Any

import numpy as np

from linebalance.benchmarks.peers import admit, offer_start, prove_trivially, require
from linebalance.benchmarks.peers.didp_models import NEXT, cycle_with_setups, further_stations
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.heuristics.balancing import hoffmann

NAME = "didppy"
# Its integers have 32 bits, and the bounds add a cycle time to the work content.
_LARGEST_TOTAL = 2**30 - 1


def solve(problem: Problem, run: BalanceRun) -> None:
    import didppy as dp

    admit(problem, NAME, _LARGEST_TOTAL)
    prove_trivially(problem, run, NAME)
    if run.closed:
        return
    if problem.stations is None:
        _follow(_cabs(further_stations(problem, problem.longest_cycle), run), problem, run, 1)
    elif problem.setups is not None:
        # Left to itself, it would add a state's bound to its cost so far.
        model = cycle_with_setups(problem, int(run.bound or 0))
        _follow(_cabs(model, run, f_operator=dp.FOperator.Max), problem, run)
    else:
        offer_start(problem, run)
        _shortest_cycle(problem, run)


def warm_up() -> None:
    require(NAME)
    import didppy  # noqa: F401

    hoffmann.warm_up()


def _follow(solver: Any, problem: Problem, run: BalanceRun, uncounted: int = 0) -> None:
    """Take each plan and bound from a search whose cost is the objective, less `uncounted`."""
    finished = False
    while not finished and not run.closed:
        solution, finished = solver.search_next()
        if solution.is_infeasible:
            run.prove_infeasible(NAME)
            return
        if solution.cost is not None:
            run.offer(_placement(problem, solution), NAME)
        bound = solution.cost if solution.is_optimal else solution.best_bound
        run.prove((bound or 0) + uncounted, NAME)


def _shortest_cycle(problem: Problem, run: BalanceRun) -> None:
    """Bisect the open cycle times with one beam width, then again with twice that width."""
    width = 1
    while not run.done:
        low, high = int(run.bound or 0), _highest_open(problem, run)
        while low <= high and not run.done:
            # The optimum is usually near the bound, so no trial goes far above it.
            cycle = min((low + high) // 2, 2 * low)
            if _fits(problem, run, cycle, width):
                high = _highest_open(problem, run)
            else:
                low = cycle + 1
        width *= 2


def _highest_open(problem: Problem, run: BalanceRun) -> int:
    return problem.longest_cycle if run.objective is None else int(run.objective) - 1


def _fits(problem: Problem, run: BalanceRun, cycle: int, width: int) -> bool:
    """Try one cycle time with one beam, from each end of a straight line."""
    limits = {"primal_bound": problem.horizon, "initial_beam_size": width}
    for backward in (False,) if problem.u_shaped else (False, True):
        model = further_stations(problem, cycle, backward)
        solution, _ = _cabs(model, run, max_beam_size=width, **limits).search_next()
        if solution.cost is not None:
            run.offer(_placement(problem, solution, backward), NAME)
            return True
        if solution.is_infeasible and cycle == problem.longest_cycle:
            run.prove_infeasible(NAME)
        elif solution.is_infeasible:
            run.prove(cycle + 1, NAME)
        if solution.is_infeasible or run.done:
            break
    return False


def _cabs(model: Any, run: BalanceRun, **limits: Any) -> Any:
    import didppy as dp

    seconds = min(run.remaining, 1e9)
    return dp.CABS(model, time_limit=seconds, quiet=True, threads=run.cores, **limits)


def _placement(problem: Problem, solution: Any, backward: bool = False) -> Placement:
    plan, turn, station = np.zeros(problem.size, np.int64), np.zeros(problem.size, np.int64), 0
    for step, transition in enumerate(solution.transitions):
        if transition.name == NEXT:
            station += 1
        else:
            plan[int(transition.name)], turn[int(transition.name)] = station, step
    if backward:
        return Placement(plan.max() - plan)
    return Placement(plan, position=None if problem.setups is None else turn)
