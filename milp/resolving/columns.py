"""Between plans and the columns of a flattened balancing model. Stations count from 0."""

from typing import Any, NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Floats, Ints
from linebalance.milp.program import Program


class Columns(NamedTuple):
    """Column `number[n]` is 1 if `task[n]` is at `station[n]`; if `cumulative`, or before it.

    `options` is [task, station]: the tasks' windows.
    """

    number: Ints
    task: Ints
    station: Ints
    cumulative: bool
    options: Flags

    @classmethod
    def of(cls, s: Any, variables: list[Any]) -> "Columns":
        """For a `Stations`, and the variables that `flatten` lists for its model."""
        column = {id(variable): number for number, variable in enumerate(variables)}
        place = {i: number for number, i in enumerate(s.layout.windows)}
        rows = [(column[id(v)], place[i], k - 1) for (i, k), v in s.binaries.items()]
        options = np.zeros((len(place), s.layout.stations), np.bool_)
        for row, window in zip(options, s.layout.windows.values(), strict=True):
            row[np.array(window, np.int64) - 1] = True
        number, task, station = np.array(rows, np.int64).reshape(-1, 3).T
        return cls(number, task, station, s.cumulative, options)

    def places(self, program: Program) -> Ints:
        """For each of the program's columns, its place in these arrays, or else -1."""
        places = np.full(len(program.cost), -1)
        places[self.number] = np.arange(len(self.number))
        return places

    def write(self, values: Floats, plan: Ints) -> None:
        at = plan[self.task]
        values[self.number] = at <= self.station if self.cumulative else at == self.station

    def read(self, values: Floats) -> Ints:
        plan, on = _last(self.options), values[self.number] > 0.5
        np.minimum.at(plan, self.task[on], self.station[on])
        return plan

    def allowed(self, program: Program) -> Flags:
        """[task, station]: the windows, less what the columns' bounds rule out."""
        allowed, stations = self.options.copy(), np.arange(self.options.shape[1])
        on, off = program.lower[self.number] > 0, program.upper[self.number] < 1
        for task, station in zip(self.task[on], self.station[on], strict=True):
            allowed[task] &= stations <= station if self.cumulative else stations == station
        if self.cumulative:
            for task, station in zip(self.task[off], self.station[off], strict=True):
                allowed[task, : station + 1] = False
        else:
            allowed[self.task[off], self.station[off]] = False
        return allowed

    def confined(self, program: Program, first: Ints, last: Ints) -> Program | None:
        """The program with each task between two stations, or None if one cannot be."""
        stations = np.arange(self.options.shape[1])
        inside = self.options & (first[:, None] <= stations) & (stations <= last[:, None])
        if not inside.any(axis=1).all():
            return None
        low, high, k = inside.argmax(axis=1)[self.task], _last(inside)[self.task], self.station
        on = k >= high if self.cumulative else (low == k) & (k == high)
        off = k < low if self.cumulative else (k < low) | (k > high)
        lower, upper = program.lower.copy(), program.upper.copy()
        lower[self.number[on]], upper[self.number[off]] = 1, 0
        return None if (lower > upper).any() else program._replace(lower=lower, upper=upper)


def nearest(allowed: Flags, wish: Ints) -> Ints:
    """Each task's allowed station that is closest to its wish."""
    distance = abs(np.arange(allowed.shape[1]) - wish[:, None])
    return np.where(allowed, distance, np.inf).argmin(axis=1)


def _last(allowed: Flags) -> Ints:
    return allowed.shape[1] - 1 - allowed[:, ::-1].argmax(axis=1)
