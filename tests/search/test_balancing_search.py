import pytest
from brute_force import KINDS, brute_force, cases, random_case
from hypothesis import given, settings

from linebalance import Line, Task
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.options import Options
from linebalance.core.run import Run
from linebalance.search.balancing import driver


def searched(line, goal, **options):
    problem = build_problem(line, choose_goal(line, **goal))
    run = Run(problem.judge, Options(**options), problem.objective_unit)
    driver.solve(problem, run)
    assert not run.record.refuted
    return run


def assert_optimal(line, goal):
    best, run = brute_force(line, **goal), searched(line, goal)
    assert run.closed
    assert run.infeasible if best is None else run.objective * run.unit == best.objective


@settings(max_examples=300)
@given(cases(tasks=(1, 8)))
def test_search_equals_brute_force(case):
    assert_optimal(*case)
