"""Every method on lines with workers or setups."""

import tracemalloc
from fractions import Fraction

import pytest
from hypothesis import given, settings
from sampling import scaled
from staffed_lines import brute_force_staffed, staffed_case, staffed_cases

import linebalance as lb
from linebalance.benchmarks import generate_line
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.graph import MOST_PAIRED_TASKS
from linebalance.core.balancing.staffing.relaxation import prove_cheaply
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.heuristics.balancing.orders import lists
from linebalance.heuristics.staffed import decoding
from linebalance.search.staffed.driver import StaffedSearch

QUICK = {
    "rpw": {},
    "lcr": {},
    "comsoal": {"samples": 10},
    "ga-sa": {"generations": 2, "population": 6},
    "pso": {"iterations": 2, "particles": 10, "groups": 1},
}

CREW = lb.Line(
    [
        lb.Task("a", worker_times={"ann": 4, "bo": 6}),
        lb.Task("b", predecessors=["a"], worker_times={"ann": 9, "bo": 2}),
        lb.Task("c", predecessors=["a"], worker_times={"bo": 3}),
    ],
    workers=["ann", "bo"],
)
PAINT = lb.Line(
    [lb.Task("a", 2), lb.Task("b", 2), lb.Task("c", 3, ["a"])],
    setups=[("a", "b", 5), ("b", "a", 1), ("a", "c", 4), ("b", "c", 4)],
    stations=2,
)


def assert_exact(line, goal, best, **options):
    result = lb.balance(line, **goal, threads=1, memory_limit=16, **options)
    assert result.status == ("infeasible" if best is None else "optimal")
    assert result.objective == (None if best is None else float(best))
    assert not any("contradicts" in note for note in result.notes)


@settings(max_examples=scaled(50))
@given(staffed_cases())
def test_search_and_auto_agree_with_enumeration(case):
    best = brute_force_staffed(case[0], **case[1])
    assert_exact(*case, best, method="search", warm_start=False)
    assert_exact(*case, best, method="auto")


@settings(max_examples=scaled(15))
@given(staffed_cases(tasks=(3, 6)))
def test_the_milp_agrees_with_enumeration(case):
    assert_exact(*case, brute_force_staffed(case[0], **case[1]), method="milp", warm_start=False)


@pytest.mark.parametrize("kind", ["workers", "setups"])
def test_heuristics_give_checked_plans_and_true_bounds(kind):
    reached = {method: [] for method in QUICK}
    for line, goal in (staffed_case(seed, kind) for seed in range(20)):
        best = brute_force_staffed(line, **goal)
        for method, parameters in QUICK.items() if best is not None else ():
            result = lb.balance(line, **goal, method=method, parameters=parameters)
            assert result.bound <= float(best)
            assert result.objective is None or result.objective >= float(best)
            reached[method].append(result.objective == float(best))
    assert all(sum(each) >= 0.6 * len(each) > 0 for each in reached.values())


def test_a_setup_on_a_very_long_line_needs_no_wide_tables():
    size = MOST_PAIRED_TASKS + 1
    line = lb.Line([lb.Task(str(i), 1 + i % 7) for i in range(size)], setups=[("0", "1", 5)])
    problem = build_problem(line, Goal(Fraction(60)))
    run = Run(problem.judge, Options())
    StaffedSearch(problem, run.options).work(run.within(0))  # so that nothing is left to import
    tracemalloc.start()
    try:
        prove_cheaply(problem, run.within(0))
        StaffedSearch(problem, run.options).work(run)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak + problem.setups.nbytes < 8 * size**2
    assert run.record.notes == ["With setups, the search takes lines of up to 2,500 tasks."]


def test_a_rule_for_many_workers_can_be_stopped_after_each_plan(monkeypatch):
    workers = [f"w{k}" for k in range(8)]
    line = lb.Line([lb.Task(str(i), 1 + i % 7) for i in range(40)], workers=workers)
    problem = build_problem(line, Goal(stations=8))
    monkeypatch.setattr(decoding, "_STEPS_A_SLICE", 0)
    monkeypatch.setattr(decoding, "_STEPS_A_PLAN", 0)
    whole, stopped = Run(problem.judge, Options()), Run(problem.judge, Options())
    stopped.interrupt()
    for run in (whole, stopped):
        lists.apply_rule(problem, run, "lcr", decoding.StaffedDecoder)
    assert (whole.objective, stopped.objective) == (20, problem.longest_cycle)


@pytest.mark.parametrize("method", ["comsoal", "ga-sa", "pso"])
@pytest.mark.parametrize("keys", [{"workers": 4}, {"setups": 0.5, "stations": 4}])
def test_random_methods_repeat_with_their_seed_and_keep_a_trace(method, keys):
    line = generate_line(tasks=20, seed=2, **keys)
    first, second = (lb.balance(line, method=method, parameters=QUICK[method]) for _ in range(2))
    assert first.plan == second.plan
    assert first.convergence[-1]["objective"] == first.objective


@pytest.mark.parametrize("kind", ["workers", "setups"])
def test_a_result_is_a_start(kind):
    line, goal = staffed_case(3, kind, (), (6, 6))
    goal = {"stations": 2}
    best = lb.balance(line, **goal)
    again = lb.balance(line, **goal, method="rpw", start=best.to_dict())
    assert (again.objective, again.found_by) == (best.objective, "start")


def test_an_own_heuristic_may_name_workers():
    stations = {"a": 1, "b": 2, "c": 2}
    good = lb.balance(CREW, method=lambda line: {"assignment": stations, "workers": ["ann", "bo"]})
    bad = lb.balance(CREW, method=lambda line: {"assignment": stations, "workers": ["bo", "ann"]})
    assert good.objective == lb.balance(CREW, method=lambda line: stations).objective == 5
    assert bad.status == "unknown"
    assert "ann" in bad.notes[0]


def test_an_own_heuristic_may_give_orders():
    assert lb.balance(PAINT, method=lambda line: [["b", "a"], ["c"]]).objective == 5
    assert lb.balance(PAINT, method=lambda line: [["a", "b"], ["c"]]).objective == 9
    assert lb.balance(PAINT, method=lambda line: [["b"], ["c", "a"]]).status == "unknown"


def test_a_group_with_no_worker_in_common_is_infeasible():
    tasks = [lb.Task("a", worker_times={"ann": 1}), lb.Task("b", worker_times={"bo": 1})]
    result = lb.balance(lb.Line(tasks, workers=["ann", "bo"], together=[["a", "b"]]))
    assert result.status == "infeasible"
    assert result.conflict


@pytest.mark.parametrize(("line", "name"), [(CREW, "workers"), (PAINT, "setups")])
def test_other_methods_refuse_by_name(line, name):
    with pytest.raises(lb.InputError, match=f"hoffmann cannot honour {name}"):
        lb.balance(line, method="hoffmann")
