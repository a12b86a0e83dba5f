import dataclasses
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from line_types import TYPES, brute_force_typed, typed_case, typed_cases
from sampling import scaled
from staffed_lines import brute_force_staffed, staffed_case, staffed_cases

import linebalance as lb
from linebalance import Line, Task
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.milp.balancing import driver

any_case = st.one_of(typed_cases(), staffed_cases())


def best_of(line, goal):
    """The best objective and then the fewest shared stations, or None."""
    if {"workers", "setups"}.isdisjoint(line.line_types):
        return brute_force_typed(line, **goal)
    best = brute_force_staffed(line, **goal)
    return None if best is None else (best, 0)


def unaided(line, goal):
    """A run of the MILP with no heuristic's plan and no cheap bound."""
    problem = build_problem(line, choose_goal(line, **goal))
    run = Run(problem.judge, Options(time_limit=120), problem.objective_unit)
    driver.solve(problem, run)
    return problem, run


def assert_exact_unaided(line, goal):
    best, (problem, run) = best_of(line, goal), unaided(line, goal)
    assert run.closed and not run.record.refuted
    if best is None:
        assert run.infeasible
    else:
        shared = sum(count > 1 for count in problem.staffing(run.plan)[1])
        assert (run.objective * run.unit, shared) == best


def magnified(line, goal, seed):
    """With times multiplied up and nudged, so that many loads all but fit."""
    rng = random.Random(seed)
    factor = rng.choice([10**4, 10**6, 10**9])

    def large(time):
        if hasattr(time, "items"):
            return {name: large(value) for name, value in time.items()}
        return time if time is None else time * factor + rng.randint(0, 3)

    def task(t):
        times = {"time": large(t.time), "worker_times": large(t.worker_times)}
        return dataclasses.replace(t, sd=t.sd and t.sd * factor, **times)

    keys = ("setups", "backward_setups")
    setups = {key: [(a, b, large(time)) for a, b, time in getattr(line, key)] for key in keys}
    if "cycle_time" in goal:
        goal = goal | {"cycle_time": goal["cycle_time"] * factor + rng.randint(3, 6)}
    return line.replace(tasks=tuple(map(task, line.tasks)), **setups), goal


@settings(max_examples=scaled(30))
@given(any_case)
def test_the_model_alone_equals_brute_force(case):
    assert_exact_unaided(*case)


@pytest.mark.parametrize("kind", [*TYPES, "workers", "setups"])
def test_each_line_type_is_exact_on_its_own(kind):
    for seed in range(4):
        if kind in TYPES:
            assert_exact_unaided(*typed_case(seed, (kind,), kinds=(), tasks=(5, 6)))
        else:
            assert_exact_unaided(*staffed_case(seed, kind, tasks=(4, 5)))


@settings(max_examples=scaled(12))
@given(st.one_of(typed_cases(tasks=(3, 4)), staffed_cases(tasks=(3, 4))), st.integers(0, 99))
def test_times_beyond_floating_point_tolerances_are_exact(case, seed):
    assert_exact_unaided(*magnified(*case, seed))


@pytest.mark.parametrize(("cycle", "stations"), [("15", 1), ("14.999999999999", 2)])
def test_a_margin_that_just_fits_is_told_from_one_that_just_does_not(cycle, stations):
    line = Line((Task("a", 4, sd=3), Task("b", 6, sd=4)), safety_factor=1)
    _, run = unaided(line, {"cycle_time": Fraction(cycle)})
    assert (run.objective, run.bound) == (stations, stations)


def test_a_task_between_two_others_may_save_their_setup():
    setups = [("a", "c", 20), ("c", "a", 20)]
    line = Line(tuple(Task(name, 1) for name in "abc"), setups=setups, together=[("a", "c")])
    problem, run = unaided(line, {"stations": 2})
    assert (run.objective, run.bound) == (3, 3)
    assert problem.plan(run.plan).order[0][1] == "b"


def test_a_model_that_would_not_fit_in_memory_is_not_built():
    tasks = tuple(Task(f"t{i}", 3 + i % 5) for i in range(400))
    _, run = unaided(Line(tasks, setups=[("t0", "t1", 1)]), {"cycle_time": 20})
    assert run.plan is None and not run.infeasible
    assert "too large to solve within 1 GB" in run.record.notes[0]


@settings(max_examples=scaled(20))
@given(any_case, st.booleans())
def test_method_milp_equals_brute_force(case, warm_start):
    line, goal = case
    best = best_of(line, goal)
    result = lb.balance(line, method="milp", warm_start=warm_start, time_limit=120, **goal)
    assert not any("contradicts" in note for note in result.notes)
    assert result.proved_by != "search"
    if best is None:
        assert result.status == "infeasible"
    else:
        shared = sum(count > 1 for count in result.figures.operators)
        assert (result.status, result.figures.objective, shared) == ("optimal", *best)
