import random
from dataclasses import replace

import numpy as np
import pytest
from brute_force import KINDS, brute_force, cases, random_case
from hypothesis import given, settings
from sampling import scaled

from linebalance import Line, Task
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.preprocess import tighten
from linebalance.core.balancing.problem import Placement
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.search.balancing import driver
from linebalance.search.balancing.direction import Directed
from linebalance.search.balancing.styles import guide, style_for
from linebalance.search.balancing.sweep import SweepOutcome, sweep
from linebalance.search.shared import backtrace


def searched(line, goal, **options):
    problem = build_problem(line, choose_goal(line, **goal))
    run = Run(problem.judge, Options(**options), problem.objective_unit)
    driver.solve(problem, run)
    assert not run.record.refuted
    return run


def one_sweep(problem, cycle, backward, width):
    tight, stations = tighten(problem, cycle), problem.horizon
    windows = tight.windows(stations)
    if windows is None:
        return SweepOutcome(exhaustive=True)
    directed = Directed(tight, windows, stations, backward)
    steering = guide(directed, tight.weights, style_for(0, 0))
    return sweep(directed, steering, width, np.zeros(stations + 1), 2**30, lambda: False)


def assert_optimal(line, goal):
    best, run = brute_force(line, **goal), searched(line, goal)
    assert run.closed
    assert run.infeasible if best is None else run.objective * run.unit == best.objective


@settings(max_examples=scaled(300))
@given(cases(tasks=(1, 8)))
def test_search_equals_brute_force(case):
    assert_optimal(*case)


@pytest.mark.parametrize("kind", KINDS)
def test_search_equals_brute_force_under_each_constraint_alone(kind):
    for seed in range(25):
        assert_optimal(*random_case(seed, kinds=(kind,), tasks=(6, 8)))


@settings(max_examples=scaled(100))
@given(cases(tasks=(8, 20), goals=("both",)))
def test_exhaustive_sweeps_from_both_ends_agree(case):
    """The driver stops at the first answer, which hides a mistake at the other end."""
    line, goal = case
    problem = build_problem(line, choose_goal(line, **goal))
    best = searched(line, goal).objective
    trials = [(problem.cycle, False)] if best is None else [(best, True), (best - 1, False)]
    for cycle, feasible in trials:
        for backward in (False, True):
            outcome = one_sweep(problem, cycle, backward, width=5000)
            assert (outcome.plan is not None) == feasible
            assert (
                problem.judge(Placement(outcome.plan)).objective <= cycle
                if feasible
                else outcome.exhaustive
            )


def test_a_sweep_that_dropped_the_way_to_a_plan_claims_no_proof():
    missed = 0
    for seed in range(100):
        line, goal = random_case(seed, tasks=(10, 20), goals=("stations",))
        problem = build_problem(line, choose_goal(line, **goal))
        if (best := searched(line, goal).objective) is not None:
            outcome = one_sweep(problem, best, backward=False, width=1)
            missed += outcome.plan is None
            assert outcome.plan is not None or not outcome.exhaustive
    assert missed


def test_huge_times_give_the_same_answer_as_small_ones():
    for seed in range(20):
        line, goal = random_case(seed, kinds=(), tasks=(7, 8), goals=("stations",))
        tasks = [replace(t, time=t.time * 10**12 + i) for i, t in enumerate(line.tasks)]
        assert_optimal(Line(tuple(tasks)), goal)


def test_a_station_that_must_stay_empty_is_counted():
    line = Line((Task("a", 1), Task("b", 1, ("a",), stations=(4,))), station_accepts={1: ()})
    assert searched(line, {"cycle_time": 5}).objective == 4


def hard_line():
    """Times near half the cycle, in a loose order: a gap that takes long to close."""
    rng = random.Random(1)
    before = [(str(rng.randrange(max(0, i - 15), i)),) if i else () for i in range(300)]
    return Line(tuple(Task(str(i), round(rng.gauss(500, 140)), before[i]) for i in range(300)))


def test_at_the_memory_limit_the_search_returns_a_plan_and_no_proof():
    run = searched(hard_line(), {"stations": 145}, memory_limit=0.01)
    assert run.bound < run.objective
    assert len(run.record.trace) < 100  # and it did not creep down from the first plan
    assert run.record.notes == ["The search stopped at its memory limit of 0.01 MB."]


def test_the_way_back_survives_tidying(monkeypatch):
    monkeypatch.setattr(backtrace, "_LEAST_BYTES", 0)
    line = hard_line()
    problem = build_problem(line, choose_goal(line, stations=200))
    assert (
        problem.judge(Placement(one_sweep(problem, 1000, backward=True, width=16).plan)).objective
        <= 1000
    )


@pytest.mark.parametrize("goal", [{"cycle_time": 2**54 + 1}, {"stations": 300}])
def test_idle_time_beyond_64_bits_refutes_nothing(goal):
    line = Line((Task("a", 2**54 + 1), Task("b", 2**54, stations=(300,))))
    assert searched(line, goal).objective == (300 if "cycle_time" in goal else 2**54 + 1)


def test_a_bound_above_every_plan_ends_the_search_as_infeasible():
    line = Line(tuple(Task(name, 1) for name in "abc"), apart=(("a", "b", "c"),))
    problem = build_problem(line, choose_goal(line, stations=2))
    run = Run(problem.judge, Options())
    run.prove(4, "milp")
    driver.solve(problem, run)
    assert run.record.infeasible_by == "milp"
