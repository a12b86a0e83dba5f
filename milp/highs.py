"""HiGHS, driven directly so that solutions and bounds arrive while it runs."""

import mmap
from collections.abc import Mapping
from math import inf
from numbers import Real
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from linebalance.core.arrays import Floats
from linebalance.core.errors import InputError
from linebalance.milp.program import UNBOUNDED, Listener, Outcome, Program
from linebalance.milp.settings import SolverSettings

_Status = highspy.HighsModelStatus
_MEMORY_CHECKS = 0.5  # seconds apart
_NODES_TO_COMPLETE = 500
_LIMITS = (
    *(_Status.kTimeLimit, _Status.kInterrupt, _Status.kIterationLimit),
    *(_Status.kSolutionLimit, _Status.kObjectiveTarget),
)
# With any of these, what HiGHS proves is about another model.
_CHANGING_THE_MODEL = (
    *("objective_bound", "solve_relaxation", "infinite_bound", "infinite_cost"),
    "small_matrix_value",
)


def run(program: Program, settings: SolverSettings, listener: Listener) -> Outcome:
    return _run(program._replace(start=_completed(program, settings, listener)), settings, listener)


def check_options(options: Mapping[str, Any]) -> None:
    """Raise `InputError` for an option that HiGHS does not take."""
    solver = highspy.Highs()
    for name, value in options.items():
        if name in _CHANGING_THE_MODEL:
            raise InputError(f"the option {name} would change the model; say it in the model")
        if name != "log_file":  # setting it would make the file
            _set(solver, {"output_flag": False, name: value})


def _set(solver: highspy.Highs, options: Mapping[str, Any]) -> None:
    for name, value in options.items():
        known = isinstance(name, str) and isinstance(value, Real | str)
        if not known or solver.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise InputError(f"HiGHS refuses the option {name} = {value!r}")


def _completed(program: Program, settings: SolverSettings, listener: Listener) -> Floats:
    """The start with a whole value for every integer variable, or else no start at all.

    HiGHS would complete it too, but it reports that narrower problem's bounds as the model's.
    """
    start, free = program.start, program.integer & (program.lower < program.upper)
    given = free & (start == start.round()) & (program.lower <= start) & (start <= program.upper)
    if free.any() and (given == free).all():
        return np.where(program.lower == program.upper, program.lower, start)
    starts = [np.full_like(start, np.nan)]
    if given.any():
        lower, upper = (np.where(given, start, end) for end in (program.lower, program.upper))
        brief = settings._replace(tuning={**settings.tuning, "mip_max_nodes": _NODES_TO_COMPLETE})

        def found(values: Floats) -> None:
            starts.append(np.where(program.integer, values.round(), values))
            listener.found(values)

        narrower = program._replace(lower=lower, upper=upper, start=starts[0])
        _run(narrower, brief, Listener(found, lambda bound: None, listener.stop))
    return starts[-1]


def _run(program: Program, settings: SolverSettings, listener: Listener) -> Outcome:
    # The thread pool is global, and a solve that asks for another size would silently do nothing.
    highspy.Highs.resetGlobalScheduler(True)
    solver = highspy.Highs()  # a reused one slows down
    options = {
        "output_flag": False,
        "threads": settings.threads,
        "random_seed": settings.seed % 2**31,
        "mip_rel_gap": 0.0,  # the default calls a gap of 0.01 % optimal
        "mip_abs_gap": 0.0,
        "time_limit": settings.remaining,
        **settings.tuning,
    }
    _set(solver, options)
    if solver.passModel(_model(program)) == highspy.HighsStatus.kError:
        raise InputError("HiGHS refuses the model: a coefficient is too large or not a number")
    given = np.flatnonzero(~np.isnan(program.start)).astype(np.int32)
    if given.size:
        solver.setSolution(given.size, given, program.start[given])

    full, checked = False, 0.0

    def poll(event: Any) -> None:
        nonlocal full, checked
        listener.bounded(event.data_out.mip_dual_bound)
        if event.data_out.running_time > checked + _MEMORY_CHECKS:
            full, checked = _resident() > settings.memory, event.data_out.running_time
        event.interrupt(full or listener.stop())

    def improved(event: Any) -> None:
        listener.found(np.array(event.data_out.mip_solution))

    solver.cbMipInterrupt.subscribe(poll)
    solver.cbMipImprovingSolution.subscribe(improved)
    solver.run()
    nodes = max(0, solver.getInfo().mip_node_count)
    return _outcome(solver, program, listener)._replace(out_of_memory=full, nodes=nodes)


def _model(program: Program) -> highspy.HighsLp:
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(program.cost), len(program.row_lower)
    model.col_cost_, model.offset_ = program.cost, program.offset
    model.col_lower_, model.col_upper_ = program.lower, program.upper
    model.row_lower_, model.row_upper_ = program.row_lower, program.row_upper
    kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
    model.integrality_ = [kinds[integer] for integer in program.integer.tolist()]
    matrix = model.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = program.starts, program.columns, program.entries
    return model


def _outcome(solver: highspy.Highs, program: Program, listener: Listener) -> Outcome:
    status, info = solver.getModelStatus(), solver.getInfo()
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        listener.found(np.array(solver.getSolution().col_value))
    if status == _Status.kInfeasible:
        return Outcome("infeasible", inf)
    if status in (_Status.kUnbounded, _Status.kUnboundedOrInfeasible):
        return Outcome("stopped", trouble=UNBOUNDED)
    integer = program.integer.any()
    if status == _Status.kOptimal:
        return Outcome("optimal", info.mip_dual_bound if integer else info.objective_function_value)
    if status in (_Status.kTimeLimit, _Status.kInterrupt) and integer and info.valid:
        # Only a finished solve proves that there is no solution.
        return Outcome("stopped", info.mip_dual_bound if info.mip_dual_bound < inf else -inf)
    if status in _LIMITS:
        return Outcome("stopped")
    return Outcome("stopped", trouble=f"HiGHS gave up: {solver.modelStatusToString(status)}.")


def _resident() -> float:
    """This process's memory in MB, or 0 where the system does not say."""
    try:
        _, pages, *_ = Path("/proc/self/statm").read_text().split()
    except OSError:
        return 0.0
    return int(pages) * mmap.PAGESIZE / 2**20
