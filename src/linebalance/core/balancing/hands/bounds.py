"""Bounds for stations with two hands. The arguments are in docs/appendix/two-hands.md."""

from functools import cached_property, lru_cache

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.bounds import NAME, first_unrefuted
from linebalance.core.balancing.hands.hands import TAKES, Hands
from linebalance.core.balancing.hands.kernels import HeadTables, find_heads
from linebalance.core.balancing.preprocess import Windows
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.weights import STATION, dual_feasible

_BY_CONTENT = "the two hands of each station could not hold the work, even with no waits"
_BY_CHAINS = "precedence and restrictions keep some tasks that far down the line"

AMPLE = 2**62
# What a unit of each hand's time may count for. The first two count one hand alone.
_RATES = np.array([(1, 0), (0, 1), (1, 1), (4, 3), (2, 1), (7, 3), (8, 3), (4, 1), (8, 1), (1, 2)])
_FUNCTIONS, _PACKING_ROWS = 12, 4
_SHARE, _GRACE = 0.1, 0.1
_NAMED_TASKS = 8


class Relaxation:
    """What follows from a cycle time and a number of stations.

    A row weighs each task so that a hand of a station holds no more than its entry in `holds`.

    Attributes
    ----------
    times
        [task, mode], with -1 for a mode that cannot be used.
    rates, work
        [row, hand] and [task, row]: three rows that count time itself.
    """

    def __init__(self, problem: Problem, cycle: int, stations: int) -> None:
        assert problem.hands is not None
        self.problem, self.cycle, self.stations = problem, cycle, stations
        self.hands: Hands = problem.hands
        self.times = self.hands.times_within(cycle)
        self._usable = self.times >= 0
        self._able = bool(self._usable.any(axis=1).all()) and problem.rules.admits_each_task
        self.quickest = np.where(self._usable, self.times, cycle).min(axis=1)
        work = self._least(self.times)
        rows = [0, 1, 2 + int(np.argmax(self._fullness(work, _RATES * float(cycle))[2:]))]
        self.rates, self.work = _RATES[rows], np.ascontiguousarray(work[:, rows])

    def _least(self, amounts: Ints) -> Ints:
        """[task, rates]: what each task counts for, in its cheapest mode."""
        counted = amounts[:, :, None] * (TAKES @ _RATES.T)
        least = np.where(self._usable[:, :, None], counted, AMPLE).min(axis=1)
        return np.where(least == AMPLE, 0, least)

    def _fullness(self, weights: Ints, holds: Ints) -> Ints:
        room = self.room(holds.astype(np.float64), self.stations)[0]
        return weights.sum(axis=0) / np.maximum(room, 0.5)

    def room(self, holds: Ints, stations: int) -> Ints:
        """[spent, row]: what so many stations hold, once so much of the budget is spent."""
        prices, left = np.array(self.hands.prices), np.arange(self.hands.budget, -1, -1)[:, None]
        free, paid = holds @ (1 - prices), np.sort(holds * prices, axis=1)
        larger = np.minimum(left, stations)
        smaller = np.minimum(left - larger, stations)
        return stations * free + larger * paid[:, 1] + smaller * paid[:, 0]

    def room_for_work(self, stations: int) -> Ints:
        """`room` for the rows of `work`, kept within 64 bits."""
        holds = self.rates if self._fits_one_axis else self.rates.astype(object)
        return np.minimum(self.room(holds * self.cycle, stations), AMPLE).astype(np.int64)

    def room_for_weights(self, stations: int) -> Ints:
        """`room` for the rows of `weights`."""
        whole = [min(stations * limit, AMPLE) for limit in self._whole[1]]
        by_hands = self.room(self._packing[1], stations)
        return np.hstack([by_hands, np.tile(np.array(whole, np.int64), (len(by_hands), 1))])

    @cached_property
    def weights(self) -> Ints:
        """[task, row]: how tightly the times pack, and what whole stations have a limit on."""
        return np.ascontiguousarray(np.hstack([self._packing[0], self._whole[0]]))

    @cached_property
    def _packing(self) -> tuple[Ints, Ints]:
        """The weights and holds of the dual feasible functions that fill the line most."""
        functions = dual_feasible(self.times[self._usable], max(self.cycle, 1), _FUNCTIONS)
        tables = np.zeros((len(functions), *self.times.shape), np.int64)
        tables[:, self._usable] = functions
        weights = np.hstack([self._least(table) for table in tables])
        holds = np.tile(_RATES * STATION, (len(tables), 1))
        best = np.argsort(-self._fullness(weights, holds), kind="stable")[:_PACKING_ROWS]
        return weights[:, best], holds[best]

    @cached_property
    def _whole(self) -> tuple[Ints, list[int]]:
        rules = self.problem.rules
        apart = rules.weights(_PACKING_ROWS)
        return np.hstack([rules.sizes, apart.T]), [*rules.limits.tolist(), *[STATION] * len(apart)]

    @cached_property
    def holds_the_work(self) -> bool:
        """Whether every task fits a station, every group does, and all of them fit the line."""
        if not self._able:
            return False
        one = (self.room_for_work(1)[0], self.room_for_weights(1)[0])
        whole = (self.room_for_work(self.stations)[0], self.room_for_weights(self.stations)[0])
        groups = [list(group) for group in self.problem.rules.together]
        return all(
            (amounts <= station).all()
            and (amounts.sum(axis=0) <= line).all()
            and all((amounts[group].sum(axis=0) <= station).all() for group in groups)
            for amounts, station, line in zip((self.work, self.weights), one, whole, strict=True)
        )

    @property
    def _fits_one_axis(self) -> bool:
        return 32 * self.cycle * (self.stations + 1) < AMPLE

    @cached_property
    def _heads(self) -> tuple[Ints, Ints] | None:
        """Each task's earliest start from the line's start, and in mirrored time from its end."""
        problem, size = self.problem, self.problem.size
        if not (self._fits_one_axis and self.cycle):
            return np.zeros(size, np.int64), np.zeros(size, np.int64)
        paid = np.array(self.hands.prices)
        limits = (self.rates.sum(axis=1), self.rates @ (1 - paid))
        paid_work = (self.rates * paid).max(axis=1) * self.cycle
        paid_work *= min(self.hands.budget, 2 * self.stations)
        directions = (
            (problem.graph, problem.rules.allowed, 1),
            (problem.graph.mirror, problem.rules.allowed_backward(self.stations), -1),
        )
        found = []
        for graph, allowed, step in directions:
            quickest, allowed, work = (
                np.ascontiguousarray(table[::step]) for table in (self.quickest, allowed, self.work)
            )
            by_task = (quickest, graph.ancestors, allowed, work)
            tables = HeadTables(self.cycle, self.stations, *by_task, *limits, paid_work)
            heads, order = np.empty((2, size), np.int64)
            if not find_heads(tables, heads, order, np.empty(len(self.rates), np.int64)):
                return None
            found.append(heads[::step])
        return found[0], found[1]

    @cached_property
    def possible(self) -> bool:
        if not self.holds_the_work or self._heads is None:
            return False
        needed = int((self._heads[0] + self.quickest + self._heads[1]).max())
        return needed <= self.stations * self.cycle

    def tails(self, backward: bool) -> Ints:
        """The least time from each task's end to the end of the line, in either direction."""
        assert self._heads is not None
        return self._heads[0][::-1] if backward else self._heads[1]

    def windows(self) -> Windows | None:
        """The stations that each task can take, or None if there can be no plan."""
        if not self.possible or self._heads is None:
            return None
        # A task that takes no time may stand on either side of the border between two stations.
        before, after = (
            np.maximum(heads + self.quickest - 1, 0) // max(self.cycle, 1) for heads in self._heads
        )
        windows = Windows(before, self.stations - 1 - after)
        return windows if (windows.earliest <= windows.latest).all() else None


@lru_cache(maxsize=8)
def relaxation(problem: Problem, cycle: int, stations: int) -> Relaxation:
    return Relaxation(problem, int(cycle), int(stations))


def prove_cheaply(problem: Problem, run: BalanceRun) -> None:
    """Give the run the best cheap bound, or a cheap proof that there is no plan."""
    until = run.elapsed + max(_GRACE, _SHARE * run.remaining)

    def at(value: int) -> Relaxation:
        return relaxation(problem, *problem.limits(value))

    def by_chains(value: int) -> bool:
        return run.elapsed < until and not at(value).possible

    too_long = np.flatnonzero((at(problem.ceiling).times < 0).all(axis=1))
    # Under `minimize` the cycle time may be a trial's, of which the user knows nothing.
    for task in too_long[:_NAMED_TASKS] if problem.line.minimize is None else ():
        run.note(
            f"Task {problem.members[task][0]} cannot be done within the cycle time in any way."
        )
    low = 0 if problem.minimises_cycle else 1
    least = first_unrefuted(low, problem.ceiling, lambda value: not at(value).holds_the_work)
    problem.refute(run, least - 1, NAME, _BY_CONTENT)
    if (better := first_unrefuted(least, problem.ceiling, by_chains)) > least:
        problem.refute(run, better - 1, NAME, _BY_CHAINS)
