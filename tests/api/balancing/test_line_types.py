"""U-lines, shared stations, machines and uncertain times, against enumeration."""

import pytest
from hypothesis import given, settings
from line_types import TYPES, brute_force_typed, typed_cases

import linebalance as lb


def assert_optimal(line, goal, **options):
    best, result = brute_force_typed(line, **goal), lb.balance(line, **goal, threads=1, **options)
    assert not any("contradicts" in note for note in result.notes)
    if best is None:
        assert result.status == "infeasible" and result.conflict
        return
    assert (result.status, result.figures.objective) == ("optimal", best.objective)
    assert sum(count > 1 for count in result.figures.operators) == best.shared


@settings(max_examples=150)
@given(typed_cases())
def test_auto_equals_brute_force(case):
    assert_optimal(*case)


@pytest.mark.parametrize("types", [TYPES, *((kind,) for kind in TYPES)])
def test_the_search_alone_equals_brute_force(types):
    @settings(max_examples=60)
    @given(typed_cases(types=types, tasks=(4, 6)))
    def agrees(case):
        assert_optimal(*case, method="search", warm_start=False)

    agrees()


@settings(max_examples=50)
@given(typed_cases())
def test_heuristics_give_checked_plans_and_true_bounds(case):
    line, goal = case
    best = brute_force_typed(line, **goal)
    for method, options in {
        "lcr": {},
        "kw": {},
        "rpw": {"explain": True},
        "hoffmann": {},
        "comsoal": {"parameters": {"samples": 10}},
        "ga-sa": {"parameters": {"generations": 3}},
        "pso": {"parameters": {"particles": 8, "iterations": 2, "groups": 2}},
    }.items():
        result = lb.balance(line, **goal, method=method, **options)
        assert not any("contradicts" in note for note in result.notes)
        if best is None:
            assert result.assignment is None
        else:
            assert result.bound <= float(best.objective) <= (result.objective or 1e99) + 1e-12
        if result.steps:
            chosen = [step["chosen"].split("+") for step in result.steps if step["chosen"]]
            assert sorted(name for names in chosen for name in names) == sorted(result.assignment)
