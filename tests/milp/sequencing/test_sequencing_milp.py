import highspy
import pyomo.core as pyo
import pytest
from hypothesis import given, settings
from sampling import scaled
from sequencing_oracle import boundaries, enumerate_mix, fresh_run, plant, seeds, solved_mix

import linebalance as lb
from linebalance.heuristics.sequencing import goal_chasing
from linebalance.milp import sequencing_model, solve_model, write_model
from linebalance.milp.sequencing import compact, driver
from linebalance.search.sequencing.driver import SequenceSearch

FORMS = ["lattice", "compact"]


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=scaled(30))
@given(seeds, boundaries)
def test_milp_equals_enumeration(form, seed, kind):
    mix, truth = solved_mix(seed, kind)
    problem, run = fresh_run(mix)
    if seed % 2:
        goal_chasing.solve(problem, run)
    driver.solve(problem, run, form)
    assert run.closed and not run.record.refuted
    assert run.objective * run.unit == truth.optimum


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=scaled(10))
@given(seeds, boundaries)
def test_public_model_is_exact_as_built(form, seed, kind):
    mix, truth = solved_mix(seed, kind)
    result = solve_model(sequencing_model(mix, form=form))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(float(truth.optimum), abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "order"), [("open", "ABCAACBACAADD"), ("closed", "DACABACABACAD")]
)
def test_milp_proves_the_refrigerator_case_without_the_search(examples, monkeypatch, kind, order):
    monkeypatch.delattr(SequenceSearch, "work")
    mix = lb.read_mix(examples / "refrigerator.toml")
    result = lb.sequence(mix, method="milp", boundaries=kind, time_limit=300)
    assert (result.status, result.proved_by) == ("optimal", "milp")
    assert "".join(result.sequence) == order


@pytest.mark.parametrize("form", FORMS)
def test_digits_beyond_the_solvers_tolerance_are_settled_exactly(form):
    mix = plant(6, "open", models=3, stations=2, digits=11)
    problem, run = fresh_run(mix)
    driver.solve(problem, run, form)
    assert run.closed
    assert run.objective * run.unit == enumerate_mix(mix).optimum


@pytest.mark.parametrize("form", FORMS)
def test_a_start_satisfies_every_row(examples, form):
    model = sequencing_model(lb.read_mix(examples / "refrigerator.toml"), form=form)
    model.codec.write(model, list("ABCAACBACAADD"))
    assert pyo.value(model.objective) == pytest.approx(384.4615, abs=1e-4)
    assert min(row.slack() for row in model.component_data_objects(pyo.Constraint)) > -1e-9


def test_a_researchers_constraint_is_honoured():
    mix = plant(6, "closed", models=3, stations=2)
    model = sequencing_model(mix)
    first = solve_model(model).sequence[0]
    model.not_first = pyo.Constraint(expr=model.x[1, first] == 0)
    assert solve_model(model).sequence[0] != first


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("form", FORMS)
def test_an_exported_model_reads_back_and_solves(tmp_path, form, suffix):
    mix, path = plant(6, "open", models=3, stations=2), tmp_path / f"model{suffix}"
    write_model(sequencing_model(mix, form=form), path)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(path))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(float(enumerate_mix(mix).optimum), rel=1e-4)


def test_models_too_large_to_be_exact_are_refused(monkeypatch):
    with pytest.raises(lb.InputError, match="use the compact form"):
        sequencing_model(plant(270, "open"), form="lattice")
    monkeypatch.setattr(compact, "_MOST_SECANTS", 10)
    with pytest.raises(lb.InputError, match="secants"):
        sequencing_model(plant(12, "open", models=3), form="compact")
