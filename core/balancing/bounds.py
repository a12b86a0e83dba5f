"""Cheap lower bounds."""

from linebalance.core.balancing.problem import BalanceRun, Problem


def stations_needed(problem: Problem, cycle: int) -> int | None:
    """A lower bound on the stations at a cycle time, or None if no plan can exist there."""
    if problem.times.max() > cycle or (problem.sizes > problem.limits).any():
        return None
    if not problem.allowed.any(axis=1).all():
        return None
    return max(1, -(-int(problem.times.sum(axis=0).max()) // max(cycle, 1)))


def prove_cheaply(problem: Problem, run: BalanceRun) -> None:
    """Give the run the best cheap bound, or a cheap proof that there is no plan."""
    needed = stations_needed(problem, problem.longest_cycle)
    if needed is None or needed > problem.horizon:
        run.prove_infeasible("bounds")
    elif problem.stations is None:
        run.prove(needed, "bounds")
    else:
        total = int(problem.times.sum(axis=0).max())
        run.prove(max(int(problem.times.max()), -(-total // problem.stations)), "bounds")
