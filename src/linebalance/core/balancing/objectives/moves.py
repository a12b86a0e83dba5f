"""The fewest tasks that leave today's stations."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np

from linebalance.core.balancing.checker import Figures, matching
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Measure, Objective, Words
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Placement, Problem, Stations
from linebalance.core.balancing.rules.pins import keeps_numbers
from linebalance.core.errors import InvalidPlan, located


@dataclass(frozen=True, eq=False)
class Moves(Measure):
    """The tasks that leave today's stations.

    Attributes
    ----------
    homes
        For each task, today's station of each member that has one, from 0.
    numbered
        Whether station k is matched to station k. If not, only the order of the homes matters.
    pinned
        Pairs of a task and a home, to which its station must be matched.
    """

    homes: tuple[tuple[int, ...], ...]
    numbered: bool
    unit: Fraction = Fraction(1)
    pinned: tuple[tuple[int, int], ...] = ()

    @cached_property
    def count(self) -> int:
        """The tasks that could count as a move."""
        return sum(map(len, self.homes))

    @cached_property
    def stations(self) -> int:
        """Today's, up to the last that has a task."""
        return max(chain(*self.homes), default=-1) + 1

    def value(self, plan: Stations) -> int:
        """Raises `InvalidPlan` if no matching keeps the pins."""
        matched = self.matched(plan)
        if any(matched.get(int(plan[task])) != home for task, home in self.pinned):
            raise InvalidPlan("a pinned task moves")
        return sum(matched.get(k) != home for k, home in self._pairs(plan))

    def of(self, problem: Problem, placement: Placement) -> int:
        return self.value(placement.station)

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
        for task, home in self.pinned:  # each outweighs all the other tasks
            staying[int(plan[task])][home] += self.count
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


def moves_of(problem: Problem) -> Moves:
    return moves_among(problem.line, problem.members)


def pins_of(problem: Problem) -> Moves:
    """The moves of the pinned tasks alone. A plan keeps the pins if it has none."""
    moves = moves_of(problem)
    homes: list[tuple[int, ...]] = [()] * problem.size
    for task, home in moves.pinned:
        homes[task] += (home,)
    return replace(moves, homes=tuple(homes))


def moves_among(line: Line, members: Sequence[Sequence[str]]) -> Moves:
    today = line.current_plan or {}
    numbered = keeps_numbers(line)
    used = sorted(set(today.values()))
    home = {k: k - 1 if numbered else place for place, k in enumerate(used)}
    homes = (tuple(home[today[n]] for n in names if n in today) for names in members)
    pins = {task.id for task in line.tasks if task.pinned}
    pinned = [(i, home[today[n]]) for i, names in enumerate(members) for n in names if n in pins]
    return Moves(tuple(homes), numbered, pinned=tuple(pinned))


def refuse_no_stations(line: Line, asked: str) -> None:
    if line.current_plan is None:
        raise located(
            f"{asked} needs today's stations, and no task has one; "
            "give the table a Station column, or the tasks a current_station",
            line.source,
        )


class FewestMoves(Objective):
    name, summed = "moves", True
    words = Words(
        label="moves",
        best="fewest moves",
        reached="{}",
        better="moves fewer tasks",
        needs="moves {} or more",
        counts="task",
        kind="count",
    )

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        return Fraction(len(matching(line, plan.assignment).moves))

    def measure(self, problem: Problem, cycle_time: Fraction | None) -> Moves:
        return moves_of(problem)

    def refuse_missing(self, line: Line, goal: Goal, asked: str) -> None:
        refuse_no_stations(line, asked)


MOVES = FewestMoves()
