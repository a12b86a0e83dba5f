"""Stepped and finite domains, and special ordered sets, written with whole variables."""

from collections.abc import Iterator, Sequence
from math import inf, isfinite
from numbers import Real
from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.errors import InputError
from linebalance.milp.program import Program

_MOST_VALUES = 10_000


def with_odd_domains(variables: Sequence[Any]) -> Iterator[int]:
    """The columns whose domain is neither an interval nor all the whole numbers in one."""
    plain: dict[int, bool] = {}
    for column, variable in enumerate(variables):
        if id(variable.domain) not in plain:
            low, high, step = variable.domain.get_interval()
            whole = step == 1 and all(end is None or end % 1 == 0 for end in (low, high))
            plain[id(variable.domain)] = step == 0 or whole
        if not plain[id(variable.domain)]:
            yield column


def refuse_unknown_domain(variable: Any) -> None:
    domain = variable.domain
    low, high, step = domain.get_interval()
    if step and (low, high) != (None, None):
        return
    listed = domain.isfinite() and 0 < len(domain) <= _MOST_VALUES
    if not (listed and all(isinstance(value, Real) for value in domain)):
        raise InputError(
            f"the domain of {variable.name} is not supported; give an interval, evenly spaced "
            f"numbers, or a set of 1 to {_MOST_VALUES:,} numbers"
        )


def keep_domain(variable: Any, block: Any) -> bool:
    """Fill a block with rows that keep a variable in its domain. True if all of it is whole."""
    low, high, step = variable.domain.get_interval()
    if step and (low, high) != (None, None):
        anchor = high if low is None else low
        block.steps = pyo.Var(domain=pyo.Integers)
        block.value = pyo.Constraint(expr=variable == anchor + step * block.steps)
        return bool(anchor % 1 == 0 and step % 1 == 0)
    values = list(variable.domain)
    block.takes = pyo.Var(range(len(values)), domain=pyo.Binary)
    block.one = pyo.Constraint(expr=pyo.quicksum(block.takes.values()) == 1)
    block.value = pyo.Constraint(
        expr=variable == pyo.quicksum(value * block.takes[n] for n, value in enumerate(values))
    )
    return all(value % 1 == 0 for value in values)


def keep_ordered_set(sos: Any, program: Program, column_of: dict[int, int], block: Any) -> None:
    """Fill a block with rows that let only `sos.level` neighbours differ from zero."""
    members = [member for member, _ in sorted(sos.get_items(), key=lambda item: item[1])]
    firsts = range(max(1, len(members) - sos.level + 1))
    block.first = pyo.Var(firsts, domain=pyo.Binary)
    block.one = pyo.Constraint(expr=pyo.quicksum(block.first.values()) == 1)
    block.within = pyo.ConstraintList()
    for place, member in enumerate(members):
        if id(member) not in column_of:
            raise InputError(f"{sos.name} uses {member.name}, which is not a variable of the model")
        low, high = _implied_range(program, column_of[id(member)])
        if not (isfinite(low) and isfinite(high)):
            raise InputError(f"the SOS constraint {sos.name} needs bounds on {member.name}")
        chosen = sum(block.first[n] for n in firsts if n <= place < n + sos.level)
        block.within.add(member <= max(high, 0) * chosen)
        block.within.add(member >= min(low, 0) * chosen)


def _implied_range(program: Program, column: int) -> tuple[float, float]:
    """A column's bounds. One that is missing may follow from a row."""
    low, high = float(program.lower[column]), float(program.upper[column])
    if -inf < low and high < inf:
        return low, high
    for row in program.rows[(program.columns == column) & (program.entries != 0)].tolist():
        used, entries = program.row(row)
        others = used != column
        ends = entries[others] * np.array([program.lower, program.upper])[:, used[others]]
        least, most = ends.min(axis=0).sum(), ends.max(axis=0).sum()
        room = np.array([program.row_lower[row] - most, program.row_upper[row] - least])
        first, last = sorted((room / entries[~others]).tolist())
        low, high = max(low, first), min(high, last)
    return low, high
