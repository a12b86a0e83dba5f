import shutil
from importlib.util import find_spec
from math import inf
from random import Random
from time import time

import numpy as np
import pyomo.environ as pyo
import pytest

import linebalance as lb
from linebalance import Line, Task
from linebalance.milp import adapter, highs, other_solvers, salbp1_model, salbp2_model, solve_model
from linebalance.milp.program import Listener, Outcome, flatten
from linebalance.milp.settings import SolverSettings

pytestmark = pytest.mark.filterwarnings("ignore:Using the Community license")

ALONE = {"warm_start": False, "shrink": False}
PACKAGES = {"gurobi": "gurobipy", "cplex": "cplex", "xpress": "xpress", "scip": "pyscipopt"}


def solvers(*names):
    def absent(name):
        package = PACKAGES.get(name.split("_")[0])
        return not (find_spec(package) if package else shutil.which(name))

    marks = {name: pytest.mark.skipif(absent(name), reason=f"needs {name}") for name in names}
    return pytest.mark.parametrize("solver", [pytest.param(n, marks=m) for n, m in marks.items()])


def market_split():
    """No solver finds a solution, or that there is none, in hours. The LP bound is over 117."""
    rng, model = Random(1), pyo.ConcreteModel()
    model.x = pyo.Var(range(60), domain=pyo.Binary)
    model.rows = pyo.ConstraintList()
    for _ in range(8):
        sizes = [rng.randint(1, 99) for _ in model.x]
        model.rows.add(sum(a * model.x[i] for i, a in enumerate(sizes)) == sum(sizes) // 2)
    model.cost = pyo.Objective(expr=sum(model.x.values()) + 100)
    return model


@solvers("gurobi", "cplex", "xpress", "scip")
def test_a_solver_is_found_by_its_plain_name_and_proves_both_ways(examples, solver):
    line = lb.read_line(examples / "instrument.toml")
    result = solve_model(salbp2_model(line, 4), solver=solver, **ALONE)
    assert (result.status, result.objective) == ("optimal", 61.2)
    model = salbp1_model(line, 60, max_stations=5)
    model.mine = pyo.Constraint(expr=model.station["8"] <= 2)
    assert solve_model(model, solver=solver, **ALONE).status == "infeasible"


@solvers("gurobi_direct", "cplex_direct", "xpress", "scip", "cbc")
def test_a_time_out_gives_the_bound_and_no_false_point(solver, monkeypatch):
    """That it returns at all shows that the solver keeps our limit."""
    monkeypatch.setattr(SolverSettings, "remaining", 0.6)
    found, model = [], market_split()
    listener = Listener(found.append, lambda _: None, lambda: False)
    outcome = other_solvers.run(flatten(model)[0], SolverSettings(inf, solver), listener)
    assert (outcome.status, found) == ("stopped", [])
    assert solve_model(model, relax=True).objective - 0.01 <= outcome.bound <= 135


def test_cbc_counts_wall_time():
    options = other_solvers._limits(other_solvers._DIALECTS["cbc"], 3.0, 1)["options"]
    assert options == {"ratio": 0, "timeMode": "elapsed", "sec": 3.0}


def test_a_point_that_breaks_a_row_is_dropped_whoever_offers_it(monkeypatch):
    def run(program, settings, listener):
        listener.found(np.zeros(len(program.cost)))
        return Outcome("stopped")

    monkeypatch.setattr(highs, "run", run)
    found = []
    listener = Listener(found.append, lambda _: None, lambda: False)
    outcome = adapter.solve_program(
        flatten(market_split())[0], SolverSettings(time() + 60), listener
    )
    assert (found, outcome.objective) == ([], None)


@solvers("gurobi", "cplex")
def test_a_licence_limit_is_a_note_and_the_plan_in_hand_is_kept(solver):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(2100), domain=pyo.Binary, initialize=1)
    model.some = pyo.Constraint(expr=sum(model.x.values()) >= 1)
    model.cost = pyo.Objective(expr=sum(model.x.values()))
    result = solve_model(model, solver=solver)
    if result.status == "optimal":
        pytest.skip("this licence has no limit")
    assert (result.status, result.objective) == ("feasible", 2100)
    assert result.notes[0].startswith(f"The solver {solver} failed: ")


@solvers("cplex")
def test_a_method_survives_a_licence_limit(solver, monkeypatch):
    monkeypatch.setattr("linebalance.milp.balancing.trials._FEWEST_TO_RESOLVE", inf)
    line = Line(tuple(Task(str(i), 3 + i % 7) for i in range(80)))
    start = {task.id: number for number, task in enumerate(line.tasks, 1)}
    how = {"method": "milp", "solver": solver, "warm_start": False, "start": start}
    result = lb.balance(line, cycle_time=12, **how)
    if result.status == "optimal":
        pytest.skip("this licence has no limit")
    assert result.status == "feasible"
    assert any(note.startswith("The solver cplex failed: ") for note in result.notes)
