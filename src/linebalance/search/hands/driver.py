"""Sweeps of growing width, for plans from above and for proofs from below."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import count
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from linebalance.core.balancing.hands.bounds import Relaxation
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.options import Options
from linebalance.search.hands.sweep import HandsRanking, HandsSweep, widest

NAME = "search"
_WHY = "every way to do better was tried or ruled out"

# A sweep for a proof ends when it first drops a state, so it can be so much wider.
_PROOF_WIDTH = 16
_GROWTH, _FIRST_VARIED, _VARIED_GROWTH = 3, 4, 1.25
_PROVING_MEMORY = 0.8
_SHARES_OF_THE_GAP = (1, Fraction(1, 2), Fraction(1, 8))
_LOG_ENTRIES_A_MEGABYTE = 2**20 // 64


class OpenValues(NamedTuple):
    """The objective of a search: the limits within which a plan is as good as a value."""

    problem: Problem
    limits: Callable[[int], Relaxation]
    ceiling: int

    def open(self, run: BalanceRun) -> tuple[int, int]:
        """The first and last value that a plan better than the run's could have."""
        best = self.ceiling + 1 if run.objective is None else int(run.objective)
        # A run for which any plan will do starts from a bound that may lie above the ceiling.
        return min(int(run.bound or 0), self.ceiling), min(best - 1, self.ceiling)

    def refute(self, run: BalanceRun, value: int) -> None:
        if value >= self.ceiling and run.plan is None:
            run.prove_infeasible(NAME)
        else:
            run.prove(value + 1, NAME, _WHY)


class HandsSearch:
    """It can be paused. If it is not `proving`, it tries many rankings at each width instead."""

    def __init__(self, values: OpenValues, options: Options, proving: bool = True) -> None:
        self._values, self._proving = values, proving
        self._rng = np.random.default_rng([options.seed, proving])
        self._steps = self._rounds()
        self._run: BalanceRun
        self.out_of_memory = False

    def work(self, run: BalanceRun, seconds: float = inf) -> None:
        self._run = turn = run.within(seconds)
        while not (turn.done or self.out_of_memory):
            try:
                next(self._steps)
            except StopIteration:
                self.out_of_memory = True
                run.note("The search stopped early, at its memory limit.")

    @property
    def _megabytes(self) -> float:
        share = _PROVING_MEMORY if self._proving else 1 - _PROVING_MEMORY
        return share * self._run.options.memory_limit

    def _rounds(self) -> Iterator[None]:
        width = 1
        for number in count():
            most = widest(self._values.problem, self._megabytes)
            for backward in (False, True):
                yield from self._descend(backward, min(width, most), self._ranking(number))
            if self._proving:
                for backward in (False, True):
                    yield from self._ascend(backward, min(_PROOF_WIDTH * width, most))
                if width >= most:
                    return
                width *= _GROWTH
            else:
                width = min(most, max(_FIRST_VARIED, ceil(_VARIED_GROWTH * width)))
            yield

    def _ranking(self, number: int) -> HandsRanking:
        if self._proving and number % 2 == 0:
            return HandsRanking()
        rng = self._rng
        work, length, urgency = np.exp(rng.uniform(np.log(0.01), np.log(0.5), 3)).tolist()
        return HandsRanking(
            work,
            length,
            urgency,
            deadline=3 * rng.uniform(0, 1) ** 3,
            owing=rng.uniform(0, 3),
            noise=rng.uniform(0, 0.3),
            seed=int(rng.integers(2**32)),
            second_hand=rng.uniform(0.2, 0.5),
            price=rng.uniform(0.15, 0.4),
            pacing=rng.uniform(0, 0.03),
        )

    def _descend(self, backward: bool, width: int, ranking: HandsRanking) -> Iterator[None]:
        """Ask for ever better plans, in steps that double after a success and else shrink."""
        step = 1
        while True:
            low, high = self._values.open(self._run)
            if low > high:
                return
            value = high if self._run.plan is None else max(low, high + 1 - step)
            yield from self._sweep(value, backward, width, ranking)
            if self._values.open(self._run)[1] < value:
                step *= 2
            elif value == high:
                return
            else:
                step = max(1, (high + 1 - value) // 4)

    def _ascend(self, backward: bool, width: int) -> Iterator[None]:
        """Try to refute the value just below the best plan's, or else a part of the gap."""
        tried = set()
        for share in _SHARES_OF_THE_GAP:
            low, high = self._values.open(self._run)
            value = low + int(share * (high - low))
            if low <= high and value not in tried:
                tried.add(value)
                yield from self._sweep(value, backward, width, HandsRanking(), only_whole=True)

    def _sweep(
        self,
        value: int,
        backward: bool,
        width: int,
        ranking: HandsRanking,
        only_whole: bool = False,
    ) -> Iterator[None]:
        values, limits = self._values, self._values.limits(value)
        yield
        if not limits.possible:
            values.refute(self._run, value)
            return
        sweep = HandsSweep(limits, backward, width, ranking)
        for _ in sweep.steps(int(self._megabytes * _LOG_ENTRIES_A_MEGABYTE)):
            yield
            low, high = values.open(self._run)
            if (only_whole and sweep.dropped) or not low <= value <= high:
                return
        if sweep.plan is not None:
            self._run.offer(sweep.plan, NAME)
        elif not sweep.dropped:
            values.refute(self._run, value)
