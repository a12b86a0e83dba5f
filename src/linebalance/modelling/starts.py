"""Trying a plan as a solution of a user's model, and saying why it is none."""

from collections.abc import Iterator
from functools import partial
from math import nan
from typing import Any, NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Floats
from linebalance.milp.program import SOLVERS_TOLERANCE, Listener, Program
from linebalance.milp.resolving.remainder import Remainder, elastic
from linebalance.milp.settings import HIGHS
from linebalance.milp.users.built import cycle_variable
from linebalance.modelling.session import ModelSession

_COMPLETION_SHARE, _LEAST_SECONDS = 0.1, 3.0


class FixedPlan(NamedTuple):
    """A plan's values, with NaN for the columns that it leaves open, and the program for those.

    `broken` names the rows and bounds that the plan breaks whatever they are.
    """

    written: Floats
    program: Program
    broken: list[str]


def try_start(session: ModelSession, plan: Any, by: str, explain: bool = False) -> list[str] | None:
    """Offer a plan, with the best values for the variables that it leaves open.

    None if it is a solution. Else the rows that it breaks, as far as they are known: `explain`
    takes the time to find them. Raises `InputError` for a plan that breaks the line's own rules.
    """
    program, fixed = session.program, fix_plan(session, plan)
    if fixed.broken:
        return fixed.broken
    guess = np.where(np.isnan(fixed.written), np.nan_to_num(program.start), fixed.written)
    guess = np.clip(guess, program.lower, program.upper)
    kept = program.admits(guess) and session.offer(guess, by)
    if kept and session.own and not (guess != fixed.written)[_scored(session)].any():
        return None
    values, infeasible = _best(session, Remainder.of(fixed.program))
    if (values is not None and session.offer(values, by)) or kept:
        return None
    return culprits(session, fixed) if explain and (infeasible or values is not None) else []


def fix_plan(session: ModelSession, plan: Any) -> FixedPlan:
    """Raises `InputError` for a plan that breaks the line's own rules."""
    program, written = session.program, _written(session, plan)
    settled = program.integer & ~np.isnan(written)
    lower, upper = (np.where(settled, written, end) for end in (program.lower, program.upper))
    rest = program._replace(lower=lower, upper=upper, start=np.full_like(written, nan))
    clashing = settled & ((written < program.lower) | (written > program.upper))
    broken = list(_bounds_named(session, clashing))
    broken = broken or _rows_named(session, program.broken(np.where(settled, written, nan)))
    return FixedPlan(written, rest, broken)


def culprits(session: ModelSession, fixed: FixedPlan) -> list[str]:
    """The rows that the other variables cannot all meet: those that break when least does."""
    program, part, written = session.program, Remainder.of(fixed.program), fixed.written
    users = session.statement.users
    values, _ = _best(session, Remainder.of(elastic(part.program, users[part.rows].astype(float))))
    broken = np.zeros_like(users)
    if values is not None:
        values = part.whole(values)
        session.hold(values)
        broken = program.broken(values, SOLVERS_TOLERANCE / 100)
        if not broken.any():
            broken = session.points.broken(session.points.with_true_cycles(values))
    outside = (written < program.lower) | (written > program.upper)
    return _rows_named(session, broken) or list(_bounds_named(session, outside))


def _written(session: ModelSession, plan: Any) -> Floats:
    """The plan's value for each of the builder's variables, even a fixed one. NaN for the rest."""
    fixed = [(variable, variable.value) for variable in session.variables if variable.fixed]
    try:
        for variable, _ in fixed:
            variable.unfix()
        session.hold(None)
        session.model.codec.write(session.model, plan)
        top, cycle = session.statement.top, cycle_variable(session.model)
        if cycle is not None and top is not None and top.changes.removed:
            cycle.set_value(None)  # the user's own rows say what it is
        elif top is not None and top.cycle_is_used:
            cycle.set_value(top.true_cycle(), skip_validation=True)
        return session.held()
    finally:
        for variable, value in fixed:
            variable.fix(value, skip_validation=True)


def _scored(session: ModelSession) -> Flags:
    """The columns of the builder's objective."""
    scored = {id(variable) for variable in session.codec.scored} if session.codec else set()
    return np.array([id(variable) in scored for variable in session.variables], np.bool_)


def _best(session: ModelSession, part: Remainder) -> tuple[Floats | None, bool]:
    """The best solution found in a little time, and whether it is proven that there is none."""
    found: list[Floats] = []
    run = session.run.apart(session.run.judge).within(solver=HIGHS)
    run = run.within(max(_LEAST_SECONDS, _COMPLETION_SHARE * run.remaining))
    listener = Listener(found.append, lambda bound: None, lambda: run.done)
    outcome = part.solved(partial(session.solve, run), listener)
    return found[-1] if found else None, outcome.status == "infeasible"


def _rows_named(session: ModelSession, rows: Flags) -> list[str]:
    statement = session.statement
    if (rows & statement.users).any():
        rows = rows & statement.users
    return list(dict.fromkeys(map(statement.name_of, np.flatnonzero(rows).tolist())))


def _bounds_named(session: ModelSession, columns: Flags) -> Iterator[str]:
    for variable in (session.variables[column] for column in np.flatnonzero(columns)):
        yield f"the {'fixed value' if variable.fixed else 'bounds'} of {variable.name}"
