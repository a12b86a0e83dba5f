import dataclasses
import json

import pyomo.environ as pyo
import pytest

import linebalance as lb
from linebalance import Line, Task
from linebalance.milp import (
    salbp1_model,
    salbp2_model,
    sequencing_model,
    smoothing_model,
    solve_model,
)
from linebalance.modelling import candidates, helping
from linebalance.modelling.session import ModelSession

ALONE = {"warm_start": False, "shrink": False}


@pytest.fixture
def instrument(examples):
    return lb.read_line(examples / "instrument.toml")


@pytest.fixture
def no_last_solve(monkeypatch):
    """What is found is then the work of the heuristics, of mending or of re-solving."""
    monkeypatch.setattr(ModelSession, "finish", lambda *_: None)


def ten_pairs():
    """Twenty tasks in a loose chain, two to a station."""
    tasks = [Task(str(i), 5, (str(i - 2),) if i > 1 else ()) for i in range(20)]
    return Line(tuple(tasks), cycle_time=10)


def test_a_heuristics_plan_that_keeps_the_rows_needs_no_solver(instrument, no_last_solve):
    model = salbp1_model(instrument, 70)
    model.late = pyo.Constraint(expr=model.station["12"] >= 2)
    result = solve_model(model)
    assert (result.status, result.objective, result.proved_by) == ("optimal", 4, "bounds")
    assert result.found_by in ("rpw", "lcr", "kw", "hoffmann")
    assert pyo.value(model.objective) == 4


def test_the_metaheuristics_plans_are_among_the_starts(instrument, monkeypatch):
    offered = []

    def recorded(*arguments):
        for candidate, by in candidates.balancing_candidates(*arguments):
            offered.append(by)
            yield candidate, by

    monkeypatch.setattr(helping, "balancing_candidates", recorded)
    model = salbp2_model(instrument, 5)
    model.light = pyo.Constraint(expr=model.station_load[1] <= 30)
    solve_model(model)
    assert {"rpw", "hoffmann", "ga-sa", "pso"} <= set(offered)


def test_a_rejected_start_names_its_row_and_is_mended(no_last_solve, monkeypatch):
    monkeypatch.setattr(helping, "balancing_candidates", lambda *_: ())
    model = salbp1_model(ten_pairs(), max_stations=12)
    model.fine = pyo.Constraint(expr=model.station["9"] >= 2)
    model.dry = pyo.Constraint(["6"], rule=lambda m, i: m.station[i] >= m.station["4"] + 2)
    result = solve_model(model, start={str(i): i // 2 + 1 for i in range(20)}, shrink=False)
    assert result.rejected_by == ("dry['6']",)
    assert result.notes[0] == "The start was rejected: it breaks dry['6']."
    assert result.found_by in ("start, mended", "re-solving")
    assert result.assignment["6"] >= result.assignment["4"] + 2


def test_a_start_is_rejected_by_rows_over_the_users_variables_and_by_fixed_ones(instrument):
    start = lb.balance(instrument, cycle_time=60, method="rpw").assignment
    model = salbp1_model(instrument, 60)
    model.helpers = pyo.Var(bounds=(0, 1))
    model.light = pyo.Constraint(expr=model.station_load[1] <= 30 + 5 * model.helpers)
    assert solve_model(model, start=start).rejected_by == ("light",)
    model.helpers.setub(6)
    kept = solve_model(model, start=start)
    assert (kept.rejected_by, kept.found_by) == ((), "start")
    fixed = model.z["12", start["12"]]
    fixed.fix(0)
    result = solve_model(model, start=start)
    assert result.rejected_by == (f"the fixed value of {fixed.name}",)
    assert (fixed.fixed, fixed.value) == (True, 0)
    assert result.assignment["12"] != start["12"]


@pytest.mark.parametrize("formulation", ["patterson-albracht", "step"])
def test_a_limit_at_every_station_reaches_the_heuristics_and_bounds(formulation, no_last_solve):
    model = salbp1_model(ten_pairs(), 25, formulation=formulation)
    model.strain = pyo.Constraint(
        model.stations, rule=lambda m, k: sum(0.1 * m.x[i, k] for i in m.tasks) <= 0.3
    )
    result = solve_model(model)
    assert (result.status, result.objective) == ("optimal", 7)
    assert (result.found_by, result.proved_by) == ("rpw", "bounds")


def test_re_solving_improves_a_users_objective(no_last_solve):
    model = salbp1_model(ten_pairs(), max_stations=10)
    model.objective.deactivate()
    model.lead = pyo.Objective(expr=model.station["12"] - model.station["9"])
    result = solve_model(model)
    assert (result.status, result.bound, result.found_by) == ("feasible", None, "re-solving")
    assert result.objective < 2  # as it is in the heuristics' plans


@pytest.mark.parametrize(
    ("change", "best"),
    [
        (lambda m: m.objective.set_value(m.station["1"] - 1), 0),
        (lambda m: m.objective.set_value(m.objective.expr - 100), -95),
        (lambda m: m.objective.set_sense(pyo.maximize), 7),
        (lambda m: m.objective.deactivate(), 0),
    ],
)
def test_a_replaced_objective_inherits_no_bound(instrument, change, best):
    model = salbp1_model(instrument, 60, max_stations=7)
    change(model)
    result = solve_model(model)
    assert (result.status, result.objective, result.bound) == ("optimal", best, best)
    assert result.proved_by == "highs"


def test_a_replaced_objective_may_use_stations_that_the_builders_would_not(instrument):
    model = salbp1_model(instrument, 60, max_stations=9)
    model.objective.set_value(-model.station["1"])
    assert solve_model(model).assignment["1"] == 6


def test_a_model_that_has_lost_a_row_gets_no_bound_and_no_false_plan(instrument):
    model = salbp1_model(instrument, 60, windows=False, cuts=False, max_stations=6)
    model.cycle.deactivate()
    with pytest.raises(lb.InputError, match="has been taken out"):
        solve_model(model)
    model.mine = pyo.Constraint(model.stations, rule=lambda m, k: m.station_load[k] <= 60)
    result = solve_model(model)
    assert (result.status, result.objective, result.proved_by) == ("optimal", 5, "highs")
    assert "own cycle has been taken out" in result.notes[0]


def test_nothing_of_a_solve_stays_in_the_model(instrument):
    model = salbp1_model(instrument, 60)
    before = [(v.bounds, v.fixed) for v in model.component_data_objects(pyo.Var)]
    rows = solve_model(model).rows
    assert before == [(v.bounds, v.fixed) for v in model.component_data_objects(pyo.Var)]
    model.late = pyo.Constraint(expr=model.station["1"] >= 4)
    result = solve_model(model)
    assert (result.status, result.objective, result.rows) == ("optimal", 7, rows + 1)


def test_a_copy_of_a_model_is_solved_in_its_own_variables(instrument):
    model = salbp1_model(instrument, 60)
    copy = model.clone()
    copy.late = pyo.Constraint(expr=copy.station["1"] >= 3)
    assert (solve_model(copy).objective, solve_model(model).objective) == (6, 5)
    assert pyo.value(copy.objective) == 6


def test_a_solvers_gap_is_not_called_optimal(examples):
    model = smoothing_model(lb.read_line(examples / "zoning.toml"), cycle_time=60, stations=7)
    model.objective.set_value(sum(model.q.values()) + 10**6)
    result = solve_model(model, options={"mip_rel_gap": 0.5}, **ALONE)
    assert result.bound < result.objective
    assert result.status == "feasible"


def test_an_infeasible_model_says_how_many_stations_it_has(instrument):
    model = salbp1_model(instrument, 60, max_stations=5)
    model.late = pyo.Constraint(expr=model.station["1"] >= 3)
    result = solve_model(model)
    assert result.status == "infeasible"
    assert "has 5 stations" in result.notes[0]


def test_ctrl_c_keeps_the_best_so_far(instrument, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(helping.driver, "solve", interrupt)
    model = salbp2_model(instrument, 5)
    model.light = pyo.Constraint(expr=model.station_load[1] <= 30)
    result = solve_model(model)
    assert (result.interrupted, result.status) == (True, "feasible")
    assert pyo.value(model.station_load[1]) <= 30


def test_check_plots_and_reports_take_the_result(instrument, tmp_path):
    model = salbp1_model(instrument, 60)
    model.late = pyo.Constraint(expr=model.station["1"] >= 3)
    result = solve_model(model)
    saved = json.loads(json.dumps(result.to_dict()))
    assert (saved["added"], saved["stations"], result.sequence) == (["late"], 6, None)
    for plan in (result, saved):
        checked = lb.check(instrument, plan, cycle_time=60)
        assert (checked.valid, checked.status, checked.bound) == (True, "feasible", 5)
    assert result.plot().axes and len(result.to_frame()) == 12
    result.report(tmp_path / "model.html")
    page = (tmp_path / "model.html").read_text(encoding="utf-8")
    assert "Proven best for this model: 6 stations" in page
    assert "with late added to the model" in page
    assert "No plan has fewer" not in page


def test_a_sequencing_model_gets_starts_and_names_a_rejecting_row(examples, tmp_path):
    mix = lb.read_mix(examples / "refrigerator.toml")
    start, model = lb.sequence(mix, method="goal-chasing").sequence, sequencing_model(mix)
    model.other = pyo.Constraint(expr=model.x[1, start[0]] == 0)
    result = solve_model(model, start=start, time_limit=0)
    assert (result.status, result.rejected_by) == ("unknown", ("other",))
    model.other.deactivate()
    result = solve_model(model, start=start, time_limit=0)
    assert (result.sequence, result.found_by, result.assignment) == (start, "start", None)
    assert lb.check(mix, result, time_limit=0).valid
    assert "not proven best for this model" in result._repr_html_()


def test_the_builders_keep_max_moves(instrument):
    today = lb.balance(instrument, stations=5, method="lcr").assignment
    tasks = tuple(dataclasses.replace(t, current_station=today[t.id]) for t in instrument.tasks)
    for most in (0, 1):
        line = instrument.replace(tasks=tasks, max_moves=most)
        result = solve_model(salbp2_model(line, 5))
        assert (result.status, result.objective) == ("optimal", lb.balance(line).objective)
        assert len(result.moves) <= most
