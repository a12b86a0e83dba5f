"""A user's model as nothing but linear rows, so that a file can hold all that it says."""

import warnings
from math import isfinite
from typing import Any

import pyomo.core as pyo

from linebalance.core.errors import InputError
from linebalance.milp.program import rows_of
from linebalance.milp.users.built import Built, pressed_up
from linebalance.milp.users.statement import Statement

_ROUNDED = "its amounts are rounded, which only solve_model makes up for; give rounded=False"


def as_plain_rows(given: Any) -> Any:
    """The model itself, or a copy with more rows. Raises `InputError` if none would be true."""
    statement = Statement(given, exact=True)
    if said := statement.contradiction():
        raise InputError(f"the model cannot be written: {said}")
    for built in statement.built:
        _refuse_untrue(built, built in statement.untied)
    if not (statement.restated or rows_of(statement.extras)):
        return statement.model
    statement = Statement(given.clone(), exact=True)
    model, program = statement.model, statement.program
    for column in statement.restated:
        variable, ends = statement.variables[column], (program.lower, program.upper)
        variable.domain = pyo.Integers if program.integer[column] else pyo.Reals
        variable.bounds = tuple(
            float(end[column]) if isfinite(end[column]) else None for end in ends
        )
    for sos in list(model.component_objects(pyo.SOSConstraint)):
        sos.parent_block().del_component(sos)
    model.add_component("_restated", statement.extras)
    return model


def _refuse_untrue(built: Built, untied: bool) -> None:
    for name, figure in built.estimates().items():
        if built.pressure(figure).up:
            raise InputError(pressed_up(name))
    if built.codec and built.codec.rounded and not built.has_exact_rows:
        if built.changes.added.any():
            raise InputError(f"the model cannot be written: {_ROUNDED}")
        warnings.warn(f"The file's optimum may be too low: {_ROUNDED}", stacklevel=4)
    elif untied:
        raise InputError(pressed_up("cycle_time"))
