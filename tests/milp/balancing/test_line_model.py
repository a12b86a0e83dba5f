import highspy
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from line_types import brute_force_typed, typed_case, typed_cases
from sampling import scaled
from staffed_lines import brute_force_staffed, staffed_case, staffed_cases

from linebalance import InputError, Line, Task
from linebalance.balancing.export import export_model
from linebalance.core.balancing.plan import Plan
from linebalance.milp import line_model, salbp1_model, salbp2_model, solve_model
from linebalance.milp.program import flatten

CHAIN = Line((Task("a", 4), Task("b", 9, ("a",)), Task("c", 5, ("b",))))


def best_of(line, goal):
    if {"workers", "setups"}.isdisjoint(line.line_types):
        best = brute_force_typed(line, **goal)
        return best and best.objective
    return brute_force_staffed(line, **goal)


@settings(max_examples=scaled(20))
@given(st.one_of(typed_cases(tasks=(1, 5)), staffed_cases(tasks=(1, 5))), st.booleans())
def test_the_model_equals_brute_force_and_takes_its_own_plan_as_a_start(case, rounded):
    line, goal = case
    best, result = best_of(line, goal), solve_model(line_model(line, **goal))
    if best is None:
        assert result.status == "infeasible"
        return
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-14))
    model = line_model(line, **goal, rounded=rounded)
    parts = (result.legs, result.operators, result.workers, result.order)
    model.codec.write(model, Plan(result.assignment, *parts))
    program, _ = flatten(model)
    assert program.admits(program.start, 1e-6)
    assert program.objective(program.start) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(12))
def test_an_exported_file_has_the_optimum_with_no_help_from_us(seed, tmp_path):
    if seed < 4:
        line, goal = staffed_case(seed, ("workers", "setups")[seed % 2], tasks=(3, 4))
    else:
        line, goal = typed_case(seed, tasks=(3, 4))
    path, best = tmp_path / f"line.{('lp', 'mps')[seed // 2 % 2]}", best_of(line, goal)
    export_model(line, path, **goal)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.readModel(str(path))
    solver.run()
    if best is None:
        assert solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible
    else:
        assert solver.getObjectiveValue() == pytest.approx(best)


def test_a_users_constraint_on_the_legs_holds():
    line = CHAIN.replace(layout="u")
    assert solve_model(salbp1_model(line, 9)).objective == 2
    model = line_model(line, 9)
    model.mine = pyo.Constraint(expr=model.back["c"] == 0)
    result = solve_model(model)
    assert (result.status, result.objective, result.legs["c"]) == ("optimal", 3, "front")


def test_a_users_constraint_on_the_operators_holds():
    line = CHAIN.replace(max_operators=3, operators=3)
    result = solve_model(salbp2_model(line))
    assert (result.objective, result.operators) == (6, [3])
    model = line_model(line)
    model.mine = pyo.Constraint(expr=model.shared == 0)
    result = solve_model(model, start={"a": 1, "b": 1, "c": 1})
    assert (result.status, result.objective, result.operators) == ("optimal", 9, [1, 1, 1])


def test_a_stations_load_counts_its_setups():
    line = CHAIN.replace(setups=[("a", "b", 2)], backward_setups=[("c", "a", 3)])
    model = line_model(line, stations=1)
    assert solve_model(model).order == [["a", "b", "c"]]
    assert pyo.value(model.station_load[1]) == pytest.approx(23)


def test_what_the_model_cannot_do_is_refused():
    line = CHAIN.replace(layout="u")
    with pytest.raises(InputError, match="over the cycle time"):
        solve_model(line_model(line, 9), start={"a": 1, "b": 1, "c": 1})
    with pytest.raises(InputError, match="more than the model's 2 stations"):
        solve_model(line_model(line, 9, max_stations=2), start={"a": 1, "b": 2, "c": 3})
    uncertain = Line((Task("a", 400, sd=90),), confidence="0.9")
    with pytest.raises(InputError, match="too many digits"):
        solve_model(line_model(uncertain, stations=1, rounded=False))
