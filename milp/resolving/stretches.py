"""Mending and improving a plan by solving one stretch of neighbouring stations after another."""

from collections.abc import Callable, Iterator
from math import inf, nan
from time import time
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.milp.adapter import solve_program
from linebalance.milp.program import SOLVERS_TOLERANCE, Listener, Program
from linebalance.milp.resolving.columns import Columns, nearest
from linebalance.milp.resolving.remainder import Remainder, elastic, overshoot
from linebalance.milp.resolving.roles import Roles
from linebalance.milp.settings import FOR_STRETCHES, HIGHS, SolverSettings

_NARROWEST = 3
_STRETCH_SECONDS = 0.5
# What it costs to break a station's limit by one task, and an added row.
_PRICE, _ADDED_PRICE = 1000.0, 4000.0
_FIRST_SLOPE = 0.2
_PATIENCE = 12


class Subject(NamedTuple):
    """A balancing model's program. The `arcs` are sorted by their second task."""

    program: Program
    columns: Columns
    roles: Roles
    arcs: list[tuple[int, int]]


class ModelStretches:
    """Solves parts of one program, in which only the tasks of a few stations may move."""

    def __init__(
        self, subject: Subject, settings: SolverSettings, stop: Callable[[], bool]
    ) -> None:
        self._program, self._columns, self._roles, self._arcs = program, columns, _, _ = subject
        self._settings, self._cancelled = settings._replace(solver=HIGHS), stop
        self._allowed = columns.allowed(program)
        self._stations = int(self._allowed.nonzero()[1].max(initial=0)) + 1
        self._rng = np.random.default_rng(settings.seed)
        self._place = columns.places(program)

    def mended(self, wish: Ints) -> Floats | None:
        """A solution near a plan that breaks some rows, or None if none was found.

        An overload is pushed along the line until it meets idle time. A row that stays broken
        grows dearer, and its stretch wider, until it pays to break another instead.
        """
        roles, plan = self._roles, nearest(self._allowed, wish)
        values = self._values_of(plan)
        soft = roles.soft | self._program.broken(values)
        base = soft * np.where(roles.station < 0, _ADDED_PRICE, _PRICE) / roles.scale
        found = self._solve(values, plan, plan, base, inf)[0]
        least, idle_steps, stuck, way = inf, 0, 0, 1
        while found is not None:
            values, plan = found, self._columns.read(found)
            broken = self._program.broken(values, SOLVERS_TOLERANCE / 100) & roles.needed
            if not broken.any():
                return values
            excess = overshoot(self._program, values) * broken
            cost = float(abs(excess) @ base)
            least, idle_steps = min(least, cost), 0 if cost < least else idle_steps + 1
            if self._stop() or idle_steps > _PATIENCE + 3 * int(plan.max()):
                break
            width, prices = _NARROWEST + stuck // 2, base.copy()
            if (others := np.flatnonzero(broken & (roles.station < 0))).size:
                row = int(self._rng.choice(others))
                first, last = self._around(row, excess[row], values, plan, width)
                base[row] *= 1.5
            else:
                width -= 1  # two stations are one knapsack, and far quicker than three
                way = self._way(values, roles.station[broken], way)
                row = int(np.flatnonzero(broken)[np.argmin(way * roles.station[broken])])
                begin = roles.station[row] - way * int(
                    self._rng.integers(width - 1) if stuck else 0
                )
                end = int(np.clip(begin + way * (width - 1), 0, self._stations - 1))
                first, last = self._stretch(plan, *sorted((end - way * (width - 1), end)))
                behind = np.clip(way * (end - roles.station), 0, width) * (roles.station >= 0)
                prices *= 1 + _FIRST_SLOPE * 2.0 ** min(stuck, 12) * behind
            found = self._solve(values, first, last, prices, _STRETCH_SECONDS)[0]
            found = values if found is None else found
            moved = abs(overshoot(self._program, found)[row]) < abs(excess[row]) / 2
            stuck = 0 if moved else stuck + 1
        return None

    def improved(self, values: Floats) -> Iterator[Floats]:
        """Ever better solutions. Stretches widen once none helps, up to the whole line."""
        width = _NARROWEST
        while width < (used := min(int(self._columns.read(values).max()) + 2, self._stations)):
            before, unfinished = self._program.objective(values), 0
            begins = self._rng.permutation(used - width + 1)[:: width // 3]
            for begin in begins.tolist():
                if self._stop():
                    return
                stretch = self._stretch(self._columns.read(values), begin, begin + width - 1)
                found, finished = self._solve(values, *stretch, None, _STRETCH_SECONDS)
                unfinished += not finished
                if found is not None and self._gains(found, self._program.objective(values)):
                    yield (values := found)
            if not self._gains(values, before) and 2 * unfinished <= len(begins):
                width += 1 + width // 4

    def _gains(self, values: Floats, objective: float) -> bool:
        return self._program.objective(values) < objective - 1e-7 * (1 + abs(objective))

    def _stop(self) -> bool:
        return self._cancelled() or self._settings.remaining <= 0

    def _values_of(self, plan: Ints) -> Floats:
        program = self._program
        values = np.where(program.lower == program.upper, program.lower, nan)
        self._columns.write(values, plan)
        return values

    def _stretch(self, plan: Ints, begin: int, end: int) -> tuple[Ints, Ints]:
        """Each task's first and last station, when only those from `begin` to `end` may move."""
        inside = (begin <= plan) & (plan <= end)
        return np.where(inside, begin, plan), np.where(inside, end, plan)

    def _way(self, values: Floats, overloaded: Ints, way: int) -> int:
        """1 pushes overloads down the line, and -1 up. It flips when no idle time is ahead."""
        program, roles = self._program, self._roles
        terms = program.entries * values[program.columns]
        room = program.row_upper - np.bincount(program.rows, terms, len(program.row_upper))
        ahead = way * roles.station > (way * overloaded).min()
        ahead &= (roles.station >= 0) & (roles.station < self._stations)
        return way if (room[ahead] > SOLVERS_TOLERANCE).any() else -way

    def _around(
        self, row: int, excess: float, values: Floats, plan: Ints, width: int
    ) -> tuple[Ints, Ints]:
        """The stretch of a move that would help a row, with the tasks that the move drags along."""
        program, columns = self._program, self._columns
        entries = slice(program.starts[row], program.starts[row + 1])
        used, pull = program.columns[entries], program.entries[entries] * np.sign(excess)
        free = (self._place[used] >= 0) & (program.lower[used] < program.upper[used])
        helpful = self._place[used[free & (pull * (2 * values[used] - 1) > 0)]]
        if not helpful.size:  # it is about other variables, which any station may be holding back
            begin = int(self._rng.integers(plan.max() + 1)) - width // 2
            return self._stretch(plan, begin, begin + width - 1)
        chance = 1 / (1 + abs(columns.station[helpful] - plan[columns.task[helpful]])) ** 2
        move = self._rng.choice(helpful, p=chance / chance.sum())
        task, station = int(columns.task[move]), int(columns.station[move])
        begin = station - int(self._rng.integers(width - columns.cumulative))
        first, last = self._stretch(plan, begin, begin + width - 1)
        first[task], last[task] = min(plan[task], begin), max(plan[task], begin + width - 1)
        forward, backward = {task}, {task}
        for i, j in self._arcs:
            if i in forward:
                forward.add(j)
                last[j] = max(last[j], last[task])
        for i, j in reversed(self._arcs):
            if j in backward:
                backward.add(i)
                first[i] = min(first[i], first[task])
        return first, last

    def _solve(
        self, values: Floats, first: Ints, last: Ints, prices: Floats | None, seconds: float
    ) -> tuple[Floats | None, bool]:
        """The best solution found with each task in its range, and whether none is better."""
        whole = self._columns.confined(self._program._replace(start=values), first, last)
        if whole is None:
            return None, True
        part = Remainder.of(whole, self._roles.needed)
        deadline = min(self._settings.deadline, time() + seconds)
        settings = self._settings._replace(deadline=deadline)
        if seconds < inf:
            settings = settings._replace(tuning={**FOR_STRETCHES, **settings.tuning})
        program = part.program if prices is None else elastic(part.program, prices[part.rows])
        if not len(program.cost):
            return (None if len(part.rows) else part.fixed), True
        solutions: list[Floats] = []
        listener = Listener(solutions.append, lambda bound: None, self._cancelled)
        outcome = solve_program(program, settings, listener)
        return part.whole(solutions[-1]) if solutions else None, outcome.status != "stopped"
