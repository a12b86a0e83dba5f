"""A model as its builder left it, to tell what a user has changed since."""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo

from linebalance.core.arrays import Flags
from linebalance.milp.formulations.cuts import FAMILIES
from linebalance.milp.program import Program, rows_of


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
    """

    added: Flags
    narrowed: Flags
    removed: list[str]


class Blueprint:
    def __init__(self, model: Any) -> None:
        self._rows = [(row, row.expr, row.parent_component().local_name) for row in rows_of(model)]
        self._variables = [(v, *v.bounds, v.is_integer()) for v in _variables(model)]

    def changes(self, program: Program, variables: Sequence[Any], rows: Sequence[Any]) -> Changes:
        number = {id(part): n for parts in (variables, rows) for n, part in enumerate(parts)}
        added, removed = np.ones(len(rows), np.bool_), []
        for row, relation, family in self._rows:
            if id(row) in number and row.expr is relation:
                added[number[id(row)]] = False
            elif family not in FAMILIES:
                removed.append(family)

        narrowed = np.zeros(len(variables), np.bool_)
        now = list(
            zip(*(a.tolist() for a in (program.lower, program.upper, program.integer)), strict=True)
        )
        for variable, low, high, whole in self._variables:
            n, low, high = (
                number.get(id(variable)),
                -inf if low is None else low,
                inf if high is None else high,
            )
            if n is None or now[n][0] < low or now[n][1] > high or now[n][2] < whole:
                removed.append(variable.name)
            else:
                narrowed[n] = now[n] != (low, high, whole)
        return Changes(added, narrowed, list(dict.fromkeys(removed)))


def _variables(model: Any) -> Any:
    return model.component_data_objects(pyo.Var)
