"""`milp`: the heuristics' sequence, then the MILP. It never calls the search."""

from linebalance.core.sequencing.problem import Problem, SequenceRun
from linebalance.heuristics.sequencing import annealing, goal_chasing, swarm
from linebalance.milp.remote import start_solver
from linebalance.milp.sequencing import driver

_SHARE_FOR_START = 0.1
_SWEEPS_A_UNIT = 200


def solve(problem: Problem, run: SequenceRun) -> None:
    if not driver.fits(problem):
        run.note("The MILP would be too large to build, so milp stayed with the heuristics.")
        goal_chasing.solve(problem, run)
        annealing.improve(problem, run)
        return
    start_solver()
    if run.options.warm_start:
        goal_chasing.solve(problem, run)
        share = _SHARE_FOR_START * run.remaining
        if not run.done:
            swarm.tabu_pso(problem, run.within(share / 2))
        if not run.done:
            annealing.improve(problem, run.within(share), _SWEEPS_A_UNIT * problem.units)
    driver.solve(problem, run)


def warm_up() -> None:
    swarm.warm_up()
    annealing.warm_up()
