"""Mending a plan that overloads a few stations, by searching the stretch around each afresh.

A sweep down a long, tight line must be lucky all the way. A stretch need only be lucky by itself.
"""

from dataclasses import dataclass, replace

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.preprocess import Tightened
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, Stations
from linebalance.core.balancing.station_rules import station_totals
from linebalance.search.balancing.cuts import Cuts
from linebalance.search.balancing.trial import LineTrial

NAME = "search of stretches"

# A stretch has about so many tasks at first. It grows if it has no plan, and else it shrinks.
_FIRST_TASKS, _GROWTH, _SHRINKING = 70.0, 1.1, 1.05
_STEPS_A_TASK = 2000
_TRIES_TO_FIT = 8
_BOLD_SHARE = 0.5


def can_mend(problem: Problem) -> bool:
    return not (problem.u_shaped or problem.timing or problem.staffed)


@dataclass
class Reach:
    """The tasks of a stretch, on average. The trials of one question pass it on to each other."""

    tasks: float = _FIRST_TASKS


class Mender:
    """Works on a plan that keeps every rule but the cycle time and the limits on totals."""

    def __init__(self, problem: Problem, rough: Stations, seed: int, reach: Reach) -> None:
        self._problem, self._plan = problem, rough.copy()
        self._rng = np.random.default_rng(seed)
        self._amounts = np.hstack([problem.times, problem.rules.sizes])
        cycles = [problem.longest_cycle] * problem.times.shape[1]
        self._limits = np.append(cycles, problem.rules.limits).astype(np.int64)
        self._reach, self._patience = reach, 1.0

    def work(self, run: BalanceRun) -> bool:
        """Until no station is overloaded, and then offer the plan. True if any was relieved."""
        helped = False
        while not run.done:
            spare = self._spare()
            overloaded = np.flatnonzero((spare < 0).any(axis=1))
            if not overloaded.size:
                run.offer(Placement(self._plan.copy()), NAME)
                return True
            first, stop = self._stretch_around(int(self._rng.choice(overloaded)), spare)
            if stop - first == len(spare):  # That is the search's own work.
                self._reach.tasks /= _GROWTH
                return helped
            if self._solve(first, stop, run):
                helped, run.record.rough_plan = True, Placement(self._plan.copy())
        return helped

    def _spare(self) -> Ints:
        """[station, measure]: what is left of each limit."""
        used = station_totals(self._plan, self._amounts)
        spare = np.tile(self._limits, (self._problem.stations or len(used), 1))
        spare[: len(used)] -= used
        return spare

    def _stretch_around(self, station: int, spare: Ints) -> tuple[int, int]:
        """Its first station and the one after its last. It has room for its tasks in all."""
        count, rng = len(spare), self._rng
        length = self._reach.tasks * rng.uniform(0.4, 1.5) * count / self._problem.size
        while (stations := max(2, round(length))) < count:
            for _ in range(_TRIES_TO_FIT):
                first = int(np.clip(station - rng.integers(stations), 0, count - stations))
                if (spare[first : first + stations].sum(axis=0) >= 0).all():
                    return first, first + stations
            length = 1.2 * length + 1
        return 0, count

    def _solve(self, first: int, stop: int, run: BalanceRun) -> bool:
        tasks = np.flatnonzero((self._plan >= first) & (self._plan < stop))
        stretch = self._problem.stretch(tasks, first, stop)
        if self._rng.random() < _BOLD_SHARE:
            stretch = _halfway(stretch, self._plan[tasks] - first)
        tight = Tightened(stretch, self._problem.longest_cycle)
        trial = LineTrial(tight, stop - first, Cuts(tight, learning=False))
        steps = int(self._patience * _STEPS_A_TASK * len(tasks))
        while not (trial.decided or trial.has_had(steps) or trial.out_of_memory or run.done):
            trial.advance(run)
        if trial.plan is not None:
            self._plan[tasks] = first + trial.plan
        elif trial.refuted:
            self._reach.tasks *= _GROWTH
        else:
            self._reach.tasks /= _SHRINKING
            self._patience *= _SHRINKING
        return trial.plan is not None


def _halfway(stretch: Problem, plan: Stations) -> Problem:
    """With each limit that the plan breaks halfway to the mean, which leaves room for later."""
    rules = stretch.rules
    totals = station_totals(plan, rules.sizes)
    halfway = -(-(rules.limits + totals.sum(axis=0) // stretch.horizon + 1) // 2)
    limits = np.where(totals.max(axis=0) > rules.limits, halfway, rules.limits)
    return replace(stretch, rules=replace(rules, limits=np.minimum(limits, rules.limits)))
