import random

import numpy as np
import pytest
from choices import choice_at
from second_oracle import THENS, best_two, second_case

from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.checker import matching
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.objectives.moves import moves_among


def test_the_methods_and_the_checker_count_the_same_moves():
    for seed in range(150):
        line, _ = second_case(seed, tasks=(1, 12))
        rng = random.Random(seed)
        at = {task.id: rng.randint(1, 6) for task in line.tasks}
        moves, plan = moves_among(line, [(name,) for name in at]), np.array([*at.values()]) - 1
        assert moves.value(plan) == len(matching(line, at).moves)
        assert (np.diff(sorted(moves.matched(plan).items()), axis=0) > 0).all()


@pytest.mark.parametrize("then", THENS)
def test_the_arithmetic_bound_holds(then):
    for seed in range(25):
        line, goal = second_case(seed, then, limited=False, tasks=(2, 5))
        if best := best_two(line, **goal):
            problem = build_problem(line, choose_goal(line, **goal))
            choice = choice_at(problem, then, int(best[0] / problem.objective_unit))
            assert choice.cost.least(choice.stations) * choice.cost.unit <= best[1]
