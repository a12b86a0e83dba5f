"""`milp`: the MILP from the heuristics' best plan. It never calls the search."""

from linebalance.core.balancing import bounds
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.heuristics.balancing import portfolio
from linebalance.milp.balancing import driver
from linebalance.milp.remote import check_solver, start_solver

_PACKING_SHARE = 0.1
_HEURISTICS_SHARE, _SECONDS_A_TASK = 0.2, 0.05
_ANNEALING_SHARE = 0.6


def solve(problem: Problem, run: BalanceRun) -> None:
    check_solver(run.options.solver)
    warm = run.options.warm_start
    if warm and not run.closed:
        portfolio.construct(problem, run)
    if run.done:
        driver.share_less(problem, run)
        return
    start_solver()
    bounds.prove_by_packing(problem, run.within(_PACKING_SHARE * run.remaining))
    if warm and not run.done:
        portfolio.warm_start(problem, run)

    def find(run: BalanceRun) -> None:
        turn = run.within(min(_HEURISTICS_SHARE * run.remaining, _SECONDS_A_TASK * problem.size))
        portfolio.anneal(problem, turn.within(_ANNEALING_SHARE * turn.remaining))
        portfolio.keep_improving(problem, turn)

    driver.solve(problem, run, find=find if warm else None)


def warm_up() -> None:
    start_solver()
    bounds.warm_up()
    portfolio.warm_up()
