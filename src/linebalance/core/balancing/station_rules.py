"""What a station may hold beside its time, in the whole numbers that the methods work with."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from linebalance.core.arrays import Flags, Ints, Weights
from linebalance.core.balancing.graph import Lists, pack
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.table import rules_of
from linebalance.core.balancing.weights import STATION, exclusive
from linebalance.core.errors import InvalidPlan

Merge = Callable[[list[list[Fraction]], str], tuple[Ints, Fraction]]


@dataclass(frozen=True, eq=False)
class StationRules:
    """The rules of a `Problem`.

    Attributes
    ----------
    sizes, limits
        [task, resource] and [resource]: volume and attributes, capped at each station.
    apart
        Groups of which no two tasks may share a station.
    allowed
        [task, station]. The last column holds for that station and every later one. A task whose
        own members must be apart is allowed nowhere.
    kinds, most_kinds
        [task, kind]: the kinds that each task is of, of which a station has so many at most.
        There are no columns where that is no limit.
    together
        Disjoint groups that each share a station, where they could not be merged into one task.
    """

    sizes: Ints
    limits: Ints
    apart: tuple[tuple[int, ...], ...]
    allowed: Flags
    kinds: Flags
    most_kinds: int
    together: tuple[tuple[int, ...], ...]

    @property
    def none(self) -> bool:
        return not (
            self.zoned or self.apart or self.limits.size or self.most_kinds or self.together
        )

    @cached_property
    def zoned(self) -> bool:
        """Whether some task is barred from some station."""
        return not self.allowed.all()

    @cached_property
    def groups_of(self) -> Lists:
        """The numbers of the apart groups that each task is in."""
        groups: list[list[int]] = [[] for _ in self.allowed]
        for number, group in enumerate(self.apart):
            for task in group:
                groups[task].append(number)
        return pack(groups)

    @property
    def exclusive(self) -> bool:
        """Whether some tasks keep others out of their station, however little they take."""
        return bool(self.apart or self.most_kinds)

    @cached_property
    def unattached(self) -> Flags:
        """The tasks that are in no group and of no kind."""
        free: Flags = (np.diff(self.groups_of.start) == 0) & ~self.kinds.any(axis=1)
        free[[task for group in self.together for task in group]] = False
        return free

    @property
    def admits_each_task(self) -> bool:
        """Whether every task may be alone at some station, if its amounts fit."""
        equipped = self.kinds.sum(axis=1).max() <= self.most_kinds
        return bool(equipped and self.allowed.any(axis=1).all())

    def weights(self, groups: int) -> Weights:
        """[row, task]: what follows from so many of the apart groups, and from the kinds."""
        size = len(self.allowed)
        rows = exclusive(self.apart, size, groups)
        if not self.most_kinds:
            return rows
        # One task of each kind weighs the share of a station that a kind takes.
        firsts = np.bincount(self.kinds.argmax(axis=0), minlength=size)
        return np.vstack([rows, (firsts * STATION // self.most_kinds).astype(np.int32)])

    def stretch(self, tasks: Ints, first: int, stop: int) -> "StationRules":
        """The rules for some of the tasks, numbered afresh, at a range of the stations."""
        number = {task: place for place, task in enumerate(tasks.tolist())}

        def among(groups: tuple[tuple[int, ...], ...]) -> tuple[tuple[int, ...], ...]:
            inside = (tuple(number[task] for task in group if task in number) for group in groups)
            return tuple(group for group in inside if len(group) > 1)

        allowed = self.allowed[tasks][
            :, np.minimum(np.arange(first, stop), self.allowed.shape[1] - 1)
        ]
        return replace(
            self,
            sizes=self.sizes[tasks],
            apart=among(self.apart),
            allowed=np.ascontiguousarray(allowed[:, :1] if allowed.all() else allowed),
            kinds=self.kinds[tasks],
            together=among(self.together),
        )

    def allowed_at(self, station: int) -> Flags:
        return self.allowed[:, min(station, self.allowed.shape[1] - 1)]

    def allowed_backward(self, stations: int) -> Flags:
        """`allowed` for a line of this many stations, counted from its far end."""
        if not self.zoned:
            return self.allowed
        return self.allowed[:, np.minimum(np.arange(stations), self.allowed.shape[1] - 1)[::-1]]

    def judge(self, plan: Ints) -> None:
        """Raise `InvalidPlan` if the tasks' stations break a rule."""
        if self.limits.size and (station_totals(plan, self.sizes) > self.limits).any():
            raise InvalidPlan("a volume or attribute is over its limit")
        columns = np.minimum(plan, self.allowed.shape[1] - 1)
        if self.zoned and not self.allowed[np.arange(len(plan)), columns].all():
            raise InvalidPlan("a task is at a station that it is barred from")
        if self.apart:
            start, groups = self.groups_of
            places = groups * (plan.max() + 1) + np.repeat(plan, np.diff(start))
            if np.unique(places).size < groups.size:
                raise InvalidPlan("tasks that must be apart share a station")
        if any(np.ptp(plan[list(group)]) for group in self.together):
            raise InvalidPlan("tasks that must be together are not")
        if self.most_kinds:
            used = np.count_nonzero(station_totals(plan, self.kinds), axis=1)
            if used.max() > self.most_kinds:
                raise InvalidPlan("a station has too many kinds of task")


def station_totals(plan: Ints, amounts: Ints | Flags) -> Ints:
    """Sum the tasks' rows of `amounts` by station."""
    totals = np.zeros((int(plan.max()) + 1, *amounts.shape[1:]), np.int64)
    np.add.at(totals, plan, amounts)
    return totals


def station_rules(
    line: Line, index: dict[str, int], stations: int | None, merged: Merge
) -> StationRules:
    """A line's rules for the tasks numbered by `index`, whose amounts `merged` scales and adds."""
    builder = _Builder(index, merged)
    for rule in rules_of(line):
        rule.restrict(line, builder)
    return builder.finished(stations)


class _Builder:
    """The `Admission` that the rules fill in. It leaves out whatever can bind no station."""

    def __init__(self, index: dict[str, int], merged: Merge) -> None:
        self._index, self._merged = index, merged
        self._size = max(index.values()) + 1
        self._sizes: list[Ints] = [np.zeros((self._size, 0), np.int64)]
        self._limits: list[int] = []
        self._kinds: Flags = np.zeros((self._size, 0), np.bool_)
        self._most_kinds = 0
        self._group_of: dict[int, frozenset[int]] = {}
        self._apart: list[tuple[int, ...]] = []
        self._only: list[tuple[int, list[int]]] = []
        self._barred: list[tuple[list[int], int]] = []
        self._last_named = 0

    def limit_total(self, amounts: Sequence[Fraction], limit: Fraction) -> None:
        if sum(amounts) > limit:
            column, unit = self._merged([list(amounts)], "volumes or attributes")
            self._sizes.append(column)
            self._limits.append(limit // unit)

    def limit_kinds(self, kinds: Mapping[str, str], most: int) -> None:
        column = {kind: number for number, kind in enumerate(dict.fromkeys(kinds.values()))}
        if len(column) > most:
            self._kinds, self._most_kinds = np.zeros((self._size, len(column)), np.bool_), most
            for task, kind in kinds.items():
                self._kinds[self._index[task], column[kind]] = True

    def keep_together(self, tasks: Sequence[str]) -> None:
        numbers = self._numbers(tasks)
        group = frozenset(numbers).union(*(self._group_of.get(task, ()) for task in numbers))
        self._group_of |= dict.fromkeys(group, group)

    def keep_apart(self, tasks: Sequence[str]) -> None:
        members = Counter(self._numbers(tasks))
        self._only += [(task, []) for task, count in members.items() if count > 1]
        if len(members) > 1:
            self._apart.append(tuple(sorted(members)))

    def allow_only(self, task: str, stations: Collection[int]) -> None:
        self._only.append((self._index[task], [station - 1 for station in stations]))
        self._last_named = max([self._last_named, *stations])

    def bar(self, tasks: Iterable[str], station: int) -> None:
        self._barred.append((self._numbers(tasks), station - 1))
        self._last_named = max(self._last_named, station)

    def finished(self, stations: int | None) -> StationRules:
        groups = {tuple(sorted(group)) for group in self._group_of.values() if len(group) > 1}
        return StationRules(
            np.hstack(self._sizes),
            np.array(self._limits, np.int64),
            tuple(dict.fromkeys(self._apart)),
            self._allowed(stations),
            self._kinds,
            self._most_kinds,
            tuple(sorted(groups)),
        )

    def _numbers(self, tasks: Iterable[str]) -> list[int]:
        return [self._index[task] for task in tasks]

    def _allowed(self, stations: int | None) -> Flags:
        allowed = np.ones((self._size, self._last_named + 1), np.bool_)
        for task, only in self._only:
            listed = np.zeros_like(allowed[task])
            listed[only] = True
            allowed[task] &= listed
        for tasks, station in self._barred:
            allowed[tasks, station] = False
        allowed = allowed[:, :stations]
        if allowed.all():
            return np.ones((self._size, 1), np.bool_)
        return np.ascontiguousarray(allowed)
