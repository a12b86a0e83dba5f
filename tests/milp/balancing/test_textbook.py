import shutil

import pytest
from brute_force import brute_force, cases
from hypothesis import given, settings
from large_times import large_cases
from sampling import scaled

import linebalance as lb


@settings(max_examples=scaled(30))
@given(cases(kinds=("average", "plain"), tasks=(1, 6)))
def test_textbook_equals_brute_force(case):
    line, goal = case
    best, result = brute_force(line, **goal), lb.balance(line, method="textbook", **goal)
    if best is None:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.figures.objective) == ("optimal", best.objective)
        assert result.proved_by == result.found_by == "textbook"


@settings(max_examples=scaled(15))
@given(large_cases(kinds=("plain",), tasks=(2, 5)))
def test_textbook_claims_nothing_false_with_large_times(case):
    line, goal = case
    best, result = brute_force(line, **goal), lb.balance(line, method="textbook", **goal)
    if best is None:
        assert result.status in ("infeasible", "unknown")
    else:
        assert result.status != "infeasible"
        assert result.bound <= best.objective


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_the_lingo_papers_optimum(examples, solver):
    if solver == "cbc" and not shutil.which("cbc"):
        pytest.skip("needs cbc")
    line = lb.read_line(examples / "instrument.toml")
    result = lb.balance(line, method="textbook", solver=solver)
    assert (result.status, result.objective) == ("optimal", 54)
    capped = lb.balance(line, stations=5, cycle_time=53, method="textbook", solver=solver)
    assert capped.status == "infeasible"


def test_textbook_refuses_what_it_cannot_honour(examples):
    with pytest.raises(lb.InputError, match="cannot honour station_accepts"):
        lb.balance(lb.read_line(examples / "zoning.toml"), method="textbook")
    with pytest.raises(lb.InputError, match="'nonesuch'"):
        lb.balance(lb.read_line(examples / "instrument.toml"), method="textbook", solver="nonesuch")
