import dataclasses
from fractions import Fraction

import highspy
import pyomo.environ as pyo
import pytest
from brute_force import brute_force, cases
from hypothesis import given, settings
from large_times import large_cases
from sampling import scaled

import linebalance as lb
from linebalance import Line, Task
from linebalance.balancing.export import export_model
from linebalance.core.numbers import plain
from linebalance.milp import salbp1_model, salbp2_model, smoothing_model, solve_model, write_model


@pytest.fixture
def instrument(examples):
    return lb.read_line(examples / "instrument.toml")


def model_for(line, goal):
    return (salbp2_model if "stations" in goal else salbp1_model)(line, **goal)


def assert_models_equal_brute_force(line, goal):
    best, result = brute_force(line, **goal), solve_model(model_for(line, goal))
    if best is None:
        assert (result.status, result.objective, result.assignment) == ("infeasible", None, None)
        return
    value = plain(Fraction(best.objective))
    assert (result.status, result.objective, result.bound) == ("optimal", value, value)
    limits = goal | {"cycle_time" if "stations" in goal else "stations": best.objective}
    if best.objective:
        smooth = solve_model(smoothing_model(line, **limits), start=result.assignment)
        assert (smooth.status, smooth.objective) == ("optimal", plain(Fraction(best.squares)))


def read_back(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


@settings(max_examples=scaled(40))
@given(cases(tasks=(1, 6)))
def test_public_models_equal_brute_force(case):
    assert_models_equal_brute_force(*case)


@settings(max_examples=scaled(12))
@given(large_cases(tasks=(2, 5)))
def test_public_models_are_exact_with_large_times(case):
    assert_models_equal_brute_force(*case)


def test_times_that_differ_by_a_solvers_tolerance_give_no_false_optimum():
    times = {"a": 0, "b": 7, "c": 1, "d": 4, "e": 4, "f": 6}
    nudges = {"b": 3, "c": 3, "d": 2, "f": 3}
    tasks = [
        Task(name, time * 10**11 + nudges.get(name, 0), ("a", "f") if name == "d" else ())
        for name, time in times.items()
    ]
    line, cycle_time = Line(tuple(tasks)), 2 * 10**12 + 5
    assert solve_model(salbp1_model(line, cycle_time)).objective == 2
    with pytest.raises(lb.InputError, match="too many digits"):
        solve_model(salbp1_model(line, cycle_time, rounded=False))


@settings(max_examples=scaled(25))
@given(cases(tasks=(3, 6)))
def test_an_added_constraint_gives_the_optimum_of_the_constrained_line(case):
    line, goal = case
    model = model_for(line, goal)
    solve_model(model)  # nothing that a solve learns may stay behind
    first, second, *_ = line.tasks
    model.mine = pyo.Constraint(
        model.stations, rule=lambda m, k: m.x[first.id, k] + m.x[second.id, k] <= 1
    )
    model.barred = pyo.Constraint(expr=model.x[first.id, 1] == 0)
    barred = dataclasses.replace(first, excluded_stations=(1, *first.excluded_stations))
    stricter = line.replace(
        tasks=(barred, *line.tasks[1:]), apart=(*line.apart, (first.id, second.id))
    )
    best = brute_force(stricter, **goal)
    if best is not None and "stations" not in goal and best.objective > len(model.stations):
        best = None
    assert solve_model(model).objective == (best and plain(Fraction(best.objective)))


def test_constraints_are_written_in_the_files_unit(instrument):
    model = salbp2_model(instrument)
    model.light = pyo.Constraint(expr=model.station_load[1] <= 0.5 * model.cycle_time)
    model.slow = pyo.Constraint(expr=model.cycle_time >= 72)
    result = solve_model(model)
    assert (result.status, result.objective) == ("optimal", 72)
    assert pyo.value(model.station_load[1]) <= 36
    assert {i: pyo.value(model.station[i]) for i in model.tasks} == result.assignment


def test_the_objective_can_be_replaced(instrument):
    model = salbp1_model(instrument, 60, max_stations=6)
    model.objective.deactivate()
    model.early = pyo.Objective(expr=model.station["8"])
    result = solve_model(model)
    assert (result.status, result.objective, result.assignment["8"]) == ("optimal", 3, 3)


def test_the_relaxation_gives_a_bound_and_no_plan(instrument):
    model = smoothing_model(instrument, cycle_time=54, stations=5)
    relaxed = solve_model(model, relax=True)
    assert (relaxed.objective, relaxed.assignment) == (5 * 48**2, None)
    assert solve_model(model).objective == 11644.56


def test_with_no_time_the_start_comes_back(instrument):
    start = lb.balance(instrument, cycle_time=60, method="kw")
    result = solve_model(salbp2_model(instrument), start=start, time_limit=0)
    assert (result.status, result.objective) == ("feasible", max(start.loads))
    assert result.assignment == start.assignment


def test_bad_input_is_refused(instrument):
    with pytest.raises(lb.InputError, match="needs a cycle time"):
        salbp1_model(instrument)
    with pytest.raises(lb.InputError, match="needs a number of stations"):
        smoothing_model(instrument, cycle_time=60)
    model = salbp1_model(instrument, 60)
    with pytest.raises(lb.InputError, match="the start is not valid"):
        solve_model(model, start=dict.fromkeys(model.tasks, 1))
    with pytest.raises(lb.InputError, match="refuses the option speed"):
        solve_model(model, options={"speed": 11})
    model.product = pyo.Constraint(expr=model.station["4"] * model.station["5"] <= 4)
    with pytest.raises(lb.InputError, match="product is not linear"):
        solve_model(model)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("method", ["milp", "textbook"])
@pytest.mark.parametrize(("goal", "objective"), [({"stations": 4}, 61.2), ({"cycle_time": 60}, 5)])
def test_an_exported_model_solves_to_the_same_objective(
    instrument, tmp_path, suffix, method, goal, objective
):
    export_model(instrument, tmp_path / f"model{suffix}", method=method, **goal)
    assert read_back(tmp_path / f"model{suffix}") == pytest.approx(objective)
    assert len(list(tmp_path.iterdir())) == 1


@settings(max_examples=scaled(25))
@given(case=cases(tasks=(1, 6)))
def test_exports_keep_every_constraint(tmp_path_factory, case):
    line, goal = case
    best, folder = brute_force(line, **goal), tmp_path_factory.mktemp("export")
    for path in (folder / "model.lp", folder / "model.mps"):
        export_model(line, path, **goal)
        assert read_back(path) == (best and pytest.approx(float(best.objective)))


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_any_task_ids_can_be_exported(tmp_path, suffix):
    ids = ["装配", "检查", "a b", "a_b", "a-b", "é: 1 <= 2", "x" * 300, "x" * 301]
    line = Line(tuple(Task(name, i + 1) for i, name in enumerate(ids)))
    write_model(smoothing_model(line, stations=5), tmp_path / f"model{suffix}")
    assert read_back(tmp_path / f"model{suffix}") == pytest.approx(8**2 + 4 * 7**2)


def test_export_refuses_other_formats(instrument, tmp_path):
    with pytest.raises(lb.InputError, match=r"must end in \.lp or \.mps"):
        export_model(instrument, tmp_path / "model.txt")
