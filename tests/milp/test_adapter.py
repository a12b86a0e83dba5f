import shutil
from math import inf
from random import Random
from time import time

import pyomo.environ as pyo
import pytest

import linebalance as lb
from linebalance.milp import adapter, highs, salbp1_model, salbp2_model, solve_model
from linebalance.milp.program import Listener, Outcome, flatten
from linebalance.milp.settings import SolverSettings, whole_bound


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")


OTHERS = [pytest.param("cbc", marks=needs("cbc")), pytest.param("glpk", marks=needs("glpsol"))]


def cover():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(5), domain=pyo.Binary, initialize=1)
    model.enough = pyo.Constraint(expr=sum((i + 2) * model.x[i] for i in range(5)) >= 9)
    model.cost = pyo.Objective(expr=sum((i + 3) * model.x[i] for i in range(5)) + 10**6)
    return model


def optimise(model, settings, found=lambda cost: None, bounded=lambda bound: None):
    program = flatten(model)[0]
    listener = Listener(lambda values: found(program.objective(values)), bounded, lambda: False)
    return adapter.solve_program(program, settings, listener)


def test_highs_itself_accepts_the_start(examples):
    line = lb.read_line(examples / "zoning.toml")
    start, model = lb.balance(line, method="rpw"), salbp2_model(line)
    model.codec.write(model, start.assignment)
    program, found = flatten(model)[0], []
    listener = Listener(found.append, lambda _: None, lambda: False)
    assert highs.run(program, SolverSettings(deadline=0), listener).status == "stopped"
    assert found[-1].tolist() == program.start.tolist()


def test_the_gap_is_zero_and_the_thread_count_may_change():
    for threads in (1, 2, 1):
        result = solve_model(cover(), threads=threads)
        assert (result.status, result.objective, result.bound) == ("optimal", 1000011, 1000011)


def test_solutions_and_bounds_arrive_as_they_are_found():
    model, costs, bounds = cover(), [], []
    optimise(model, SolverSettings(inf), costs.append, bounds.append)
    assert (costs[0], costs[-1], bounds[-1]) == (1000025, 1000011, 1000011)


@pytest.mark.parametrize("lie", [Outcome("infeasible", inf), Outcome("optimal", 1000030)])
def test_a_claim_that_the_start_refutes_is_retried_without_presolve(monkeypatch, lie):
    honest = highs.run

    def run(program, settings, listener):
        return honest(program, settings, listener) if settings.tuning.get("presolve") else lie

    monkeypatch.setattr(highs, "run", run)
    assert optimise(cover(), SolverSettings(inf))[:3] == ("optimal", 1000011, 1000011)
    monkeypatch.setattr(highs, "run", lambda *_: lie)
    assert optimise(cover(), SolverSettings(inf))[:2] == ("stopped", -inf)


def test_highs_is_stopped_at_the_memory_limit(examples, monkeypatch):
    monkeypatch.setattr(highs, "_MEMORY_CHECKS", -1)
    monkeypatch.setattr(highs, "_resident", lambda: 701)
    model = salbp2_model(lb.read_line(examples / "zoning.toml"))
    outcome = optimise(model, SolverSettings(time() + 600))
    assert (outcome.status, outcome.out_of_memory) == ("stopped", True)


@pytest.mark.parametrize(
    ("bound", "whole"), [(4.2, 5), (5.0000001, 5), (4.9999999, 5), (-inf, 0), (1e9, 10**9 - 1000)]
)
def test_bounds_are_rounded_in_the_safe_direction(bound, whole):
    assert whole_bound(bound) == whole


@pytest.mark.parametrize("solver", [*OTHERS, "appsi_highs"])
def test_other_solvers_find_plans_and_prove_bounds(examples, solver):
    line = lb.read_line(examples / "instrument.toml")
    result = lb.balance(
        line, stations=3, method="milp", solver=solver, warm_start=False, smooth=True
    )
    assert (result.status, result.objective, result.found_by) == ("optimal", 82.2, "milp")
    assert result.smoothing_proven
    alone = {"solver": solver, "warm_start": False, "shrink": False}
    assert solve_model(salbp2_model(line, 4), **alone).objective == 61.2
    assert solve_model(salbp1_model(line, 60, max_stations=4), **alone).status == "infeasible"


def test_completing_a_partial_start_proves_nothing_about_the_whole_model():
    """With `dear` fixed at its start, every bound would be over 1,000; the optimum is far less."""
    rng, model = Random(1), pyo.ConcreteModel()
    model.x = pyo.Var(range(14), domain=pyo.Binary)
    model.dear = pyo.Var(domain=pyo.Binary, initialize=1)
    model.miss = pyo.Var(range(3), domain=pyo.NonNegativeIntegers)
    model.rows = pyo.ConstraintList()
    for miss in model.miss.values():
        sizes = [rng.randint(1, 99) for _ in model.x]
        error = sum(size * model.x[i] for i, size in enumerate(sizes)) - sum(sizes) // 2
        model.rows.add(error <= miss)
        model.rows.add(-error <= miss)
    model.cost = pyo.Objective(expr=sum(model.miss.values()) + 1000 * model.dear)
    bounds = []
    listener = Listener(lambda _: None, bounds.append, lambda: False)
    outcome = highs.run(flatten(model)[0], SolverSettings(deadline=time() + 600), listener)
    assert outcome.status == "optimal"
    assert max(bounds) <= outcome.bound + 1e-6 < 1000
