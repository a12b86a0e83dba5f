"""The ways to do each task on two hands, and what makes a station's schedule valid."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InvalidPlan

# A task's mode: on the first hand, on the second, or on both. Mode + 1 has a bit for each hand.
FIRST, SECOND, BOTH = range(3)
TAKES = np.array([[True, False], [False, True], [True, True]])
SIDES, MODES = ("left", "right", "both"), ("worker", "cobot", "joint")


@dataclass(frozen=True, eq=False)
class Hands:
    """A station's crew is the hands that it has, as two bits. Some hands are paid from a budget.

    Attributes
    ----------
    times
        [task, mode], with -1 where it cannot be done so.
    part, names
        The field of `Plan` that has the modes, and its word for each.
    prices
        What each hand of a station takes from the `budget`: 1 for a cobot, or for a side where
        operators are limited, and else 0.
    """

    times: Ints
    part: str
    names: tuple[str, ...]
    prices: tuple[int, int] = (0, 0)
    budget: int = 0

    @cached_property
    def crews(self) -> list[int]:
        """Those worth having, the cheapest first: a hand that is free is always there."""
        free = sum(1 << hand for hand, price in enumerate(self.prices) if not price)
        return [crew for crew in range(4) if crew & free == free]

    def price(self, crew: int) -> int:
        return sum(price for hand, price in enumerate(self.prices) if crew >> hand & 1)

    def times_within(self, cycle: int) -> Ints:
        """`times` without the modes that are too slow, or that the budget cannot pay."""
        paid = np.array([self.price(mode + 1) <= self.budget for mode in range(3)])
        return np.where((self.times <= cycle) & paid, self.times, -1)

    def durations(self, mode: Ints) -> Ints:
        return self.times[np.arange(len(mode)), mode]

    def ends(self, station: Ints, mode: Ints, start: Ints) -> Ints:
        """When each station's last task ends."""
        ends = np.zeros(station.max() + 1, np.int64)
        np.maximum.at(ends, station, start + self.durations(mode))
        return ends

    def judge(self, graph: Graph, station: Ints, mode: Ints, start: Ints) -> None:
        """Raise `InvalidPlan` unless this is a schedule within the budget."""
        end = start + self.durations(mode)
        if start.min() < 0 or (end < start).any():
            raise InvalidPlan("a task is done in a way that it cannot be")
        first, before = graph.packed_predecessors
        after = np.repeat(np.arange(len(station)), np.diff(first))
        if ((station[before] == station[after]) & (end[before] > start[after])).any():
            raise InvalidPlan("a task starts before its predecessor ends")
        order = np.lexsort((end, start, station))
        for takes in TAKES.T:
            own = order[takes[mode[order]]]
            if ((np.diff(station[own]) == 0) & (end[own[:-1]] > start[own[1:]])).any():
                raise InvalidPlan("a hand does two tasks at once")
        if busy_hands(station, mode).sum(axis=0) @ self.prices > self.budget:
            raise InvalidPlan("too many cobots or operators")


def busy_hands(station: Ints, mode: Ints) -> Flags:
    """[station, hand]: those that have a task."""
    busy = np.zeros((station.max() + 1, 2), np.bool_)
    np.logical_or.at(busy, station, TAKES[mode])
    return busy


def earliest_starts(hands: Hands, graph: Graph, station: Ints, mode: Ints, order: Ints) -> Ints:
    """The starts if each hand takes its tasks in this order, which keeps precedence."""
    at, modes, times = station.tolist(), mode.tolist(), hands.durations(mode).tolist()
    takes = [np.flatnonzero(row).tolist() for row in TAKES]
    free, start = [[0, 0] for _ in range(max(at) + 1)], [0] * len(at)
    for task in order.tolist():
        ready = [start[i] + times[i] for i in graph.predecessors[task] if at[i] == at[task]]
        start[task] = max(ready + [free[at[task]][hand] for hand in takes[modes[task]]])
        for hand in takes[modes[task]]:
            free[at[task]][hand] = start[task] + times[task]
    return np.array(start, np.int64)


def given_times(line: Line) -> list[list[Fraction | None]]:
    """[mode][the line's task], with None where it cannot be done so."""
    if line.cobots is not None:
        own = [None if task.time is None else line.mean_times[task.id] for task in line.tasks]
        return [own, [t.cobot_time for t in line.tasks], [t.joint_time for t in line.tasks]]
    suited = ({"left", "either"}, {"right", "either"}, {"both"})
    return [
        [line.mean_times[task.id] if task.side in sides else None for task in line.tasks]
        for sides in suited
    ]


def hands_of(line: Line, times: Ints) -> Hands:
    if line.cobots is None:
        return Hands(times, "sides", SIDES)
    return Hands(times, "modes", MODES, (0, 1), min(line.cobots, len(times)))
