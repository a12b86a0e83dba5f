"""The front of utility time against part smoothing."""

import numpy as np

from linebalance.core.runtime.compilation import warm_up
from linebalance.core.sequencing.front import SequenceFront
from linebalance.core.sequencing.problem import Plan, Problem, SequenceRun
from linebalance.heuristics.sequencing import annealing, goal_chasing
from linebalance.search.sequencing.driver import SequenceSearch

# Fronts are seldom completed on larger lattices, so annealing gets most of the time there.
_MOST_NODES = 1_000_000
# The weight on smoothing, as a multiple of the mix's own, for each cooling.
_TILTS = (4.0, 16.0, 256.0, 1 / 4, 1 / 16, 1 / 256)
_WHY = "the front is complete, and none of its points is cheaper"


def find_front(problem: Problem, run: SequenceRun, front: SequenceFront, share_plans: bool) -> None:
    """Fill a front. With `share_plans`, the run gets its best point, and a whole front's proof."""
    warm_up("linebalance.search.sequencing.driver")
    start = goal_chasing.chase(problem)
    for plan in (start, start if run.plan is None else run.plan):
        front.add(problem.costs(plan), plan)
    small = problem.nodes <= _MOST_NODES
    SequenceSearch(problem).fill(front, run if small else run.within(min(run.remaining / 3, 600)))
    if not front.complete and not run.expired:
        _anneal(problem, run, front)
    if share_plans:
        costs, plan = min(front.points, key=lambda point: problem.objective(point[0]))
        run.offer(plan, "search")
        if front.complete:
            run.prove(problem.objective(costs), "search", _WHY)


def _anneal(problem: Problem, run: SequenceRun, front: SequenceFront) -> None:
    def keep(plan: Plan) -> None:
        front.add(problem.costs(plan), plan)

    per_square = float(problem.part_unit / problem.units) ** 2 / float(problem.time_unit)
    even = problem.smoothing_weight / (problem.utility_weight or np.inf) or per_square
    for done, tilt in enumerate(_TILTS):
        weight = even * tilt
        tables = problem.tables._replace(utility_weight=1.0, smoothing_weight=weight)
        _, start = min(front.points, key=lambda p: p[0].utility + weight * p[0].smoothing)
        turn = run.within(min(run.remaining, 3600) / (len(_TILTS) - done))
        annealing.cool(tables, start, turn, keep, sweeps=1000 * problem.units)
