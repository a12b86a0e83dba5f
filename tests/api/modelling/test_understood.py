"""All that a user's model says is honoured or refused by name, solved or written."""

import copy
import pickle
from math import inf, nan

import highspy
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunct, Disjunction
from pyomo.mpec import Complementarity, complements

import linebalance as lb
from linebalance import Line, Task
from linebalance.benchmarks.generate import generate_mix
from linebalance.milp import (
    adapter,
    highs,
    line_model,
    moves_model,
    salbp1_model,
    salbp2_model,
    sequencing_model,
    solve_model,
    write_model,
)
from linebalance.milp.program import Listener, Outcome, flatten
from linebalance.milp.settings import SolverSettings

FINE = ("30.0001", "30.0002", "20.0007", "25.0003")


def line_of(*times, **keys):
    return Line(
        tuple(Task(name, time) for name, time in zip("abcdefg", times, strict=False)), **keys
    )


def two_stations(*times):
    return salbp2_model(line_of(*times or (6, 5, 4, 3)), 2)


def solved(model, **how):
    result = solve_model(model, **how)
    assert result.status in ("optimal", "infeasible"), result
    return result.objective


@pytest.fixture
def both(tmp_path):
    """A model's optimum, on which `solve_model` and a written file agree. None if infeasible."""

    def optimum(model, suffix="lp"):
        write_model(model, path := tmp_path / f"model.{suffix}")
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("mip_rel_gap", 0.0)
        solver.readModel(str(path))
        solver.run()
        feasible = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        best = solved(model)
        assert (solver.getObjectiveValue() if feasible else None) == pytest.approx(best, abs=1e-6)
        return best

    return optimum


def test_a_disjunction_is_honoured_on_a_copy(both):
    model = two_stations()
    model.light = Disjunction(expr=[[model.station_load[k] <= 4] for k in (1, 2)])
    assert both(model) == 14 == pyo.value(model.cycle_time)
    chosen = [each.indicator_var.value for each in model.light.disjuncts]
    assert chosen == [pyo.value(model.station_load[k]) == 4 for k in (1, 2)]
    result = solve_model(model, start={"a": 1, "d": 1, "b": 2, "c": 2})
    assert model.light.active and result.added == result.rejected_by == ("light",)


def test_a_logical_constraint_is_honoured(both):
    model = two_stations()
    model.first = pyo.BooleanVar(["a", "b"])
    model.is_first = pyo.Var(["a", "b"], domain=pyo.Binary)
    model.link = pyo.Constraint(["a", "b"], rule=lambda m, i: m.is_first[i] == m.x[i, 1])
    for task in "ab":
        model.first[task].associate_binary_var(model.is_first[task])
    model.alike = pyo.LogicalConstraint(expr=model.first["a"].equivalent_to(model.first["b"]))
    assert both(model) == 11
    assert model.first["a"].value is model.first["b"].value is not None


@pytest.mark.parametrize(
    ("values", "best"),
    [((0, 14, 14), 14), ((0.5, 20.5, 1), 9.5), ((0, None, 4), 12), ([1, 3, 12.5, 40], 12.5)],
)
def test_stepped_and_finite_domains_are_honoured(both, values, best):
    model = two_stations()
    model.paces = pyo.Set(initialize=values) if isinstance(values, list) else pyo.RangeSet(*values)
    model.pace = pyo.Var(domain=model.paces)
    model.fits = pyo.Constraint(expr=model.cycle_time <= model.pace)
    model.objective.set_value(model.pace)
    assert both(model) == best == model.pace.value


def test_ordered_sets_and_piecewise_functions_are_honoured(both):
    model = two_stations()
    model.over = pyo.Var([1, 2], bounds=(0, 20))
    model.fits = pyo.Constraint([1, 2], rule=lambda m, k: m.station_load[k] <= 4 + m.over[k])
    model.one = pyo.SOSConstraint(var=model.over, sos=1)
    assert both(model, "mps") == 14
    model = two_stations()
    model.first, model.pay = pyo.Var(bounds=(0, 18)), pyo.Var()
    model.link = pyo.Constraint(expr=model.first == model.station_load[1])
    points = {"pw_pts": [0, 1, 2, 18], "f_rule": [9, 0, 9, 1], "pw_constr_type": "EQ"}
    model.curve = pyo.Piecewise(model.pay, model.first, **points)
    model.objective.set_value(model.pay)
    assert both(model) == 1


def unbounded_disjunct(m):
    m.odd = Disjunction(expr=[[m.free <= 0], [m.free >= 1]])


def lone_disjunct(m):
    m.odd = Disjunct()
    m.odd.row = pyo.Constraint(expr=m.free <= 0)


def unset_parameter(m):
    m.p = pyo.Param(mutable=True)
    m.odd = pyo.Constraint(expr=m.p * m.free <= 1)


def nan_side(m):
    m.p = pyo.Param(mutable=True, initialize=nan)
    m.odd = pyo.Constraint(expr=m.free <= m.p)


def unbounded_set(m):
    m.pair = pyo.Var([1, 2])
    m.odd = pyo.SOSConstraint(var=m.pair, sos=1)


def fixed_at_nothing(m):
    m.odd = pyo.Var()
    m.odd.fix()


def adding(make):
    return lambda m: m.add_component("odd", make(m))


@pytest.mark.parametrize(
    "change",
    [
        *(unbounded_disjunct, lone_disjunct, unset_parameter, nan_side, unbounded_set),
        fixed_at_nothing,
        adding(lambda m: Complementarity(expr=complements(m.free >= 0, m.cycle_time >= 10))),
        adding(lambda m: pyo.Var(domain=pyo.Any)),
        adding(lambda m: pyo.Var(bounds=(nan, 1))),
        adding(lambda m: pyo.Constraint(expr=nan * m.x["a", 1] + m.free <= 1)),
        adding(lambda m: pyo.Constraint(expr=inf * m.free <= 1)),
        adding(lambda m: pyo.Constraint(expr=1e16 * m.free <= 1)),
        adding(lambda m: pyo.Constraint(expr=m.free * m.cycle_time <= 1)),
        adding(lambda m: pyo.Constraint(expr=abs(m.free) <= 1)),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(change, tmp_path):
    model = two_stations()
    model.free = pyo.Var()
    change(model)
    for call in (solve_model, lambda m: write_model(m, tmp_path / "model.lp")):
        with pytest.raises(lb.InputError, match="odd"):
            call(model)


def test_other_things_that_are_no_model_to_solve():
    model = two_stations()
    with pytest.raises(lb.InputError, match="objective_bound would change the model"):
        solve_model(model, options={"objective_bound": 1.0})
    model.objective.set_value(nan * model.cycle_time)
    with pytest.raises(lb.InputError, match="the objective has a coefficient that is NaN"):
        solve_model(model)
    with pytest.raises(lb.InputError, match="abstract"):
        solve_model(pyo.AbstractModel())


@pytest.mark.parametrize(("most", "best"), [(55, None), (55.0003, None), (55.0004, 55.0004)])
def test_cycle_time_has_every_digit(both, most, best):
    model = two_stations(*FINE)
    model.pace = pyo.Constraint(expr=model.cycle_time <= most)
    assert both(model) == best


@pytest.mark.parametrize("keys", [{}, {"layout": "u"}, {"max_operators": 2}])
def test_cycle_time_is_exact_beyond_a_solvers_tolerance(keys):
    line = line_of("30.00000001", "30.00000002", "20.00000007", "25.00000003", **keys)
    model = line_model(line, **{"operators" if "max_operators" in keys else "stations": 2})
    best = solved(model)
    assert pyo.value(model.cycle_time) == pytest.approx(best, abs=1e-12)
    model.objective.deactivate()
    model.twice = pyo.Objective(expr=2 * model.cycle_time)
    assert solved(model) == pytest.approx(2 * best, abs=1e-11)
    model.pace = pyo.Constraint(expr=model.cycle_time <= best - 1e-8)
    assert solved(model) is None


def test_cycle_time_is_the_largest_load_however_it_is_pressed(both):
    model = two_stations(10, 10, 10, 10)
    model.spare = pyo.Constraint([1, 2], rule=lambda m, k: m.station_load[k] <= 0.95 * m.cycle_time)
    assert both(model) is None
    assert "largest load" in solve_model(model).notes[0]
    model = two_stations()
    model.slow = pyo.Constraint(expr=model.cycle_time >= 16)
    assert both(model) == 18
    model.slow.set_value(model.cycle_time <= 17)
    model.objective.set_sense(pyo.maximize)
    assert both(model, "mps") == 15


def test_a_station_in_use_is_not_empty_at_the_end(both):
    model = salbp1_model(line_of(6, 5, 4, 3), 9, max_stations=4)
    model.many = pyo.Constraint(expr=sum(model.u.values()) >= 3)
    assert both(model) == 3 == solve_model(model).stations
    model.early = pyo.Constraint(model.tasks, rule=lambda m, i: m.station[i] <= 2)
    assert both(model) is None


def test_an_estimate_that_is_pressed_up_is_refused(tmp_path):
    mix = generate_mix(units=3, models=2, stations=2)
    model = sequencing_model(mix)
    model.busy = pyo.Constraint(expr=model.utility_time >= 1e4)
    for call in (solve_model, lambda m: write_model(m, tmp_path / "model.lp")):
        with pytest.raises(lb.InputError, match="utility_time can be limited from above"):
            call(model)
    tasks = (Task("a", 4, current_station=1), Task("b", 4, current_station=2))
    model = moves_model(Line(tasks), cycle_time=4, stations=2)
    model.none = pyo.Constraint(expr=model.moves <= 0)
    assert solved(model) == 0


@pytest.mark.parametrize(
    "copied", [pyo.ConcreteModel.clone, copy.deepcopy, lambda m: pickle.loads(pickle.dumps(m))]
)
def test_a_copy_keeps_the_exact_check(copied):
    result = solve_model(copied(two_stations(*FINE)))
    assert (result.status, result.objective, result.notes) == ("optimal", 55.0004, ())
    assert solved(copied(salbp1_model(line_of(*FINE), 55))) == 3


def test_models_inside_another_keep_the_exact_check():
    plant = pyo.ConcreteModel()
    plant.fine, plant.coarse = two_stations(*FINE), two_stations()
    plant.fine.objective.deactivate()
    plant.coarse.objective.deactivate()
    plant.both = pyo.Objective(expr=plant.fine.cycle_time + plant.coarse.cycle_time)
    assert solved(plant) == 64.0004


def test_a_rounded_model_is_written_with_every_digit(both):
    assert both(two_stations(*FINE)) == 55.0004
    assert both(salbp1_model(line_of(*FINE), 55)) == 3


def test_changes_between_solves_are_seen():
    model = two_stations()
    model.most = pyo.Param(mutable=True, initialize=4)
    model.own = pyo.Block()
    model.own.light = pyo.Constraint(expr=model.station_load[1] <= model.most)
    assert solved(model) == 14
    model.most.set_value(7)
    assert solved(model) == 11
    model.own.deactivate()
    assert solved(model) == 9


def test_a_redefined_load_is_refused():
    model = two_stations()
    model.station_load[1].set_value(model.station_load[1].expr / 2)
    with pytest.raises(lb.InputError, match=r"station_load\[1\] has been redefined"):
        solve_model(model)


def test_a_model_that_pyomo_has_relaxed_has_an_optimum_and_no_plan():
    model = two_stations(6, 6, 6)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    result = solve_model(model)
    assert (result.status, result.objective, result.assignment) == ("optimal", 12, None)


def test_a_variable_fixed_outside_its_bounds_leaves_no_solution():
    model = salbp1_model(line_of(6, 5, 4, 3), 9)
    model.u[2].fix(0)
    result = solve_model(model)
    assert result.status == "infeasible" and "u[2] is fixed at 0" in result.notes[0]


def test_nothing_is_proven_with_bounds_that_assume_a_row_that_is_gone():
    model = salbp1_model(line_of(6, 5, 4, 3), 9)
    model.cycle.deactivate()
    model.mine = pyo.Constraint(model.stations, rule=lambda m, k: m.station_load[k] <= 9)
    result = solve_model(model)
    assert (result.status, result.bound) == ("feasible", None)
    assert "assignment_model" in result.notes[0]


@pytest.mark.parametrize("domain", [pyo.Reals, pyo.Integers])
def test_an_unbounded_model_says_so(domain):
    model = two_stations()
    model.free = pyo.Var(domain=domain)
    model.objective.set_value(model.cycle_time + model.free)
    result = solve_model(model)
    assert (result.status, result.bound) == ("feasible", None)
    assert "unbounded" in result.notes[0]
    model.never = pyo.Constraint(expr=model.station_load[1] == 1)
    assert solved(model, shrink=False) is None


@pytest.mark.parametrize("unit", [1e-7, 1e-12, 1e17])
def test_the_objectives_unit_does_not_matter(unit):
    model = two_stations()
    model.objective.set_value(unit * model.cycle_time)
    assert solved(model, warm_start=False) == pytest.approx(9 * unit, rel=1e-9, abs=0)
    if unit < 1:
        model.top = pyo.Var(bounds=(0, None))
        model.tops = pyo.Constraint([1, 2], rule=lambda m, k: m.top >= unit * m.station_load[k])
        model.objective.set_value(model.top)
        assert solved(model, warm_start=False) == pytest.approx(9 * unit, rel=1e-9, abs=0)


def test_a_big_m_does_not_leak():
    model = two_stations()
    model.first = pyo.Var(domain=pyo.Binary)
    model.one = pyo.Constraint(expr=model.station_load[1] <= 4 + 1e9 * model.first)
    model.other = pyo.Constraint(expr=model.station_load[2] <= 4 + 1e9 * (1 - model.first))
    assert solved(model) == solved(model, warm_start=False, shrink=False) == 14


def textbook():
    times, model = dict(enumerate((9, 5, 10, 1, 10, 4, 5), 1)), pyo.ConcreteModel()
    model.k = pyo.RangeSet(4)
    model.x = pyo.Var(list(times), model.k, domain=pyo.Binary)
    model.c = pyo.Var(bounds=(11, 14))
    model.rows = pyo.ConstraintList()
    for i in times:
        model.rows.add(sum(model.x[i, :]) == 1)
    for k in model.k:
        model.rows.add(sum(time * model.x[i, k] for i, time in times.items()) <= model.c)
    for i, j in ((1, 2), (2, 4), (4, 6), (6, 7), (1, 3), (3, 5), (5, 7)):
        model.rows.add(sum(k * (model.x[i, k] - model.x[j, k]) for k in model.k) <= 0)
    model.objective = pyo.Objective(expr=model.c)
    return model


def test_a_point_that_fails_the_rows_is_retried_without_presolve(monkeypatch):
    assert solved(textbook()) == 14
    honest, program = highs.run, flatten(textbook())[0]

    def wrong(program, settings, listener):
        listener.found(program.lower)
        return Outcome("optimal", 11)

    def run(program, settings, listener):
        return (honest if settings.tuning.get("presolve") else wrong)(program, settings, listener)

    deaf = Listener(lambda _: None, lambda _: None, lambda: False)
    monkeypatch.setattr(highs, "run", run)
    assert adapter.solve_program(program, SolverSettings(inf), deaf).objective == pytest.approx(14)
    monkeypatch.setattr(highs, "run", wrong)
    assert (
        "breaks the model's rows"
        in adapter.solve_program(program, SolverSettings(inf), deaf).trouble
    )


def test_no_result_is_unknown_without_a_note():
    result = solve_model(textbook(), time_limit=0)
    assert result.status == "unknown" and "reached a limit" in result.notes[0]
    assert solved(pyo.ConcreteModel()) == 0
