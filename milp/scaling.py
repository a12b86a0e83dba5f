"""Units in which a solver's fixed tolerances are small beside a user's numbers.

Every factor is a power of two, so no digit is lost. Ordinary rows and columns are left alone.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from linebalance.core.arrays import Floats
from linebalance.core.errors import InputError
from linebalance.milp.program import Program

_SMALL = 1e-3
# An entry below this share of its row's largest is what is left of a subtraction.
_NOISE = 1e-14
_LARGEST_ENTRY, _LARGEST_COST, _USUAL_COST = 1e6, 1e9, 4096.0
# A column's unit is at least this share of the most that its rows may ask of it.
_FINEST_UNIT = 1e-8
_ROUNDS = 3
# HiGHS refuses such entries, and takes such bounds for infinite.
_TOO_LARGE_ENTRY, _TOO_LARGE_BOUND = 1e15, 1e20


class Scaled(NamedTuple):
    """A program whose columns count `units`, and whose objective is `factor` times the given."""

    program: Program
    units: Floats
    factor: float


def scaled(program: Program) -> Scaled:
    units, count = _units(program), len(program.row_lower)
    entries, cost = program.entries * units[program.columns], program.cost * units
    smallest, largest = _extremes(abs(entries), program.rows, count)
    by_row = np.where(smallest < _SMALL, np.minimum(1 / smallest, _LARGEST_ENTRY / largest), 1)
    by_row = _power_of_two(np.maximum(by_row, 1))
    factor = _cost_factor(cost)
    changed = program._replace(
        cost=cost * factor,
        offset=program.offset * factor,
        lower=program.lower / units,
        upper=program.upper / units,
        start=program.start / units,
        entries=entries * by_row[program.rows],
        row_lower=program.row_lower * by_row,
        row_upper=program.row_upper * by_row,
    )
    return Scaled(changed, units, factor)


def refuse_extremes(
    program: Program, row_name: Callable[[int], str], column_name: Callable[[int], str]
) -> None:
    """Raise `InputError` for numbers that no choice of units brings within a solver's reach."""
    advice = "a solver cannot work with that, so choose other units"
    for row in program.rows[abs(program.entries) >= _TOO_LARGE_ENTRY][:1].tolist():
        raise InputError(f"{row_name(row)} has a coefficient of 1e15 or more; {advice}")
    limits = (program.row_lower, program.row_upper, row_name)
    for lower, upper, name in (limits, (program.lower, program.upper, column_name)):
        for number in np.flatnonzero(np.maximum(lower, -upper) >= _TOO_LARGE_BOUND)[:1].tolist():
            raise InputError(f"{name(number)} has a bound of 1e20 or more; {advice}")
    if program.entries.size and abs(program.entries[program.entries != 0]).min(initial=1) < 1e-9:
        own = scaled(program).program
        reach = np.maximum(abs(own.lower), abs(own.upper))[own.columns]
        dropped = (own.entries != 0) & (abs(own.entries) <= 1e-9) & (reach > 1 / _SMALL)
        for row in own.rows[dropped][:1].tolist():
            raise InputError(f"the coefficients of {row_name(row)} differ too much; {advice}")


def _units(program: Program) -> Floats:
    """For a continuous column, the least change in it that one of its rows or bounds can tell."""
    rows, columns, sizes = program.rows, program.columns, abs(program.entries)
    ends = np.where(np.isfinite(bounds := abs(np.array([program.lower, program.upper]))), bounds, 0)
    limits = abs(np.array([program.row_lower, program.row_upper]))
    limits = np.where(np.isfinite(limits), limits, 0).max(axis=0)
    units, known = np.ones(len(program.cost)), program.integer.copy()
    for _ in range(_ROUNDS):
        weight = limits.copy()
        np.maximum.at(weight, rows, sizes * (known * units)[columns])
        telling = ~known[columns] & (sizes > 0)
        asked = np.append(weight[rows[telling]] / sizes[telling], ends[:, ~known].max(axis=0))
        owners = np.append(columns[telling], np.flatnonzero(~known))
        least, most = _extremes(asked, owners, len(units))
        found = np.isfinite(least)
        units[found] = np.minimum(np.maximum(least, _FINEST_UNIT * most), 1)[found]
        known |= found
    return np.where(units < _SMALL, _power_of_two(units), 1.0)


def _cost_factor(cost: Floats) -> float:
    """Whole costs stay. Others grow, until a solver's absolute gap is far below their digits."""
    (smallest,), (largest,) = _extremes(abs(cost), np.zeros(len(cost), np.int32), 1)
    if largest <= _LARGEST_COST**1.5 and (cost == cost.round()).all():
        return 1.0
    wanted = max(1 / smallest, _USUAL_COST / largest, 1.0)
    most = max(_LARGEST_COST / largest, min(1.0, _LARGEST_COST**1.5 / largest))
    return float(_power_of_two(np.array(min(wanted, most))))


def _extremes(sizes: Floats, groups: Any, count: int) -> tuple[Floats, Floats]:
    """Each group's smallest size that is not noise, or inf; and its largest."""
    largest, smallest = np.full(count, 1e-300), np.full(count, np.inf)
    np.maximum.at(largest, groups, sizes)
    np.minimum.at(smallest, groups, np.where(sizes > _NOISE * largest[groups], sizes, np.inf))
    return smallest, largest


def _power_of_two(values: Floats) -> Floats:
    powers: Floats = np.exp2(np.round(np.log2(values)))
    return powers
