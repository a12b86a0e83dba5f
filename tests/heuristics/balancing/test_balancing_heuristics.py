"""What every balancing heuristic promises, under any mix of constraints."""

from functools import partial

import numpy as np
import pytest
from brute_force import brute_force, cases, random_case
from hypothesis import given, settings
from planted import CYCLE, planted
from sampling import scaled

import linebalance as lb
from linebalance.balancing.methods import METHODS
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.checker import violations
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Placement
from linebalance.core.options import Options
from linebalance.core.runtime import compilation
from linebalance.core.runtime.run import Run
from linebalance.heuristics.balancing import portfolio, priority_rules
from linebalance.heuristics.balancing.fill_kernels import fill
from linebalance.heuristics.balancing.local import repair
from linebalance.heuristics.balancing.local.levelling import even_out

BRIEF = {
    "lcr": {},
    "kw": {},
    "rpw": {},
    "hoffmann": {},
    "comsoal": {"samples": 20},
    "ga-sa": {"population": 10, "generations": 4},
    "pso": {"particles": 20, "iterations": 3, "groups": 2},
}
STOCHASTIC = ("comsoal", "ga-sa", "pso")


def begin(line, goal, **options):
    problem = build_problem(line, choose_goal(line, **goal))
    return problem, Run(problem.judge, Options(**options), problem.objective_unit)


def assert_checked(problem, run):
    assert violations(problem.line, problem.plan(run.plan), problem.goal) == []


@settings(max_examples=scaled(150))
@given(cases(tasks=(1, 7)))
def test_plans_are_valid_and_never_beat_brute_force(case):
    line, goal = case
    best = brute_force(line, **goal)
    for name, parameters in BRIEF.items():
        problem, run = begin(line, goal, parameters=parameters)
        METHODS[name].load()(problem, run)
        assert run.bound is None and not run.infeasible
        if run.plan is not None:
            assert_checked(problem, run)
            assert run.objective * run.unit >= best.objective
        else:
            assert not problem.plain or problem.cycle is not None


@settings(max_examples=scaled(100))
@given(cases(tasks=(1, 7)))
def test_the_portfolio_finds_a_plan_whenever_a_small_line_has_one(case):
    line, goal = case
    problem, run = begin(line, goal, time_limit=3600)
    portfolio.warm_start(problem, run)
    assert (run.plan is None) == (brute_force(line, **goal) is None)


@pytest.mark.parametrize("improve", [even_out, partial(repair.improve, steps=5000)])
def test_levelling_and_local_search_keep_larger_plans_valid(improve):
    improved = 0
    for seed in range(40):
        problem, run = begin(*random_case(seed, tasks=(10, 80)))
        priority_rules.kw(problem, run)
        if (before := run.record.score) is not None:
            improve(problem, run)
            assert_checked(problem, run)
            improved += run.record.score < before
    assert improved >= 3


def test_levelling_swaps_where_no_move_fits_and_leaves_the_credit():
    line = lb.Line(tuple(lb.Task(str(i), time) for i, time in enumerate([6, 4, 4, 2])))
    problem, run = begin(line, {"cycle_time": 10}, time_limit=0)
    run.offer(Placement(np.array([0, 0, 1, 1])), "start")
    even_out(problem, run)
    assert run.record.score == (2, 4**2 + 4**2)  # in units of 2
    assert run.record.found_by == "start"


@pytest.mark.parametrize("name", BRIEF)
@pytest.mark.parametrize("goal", [{"cycle_time": 60}, {"stations": 5}])
def test_no_time_still_gives_a_plan(examples, name, goal):
    line = lb.read_line(examples / "instrument.toml")
    assert lb.balance(line, method=name, time_limit=0, **goal).found_by == name


@pytest.mark.parametrize("name", BRIEF)
def test_a_station_that_accepts_nothing_stays_empty(name):
    tasks = (lb.Task("a", 2), lb.Task("b", 2, ("a",), stations=(4,)), lb.Task("c", 2, ("b",)))
    line = lb.Line(tasks, station_accepts={1: (), 5: ()})
    result = lb.balance(line, cycle_time=3, method=name, parameters=BRIEF[name])
    assert (result.assignment["b"], result.assignment["c"]) == (4, 6)


@pytest.mark.parametrize("name", BRIEF)
def test_every_method_looks_ahead_to_pinned_tasks(name):
    line, _ = planted(1, 200, fill=0.6)
    result = lb.balance(line, cycle_time=CYCLE, method=name, parameters=BRIEF[name])
    assert result.found_by == name


def test_a_heuristic_that_finds_nothing_says_unknown():
    times = [5, 4, 3, 3, 3, 2]  # 5 + 3 + 2 and 4 + 3 + 3, which the rule misses
    line = lb.Line(tuple(lb.Task(str(i), time) for i, time in enumerate(times)))
    assert lb.balance(line, cycle_time=10, stations=2, method="lcr").status == "unknown"
    assert lb.balance(line, cycle_time=10, stations=2, method="hoffmann").status == "optimal"


@pytest.mark.parametrize("each", [False, True])
@pytest.mark.parametrize("far", [False, True])
def test_the_portfolio_solves_tightly_restricted_lines(each, far):
    line, stations = planted(3, 300, each=each, far=far, share=0.2, reach=10)
    for goal in ({"cycle_time": CYCLE}, {"stations": stations}):
        problem, run = begin(line, goal, time_limit=3600)
        portfolio.find_plan(problem, run, rounds=6)
        assert_checked(problem, run)


def test_keep_improving_ends_when_the_plan_meets_the_bound(examples):
    problem, run = begin(lb.read_line(examples / "zoning.toml"), {})
    run.prove(48, "test")
    run.offer(problem.placement(Plan(lb.balance(problem.line, method="lcr").assignment)), "start")
    portfolio.keep_improving(problem, run)
    assert run.closed and run.record.found_by != "start"
    assert run.record.convergence == []


@pytest.mark.parametrize("name", STOCHASTIC)
def test_equal_seeds_give_equal_runs(name):
    line, goal = random_case(5, kinds=(), tasks=(60, 60), goals=("stations",))
    first, again, other = (
        lb.balance(line, method=name, seed=seed, parameters=BRIEF[name], **goal)
        for seed in (1, 1, 2)
    )
    assert (first.assignment, first.convergence) == (again.assignment, again.convergence)
    assert first.assignment != other.assignment


@pytest.mark.parametrize("name", STOCHASTIC)
def test_a_seeded_run_says_when_the_limit_cut_it_short(examples, name):
    line = lb.read_line(examples / "instrument.toml")
    short, whole = (
        lb.balance(line, method=name, parameters=BRIEF[name], time_limit=limit)
        for limit in (0, 600)
    )
    assert "cut this run short" in " ".join(short.notes) and not whole.notes


def test_importing_a_method_and_loading_its_kernels_are_off_the_clock(monkeypatch):
    now = [0.0]

    def slowly(*_):
        now[0] += 100
        return priority_rules

    monkeypatch.setattr(compilation, "perf_counter", lambda: now[0])
    monkeypatch.setattr(compilation, "_ledger", compilation._Ledger())
    monkeypatch.setattr("linebalance.core.method.import_module", slowly)
    monkeypatch.setattr("numba.core.caching.FunctionCache.load_overload", slowly)
    METHODS["rpw"].load(warm=False)
    fill._cache.load_overload(None, None)
    assert (now[0], compilation.working_time()) == (200, 0)


@pytest.mark.parametrize("name", STOCHASTIC)
@pytest.mark.parametrize("goal", [{"cycle_time": 60.5}, {"stations": 5}])
def test_convergence_ends_at_the_result(examples, name, goal):
    line = lb.read_line(examples / "instrument.toml")
    result = lb.balance(line, method=name, parameters=BRIEF[name], **goal)
    assert result.convergence[-1]["objective"] == result.objective
    assert result.convergence[-1]["smoothness_index"] == pytest.approx(result.smoothness_index)


def test_a_long_convergence_trace_is_thinned(examples):
    line = lb.read_line(examples / "instrument.toml")
    rows = lb.balance(line, method="comsoal", parameters={"samples": 2500}).convergence
    assert [row["iteration"] for row in rows] == [*range(0, 2500, 2), 2499]


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("ga-sa", {"population": 7}, "population must be even"),
        ("ga-sa", {"cooling": 1.5}, "cooling must be from 0 to 1, not 1.5"),
        ("pso", {"particles": 0}, "particles must be at least 1"),
        ("pso", {"particles": 10**9}, "particles must be at most"),
        ("comsoal", {"sample": 5}, "choose from samples"),
    ],
)
def test_bad_parameters_are_named(examples, name, parameters, message):
    with pytest.raises(lb.InputError, match=message):
        lb.balance(lb.read_line(examples / "instrument.toml"), method=name, parameters=parameters)


@settings(max_examples=scaled(100))
@given(cases(tasks=(1, 12)))
def test_the_explained_steps_are_the_plan(case):
    for rule in (priority_rules.lcr, priority_rules.kw, priority_rules.rpw):
        problem, run = begin(*case, explain=True)
        rule(problem, run)
        chosen = [step for step in run.record.steps if step["chosen"]]
        told = {name: step["station"] for step in chosen for name in step["chosen"].split("+")}
        assert told == ({} if run.plan is None else problem.plan(run.plan).assignment)
        assert all(step["time_left"] >= 0 for step in run.record.steps)


def test_explain_gives_candidates_choice_and_time_left(examples):
    line = lb.read_line(examples / "instrument.toml")
    steps = lb.balance(line, cycle_time=60, method="lcr", explain=True).steps
    assert [tuple(step.values()) for step in steps if step["station"] == 2] == [
        (2, ["3"], "3", 42, 18),
        (2, ["6"], "6", 6.6, 11.4),
        (2, [], None, None, 11.4),
    ]
