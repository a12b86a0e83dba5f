"""The exact search: which objective values to try, and for how long."""

import threading
from fractions import Fraction
from functools import cached_property
from math import inf

from linebalance.core.balancing import bounds
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.preprocess import tighten, too_late
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.core.balancing.task import Task
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.search.balancing.cuts import Cuts
from linebalance.search.balancing.line_types import MOST_SHARED
from linebalance.search.balancing.trial import LineTrial

NAME = "search"
EXHAUSTED = "every way to do better was tried or ruled out"

_FIRST_STEPS = 100_000
_BISECTION_SHARE, _BOUND_SHARE = 8, 4
_UNDECIDED_A_ROUND = 3
_FIRST_REACH = 8
_STEPS_TO_PACK = 5_000
_LEAST_TO_PACK = 0.7  # seconds, however soon the search is asked to pause
_KEPT_TASKS = 40_000
_STEPS_TO_SHARE_LESS = 30_000_000


class Search:
    """Trials of objective values between the run's bound and its plan, with growing budgets.

    The value just below the best plan gets most of the effort, since deciding it either improves
    the plan or ends the search. A search can be resumed, and two threads may work on it at once.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._trials: dict[int, LineTrial] = {}
        self._budget = _FIRST_STEPS
        self._lock = threading.Lock()
        # With one measure, the LP that each trial solves for itself is enough.
        self._packed = problem.plain
        self.out_of_memory = False

    @cached_property
    def _shared_cuts(self) -> Cuts:
        """In SALBP-1 all trials have one cycle time, so each profits from the others' weights."""
        return Cuts(tighten(self._problem, self._problem.longest_cycle))

    def work(self, run: BalanceRun, seconds: float = inf) -> None:
        """Search until the run is done or memory is short, or pause after about `seconds`."""
        if run.bound is None:
            bounds.prove_cheaply(self._problem, run)
        turn, stalled = run.within(seconds), self._budget > _FIRST_STEPS
        while not (turn.done or self.out_of_memory or too_late(self._problem, run.remaining)):
            if run.plan is None and self._low(run) > self._top(run):
                run.prove_infeasible(run.record.proved_by or NAME)
                return
            budget = self._budget
            # Elsewhere a sweep ends with as few stations as it can, whatever value it is given.
            if self._problem.stations is not None or self._problem.rules.zoned:
                # While plans come easily, a full bisection saves stepping down one by one.
                patience = _UNDECIDED_A_ROUND if stalled else inf
                self._bisect(run, budget // _BISECTION_SHARE, patience)
            top = self._top(run)
            trial = self._probe(run, top, budget)
            if trial is None or trial.decided:
                stalled = False
                continue
            stalled = True
            if trial.out_of_memory:
                limit = run.options.memory_limit
                run.note(f"The search stopped at its memory limit of {limit:g} MB.")
                self.out_of_memory = True
            self._raise_bound(run, budget // _BOUND_SHARE)
            self._budget = max(budget, 2 * trial.steps)

    def _low(self, run: BalanceRun) -> int:
        return self._problem.open_values(run)[0]

    def _top(self, run: BalanceRun) -> int:
        return self._problem.open_values(run)[1]

    def _bisect(self, run: BalanceRun, budget: int, patience: float) -> None:
        """Look for a much better plan, first at the bound, where the best often is."""
        low = value = self._low(run)
        reach = low // _FIRST_REACH + 1
        while value < self._top(run) and patience > 0 and not run.done:
            trial = self._probe(run, value, budget)
            if trial is None or trial.plan is None:
                low = value + 1
                patience -= trial is None or not trial.refuted
            low = max(low, self._low(run))
            value, reach = min((low + self._top(run)) // 2, low + reach), 4 * reach

    def _raise_bound(self, run: BalanceRun, budget: int) -> None:
        if self._problem.stations is None:
            run.prove(self._shared_cuts.stations, NAME, bounds.BY_PACKING)
        elif not self._packed and budget > _STEPS_TO_PACK * self._problem.size:
            seconds = min(run.remaining / _BOUND_SHARE, max(run.until_pause, _LEAST_TO_PACK))
            self._packed = True
            bounds.prove_by_packing(self._problem, run.within(seconds))
        step = 1
        while not run.done:
            low = self._low(run)
            value = min(low + step - 1, (low + self._top(run)) // 2)
            trial = self._probe(run, value, budget)
            if trial is None or not trial.refuted:
                return
            step *= 4

    def _probe(self, run: BalanceRun, value: int, budget: int) -> LineTrial | None:
        """Work on one value until it is decided or has had `budget` steps."""
        if run.done or too_late(self._problem, run.remaining):
            return None
        trial = self._trial(run, value)
        while not (trial.decided or trial.has_had(budget) or trial.out_of_memory or run.done):
            if not self._low(run) <= value <= self._top(run):
                return None
            trial.advance(run)
        if trial.plan is not None:
            run.offer(Placement(trial.plan), NAME)
        elif trial.refuted:
            self._problem.refute(run, value, NAME, EXHAUSTED)
        return trial

    def make_trial(self, value: int) -> LineTrial:
        """The question whether some plan has this objective value or a better one."""
        cycle, stations = self._problem.limits(value)
        tight = tighten(self._problem, cycle)
        cuts = Cuts(tight) if self._problem.minimises_cycle else self._shared_cuts
        return LineTrial(tight, stations, cuts)

    def _trial(self, run: BalanceRun, value: int) -> LineTrial:
        problem = self._problem
        with self._lock:
            trial = self._trials.pop(value, None)
            if trial is None:
                trial = self.make_trial(value)
                solved = [t for t in self._trials.values() if t.plan is not None]
                if solved and problem.stations is None and value == self._top(run):
                    trial.follow(solved[-1])
            self._trials[value] = trial
            if len(self._trials) > _KEPT_TASKS // problem.size + 2:
                del self._trials[next(iter(self._trials))]
            return trial


def share_less(problem: Problem, run: BalanceRun) -> None:
    """Look for an equally good plan with fewer shared stations, for a bounded number of steps."""
    if problem.max_operators == 1 or run.plan is None:
        return
    cycle, stations = problem.limits(int(run.objective or 0))
    tight, steps = tighten(problem, cycle), _STEPS_TO_SHARE_LESS
    cuts = Cuts(tight)
    # A run that is closed would stop every sweep, so the trials get one of their own.
    clock = run.apart(problem.judge)
    while 0 < (shared := sum(q > 1 for q in problem.staffing(run.plan)[1])) <= MOST_SHARED:
        trial = LineTrial(tight, stations, cuts, most_shared=shared - 1)
        while not (trial.decided or trial.has_had(steps) or trial.out_of_memory or clock.expired):
            trial.advance(clock)
        steps -= trial.steps
        if trial.plan is None or not run.offer(Placement(trial.plan), NAME):
            return


def solve(problem: Problem, run: BalanceRun) -> None:
    """Search from the run's plan and bound, if it has any."""
    Search(problem).work(run)


def warm_up() -> None:
    bounds.warm_up()
    problem = build_problem(Line((Task("a", Fraction(1)),)), Goal(Fraction(1)))
    solve(problem, Run(problem.judge, Options()))
