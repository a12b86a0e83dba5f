import subprocess
import sys

import numpy as np
import pytest
from brute_force import KINDS, brute_force, cases, random_case
from choices import choice_at
from hypothesis import given, settings
from hypothesis import strategies as st
from large_times import large_cases
from sampling import scaled

import linebalance as lb
from linebalance import Line, Task
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.objectives.smooth import squares_of
from linebalance.core.balancing.problem import Placement
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.milp.balancing import driver, preprocessing, trials
from linebalance.milp.balancing.bisection import Bisection


def begin(line, goal, **options):
    problem = build_problem(line, choose_goal(line, **goal))
    return problem, Run(problem.judge, Options(**options), problem.objective_unit)


def assert_equals_brute_force(line, goal, **options):
    best = brute_force(line, **goal)
    result = lb.balance(line, method="milp", smooth=True, **goal, **options)
    assert not any("contradicts" in note for note in result.notes)
    if best is None:
        assert result.status == "infeasible"
        return
    assert (result.status, result.figures.objective) == ("optimal", best.objective)
    assert result.smoothing_proven
    assert sum(load * load for load in result.figures.loads) == best.squares


def assert_exact_unaided(line, goal):
    """With no heuristic's plan, no cheap bound and no levelling."""
    best, (problem, run) = brute_force(line, **goal), begin(line, goal)
    driver.solve(problem, run)
    assert run.closed and not run.record.refuted
    if best is None:
        assert run.infeasible
        return
    assert run.objective * run.unit == best.objective
    choice = choice_at(problem, "smooth", run.objective)
    second = run.apart(choice.judge)
    second.offer(run.plan, None)
    driver.minimise(choice, second)
    assert second.bound == second.objective == best.squares / problem.work_unit**2


@settings(max_examples=scaled(60))
@given(cases(), st.booleans())
def test_milp_equals_brute_force(case, warm_start):
    assert_equals_brute_force(*case, warm_start=warm_start)


@pytest.mark.parametrize("kind", KINDS)
def test_each_constraint_is_exact_in_the_model_alone(kind, monkeypatch):
    for seed in range(8):
        monkeypatch.setattr(trials, "_ROOMY", 100 * (seed % 2))  # each form of the variables
        assert_exact_unaided(*random_case(seed, kinds=(kind,), tasks=(5, 7)))


@settings(max_examples=scaled(25))
@given(large_cases(tasks=(3, 6)))
def test_times_beyond_floating_point_tolerances_are_exact(case):
    assert_exact_unaided(*case)


@settings(max_examples=scaled(15))
@given(large_cases(tasks=(3, 6), goals=("stations", "both")))
def test_a_wide_range_of_cycle_times_is_closed_from_the_heuristics_plan(case):
    best, result = brute_force(case[0], **case[1]), lb.balance(case[0], method="milp", **case[1])
    assert result.status == ("infeasible" if best is None else "optimal")
    assert best is None or result.figures.objective == best.objective


def test_a_station_overloaded_by_one_part_in_a_trillion_is_cut_off():
    times = [4 * 10**11, 3 * 10**11, 3 * 10**11 + 1, 3 * 10**11 + 2, 3 * 10**11, 4 * 10**11 - 3]
    line = Line(tuple(Task(str(i), time) for i, time in enumerate(times)))
    assert_exact_unaided(line, {"cycle_time": 10**12 - 1})
    assert_exact_unaided(line, {"cycle_time": 10**12})


@settings(max_examples=scaled(60))
@given(cases(goals=("stations",)))
def test_the_arithmetic_bound_on_smoothing_holds(case):
    best, (problem, _) = brute_force(case[0], **case[1]), begin(*case)
    if best is not None:
        squares = int(best.squares / problem.work_unit**2)
        assert squares_of(problem).least(problem.horizon) <= squares


@pytest.mark.parametrize(
    ("name", "objective", "squared_idle"),
    [("instrument", 54, 304.56), ("zoning", 48, 26), ("dashboard-jobs", 4, 4 * 13**2)],
)
def test_the_papers_cases_are_proven_smoothest(examples, name, objective, squared_idle):
    line = lb.read_line(examples / f"{name}.toml")
    result = lb.balance(line, method="milp", smooth=True, time_limit=600)
    assert (result.status, result.objective, result.smoothing_proven) == (
        "optimal",
        objective,
        True,
    )
    assert float(result.figures.squared_idle) == squared_idle
    assert result.smoothing_bound == result.smoothness_index


def test_without_the_warm_start_the_milp_finds_the_plan(examples):
    result = lb.balance(lb.read_line(examples / "instrument.toml"), method="milp", warm_start=False)
    assert (result.status, result.objective, result.found_by) == ("optimal", 54, "milp")


def test_a_model_that_is_too_large_is_left_with_a_note(examples, monkeypatch):
    monkeypatch.setattr(preprocessing, "MOST_ENTRIES", 10)
    problem, run = begin(lb.read_line(examples / "zoning.toml"), {})
    run.prove(47, "bounds")
    assert not driver.worth_trying(problem, run)
    assert driver.obstacle(problem, run) == "too large"
    driver.solve(problem, run)
    assert not run.closed and "too large" in run.record.notes[0]


def test_more_time_makes_a_larger_model_worth_trying():
    line = Line(tuple(Task(str(i), 3 + i % 7) for i in range(200)))
    problem, run = begin(line, {"cycle_time": 20}, time_limit=3600)
    run.offer(Placement(np.arange(200) // 2), "test")
    run.prove(60, "bounds")
    assert 50_000 < driver.model_size(problem, run) < preprocessing.MOST_ENTRIES
    assert driver.worth_trying(problem, run)
    assert not driver.worth_trying(problem, run.within(1))
    assert driver.obstacle(problem, run.within(1)) == "no time"


def test_the_bisection_steps_round_an_undecided_value_and_then_returns_with_more_time():
    bisection, tried = Bisection(1.0), []
    for _ in range(4):
        tried.append((bisection.choose(10, 12, True), bisection.seconds))
        bisection.record(tried[-1][0], 10, 12)
    assert tried == [(11, 1), (12, 1), (10, 1), (11, 2)]


def test_an_unknown_solver_is_refused_even_if_the_bounds_suffice():
    with pytest.raises(lb.InputError, match=r"no MILP solver 'nonesuch'; choose from highs"):
        lb.balance(Line((Task("a", 1),)), cycle_time=1, method="milp", solver="nonesuch")


def test_milp_loads_neither_the_search_nor_pyomo_in_the_callers_process():
    script = (
        "import sys, linebalance.balancing.warm_milp, linebalance.milp.balancing.driver;"
        "print([m for m in sys.modules if m.startswith(('linebalance.search', 'pyomo', 'highs'))])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
