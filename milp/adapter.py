"""Solving a flattened Pyomo model, inside the child process."""

from collections.abc import Mapping
from math import inf
from typing import Any

from linebalance.core.arrays import Floats
from linebalance.core.runtime.serving import Channel
from linebalance.milp import highs
from linebalance.milp.program import SOLVERS_TOLERANCE, Listener, Outcome, Program
from linebalance.milp.settings import HIGHS, Settings


def solve_job(
    channel: Channel, settings: Settings, program: Program, tuning: Mapping[str, Any]
) -> Outcome:
    """A job that sends each better solution as an array, and each better bound as a float."""
    listener = Listener(channel.send, channel.send, lambda: channel.cancelled)
    return solve_program(program, settings._replace(tuning=tuning, memory=inf), listener)


def solve_program(program: Program, settings: Settings, listener: Listener) -> Outcome:
    """Run the chosen solver, and believe no point that breaks a row, nor a claim against one."""
    best, told = inf, -inf
    held = program.objective(program.start) if program.admits(program.start) else inf

    def credible(bound: float) -> bool:
        ceiling = min(best, held)
        return bound <= ceiling + 1e-6 * (1 + abs(ceiling))

    def found(values: Floats) -> None:
        nonlocal best
        if program.objective(values) < best and program.admits(values, SOLVERS_TOLERANCE):
            best = program.objective(values)
            listener.found(values)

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
    if not credible(outcome.bound) and settings.solver == HIGHS:
        # HiGHS's presolve has returned wrong optima and false infeasibility.
        careful = settings._replace(tuning={**settings.tuning, "presolve": "off"})
        outcome = run(program, careful, inner)
    if not credible(outcome.bound):
        outcome = Outcome("stopped")
    bounded(outcome.bound)
    return outcome._replace(objective=None if best == inf else best)
