"""Any other MILP solver that Pyomo finds. These report once, when they end."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from math import inf, isfinite, isnan
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.common.tempfiles import TempfileManager
from pyomo.opt import TerminationCondition

from linebalance.core.errors import InputError
from linebalance.core.runtime.serving import scratch
from linebalance.milp.program import Listener, Outcome, Program
from linebalance.milp.settings import HIGHS, Settings

# Time kept back for a solver to write its answer, and for Pyomo to read it.
_SHARE, _MARGIN = 0.9, 0.2
_USUAL_GAP = 1e-4


class Dialect(NamedTuple):
    """A solver's names for its options."""

    gap: str
    seconds: str
    threads: str | None = None
    whole_seconds: bool = False


_DIALECTS = {
    "cbc": Dialect("ratio", "sec", "threads"),
    "cplex": Dialect("mip_tolerances_mipgap", "timelimit", "threads"),
    "glpk": Dialect("mipgap", "tmlim", whole_seconds=True),
    "gurobi": Dialect("MIPGap", "TimeLimit", "Threads"),
    "scip": Dialect("limits/gap", "limits/time"),
}


def find(name: str) -> Any:
    """A fresh solver object. Raises `InputError`."""
    solver = _available(name)
    if solver is None:
        found = [HIGHS, *(other for other in _DIALECTS if _available(other) is not None)]
        raise InputError(f"Pyomo finds no MILP solver {name!r}; choose from {', '.join(found)}")
    return solver


def run(program: Program, settings: Settings, listener: Listener) -> Outcome:
    solver, model = find(settings.solver), _model(program)
    dialect = _DIALECTS.get(settings.solver.split("_")[0])
    seconds = min(max(0.01, _SHARE * settings.remaining - _MARGIN), 1e6)
    how: dict[str, Any] = {"load_solutions": False}
    if dialect is None:
        how["timelimit"] = seconds
    else:
        limit = max(1, int(seconds)) if dialect.whole_seconds else seconds
        how["options"] = {dialect.gap: 0, dialect.seconds: limit}
        if dialect.threads and settings.threads > 1:
            how["options"][dialect.threads] = settings.threads
    if program.admits(program.start) and getattr(solver, "warm_start_capable", bool)():
        how["warmstart"] = True
    if settings.solver.endswith("_persistent"):
        solver.set_instance(model)
    TempfileManager.tempdir = scratch()
    results = solver.solve(model, **how)

    ending, objective = results.solver.termination_condition, None
    if ending == TerminationCondition.infeasible:
        # CBC also says this when the clock ends its preprocessing.
        in_time = _SHARE * settings.remaining - _MARGIN > (1 - _SHARE) * seconds
        return Outcome("infeasible", inf) if in_time else Outcome("stopped")
    if len(results.solution):
        results.solver.status = pyo.SolverStatus.ok  # a time-out is no error
        model.solutions.load_from(results)
        values = np.clip([x.value or 0.0 for x in model.x.values()], program.lower, program.upper)
        # After a time-out, the values may be those of a relaxation.
        if (abs(values - values.round())[program.integer] < 1e-4).all():
            objective = program.objective(values)
            listener.found(values)
    if ending == TerminationCondition.optimal and objective is not None:
        return Outcome("optimal", objective - (0 if dialect else _USUAL_GAP * abs(objective)))
    return Outcome("stopped")


def _available(name: str) -> Any:
    if not isinstance(name, str) or name not in pyo.SolverFactory or name.startswith("_"):
        return None
    with _quiet():
        try:
            solver = pyo.SolverFactory(name)
            integer = getattr(solver, "has_capability", bool)("integer") and "ipopt" not in name
            return solver if integer and solver.available(exception_flag=False) else None
        except Exception:  # each plug-in has its own way to be missing
            return None


@contextmanager
def _quiet() -> Iterator[None]:
    logger = logging.getLogger("pyomo")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _model(program: Program) -> Any:
    def side(value: float) -> float | None:
        return float(value) if isfinite(value) else None

    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(program.cost)))
    x = list(model.x.values())
    for j, variable in enumerate(x):
        variable.domain = pyo.Integers if program.integer[j] else pyo.Reals
        variable.bounds = side(program.lower[j]), side(program.upper[j])
        if not isnan(program.start[j]):
            variable.set_value(float(program.start[j]), skip_validation=True)
    # Solvers' file formats need a variable in every row and in the objective.
    model.one = pyo.Var(bounds=(1, 1), initialize=1)
    costs = (cost * x[j] for j, cost in enumerate(program.cost.tolist()) if cost)
    model.objective = pyo.Objective(expr=pyo.quicksum(costs) + model.one)
    model.rows = pyo.ConstraintList()
    columns, entries = program.columns.tolist(), program.entries.tolist()
    for row, (first, last) in enumerate(pairwise(program.starts.tolist())):
        body = pyo.quicksum(entries[e] * x[columns[e]] for e in range(first, last))
        low, high = side(program.row_lower[row]), side(program.row_upper[row])
        if low is not None or high is not None:
            model.rows.add((low, body if last > first else model.one - 1, high))
    return model
