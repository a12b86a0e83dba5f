"""A model as its builder left it, to tell what a user has changed since."""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo
from pyomo.repn import generate_standard_repn

from linebalance.core.arrays import Flags, Floats
from linebalance.milp.formulations.cuts import FAMILIES
from linebalance.milp.program import Program, closed, rows_of


class Changes(NamedTuple):
    """How a flattened model differs from the builder's.

    Attributes
    ----------
    added
        For each row, whether it is the user's.
    narrowed
        For each column, whether it is the builder's and has been fixed or given tighter bounds.
    removed
        The names of the builder's rows and variables that are gone, rewritten or loosened. A cut
        is not missed.
    only_relaxed
        Whether all that is `removed` is the wholeness of variables.
    own, upper
        For each column, whether it is the builder's, and the upper bound that it was built with.
    """

    added: Flags
    narrowed: Flags
    removed: list[str]
    only_relaxed: bool
    own: Flags
    upper: Floats


class Blueprint:
    """`expressions` are the builder's single named ones, such as `moves`."""

    def __init__(self, model: Any) -> None:
        named = model.component_objects(pyo.Expression)
        self.expressions = {each.local_name: each.expr for each in named if not each.is_indexed()}
        parts = model.component_data_objects(pyo.Expression)
        self._meanings = [(part, part.expr) for part in parts]
        self._rows = [(row, row.expr, row.parent_component().local_name) for row in rows_of(model)]
        self._variables = [(v, *closed(*v.bounds), v.is_integer()) for v in _variables(model)]

    def redefined(self) -> str | None:
        """The name of an expression of the builder's to which a user has given another value."""
        for part, built in self._meanings:
            # A copy of a model has constants of its own, so the terms decide.
            if part.expr is not built and _terms(part.expr) != _terms(built):
                return str(part.name)
        return None

    def changes(self, program: Program, variables: Sequence[Any], rows: Sequence[Any]) -> Changes:
        number = {id(part): n for parts in (variables, rows) for n, part in enumerate(parts)}
        added, removed = np.ones(len(rows), np.bool_), []
        for row, relation, family in self._rows:
            if id(row) in number and row.expr is relation:
                added[number[id(row)]] = False
            elif family not in FAMILIES:
                removed.append(family)

        narrowed, upper = np.zeros(len(variables), np.bool_), np.full(len(variables), inf)
        own = np.zeros(len(variables), np.bool_)
        relaxed = []
        lows, highs, wholes = (a.tolist() for a in (program.lower, program.upper, program.integer))
        for variable, low, high, whole in self._variables:
            if (n := number.get(id(variable))) is None:
                removed.append(variable.name)
                continue
            own[n], upper[n] = True, high
            widened = lows[n] < low or highs[n] > high
            if widened and not (variable.fixed and closed(*variable.bounds) == (low, high)):
                removed.append(variable.name)
            elif wholes[n] < whole:
                relaxed.append(variable.name)
            else:
                narrowed[n] = (lows[n], highs[n], wholes[n]) != (low, high, whole)
        names = list(dict.fromkeys(removed + relaxed))
        return Changes(added, narrowed, names, not removed, own, upper)


def _terms(expression: Any) -> tuple[float, dict[int, float]] | None:
    terms = generate_standard_repn(expression)
    if not terms.is_linear():
        return None
    return terms.constant, dict(zip(map(id, terms.linear_vars), terms.linear_coefs, strict=True))


def _variables(model: Any) -> Any:
    return model.component_data_objects(pyo.Var)
