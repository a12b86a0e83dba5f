import pyomo.core as pyo
import pytest
from second_oracle import THENS, best_two, second_case

import linebalance as lb
from linebalance import milp

BUILDERS = {"smooth": "smoothing_model", "moves": "moves_model", "overload": "overload_model"}


@pytest.mark.parametrize("then", THENS)
def test_the_public_models_equal_brute_force(then):
    for seed in range(6):
        line, goal = second_case(seed, then, goals=("cycle_time",))
        best, first = best_two(line, **goal), milp.solve_model(milp.salbp1_model(line, **goal))
        assert (first.status, first.objective) == (
            ("optimal", best[0]) if best else ("infeasible", None)
        )
        if best:
            model = getattr(milp, BUILDERS[then])(line, stations=best[0], **goal)
            result = milp.solve_model(model, start=first.assignment)
            assert (result.status, result.objective) == ("optimal", float(best[1]))


def test_a_users_constraint_changes_the_fewest_moves():
    tasks = (
        lb.Task(name, 2, current_station=home)
        for name, home in zip("abcd", (1, 1, 2, 2), strict=True)
    )
    model = milp.moves_model(lb.Line(tuple(tasks)), cycle_time=4, stations=2)
    assert milp.solve_model(model).objective == 0
    model.beside = pyo.Constraint(expr=model.station["a"] == model.station["c"])
    assert milp.solve_model(model).objective == 2


def test_a_builder_names_what_is_missing():
    plain = lb.Line((lb.Task("a", 1),))
    mixed = plain.replace(models={"A": 1})
    with pytest.raises(lb.InputError, match="moves_model needs today's stations"):
        milp.moves_model(plain, stations=5)
    with pytest.raises(lb.InputError, match="overload_model needs models"):
        milp.overload_model(plain, stations=5, cycle_time=60)
    with pytest.raises(lb.InputError, match="overload_model needs a cycle time"):
        milp.overload_model(mixed, stations=5)
