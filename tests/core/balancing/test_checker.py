from fractions import Fraction

import numpy as np
import pytest
from brute_force import cases
from hypothesis import given, settings
from hypothesis import strategies as st
from sampling import scaled

from linebalance import Line, Task
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.checker import measure, violations
from linebalance.core.balancing.goal import Goal, choose_goal
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Placement
from linebalance.core.errors import InvalidPlan

TASKS = (
    Task("a", {"A": 6, "B": 2}, volume={"A": 2, "B": 2}),
    Task("b", {"A": 6}, ("a",), volume=3, attributes={"power": 2}),
    Task("c", 1, stations=(1, 2), excluded_stations=(2,), attributes={"power": 2}),
)
LINE = Line(TASKS, models={"A": 1, "B": 3})


@pytest.mark.parametrize(
    ("changes", "stations", "sentence"),
    [
        ({}, (2, 1, 1), "task b is at station 1, before its predecessor a at station 2"),
        ({}, (1, 4, 1), "task b is at station 4, but the line has 3"),
        ({}, (0, 1, 1), "task a is at station 0, but stations are numbered from 1"),
        ({}, (1, 1), "task c has no station"),
        ({}, (1, 1, 3), "task c is at station 3, but must be at station 1 or 2"),
        ({}, (1, 1, 2), "task c is at station 2, from which it is excluded"),
        ({"model_load": "each"}, (1, 1, 1), "model A load 13, over the cycle time 10"),
        ({"volume_limit": 6}, (1, 1, 1), "station 1 has volume 7, over the volume limit 6"),
        ({"attribute_limits": {"power": 3}}, (1, 1, 1), "attribute power at 4, over its limit 3"),
        ({"together": [["a", "b"]]}, (1, 2, 1), "must be together, but are at stations 1, 2"),
        ({"apart": [["a", "b", "c"]]}, (1, 2, 1), "tasks a, c must be apart, but share station 1"),
        ({"station_accepts": {2: ["a"]}}, (1, 2, 1), "station 2 does not accept task b"),
    ],
)
def test_each_broken_rule_gets_one_sentence(changes, stations, sentence):
    plan = dict(zip("abc", stations, strict=False))
    [found] = violations(LINE.replace(**changes), Plan(plan), Goal(Fraction(10), 3))
    assert found.endswith(sentence)


def test_loads_are_weighted_by_demand_and_empty_stations_count():
    figures = measure(LINE, Plan({"a": 1, "b": 3, "c": 1}), Goal(stations=4))
    assert figures.loads == (4, 0, Fraction(3, 2), 0)
    assert figures.model_loads["A"] == (7, 0, 6, 0)
    assert (figures.objective, figures.efficiency) == (4, 5.5 / 16)


@settings(max_examples=scaled(200))
@given(cases(tasks=(1, 5)), st.randoms(use_true_random=False))
def test_the_integer_problem_accepts_what_the_checker_accepts(case, rng):
    line, given_goal = case
    goal = choose_goal(line, **given_goal)
    problem = build_problem(line, goal)
    for _ in range(5):
        plan = np.array([rng.randrange(4) for _ in range(problem.size)])
        assignment = problem.plan(Placement(plan))
        if violations(line, assignment, goal):
            with pytest.raises(InvalidPlan):
                problem.judge(Placement(plan))
        else:
            score, figures = problem.judge(Placement(plan)), measure(line, assignment, goal)
            assert score.objective * problem.objective_unit == figures.objective
            assert score.tie_break * problem.work_unit**2 == sum(x * x for x in figures.loads)
