"""Trying a plan as a solution of a user's model, and saying why it is none."""

from collections.abc import Iterator
from functools import partial
from math import nan
from typing import Any

import numpy as np

from linebalance.core.arrays import Flags, Floats
from linebalance.milp.program import SOLVERS_TOLERANCE, Listener, Program
from linebalance.milp.resolving.parts import Part, elastic
from linebalance.milp.settings import HIGHS
from linebalance.modelling.session import Session

_COMPLETION_SHARE, _LEAST_SECONDS = 0.1, 3.0


def try_start(session: Session, plan: Any, by: str, explain: bool = False) -> list[str] | None:
    """Offer a plan, with the best values for the variables that it leaves open.

    None if it is a solution. Else the rows that it breaks, as far as they are known: `explain`
    takes the time to find them. Raises `InputError` for a plan that breaks the line's own rules.
    """
    program, written = session.program, _written(session, plan)
    settled = program.integer & ~np.isnan(written) & ~_scored(session)
    clashing = settled & ((written < program.lower) | (written > program.upper))
    if clashing.any():
        return list(_bounds_named(session, clashing))
    if (broken := program.broken(np.where(settled, written, nan))).any():
        return _rows_named(session, broken)

    guess = np.where(np.isnan(written), np.nan_to_num(program.start), written)
    guess = np.clip(guess, program.lower, program.upper)
    kept = program.admits(guess) and session.offer(guess, by)
    if kept and session.own and not (guess != written)[_scored(session)].any():
        return None
    lower, upper = (np.where(settled, written, side) for side in (program.lower, program.upper))
    part = Part.of(program._replace(lower=lower, upper=upper, start=np.full_like(guess, nan)))
    values, infeasible = _best(session, part)
    if (values is not None and session.offer(values, by)) or kept:
        return None
    return _culprits(session, part, written) if explain and infeasible else []


def _written(session: Session, plan: Any) -> Floats:
    """The plan's value for each of the builder's variables, even a fixed one. NaN for the rest."""
    fixed = [(variable, variable.value) for variable in session.variables if variable.fixed]
    try:
        for variable, _ in fixed:
            variable.unfix()
        session.hold(None)
        session.model.codec.write(session.model, plan)
        return session.held()
    finally:
        for variable, value in fixed:
            variable.fix(value, skip_validation=True)


def _scored(session: Session) -> Flags:
    """The columns of the builder's objective. A user's rows may hold them above the plan's own."""
    scored = {id(variable) for variable in session.codec.scored} if session.codec else set()
    return np.array([id(variable) in scored for variable in session.variables], np.bool_)


def _best(session: Session, part: Part) -> tuple[Floats | None, bool]:
    """The best solution found in a little time, and whether it is proven that there is none."""
    found: list[Floats] = []
    run = session.run.within(max(_LEAST_SECONDS, _COMPLETION_SHARE * session.run.remaining))
    run = run.within(solver=HIGHS)
    listener = Listener(found.append, lambda bound: None, lambda: run.done)
    outcome = part.solved(partial(session.solve, run), listener)
    return found[-1] if found else None, outcome.status == "infeasible"


def _culprits(session: Session, part: Part, written: Floats) -> list[str]:
    """The rows that the other variables cannot all meet: those that break when least does."""
    program: Program = session.program
    added = session.changes.added if session.changes else np.ones(len(session.rows), np.bool_)
    eased = Part.of(elastic(part.program, added[part.rows].astype(float)))
    values, _ = _best(session, eased)
    if values is not None:
        return _rows_named(session, program.broken(part.whole(values), SOLVERS_TOLERANCE / 100))
    return list(_bounds_named(session, (written < program.lower) | (written > program.upper)))


def _rows_named(session: Session, rows: Flags) -> list[str]:
    if session.changes and (rows & session.changes.added).any():
        rows = rows & session.changes.added
    return [session.rows[row].name for row in np.flatnonzero(rows)]


def _bounds_named(session: Session, columns: Flags) -> Iterator[str]:
    for variable in (session.variables[column] for column in np.flatnonzero(columns)):
        yield f"the {'fixed value' if variable.fixed else 'bounds'} of {variable.name}"
