"""Solving a flattened Pyomo model, inside the child process."""

from collections.abc import Mapping
from math import inf
from typing import Any

from linebalance.core.arrays import Floats
from linebalance.core.runtime.serving import Channel
from linebalance.milp import highs
from linebalance.milp.program import SOLVERS_TOLERANCE, UNBOUNDED, Listener, Outcome, Program
from linebalance.milp.scaling import scaled
from linebalance.milp.settings import HIGHS, SolverSettings

_CONTRADICTED = "The solver's claim contradicts a checked solution, so it was dropped."
_NO_SOLUTION = "The solver's best point breaks the model's rows, so it was dropped."


def solve_job(
    channel: Channel, settings: SolverSettings, program: Program, tuning: Mapping[str, Any]
) -> Outcome:
    """A job that sends each better solution as an array, and each better bound as a float."""
    listener = Listener(channel.send, channel.send, lambda: channel.cancelled)
    return solve_users(program, settings._replace(tuning=tuning, memory=inf), listener)


def solve_users(program: Program, settings: SolverSettings, listener: Listener) -> Outcome:
    """Solve a program that may have very small numbers, or an objective with no bound."""
    program, units, factor = scaled(program)
    inner = Listener(
        lambda values: listener.found(values * units),
        lambda bound: listener.bounded(bound / factor),
        listener.stop,
    )
    outcome = solve_program(program, settings, inner)
    may_be_unbounded = outcome.status == "infeasible" and program.floor == -inf
    if outcome.trouble == UNBOUNDED or may_be_unbounded:
        # Solvers mistake the one for the other. Without an objective they cannot.
        aimless = program._replace(cost=0 * program.cost)
        outcome = solve_program(aimless, settings, inner._replace(bounded=lambda bound: None))
        if outcome.objective is not None:
            return Outcome("stopped", trouble=UNBOUNDED)
        return outcome if outcome.status == "infeasible" else outcome._replace(bound=-inf)
    objective = None if outcome.objective is None else outcome.objective / factor
    return outcome._replace(bound=outcome.bound / factor, objective=objective)


def solve_program(program: Program, settings: SolverSettings, listener: Listener) -> Outcome:
    """Run the chosen solver, and believe no point that breaks a row, nor a claim against one."""
    best, told, dropped = inf, -inf, inf
    held = program.objective(program.start) if program.admits(program.start) else inf

    def credible(bound: float) -> bool:
        ceiling = min(best, held)
        return bound <= ceiling + 1e-6 * (1 + abs(ceiling))

    def found(values: Floats) -> None:
        nonlocal best, dropped
        if (objective := program.objective(values)) >= best:
            return
        if program.admits(values, SOLVERS_TOLERANCE):
            best = objective
            listener.found(values)
        else:
            dropped = min(dropped, objective)

    def trouble(outcome: Outcome) -> str:
        if not credible(outcome.bound):
            return _CONTRADICTED
        lost = best == inf or dropped < best - 1e-6 * (1 + abs(best))
        return _NO_SOLUTION if outcome.status == "optimal" and lost else outcome.trouble

    def bounded(bound: float) -> None:
        nonlocal told
        if told < bound < inf and credible(bound):
            told = bound
            listener.bounded(bound)

    run = highs.run
    if settings.solver != HIGHS:
        from linebalance.milp.other_solvers import run
    inner = Listener(found, bounded, listener.stop)
    outcome = run(program, settings, inner)
    if trouble(outcome) and settings.solver == HIGHS:
        # HiGHS's presolve has returned wrong optima, false infeasibility, and points that fail.
        careful = settings._replace(tuning={**settings.tuning, "presolve": "off"})
        dropped = inf
        outcome = run(program, careful, inner)
    if said := trouble(outcome):
        outcome = Outcome("stopped", trouble=said)
    bounded(outcome.bound)
    return outcome._replace(objective=None if best == inf else best)
