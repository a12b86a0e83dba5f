"""The three second objectives. Each gives a plan a whole `value`, which counts `unit`s."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.problem import Problem, Stations
from linebalance.core.balancing.station_rules import station_totals
from linebalance.core.numbers import common_unit


@dataclass(frozen=True, eq=False)
class Squares:
    """The summed squared loads."""

    work: Ints
    unit: Fraction

    def value(self, plan: Stations) -> int:
        return sum(load * load for load in station_totals(plan, self.work).tolist())

    def least(self, stations: int) -> int:
        """Each task above the mean of the rest stands alone, and the rest is shared out evenly."""
        rest, squares = int(self.work.sum()), 0
        for work in sorted(self.work.tolist(), reverse=True):
            if work * stations <= rest:
                break
            rest, squares, stations = rest - work, squares + work * work, stations - 1
        share, extra = divmod(rest, stations)
        return squares + extra * (share + 1) ** 2 + (stations - extra) * share**2


@dataclass(frozen=True, eq=False)
class Overload:
    """What the models' loads exceed the cycle time by, weighted by demand.

    `shares` is [task][model] and `caps` is [model]: the times and the cycle time, each multiplied
    by the model's share of demand. They are Python's integers, since they may not fit in 64 bits.
    """

    shares: tuple[tuple[int, ...], ...]
    caps: tuple[int, ...]
    unit: Fraction

    def value(self, plan: Stations) -> int:
        loads = np.zeros((int(plan.max()) + 1, len(self.caps)), object)
        np.add.at(loads, plan, np.array(self.shares, object))
        return int(np.maximum(loads - np.array(self.caps, object), 0).sum())

    def least(self, stations: int) -> int:
        """For each model: what its tasks exceed singly, or all together."""
        return sum(
            max(sum(max(0, time - cap) for time in times), sum(times) - stations * cap)
            for times, cap in zip(zip(*self.shares, strict=True), self.caps, strict=True)
        )


@dataclass(frozen=True, eq=False)
class Moves:
    """The tasks that leave today's stations.

    Attributes
    ----------
    homes
        For each task, today's station of each member that has one, from 0.
    numbered
        Whether station k is matched to station k. If not, only the order of the homes matters.
    """

    homes: tuple[tuple[int, ...], ...]
    numbered: bool
    unit: Fraction = Fraction(1)

    @cached_property
    def count(self) -> int:
        """The tasks that could count as a move."""
        return sum(map(len, self.homes))

    @cached_property
    def stations(self) -> int:
        """Today's, up to the last that has a task."""
        return max(chain(*self.homes), default=-1) + 1

    def value(self, plan: Stations) -> int:
        matched = self.matched(plan)
        return sum(matched.get(k) != home for k, home in self._pairs(plan))

    def least(self, stations: int) -> int:
        """Only so many of today's stations can be matched."""
        sizes = Counter(chain(*self.homes))
        if self.numbered:
            return sum(size for home, size in sizes.items() if home >= stations)
        return sum(sorted(sizes.values(), reverse=True)[stations:])

    def matched(self, plan: Stations) -> dict[int, int]:
        """Today's station for each new one that has one, in a matching that moves fewest tasks."""
        if self.numbered:
            return {k: k for k in range(self.stations)}
        staying: dict[int, Counter[int]] = {}
        for k, home in sorted(self._pairs(plan)):
            staying.setdefault(k, Counter())[home] += 1
        # Entry h: the most that the stations so far can keep of today's first h, and the pairs.
        kept, chains = np.zeros(self.stations + 1, np.int64), np.full(self.stations + 1, -1)
        links: list[tuple[int, int, int]] = []
        for k, counts in staying.items():
            for home, count in reversed(counts.items()):
                better = np.flatnonzero(kept[home + 1 :] < kept[home] + count) + home + 1
                kept[better], chains[better] = kept[home] + count, len(links)
                links.append((k, home, int(chains[home])))
        matched, link = {}, int(chains[-1])
        while link >= 0:
            k, home, link = links[link]
            matched[k] = home
        return matched

    def _pairs(self, plan: Stations) -> list[tuple[int, int]]:
        at = zip(plan.tolist(), self.homes, strict=True)
        return [(k, home) for k, homes in at for home in homes]


Cost = Squares | Moves | Overload


def cost_of(problem: Problem, name: str, cycle_time: Fraction) -> Cost:
    """The second objective of this name. Only the overload depends on the cycle time."""
    if name == "smooth":
        return squares_of(problem)
    return moves_of(problem) if name == "moves" else overload_of(problem, cycle_time)


def squares_of(problem: Problem) -> Squares:
    return Squares(problem.work, problem.work_unit**2)


def moves_of(problem: Problem) -> Moves:
    return moves_among(problem.line, problem.members)


def moves_among(line: Line, members: Sequence[Sequence[str]]) -> Moves:
    today = line.current_plan or {}
    numbered = not {"task stations", "station_accepts"}.isdisjoint(line.constraints)
    used = sorted(set(today.values()))
    home = {k: k - 1 if numbered else place for place, k in enumerate(used)}
    homes = (tuple(home[today[n]] for n in names if n in today) for names in members)
    return Moves(tuple(homes), numbered)


def overload_of(problem: Problem, cycle_time: Fraction) -> Overload:
    line, demand = problem.line, sum(problem.line.models.values())
    tasks = {task.id: task for task in line.tasks}
    mix = {model: count / demand for model, count in line.models.items()}
    shares = [
        [share * sum(tasks[name].time_for(model) for name in names) for model, share in mix.items()]
        for names in problem.members
    ]
    caps = [share * cycle_time for share in mix.values()]
    unit = common_unit(chain(caps, *shares))
    whole = tuple(tuple(time // unit for time in times) for times in shares)
    return Overload(whole, tuple(cap // unit for cap in caps), unit)
