"""What a variant has answered so far. Each station is asked about once.

Asking may be slow, so whatever asks is a generator of `Steps`, which pauses every few milliseconds.
"""

from collections.abc import Callable, Generator, Hashable, Sequence
from math import nan
from time import perf_counter
from typing import Any, TypeVar

import numpy as np

from linebalance.core.arrays import Bits, Flags, Ints
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.variants.asking import Asker, OwnStation
from linebalance.core.balancing.variants.set_kernels import find_fall
from linebalance.core.balancing.variants.sets import SetTable, Values, lengthened
from linebalance.core.bits import to_flags
from linebalance.core.errors import InputError
from linebalance.core.runtime.calling import stdout_to_stderr

T = TypeVar("T")
Steps = Generator[None, None, T]

_PAUSE_AFTER, _MOST_AT_ONCE, _MOST_FLAGS = 0.02, 4096, 2_000_000
# A row's share of the hash table and of the arrays, which double as they grow; and one value's.
_ROW_BYTES, _VALUE_BYTES = 32, 96


class NumberRead(Exception):
    """A function has read a station's number, so an answer no longer holds at every station."""


class Answers:
    """A row for each load that was met. If `numbered`, each station has rows of its own.

    Attributes
    ----------
    allowed, times
        By row, once `ask_fit` has been there. A load that is not allowed may have no time.
    """

    def __init__(self, line: Line, members: Sequence[Sequence[str]], numbered: bool) -> None:
        self.numbered, self._size = numbered, len(members)
        self._asker = asker = Asker(line)
        number = {name: task for task, names in enumerate(members) for name in names}
        self._task_of = np.array([number[name] for name in asker.tasks])
        self._tasks = np.fromiter(asker.tasks.values(), object)
        self.words = (self._size + 63) // 64
        self.table = SetTable(self.words + numbered)
        self._asked: Flags = np.empty(0, np.bool_)
        self.allowed: Flags = np.empty(0, np.bool_)
        self.times, self._values = Values(), dict[Hashable, Values]()
        self._calls, self._seconds, self._at_once = 0, 0.0, 1

    @property
    def bytes_a_row(self) -> int:
        values = len(self._values) + (self._asker.variant.time is not None)
        return _ROW_BYTES + 24 * self.table.sets.shape[1] + _VALUE_BYTES * values

    @property
    def seconds_a_call(self) -> float:
        return self._seconds / max(1, self._calls)

    def rows(self, sets: Bits, stations: int | Ints) -> Ints:
        """The rows of loads at their stations, which count from 0."""
        if self.numbered:
            keys = np.empty((len(sets), self.words + 1), np.uint64)
            keys[:, :-1], keys[:, -1] = sets, stations
            sets = keys
        rows = self.table.rows(np.ascontiguousarray(sets))
        self._asked = lengthened(self._asked, self.table, False)
        self.allowed = lengthened(self.allowed, self.table, True)
        return rows

    def sets(self, rows: Ints | slice) -> Bits:
        return self.table.sets[rows, : self.words]

    def values(self, key: Hashable) -> Values:
        """A column that is kept with the answers."""
        if key not in self._values:
            self._values[key] = Values()
        return self._values[key].cover(self.table)

    def ask_fit(self, rows: Ints, stations: int | Ints) -> Steps[None]:
        """Learn whether these loads are allowed, and their times."""
        asker, timed = self._asker, self._asker.variant.time is not None
        if not timed and asker.variant.allows is None:
            return

        def fit(station: OwnStation) -> tuple[bool, int | None]:
            allowed = asker.allows(station)
            ask = asker.amount if allowed else asker.amount_if_any
            return allowed, ask("time", station) if timed else None

        def keep(part: Ints, at: Ints, found: list[tuple[bool, int | None]]) -> None:
            self.allowed[part], self._asked[part] = [allowed for allowed, _ in found], True
            if timed:
                self.times.cover(self.table).put(part, [nan if t is None else t for _, t in found])
                self._refuse_falling_time(part, at)

        yield from self._ask(rows, stations, ~self._asked[rows], fit, keep)

    def ask_costs(self, rows: Ints, stations: int | Ints) -> Steps[Values]:
        costs, amount = self.values("cost"), self._asker.amount
        yield from self._ask(
            rows,
            stations,
            np.isnan(costs.rough[rows]),
            lambda station: amount("cost", station),
            lambda part, _, found: costs.put(part, found),
        )
        return costs

    def _ask(
        self,
        rows: Ints,
        stations: int | Ints,
        unknown: Flags,
        ask: Callable[[OwnStation], Any],
        keep: Callable[[Ints, Ints, list[Any]], None],
    ) -> Steps[None]:
        if not unknown.any():
            return
        at = np.broadcast_to(stations, rows.shape)[unknown]
        rows, first = np.unique(rows[unknown], return_index=True)
        at, done = at[first], 0
        while done < len(rows):
            part = slice(done, done + self._at_once)
            found = self._timed(ask, rows[part], at[part])
            part = slice(done, done := done + len(found))
            keep(rows[part], at[part], found)
            yield

    def _timed(self, ask: Callable[[OwnStation], Any], rows: Ints, at: Ints) -> list[Any]:
        """The answers for as many of these rows as there is time for before a pause."""
        found, asker, stations = [], self._asker, self._stations(rows, at)
        asker.number_was_read = False
        try:
            with stdout_to_stderr():
                began = perf_counter()
                pause = began + _PAUSE_AFTER
                for station in stations:
                    found.append(ask(station))
                    if perf_counter() > pause:
                        break
                self._seconds += perf_counter() - began
        except InputError:
            # Where the number was taken not to matter, this station may not even be possible.
            if self.numbered or not asker.number_was_read:
                raise
        if asker.number_was_read and not self.numbered:
            raise NumberRead
        self._calls += len(found)
        most = min(_MOST_AT_ONCE, _MOST_FLAGS // len(self._tasks) + 1)
        self._at_once = min(most, 1 + int(0.5 * _PAUSE_AFTER / max(self.seconds_a_call, 1e-9)))
        return found

    def _stations(self, rows: Ints, at: Ints) -> list[OwnStation]:
        flags = to_flags(np.ascontiguousarray(self.sets(rows)), self._size)[:, self._task_of]
        tasks = tuple(self._tasks[np.flatnonzero(flags) % len(self._tasks)].tolist())
        ends = np.count_nonzero(flags, axis=1).cumsum().tolist()
        spans = zip([0, *ends], ends, (at + 1).tolist(), strict=False)
        return [OwnStation(tasks[start:end], number, self._asker) for start, end, number in spans]

    def _refuse_falling_time(self, rows: Ints, at: Ints) -> None:
        table, times = self.table, self.times
        key = np.empty(table.sets.shape[1], np.uint64)
        pair = find_fall(table.slots, table.sets, times.rough, self.allowed, rows, self._size, key)
        if pair[0] >= 0:
            station = at[np.isin(rows, pair)][0]
            fewer, more = self._stations(np.array(pair), np.full(2, station))
            raise self._asker.time_fell(fewer, times.exact[pair[0]], more, times.exact[pair[1]])


def finished(steps: Steps[T]) -> T:
    """What the steps come to, however long they take."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        result: T = end.value
        return result
