"""The base of every balancing model: assignment and precedence. See docs/milp.md."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any

import pyomo.core as pyo

from linebalance.milp.balancing.layout import Assignment, Layout, Task, Usage

Rows = Iterator[tuple[Any, Any]]
"""A constraint family: each row's index, and its relation."""


class Stations:
    """A Pyomo model whose binary y[i, k] is 1 when task i is at station k or an earlier one.

    Only a station in a task's window, other than its last, needs a variable.
    """

    cumulative = True

    def __init__(self, layout: Layout, name: str) -> None:
        self.layout = layout
        self.numbers = range(1, layout.stations + 1)
        self.model = pyo.ConcreteModel(name=name)
        self.model.zero = pyo.Var(bounds=(0, 0))
        self.declare()
        self.candidates: dict[int, list[Task]] = {k: [] for k in self.numbers}
        for i, window in layout.windows.items():
            for k in window:
                self.candidates[k].append(i)

    def declare(self) -> None:
        steps = [(i, k) for i, window in self.layout.windows.items() for k in window[:-1]]
        self.model.y = pyo.Var(steps, domain=pyo.Binary)
        self._steps = {
            i: [0, *(self.model.y[i, k] for k in window[:-1]), 1 if window else 0]
            for i, window in self.layout.windows.items()
        }

    @property
    def binaries(self) -> Any:
        """The variables that place the tasks, by task and station."""
        return self.model.y if self.cumulative else self.model.z

    def y(self, i: Task, k: int) -> Any:
        return self._steps[i][bisect_right(self.layout.windows[i], k)]

    def x(self, i: Task, k: int) -> Any:
        """1 when task i is at station k."""
        now, before = self.y(i, k), self.y(i, k - 1)
        return 0 if now is before else now - before

    def station(self, i: Task) -> Any:
        return pyo.quicksum(k * self.x(i, k) for k in self.layout.windows[i])

    def total(self, amounts: Mapping[Task, float], k: int) -> Any:
        """The amount at station k."""
        here = [i for i in self.candidates[k] if i in amounts]
        terms = ((amounts[i] * self.y(i, k), -amounts[i] * self.y(i, k - 1)) for i in here)
        return pyo.quicksum(term for pair in terms for term in pair)

    def done(self, amounts: Mapping[Task, float], k: int) -> Any:
        """The amount at the first k stations."""
        open_ = ((i, w) for i, w in self.layout.windows.items() if i in amounts and w and w[0] <= k)
        return pyo.quicksum(amounts[i] * (1 if w[-1] <= k else self.y(i, k)) for i, w in open_)

    def assignment(self) -> Rows:
        """A task that is placed stays placed. One with no station at all cannot be."""
        for i, window in self.layout.windows.items():
            if not window:
                yield (i, 0), False
            for before, k in pairwise(window[:-1]):
                yield (i, k), self.y(i, before) <= self.y(i, k)

    def precedence(self) -> Rows:
        """y(j,k) ≤ y(i,k), for each arc and station."""
        for i, j, k in self.contested():
            yield (i, j, k), self.y(j, k) <= self.y(i, k)

    def contested(self) -> Iterator[tuple[Task, Task, int]]:
        """Each arc i → j, with each station at which j could stand before i."""
        for i, j in self.layout.arcs:
            last = max(self.layout.windows[i], default=0)
            for k in self.layout.windows[j]:
                if k < last:
                    yield i, j, k

    def add(self, family: Rows, name: str | None = None) -> None:
        """Add a family as one Pyomo constraint, named after its function."""
        rows = {index: self.settled(row) for index, row in family if row is not True}
        constraint = pyo.Constraint(list(rows), rule=rows) if rows else pyo.Constraint(pyo.Any)
        self.model.add_component(name or family.__name__, constraint)  # type: ignore[attr-defined]

    def within(self, least: float, amount: Any, most: float) -> Any:
        """A row with two sides, on an amount that the windows may have decided."""
        if isinstance(amount, int | float):
            return least <= amount <= most
        return least <= most and pyo.inequality(least, amount, most)

    def settled(self, row: Any) -> Any:
        """A row that the windows have already decided, in a form that Pyomo takes."""
        return self.model.zero >= int(not row) if isinstance(row, bool) else row

    def read(self) -> dict[Task, int]:
        return {
            i: next(k for k in window if round(pyo.value(self.y(i, k))))
            for i, window in self.layout.windows.items()
        }

    def write(self, plan: Assignment) -> None:
        self.model.zero.set_value(0)
        for (i, k), variable in self.model.y.items():
            if not variable.fixed:
                variable.set_value(int(plan[i] <= k), skip_validation=True)


class Direct(Stations):
    """A model whose binary z[i, k] is 1 when task i is at station k.

    One flip moves a task to any station, so a solver's heuristics find plans far sooner. This is
    the form of Patterson and Albracht.
    """

    cumulative = False

    def declare(self) -> None:
        places = [(i, k) for i, window in self.layout.windows.items() for k in window]
        self.model.z = pyo.Var(places, domain=pyo.Binary)

    def x(self, i: Task, k: int) -> Any:
        return self.model.z[i, k] if k in self.layout.windows[i] else 0

    def y(self, i: Task, k: int) -> Any:
        return pyo.quicksum(self.model.z[i, h] for h in self.layout.windows[i] if h <= k)

    def total(self, amounts: Mapping[Task, float], k: int) -> Any:
        here = (i for i in self.candidates[k] if i in amounts)
        return pyo.quicksum(amounts[i] * self.model.z[i, k] for i in here)

    def assignment(self) -> Rows:
        for i in self.layout.windows:
            yield i, self.y(i, self.layout.stations) == 1

    def precedence(self) -> Rows:
        """Σ k x(i,k) ≤ Σ k x(j,k), for each arc."""
        for i, j in self.layout.arcs:
            yield (i, j), self.station(i) <= self.station(j)

    def read(self) -> dict[Task, int]:
        return {i: k for (i, k), variable in self.model.z.items() if round(variable.value)}

    def write(self, plan: Assignment) -> None:
        self.model.zero.set_value(0)
        for (i, k), variable in self.model.z.items():
            if not variable.fixed:
                variable.set_value(int(plan[i] == k), skip_validation=True)


def capacity(s: Stations, measures: Mapping[str, Usage]) -> Rows:
    """No station holds more of a measure than its limit."""
    for name, measure in measures.items():
        amounts, limit = measure.coefficients, measure.limit
        for k in s.numbers:
            yield (name, k), s.total(amounts, k) <= limit


def at_most(s: Stations, tasks: Iterable[Task], count: int) -> Rows:
    """No station has more than `count` of the tasks."""
    ones = dict.fromkeys(tasks, 1)
    for k in s.numbers:
        if sum(i in ones for i in s.candidates[k]) > count:
            yield k, s.total(ones, k) <= count
