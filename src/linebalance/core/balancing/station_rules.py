"""What a station may hold beside its time, in the whole numbers that the methods work with."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.graph import Lists, pack
from linebalance.core.balancing.line import Line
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
    machines, most_machines
        [task, machine]: those that each task needs, of which a station has so many at most.
        There are no columns where that is no limit.
    together
        Disjoint groups that each share a station, where they could not be merged into one task.
    """

    sizes: Ints
    limits: Ints
    apart: tuple[tuple[int, ...], ...]
    allowed: Flags
    machines: Flags
    most_machines: int
    together: tuple[tuple[int, ...], ...]

    @property
    def none(self) -> bool:
        return not (
            self.zoned or self.apart or self.limits.size or self.most_machines or self.together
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
        if self.most_machines:
            used = np.count_nonzero(station_totals(plan, self.machines), axis=1)
            if used.max() > self.most_machines:
                raise InvalidPlan("a station has too many machines")


def station_totals(plan: Ints, amounts: Ints | Flags) -> Ints:
    """Sum the tasks' rows of `amounts` by station."""
    totals = np.zeros((int(plan.max()) + 1, *amounts.shape[1:]), np.int64)
    np.add.at(totals, plan, amounts)
    return totals


def station_rules(
    line: Line, index: dict[str, int], stations: int | None, merged: Merge
) -> StationRules:
    """A line's rules for the tasks numbered by `index`, whose amounts `merged` scales and adds."""
    size = max(index.values()) + 1
    sizes, limits = [], []
    for values, limit in _resources(line):
        if sum(values) > limit:
            column, size_unit = merged([values], "volumes or attributes")
            sizes.append(column)
            limits.append(limit // size_unit)

    allowed = _allowed(line, index, size, stations)
    apart = []
    for names in line.apart:
        tasks, counts = np.unique(np.array([index[n] for n in names], int), return_counts=True)
        allowed[tasks[counts > 1]] = False
        if len(tasks) > 1:
            apart.append(tuple(tasks.tolist()))

    amounts = np.hstack([np.zeros((size, 0), np.int64), *sizes])
    machines = _machines(line, index, size)
    return StationRules(
        amounts,
        np.array(limits, np.int64),
        tuple(dict.fromkeys(apart)),
        allowed,
        machines,
        (line.machines_per_station or 0) if machines.size else 0,
        _together(line, index),
    )


def _machines(line: Line, index: dict[str, int], size: int) -> Flags:
    names = dict.fromkeys(task.machine for task in line.tasks if task.machine)
    if len(names) <= (line.machines_per_station or len(names)):
        return np.zeros((size, 0), np.bool_)
    column = {name: number for number, name in enumerate(names)}
    machines = np.zeros((size, len(names)), np.bool_)
    for task in line.tasks:
        if task.machine:
            machines[index[task.id], column[task.machine]] = True
    return machines


def _together(line: Line, index: dict[str, int]) -> tuple[tuple[int, ...], ...]:
    group_of: dict[int, frozenset[int]] = {}
    for names in line.together:
        group = frozenset().union(*(group_of.get(index[n], {index[n]}) for n in names))
        group_of |= dict.fromkeys(group, group)
    return tuple(sorted({tuple(sorted(group)) for group in group_of.values() if len(group) > 1}))


def _resources(line: Line) -> list[tuple[list[Fraction], Fraction]]:
    resources = [
        ([task.attributes.get(name, Fraction(0)) for task in line.tasks], limit)
        for name, limit in line.attribute_limits.items()
    ]
    if line.volume_limit is not None:
        resources.insert(0, ([task.total_volume for task in line.tasks], line.volume_limit))
    return resources


def _allowed(line: Line, index: dict[str, int], size: int, stations: int | None) -> Flags:
    named = [*line.station_accepts]
    for task in line.tasks:
        named += [*(task.stations or ()), *task.excluded_stations]
    allowed = np.ones((size, max(named, default=0) + 1), np.bool_)
    for task in line.tasks:
        own = allowed[index[task.id]]
        if task.stations is not None:
            listed = np.zeros_like(own)
            listed[[station - 1 for station in task.stations]] = True
            own &= listed
        for station in task.excluded_stations:
            own[station - 1] = False
    for station, accepted in line.station_accepts.items():
        allowed[[index[name] for name in index.keys() - set(accepted)], station - 1] = False
    allowed = allowed[:, :stations]
    return np.ones((size, 1), np.bool_) if allowed.all() else np.ascontiguousarray(allowed)
