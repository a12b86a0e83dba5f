"""Whether a solver's point really is a solution, and what to do with one that is only nearly so.

A solver lets a binary be a millionth off, and a row a millionth over. Times a big M, or beside
times of many digits, that is enough to break a user's row.
"""

from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.arrays import Flags, Floats
from linebalance.core.runtime.run import Run
from linebalance.milp.adapter import solve_users
from linebalance.milp.program import Listener
from linebalance.milp.resolving.remainder import Remainder, overshoot
from linebalance.milp.scaling import scaled
from linebalance.milp.settings import HIGHS, SolverSettings
from linebalance.milp.users.statement import Statement

# As shares of a row's terms: the noise of adding them up, and that of a solved continuous value.
_SUMMING, _SOLVING = 1e-13, 1e-9
# What a solver cannot tell apart in its objective, and in a continuous value that it has printed.
_GAP, _PRINTING = 2e-6, 1e-7
_LEAST_SECONDS = 1.0


class Points:
    """A point has whole values for the integer columns. With those, the cycle times are `given`."""

    def __init__(self, statement: Statement) -> None:
        self._statement, self._program = statement, statement.program
        program = self._program
        self._cycles = [
            (b, statement.column_of[id(b.cycle)]) for b in statement.built if b.cycle_is_used
        ]
        self._cycle = np.zeros(len(program.cost), np.bool_)
        self._cycle[[column for _, column in self._cycles]] = True
        self._given = program.integer | self._cycle | (program.lower == program.upper)
        # A builder's binaries say what the plan is. Its other variables follow from them.
        builders = np.zeros(len(program.cost), np.bool_)
        for built in statement.built:
            builders[: len(built.changes.own)] |= built.changes.own
        self._plan = builders & program.integer & (program.lower >= 0) & (program.upper <= 1)
        users = ~builders & (np.arange(len(builders)) < statement.first_tie_column)
        self._choices = (self._plan | (users & program.integer)) & ~self._cycle
        _, self._units, self._factor = scaled(program)
        self.objective_is_continuous = bool(program.cost[~self._given].any())
        self.least_objective = _SOLVING / self._factor

    def with_true_cycles(self, values: Floats) -> Floats:
        """For the values that are in the variables."""
        values = values.copy()
        for built, column in self._cycles:
            values[column] = built.true_cycle()
        return values

    def keep_the_rows(self, values: Floats) -> bool:
        """Whether the user's rows hold, up to the noise of floating point."""
        return self._within_bounds(values) and not self.broken(values).any()

    def polished(self, values: Floats, run: Run[Any]) -> tuple[Floats | None, bool]:
        """The best solution with the same given columns, and whether that is all there is to it."""
        if not self._within_bounds(values) or self._hopeless(values).any():
            return None, True
        program, found = self._program, list[Floats]()
        lower, upper = (
            np.where(self._given, values, end) for end in (program.lower, program.upper)
        )
        rest = program._replace(lower=lower, upper=upper, start=np.full_like(values, np.nan))
        part = Remainder.of(rest, self._rows_with(~self._given) & ~self._statement.ties)
        settings = SolverSettings.of(run)._replace(solver=HIGHS)
        settings = settings._replace(deadline=settings.deadline + _LEAST_SECONDS, memory=np.inf)
        outcome = part.solved(
            lambda program, listener: solve_users(program, settings, listener),
            Listener(found.append, lambda bound: None, lambda: False),
        )
        return found[-1] if found else None, outcome.status != "stopped"

    def cut_off(self, values: Floats, cuts: Any, is_false: bool = False) -> bool:
        """Add a row that some integer column must differ. False if that takes more than one row.

        For a point that `is_false`, only the columns that make it so are named.
        """
        program, chosen = self._program, self._choices
        if is_false and not self._within_bounds(values):
            chosen = self._plan
        elif is_false and (rows := np.flatnonzero(self._hopeless(values))).size:
            chosen = self._helpful(int(rows[0]), values)
        chosen = chosen & (program.lower < program.upper)
        lowest, highest = values - 1 < program.lower, values + 1 > program.upper
        if (chosen & ~lowest & ~highest).any():
            return False
        variables = self._statement.variables
        changes = (
            (variables[n] - values[n]) * (1 if lowest[n] else -1) for n in np.flatnonzero(chosen)
        )
        cuts.rows.add(pyo.quicksum(changes) >= 1 if chosen.any() else pyo.Constraint.Infeasible)
        return True

    def resolution(self, values: Floats) -> float:
        """How far a solver's bound may lie below the objective of a solution that is optimal."""
        program = self._program
        cost = abs(program.cost)
        loose = cost * (_GAP * self._units + _PRINTING * abs(values))
        noise = 10 * _SUMMING * (cost @ abs(values) + abs(program.offset))
        return float(_GAP / self._factor + loose[~self._given].sum() + noise)

    def _within_bounds(self, values: Floats) -> bool:
        program, room = self._program, _SUMMING * abs(values)
        inside = (program.lower - room <= values) & (values <= program.upper + room)
        return bool(inside[self._cycle].all())

    def broken(self, values: Floats) -> Flags:
        """The user's rows that do not hold."""
        program = self._program
        noise = (
            _SUMMING * np.maximum(abs(values), self._units) + _SOLVING * abs(values) * ~self._given
        )
        terms = abs(program.entries) * noise[program.columns]
        limits = np.array([program.row_lower, program.row_upper])
        room = _SUMMING * np.where(np.isfinite(limits), abs(limits), 0).max(axis=0)
        room = room + np.bincount(program.rows, terms, len(room))
        broken: Flags = self._statement.users & (abs(overshoot(program, values)) > room)
        return broken

    def _hopeless(self, values: Floats) -> Flags:
        """The broken rows that have no continuous column to mend them."""
        return self.broken(values) & ~self._rows_with(~self._given)

    def _helpful(self, row: int, values: Floats) -> Flags:
        """The columns of which one must change if a broken row is to hold."""
        program = self._program
        used, entries = program.row(row)
        must_fall = entries * overshoot(program, values)[row] > 0
        may_fall, may_rise = values - 1 >= program.lower, values + 1 <= program.upper
        helpful = np.zeros(len(values), np.bool_)
        helpful[used] = np.where(must_fall, may_fall[used], may_rise[used])
        return (helpful & ~self._cycle) | (self._plan & self._cycle[used].any())

    def _rows_with(self, columns: Flags) -> Flags:
        program = self._program
        used = columns[program.columns] & (program.entries != 0)
        return np.bincount(program.rows[used], minlength=len(program.row_lower)) > 0
