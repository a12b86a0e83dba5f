"""Annealing on lines with workers or setups."""

import pytest
from staffed_lines import brute_force_staffed, staffed_case

from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.heuristics.staffed.annealing import Annealer


@pytest.mark.parametrize("kind", ["workers", "setups"])
def test_from_nothing_it_reaches_nearly_every_small_optimum(kind):
    reached = []
    for seed in range(30):
        line, goal = staffed_case(seed, kind, tasks=(3, 6))
        best = brute_force_staffed(line, **goal)
        problem = build_problem(line, choose_goal(line, **goal))
        run = Run(problem.judge, Options(), problem.objective_unit)  # it judges every plan
        if best is not None:
            run.prove(best / problem.objective_unit, "enumeration")
            annealer = Annealer(problem, run.options)
            for _ in range(10):
                annealer.work(run, 0)
            reached.append(run.closed)
    assert sum(reached) >= 0.8 * len(reached) > 0
