"""Every method on lines with workers or setups."""

import pytest
from hypothesis import given, settings
from staffed_lines import brute_force_staffed, staffed_case, staffed_cases

import linebalance as lb
from linebalance.benchmarks import generate_line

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


@settings(max_examples=50)
@given(staffed_cases())
def test_search_and_auto_agree_with_enumeration(case):
    best = brute_force_staffed(case[0], **case[1])
    assert_exact(*case, best, method="search", warm_start=False)
    assert_exact(*case, best, method="auto")


@settings(max_examples=15)
@given(staffed_cases(tasks=(3, 6)))
def test_the_milp_agrees_with_enumeration(case):
    assert_exact(*case, brute_force_staffed(case[0], **case[1]), method="milp", warm_start=False)


@settings(max_examples=30)
@given(staffed_cases())
def test_heuristics_give_checked_plans_and_true_bounds(case):
    line, goal = case
    best = brute_force_staffed(line, **goal)
    if best is not None:
        for method, parameters in QUICK.items():
            result = lb.balance(line, **goal, method=method, parameters=parameters)
            assert result.bound <= float(best) <= (result.objective or float(best))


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
