"""What a user's constraints say about the tasks' stations, in a form that the bounds can use."""

import copy
import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linebalance.core.arrays import Flags, Floats, Ints
from linebalance.core.balancing.preprocess import tighten
from linebalance.core.balancing.problem import Placement, Problem
from linebalance.core.errors import InvalidPlan
from linebalance.core.runtime.run import Score
from linebalance.milp.balancing.layout import AddedRow

_ROUNDS = 8
_MOST_PAIRS = 100
# Shares of a row's terms. A plan is held to the first, and a proof allows the second.
_STRICT, _LENIENT = 1e-12, 1e-6


@dataclass(frozen=True, eq=False)
class Added:
    """Rows over a problem's tasks, and the stations [task, station] that each is `allowed`.

    Every solution of the user's model keeps them.
    """

    problem: Problem
    rows: Sequence[AddedRow]
    allowed: Flags

    @property
    def stations(self) -> int:
        return int(self.allowed.shape[1])

    @cached_property
    def confined(self) -> Problem:
        """The problem with the model's stations as its loosest limit, be they more or fewer."""
        problem = copy.copy(self.problem)
        vars(problem)["loosest"] = self.problem.loosest._replace(stations=self.stations)
        return problem

    @cached_property
    def involved(self) -> list[int]:
        return sorted({i for row in self.rows for i in row.terms})

    def judge(self, placement: Placement) -> Score:
        """As `Problem.judge`, but a plan must keep these constraints too."""
        plan = placement.station
        if plan.max() >= self.stations or not self.allowed[np.arange(len(plan)), plan].all():
            raise InvalidPlan("a task is at a station that the model bars it from")
        at = (plan + 1).tolist()
        for row in self.rows:
            terms = [term.get(at[i], 0.0) for i, term in row.terms.items()]
            if sum(terms) > row.limit + _STRICT * (1000 + sum(map(abs, terms))):
                raise InvalidPlan("an added row is broken")
        return self.problem.judge(placement)

    def narrowed(self, cycle: int, stations: int, allowed: Flags | None = None) -> Flags | None:
        """The stations that the rows and the windows leave to each task. None if one has none."""
        allowed, numbers = self.allowed if allowed is None else allowed, np.arange(stations)
        allowed = allowed[:, :stations]
        for _ in range(_ROUNDS):
            windows = tighten(self.barred(allowed), cycle).windows(stations)
            if windows is None:
                return None
            earliest, latest = (side[:, None] for side in windows)
            before = allowed & (earliest <= numbers) & (numbers <= latest)
            after = self._affordable(before)
            if after is None or (after == before).all():
                return after
            allowed = after
        return allowed

    def barred(self, allowed: Flags) -> Problem:
        """The problem with these stations for its tasks. The last holds for all later ones."""
        rules = dataclasses.replace(self.problem.rules, allowed=np.ascontiguousarray(allowed))
        return dataclasses.replace(self.problem, rules=rules)

    def rows_within(self, allowed: Flags) -> list[AddedRow]:
        """The rows over the allowed stations, and for those on two tasks, what they imply."""
        open_ = allowed.tolist()
        rows = []
        for terms, limit in self.rows:
            kept = {
                i: {k: term for k, term in at.items() if k <= len(open_[i]) and open_[i][k - 1]}
                for i, at in terms.items()
            }
            if any(kept.values()) or limit < 0:
                rows.append(AddedRow({i: at for i, at in kept.items() if at}, limit))
        pairs = [row for row in rows if len(row.terms) == 2][:_MOST_PAIRS]
        return rows + [step for row in pairs for step in _steps(row, allowed)]

    def around(self, plan: Ints, allowed: Flags) -> Flags:
        """The stations at which no task weighs more in any row than it does in a plan."""
        box = allowed.copy()
        for row in self.rows:
            tasks, table = table_of(row, allowed.shape[1])
            box[tasks] &= table <= table[np.arange(len(tasks)), plan[tasks], None]
        return box

    def _affordable(self, allowed: Flags) -> Flags | None:
        """Without the stations that break a row even when all other tasks weigh their least."""
        allowed = allowed.copy()
        for row in self.rows:
            if not allowed.any(axis=1).all():
                return None
            tasks, table = table_of(row, allowed.shape[1])
            least = np.where(allowed[tasks], table, np.inf).min(axis=1)
            room = row.limit + _doubt(table) - least.sum()
            if room < 0:
                return None
            allowed[tasks] &= table - least[:, None] <= room
        return allowed if allowed.any(axis=1).all() else None


def table_of(row: AddedRow, stations: int) -> tuple[Ints, Floats]:
    """A row's tasks, and their terms by station from 0."""
    table = np.zeros((len(row.terms), stations))
    for line, at in zip(table, row.terms.values(), strict=True):
        for k, term in at.items():
            if k <= stations:
                line[k - 1] = term
    return np.array(list(row.terms), np.int64), table


def _doubt(table: Floats) -> float:
    return _LENIENT * (1 + float(abs(table).max(axis=1).sum()))


def _steps(row: AddedRow, allowed: Flags) -> Iterator[AddedRow]:
    """If one task is at k or earlier, the other is no later than the row then lets it be."""
    tasks, table = table_of(row, allowed.shape[1])
    fits = table[0][:, None] + table[1] <= row.limit + _doubt(table)
    fits &= allowed[tasks[0]][:, None] & allowed[tasks[1]]
    for (i, j), pairs in ((tasks.tolist(), fits), (tasks[::-1].tolist(), fits.T)):
        reach = np.maximum.accumulate((pairs * np.arange(1, len(pairs) + 1)).max(axis=1))
        mine, theirs = ((np.flatnonzero(allowed[task]) + 1).tolist() for task in (i, j))
        for k in mine:
            if reach[k - 1] < theirs[-1]:
                early = {h: 1.0 for h in mine if h <= k}
                yield AddedRow({i: early, j: {h: -1.0 for h in theirs if h <= reach[k - 1]}}, 0.0)
