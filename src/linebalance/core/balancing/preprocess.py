"""Tightening a problem at one cycle time. Nothing here removes a feasible plan."""

import copy
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Ints, Weights
from linebalance.core.balancing.bounding.confinement import overfull
from linebalance.core.balancing.bounding.surrogate import surrogate
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.preprocess_kernels import Heads, find_heads, raise_amounts
from linebalance.core.balancing.problem import Problem
from linebalance.core.balancing.weights import STATION, dual_feasible, heaviest, shares
from linebalance.core.bits import words_for_sums

# Raising and the finer windows take time that grows with the square of the tasks or stations.
_MOST_TASKS = 2500
_MOST_STATIONS = 200
_SECONDS_A_PAIR = 1e-8
_FUNCTIONS = 24
_FUNCTIONS_IN_HEADS = 2


class Windows(NamedTuple):
    """The first and last station, from 0, that each task can take."""

    earliest: Ints
    latest: Ints


class Tightened:
    """What follows from a cycle time. Time rows and resources are all just measures here.

    Attributes
    ----------
    capacity, widest
        For each measure: the limit for each operator, and that of the largest station.
    slack, bulge
        How much of its times' capacity a load leaves unused if it is sure to fit, and if it fits.
    """

    def __init__(self, problem: Problem, cycle: int) -> None:
        assert problem.hands is None, "two hands have bounds of their own"
        self.problem, self.cycle = problem, cycle
        times, room, self.slack, self.bulge = surrogate(problem, cycle)
        rules, rows = problem.rules, times.shape[1]
        self._given = np.hstack([times, rules.sizes])
        limits = np.array([room] * rows + rules.limits.tolist(), np.int64)
        operators = np.where(np.arange(len(limits)) < rows, problem.max_operators, 1)
        self.possible = bool(
            (self._given <= limits * operators).all()
            and rules.admits_each_task
            and problem.affords(np.arange(problem.size), cycle, 2**62)
        )
        self.capacity = np.maximum(limits, 1)
        self.widest = self.capacity * operators

    @cached_property
    def amounts(self) -> Ints:
        """[task, measure], raised by the room that is always left empty beside the task."""
        problem = self.problem
        # Room that is kept for a margin must not be given to a task as well.
        if problem.size > _MOST_TASKS or not self.possible or self.bulge.rise:
            return self._given
        # On a U-line two tasks can share a station without those between them.
        related = [problem.graph.ancestors, problem.graph.descendants]
        related = [np.zeros_like(bits) for bits in related] if problem.u_shaped else related
        raised = self._given.T.copy()
        for row, capacity, widest in zip(raised, self.capacity.tolist(), self.widest, strict=True):
            if capacity == widest:
                sums = np.empty((2, words_for_sums(capacity)), np.uint64)
                order = np.argsort(-row, kind="stable")
                raise_amounts(row, capacity, related[0], related[1], order, sums)
        # Raised far enough, a measure's total could leave 64 bits.
        fits = (self.capacity < 2**58 // problem.size).all()
        return raised.T.copy() if fits else self._given

    @cached_property
    def tightest(self) -> int:
        """The measure that needs the most stations; where they can be shared, a time."""
        needs = self.amounts.sum(axis=0) / self.capacity
        shared = self.problem.max_operators > 1
        return int(np.argmax(needs[: self.problem.times.shape[1]] if shared else needs))

    def led_by(self, measure: int) -> "Tightened":
        """The same with another measure as the `tightest`, by which a search builds its loads."""
        other = copy.copy(self)
        other.tightest = measure
        return other

    @cached_property
    def weights(self) -> Weights:
        """[row, task]: weights within `STATION` for each operator, the heaviest row first."""
        rows = [self.problem.rules.weights(_FUNCTIONS // 4)]
        limits = zip(self.capacity.tolist(), self.widest.tolist(), strict=True)
        for amounts, (capacity, widest) in zip(self.amounts.T, limits, strict=True):
            rows.append(dual_feasible(amounts, widest, _FUNCTIONS // len(self.capacity) + 1))
            rows.append(shares(amounts, capacity)[None])
        table = np.minimum(np.vstack(rows), heaviest(self.problem.size))
        return table[np.argsort(-table.sum(axis=1), kind="stable")]

    @cached_property
    def earliest(self) -> Ints | None:
        """Each task's first possible station, or None if a task has none."""
        problem, amounts = self.problem, self._measures[0]
        if not problem.u_shaped:
            return self._heads(amounts, problem.graph, problem.rules.allowed, problem.horizon)
        # A task waits for all its predecessors on the front leg, or all its successors on the back.
        anywhere = np.ones((problem.size, 1), np.bool_)
        front = self._heads(amounts, problem.graph, anywhere, problem.size)
        back = self._heads(amounts[::-1], problem.graph.mirror, anywhere, problem.size)
        return None if front is None or back is None else np.minimum(front, back[::-1])

    def windows(self, stations: int) -> Windows | None:
        """The tasks' windows in plans within `stations`, or None if there can be no such plan."""
        if not self.possible or self.earliest is None:
            return None
        stations, rules = int(stations), self.problem.rules
        tails = self._tails(stations) if rules.zoned else self._free_tails
        if tails is None:
            return None
        windows = Windows(self.earliest, stations - 1 - tails)
        if (windows.earliest > windows.latest).any() or self._crowded(windows, stations):
            return None
        confined = rules.zoned and overfull(rules, *windows, *self._measures, self._real)
        return None if confined else windows

    @cached_property
    def _measures(self) -> tuple[Ints, Ints]:
        """The amounts and the heaviest weights side by side, and the most at any station."""
        if self.problem.size > _MOST_TASKS:
            return self.amounts[:, [self.tightest]], self.widest[[self.tightest]]
        extra, most = self.weights[:_FUNCTIONS_IN_HEADS], STATION * self.problem.max_operators
        return np.hstack([self.amounts, extra.T]), np.append(self.widest, [most] * len(extra))

    @property
    def _real(self) -> int:
        return min(len(self.capacity), len(self._measures[1]))

    @cached_property
    def _free_tails(self) -> Ints | None:
        return self._tails(self.problem.horizon)

    def _tails(self, stations: int) -> Ints | None:
        """The stations that must follow each task's."""
        allowed = self.problem.rules.allowed_backward(stations)[::-1]
        if self.problem.u_shaped:
            return allowed[::-1].argmax(axis=1) if allowed.any(axis=1).all() else None
        tails = self._heads(self._measures[0][::-1], self.problem.graph.mirror, allowed, stations)
        return None if tails is None else tails[::-1]

    def _heads(self, amounts: Ints, graph: Graph, allowed: Flags, stations: int) -> Ints | None:
        size, measures = amounts.shape
        # Where the stations laid end to end would leave 64 bits, coarser units are as valid.
        capacity = self._measures[1]
        shift = max(0, (int(capacity.max()) * (stations + 1)).bit_length() - 60)
        shifts = np.where(capacity >> shift > 0, shift, 0)
        shapes = (size, (size, measures), size, measures, measures)
        out = Heads(*(np.empty(shape, np.int64) for shape in shapes))
        amounts, allowed = np.ascontiguousarray(amounts >> shifts), np.ascontiguousarray(allowed)
        found = find_heads(amounts, capacity >> shifts, graph.ancestors, allowed, stations, out)
        return out.station if found else None

    def _crowded(self, windows: Windows, stations: int) -> bool:
        """Whether some run of stations cannot hold the tasks that must lie within it."""
        amounts, capacity = self._measures
        grain = stations // _MOST_STATIONS + 1
        blocks = -(-stations // grain)
        inside = np.zeros((blocks, blocks, len(capacity)), np.int64)
        np.add.at(inside, (windows.earliest // grain, windows.latest // grain), amounts)
        inside = inside[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)
        edges = np.minimum(np.arange(blocks + 1) * grain, stations)
        lengths = np.maximum(edges[None, 1:] - edges[:-1, None], 0)
        return bool((-(-inside // capacity) > lengths[:, :, None]).any())


def too_late(problem: Problem, seconds: float) -> bool:
    """Whether finding the windows, which cannot be paused, could badly overrun the time left."""
    return problem.size > _MOST_TASKS and problem.size**2 * _SECONDS_A_PAIR > seconds


@lru_cache(maxsize=4)
def tighten(problem: Problem, cycle: int) -> Tightened:
    return Tightened(problem, int(cycle))


def raised_times(problem: Problem, cycle: int) -> Ints:
    """`problem.times` with unavoidable idle time added: the same loads fit exactly this cycle."""
    if cycle == 0:
        return problem.times
    return np.ascontiguousarray(tighten(problem, cycle).amounts[:, : problem.times.shape[1]])
