"""Any other MILP solver that Pyomo finds. These report once, when they end."""

import logging
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import pairwise
from math import inf, isfinite, isnan
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.common.tempfiles import TempfileManager
from pyomo.opt import TerminationCondition

from linebalance.core.arrays import Floats
from linebalance.core.errors import InputError
from linebalance.core.runtime.serving import scratch
from linebalance.milp.program import SOLVERS_TOLERANCE, UNBOUNDED, Listener, Outcome, Program
from linebalance.milp.settings import HIGHS, SolverFailed, SolverSettings

# Time kept back for a solver to write its answer, and for Pyomo to read it.
_SHARE, _MARGIN = 0.9, 0.2
_USUAL_GAP = 1e-4
_NO_BOUND, _PRINTED = 1e19, 5e-4


class Dialect(NamedTuple):
    """A solver's names for its options. `always` closes its gap, and makes its clock the wall's."""

    always: Mapping[str, Any]
    seconds: str
    threads: str | None = None
    whole_seconds: bool = False
    tells_bound: bool = True


_DIALECTS = {
    "cbc": Dialect({"ratio": 0, "timeMode": "elapsed"}, "sec", "threads"),
    "cplex": Dialect({"mip_tolerances_mipgap": 0}, "timelimit", "threads"),
    "glpk": Dialect({"mipgap": 0}, "tmlim", whole_seconds=True, tells_bound=False),
    "gurobi": Dialect({"MIPGap": 0}, "TimeLimit", "Threads"),
    "scip": Dialect({"limits/gap": 0}, "limits/time"),
    "xpress": Dialect({"miprelstop": 0.0, "miprelcutoff": 0.0}, "timelimit", "threads"),
}


def find(name: str) -> Any:
    """A fresh solver object: the solver's program, or else its package. Raises `InputError`."""
    solver = _installed(name)
    if solver is None:
        found = [HIGHS, *(other for other in _DIALECTS if _installed(other) is not None)]
        raise InputError(f"Pyomo finds no MILP solver {name!r}; choose from {', '.join(found)}")
    return solver


def run(program: Program, settings: SolverSettings, listener: Listener) -> Outcome:
    """Raises `SolverFailed`."""
    solver, model = find(settings.solver), _model(program)
    dialect = next((_DIALECTS[w] for w in settings.solver.split("_") if w in _DIALECTS), None)
    seconds = min(max(0.01, _SHARE * settings.remaining - _MARGIN), 1e6)
    how = {"load_solutions": False, **_limits(dialect, seconds, settings.threads)}
    if program.admits(program.start) and getattr(solver, "warm_start_capable", bool)():
        how["warmstart"] = True
    TempfileManager.tempdir = scratch()
    try:
        if settings.solver.endswith("_persistent"):
            solver.set_instance(model)
        results = solver.solve(model, **how)
    except Exception as error:  # each solver has its own kinds
        cause = " ".join(str(error).split()).rstrip(".") or type(error).__name__
        raise SolverFailed(f"The solver {settings.solver} failed: {cause}.") from None

    ending = results.solver.termination_condition
    if ending == TerminationCondition.infeasible or (
        ending == TerminationCondition.infeasibleOrUnbounded and program.floor > -inf
    ):
        # CBC also says this when the clock ends its preprocessing.
        in_time = _SHARE * settings.remaining - _MARGIN > (1 - _SHARE) * seconds
        return Outcome("infeasible", inf) if in_time else Outcome("stopped")
    if ending in (TerminationCondition.unbounded, TerminationCondition.infeasibleOrUnbounded):
        return Outcome("stopped", trouble=UNBOUNDED)
    values = _point(model, results, program)
    if values is not None:
        listener.found(values)
        if ending == TerminationCondition.optimal:
            objective = program.objective(values)
            return Outcome("optimal", objective - (0 if dialect else _USUAL_GAP * abs(objective)))
    if dialect is not None and dialect.tells_bound and program.integer.any():
        return Outcome("stopped", _bound(solver, results) - 1 + program.offset)
    return Outcome("stopped")


def _limits(dialect: Dialect | None, seconds: float, threads: int) -> dict[str, Any]:
    if dialect is None:
        return {"timelimit": seconds}
    limit = max(1, int(seconds)) if dialect.whole_seconds else seconds
    options = {**dialect.always, dialect.seconds: limit}
    # Told of one thread, CBC would start a second. The others would take every core if not told.
    if dialect.threads and (threads > 1 or dialect is not _DIALECTS["cbc"]):
        options[dialect.threads] = threads
    return {"options": options}


def _point(model: Any, results: Any, program: Program) -> Floats | None:
    """The solution. After a time-out, a solver may offer a relaxation's, or none with all zeros."""
    if not len(results.solution):
        return None
    results.solver.status = pyo.SolverStatus.ok  # a time-out is no error
    model.solutions.load_from(results)
    values = np.clip([x.value or 0.0 for x in model.x.values()], program.lower, program.upper)
    return values if program.admits(values, SOLVERS_TOLERANCE) else None


def _bound(solver: Any, results: Any) -> float:
    """The bound of an unfinished solve, less what printing it may have added."""
    bound = results.problem.lower_bound
    if bound is None:
        with suppress(Exception):  # Pyomo asks CPLEX only when there is a solution
            bound = solver._solver_model.solution.MIP.get_best_objective()
    if not isinstance(bound, int | float) or not abs(bound) < _NO_BOUND:
        return -inf
    return bound - _PRINTED * (1 + abs(bound) / 100)


def _installed(name: str) -> Any:
    solver = _available(name)
    return _available(f"{name}_direct") if solver is None and str(name) in _DIALECTS else solver


def _available(name: str) -> Any:
    if not isinstance(name, str) or name not in pyo.SolverFactory or name.startswith("_"):
        return None
    with quiet():
        try:
            solver = pyo.SolverFactory(name)
            integer = getattr(solver, "has_capability", bool)("integer") and "ipopt" not in name
            return solver if integer and solver.available(exception_flag=False) else None
        except Exception:  # each plug-in has its own way to be missing
            return None


@contextmanager
def quiet() -> Iterator[None]:
    """Keep Pyomo from logging what its exception will say."""
    logger = logging.getLogger("pyomo")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logger.setLevel(level)


def _model(program: Program) -> Any:
    def finite(value: float) -> float | None:
        return float(value) if isfinite(value) else None

    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(program.cost)))
    x = list(model.x.values())
    for j, variable in enumerate(x):
        variable.domain = pyo.Integers if program.integer[j] else pyo.Reals
        variable.bounds = finite(program.lower[j]), finite(program.upper[j])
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
        low, high = finite(program.row_lower[row]), finite(program.row_upper[row])
        if low is not None or high is not None:
            model.rows.add((low, body if last > first else model.one - 1, high))
    return model
