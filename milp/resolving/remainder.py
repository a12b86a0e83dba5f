"""The part of a program that is left once most of its columns are fixed."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Floats, Ints
from linebalance.milp.program import Listener, Outcome, Program


class Remainder(NamedTuple):
    """A program without its fixed columns, and without the rows that those settle.

    `free` and `rows` say which of the whole it has, and `fixed` holds the other columns' values.
    """

    program: Program
    free: Flags
    rows: Ints
    fixed: Floats

    @classmethod
    def of(cls, whole: Program, wanted: Flags | None = None) -> "Remainder":
        """Only `wanted` rows are kept. One that the fixed columns break stays, with no entries."""
        free = whole.lower != whole.upper
        fixed, row, count = np.where(free, 0.0, whole.lower), whole.rows, len(whole.row_lower)
        live = free[whole.columns]
        sizes = np.bincount(row[live], minlength=count)
        kept = (sizes > 0) | whole.broken(fixed)
        kept &= True if wanted is None else wanted
        live &= kept[row]
        known = np.bincount(row, whole.entries * fixed[whole.columns], count)
        program = Program(
            cost=whole.cost[free],
            offset=whole.objective(fixed),
            lower=whole.lower[free],
            upper=whole.upper[free],
            integer=whole.integer[free],
            starts=np.append(0, sizes[kept].cumsum()).astype(np.int32),
            columns=(free.cumsum() - 1)[whole.columns[live]].astype(np.int32),
            entries=whole.entries[live],
            row_lower=(whole.row_lower - known)[kept],
            row_upper=(whole.row_upper - known)[kept],
            start=whole.start[free],
        )
        return cls(program, free, np.flatnonzero(kept), fixed)

    def whole(self, values: Floats) -> Floats:
        """The whole program's values for the part's, with the integer ones rounded."""
        own, whole = values[: len(self.program.cost)], self.fixed.copy()
        whole[self.free] = np.where(self.program.integer, own.round() + 0.0, own)
        return whole

    def solved(self, solve: Callable[[Program, Listener], Outcome], listener: Listener) -> Outcome:
        """Solve the part, and tell the listener of solutions of the whole."""
        if len(self.program.cost):
            inner = listener._replace(found=lambda values: listener.found(self.whole(values)))
            return solve(self.program, inner)
        if len(self.rows):
            return Outcome("infeasible", inf)
        listener.found(self.fixed)
        return Outcome("optimal", self.program.offset, self.program.offset)


def overshoot(program: Program, values: Floats) -> Floats:
    """How far each row lies above its upper limit or, as a negative number, below its lower one."""
    terms = program.entries * values[program.columns]
    totals = np.bincount(program.rows, terms, len(program.row_lower))
    excess: Floats = totals - np.clip(totals, program.row_lower, program.row_upper, dtype=float)
    return excess


def elastic(program: Program, prices: Floats) -> Program:
    """A program that may break the rows that have a price, and minimises what that costs."""
    above = np.flatnonzero((prices > 0) & (program.row_upper < inf))
    below = np.flatnonzero((prices > 0) & (program.row_lower > -inf))
    rows, size = np.append(above, below), len(program.cost)
    signs = np.append(-np.ones(len(above)), np.ones(len(below)))
    order = np.argsort(np.append(program.rows, rows), kind="stable")
    sizes = np.diff(program.starts) + np.bincount(rows, minlength=len(prices))
    return program._replace(
        cost=np.append(np.zeros(size), prices[rows]),
        offset=0.0,
        lower=np.append(program.lower, np.zeros(len(rows))),
        upper=np.append(program.upper, np.full(len(rows), inf)),
        integer=np.append(program.integer, np.zeros(len(rows), np.bool_)),
        starts=np.append(0, sizes.cumsum()).astype(np.int32),
        columns=np.append(program.columns, size + np.arange(len(rows)))[order].astype(np.int32),
        entries=np.append(program.entries, signs)[order],
        start=np.append(
            program.start, np.maximum(-signs * overshoot(program, program.start)[rows], 0)
        ),
    )
