import pytest
from brute_force import random_case
from hypothesis import given, settings
from hypothesis import strategies as st
from sampling import scaled
from user_models import changed_model

from linebalance.core.formulation import CUTS, FORMS
from linebalance.milp import solve_model

EXAMPLES = scaled(10)

seeds = st.integers(0, 2**32)
switches = st.fixed_dictionaries(
    {"windows": st.booleans(), "cuts": st.just(True) | st.lists(st.sampled_from(CUTS))}
)


def assert_solved(seed, how, solving=None, **changes):
    line, goal = random_case(seed, tasks=(2, 5))
    model, is_valid, best = changed_model(line, goal, seed, **changes, **how)
    result = solve_model(model, **(solving or {}))
    assert not any("contradicts" in note for note in result.notes)
    if best is None:
        assert (result.status, result.assignment) == ("infeasible", None)
    else:
        assert result.status == "optimal"
        assert result.objective == result.bound == pytest.approx(float(best), rel=1e-9, abs=1e-15)
        assert is_valid(result.assignment)


@pytest.mark.parametrize("formulation", FORMS)
@settings(max_examples=EXAMPLES)
@given(seeds, switches)
def test_a_formulation_alone_equals_brute_force(formulation, seed, how):
    unaided = {"warm_start": False, "shrink": False}
    assert_solved(seed, {"formulation": formulation, **how}, unaided, rules=(), objectives=["own"])


@pytest.mark.parametrize("formulation", [None, *FORMS])
@settings(max_examples=EXAMPLES)
@given(seeds, switches, st.sampled_from([{}, {}, {"warm_start": False}, {"shrink": False}]))
def test_users_constraints_and_objectives_equal_brute_force(formulation, seed, how, solving):
    assert_solved(seed, {"formulation": formulation, **how}, solving)


@settings(max_examples=scaled(2) * EXAMPLES)
@given(seeds, st.sampled_from(FORMS))
def test_a_limit_at_the_stations_equals_brute_force(seed, formulation):
    assert_solved(seed, {"formulation": formulation}, rules=["capped"], objectives=["own"])
