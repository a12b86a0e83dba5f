"""U-lines, shared stations, machines and uncertain times, against enumeration."""

from contextlib import suppress
from fractions import Fraction
from importlib.resources import files

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from line_types import TYPES, brute_force_typed, planted_case, typed_case, typed_cases
from sampling import scaled

import linebalance as lb
from linebalance.core.balancing.bounding.patterns import Patterns
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.checker import violations
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.preprocess import tighten
from linebalance.core.balancing.problem import Placement
from linebalance.core.balancing.weights import stations_for
from linebalance.core.errors import InvalidPlan
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.heuristics.balancing.local import repair
from linebalance.heuristics.balancing.narrowing import with_merged_groups
from linebalance.search.balancing.driver import Search


def assert_optimal(line, goal, **options):
    best, result = brute_force_typed(line, **goal), lb.balance(line, **goal, threads=1, **options)
    assert not any("contradicts" in note for note in result.notes)
    if best is None:
        assert result.status == "infeasible" and result.conflict
        return
    assert (result.status, result.figures.objective) == ("optimal", best.objective)
    assert sum(count > 1 for count in result.figures.operators) == best.shared


@settings(max_examples=scaled(150))
@given(typed_cases())
def test_auto_equals_brute_force(case):
    assert_optimal(*case)


@pytest.mark.parametrize("types", [TYPES, *((kind,) for kind in TYPES)])
def test_the_search_alone_equals_brute_force(types):
    @settings(max_examples=scaled(60))
    @given(typed_cases(types=types, tasks=(4, 6)))
    def agrees(case):
        assert_optimal(*case, method="search", warm_start=False)

    agrees()


HEURISTICS = {
    "lcr": {},
    "kw": {},
    "rpw": {"explain": True},
    "hoffmann": {},
    "comsoal": {"parameters": {"samples": 10}},
    "ga-sa": {"parameters": {"generations": 3}},
    "pso": {"parameters": {"particles": 8, "iterations": 2, "groups": 2}},
}


def test_heuristics_give_checked_plans_and_true_bounds():
    reached = {method: [] for method in HEURISTICS}
    for line, goal in map(typed_case, range(scaled(50))):
        best = brute_force_typed(line, **goal)
        for method, options in HEURISTICS.items():
            result = lb.balance(line, **goal, method=method, **options)
            assert not any("contradicts" in note for note in result.notes)
            if best is None:
                assert result.assignment is None
                continue
            assert result.bound <= float(best.objective)
            reached[method].append(result.objective == pytest.approx(float(best.objective)))
            if result.assignment is not None:
                assert result.objective >= float(best.objective) - 1e-12
            if result.assignment is not None and "explain" in options:
                chosen = [step["chosen"].split("+") for step in result.steps if step["chosen"]]
                assert sorted(name for each in chosen for name in each) == sorted(result.assignment)
    assert min(map(np.mean, reached.values())) >= 0.75


@pytest.mark.parametrize("method", HEURISTICS)
def test_each_heuristic_uses_the_back_leg_of_a_plain_u_line(method):
    """Only the first and the last task together fill a station, and then the two between them."""
    before = map(tuple, ["", "a", "b", "c"])
    line = lb.Line(tuple(map(lb.Task, "abcd", [3, 8, 2, 7], before)), layout="u")
    result = lb.balance(line, cycle_time=10, method=method, **HEURISTICS[method])
    assert (result.objective, result.plan.legs["d"]) == (2, "back")


@pytest.mark.parametrize("method", ["lcr", "kw", "rpw"])
def test_an_explained_u_station_closes_only_when_nothing_fits(examples, method):
    steps = lb.balance(lb.read_line(examples / "u-line.toml"), method=method, explain=True).steps
    assert len(steps) > 4
    assert [step["chosen"] for step in steps] == [(*step["candidates"], None)[0] for step in steps]


@pytest.mark.parametrize(
    ("name", "keys", "objective"),
    [
        ("u-line", {}, 4),
        ("u-line", {"layout": "straight"}, 5),
        ("shared-stations", {}, 8),
        ("machines", {}, 6),
        ("uncertain", {}, 6),
    ],
)
def test_the_examples(name, keys, objective):
    result = lb.balance(lb.read_line(files("linebalance.examples") / f"{name}.toml"), **keys)
    assert (result.status, result.objective) == ("optimal", objective)


@settings(max_examples=scaled(80))
@given(typed_cases(tasks=(4, 6)))
def test_the_lp_over_true_loads_never_passes_the_optimum(case):
    line, goal = case
    if best := brute_force_typed(line, **goal):
        problem = build_problem(line, Goal(**goal))
        cycle, operators = problem.longest_cycle, best.objective
        if problem.stations is not None:
            cycle, operators = int(best.objective / problem.cycle_unit), problem.stations
        lp, tasks = Patterns(tighten(problem, cycle)), np.ones(problem.size, bool)
        assert stations_for(lp.weights(tasks, 0, lambda: False)) <= operators


def test_annealing_offers_only_valid_plans():
    """It starts from the first rough plan, or from a station for each task if that is valid."""
    improved = []
    for seed in range(60):
        line, goal = typed_case(seed, tasks=(4, 6))
        problem = build_problem(line, Goal(**goal))
        run = Run(problem.judge, Options())
        with suppress(InvalidPlan):
            run.offer(Placement(np.arange(problem.size)), "start")
        if run.plan is None:
            with_merged_groups(repair.first_plan)(problem, run, 1000)
        if (before := run.objective) is None:
            continue
        with_merged_groups(repair.improve)(problem, run, 2000, annealing=True)
        best = brute_force_typed(line, **goal).objective / problem.objective_unit
        assert not violations(line, problem.plan(run.plan), problem.goal)
        assert run.objective >= best
        if before > best:
            improved.append(run.objective < before)
    assert len(improved) >= 10 and np.mean(improved) >= 0.5


def test_a_task_on_the_back_leg_is_not_traded_for_one_on_the_front():
    before = map(tuple, ["", "a", "", "c", "ad", "bd", "f", "f"])
    line = lb.Line(tuple(map(lb.Task, "abcdefgh", [2, 14, 6, 7, 11, 8, 10, 2], before)), layout="u")
    assert_optimal(line, {"cycle_time": 20}, method="search", warm_start=False)


@settings(max_examples=scaled(400))
@given(st.integers(0, 2**32).map(planted_case))
def test_no_trial_refutes_a_plan_that_fills_every_station(case):
    """The rules seldom fire on lines small enough to enumerate."""
    line, cycle, operators = case
    problem = build_problem(line, Goal(Fraction(cycle)))
    trial, run = Search(problem).make_trial(operators), Run(problem.judge, Options())
    while not trial.decided:
        trial.advance(run)
    assert trial.plan is not None


def test_the_room_of_many_wide_stations_stays_within_64_bits():
    times = [Fraction(1, 2), *[Fraction("0.5833333333333333")] * 11]
    tasks = tuple(lb.Task(f"t{k}", time, volume=6) for k, time in enumerate(times))
    line = lb.Line(tasks, volume_limit=10, max_operators=16)
    assert lb.balance(line, cycle_time=8, method="search", warm_start=False).objective == 12
