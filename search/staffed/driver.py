"""The exact search: which objective values to try, and with how much effort."""

from collections.abc import Iterator
from math import inf

import numpy as np

from linebalance.core.balancing.preprocess import too_late
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.staffing.relaxation import pass_on, side_run
from linebalance.search.balancing.driver import NAME
from linebalance.search.balancing.driver import Search as PlainSearch
from linebalance.search.staffed.tours import new_tours, removable
from linebalance.search.staffed.trial import Trial

_KEPT_TRIALS = 8


class Search:
    """Rounds of sweeps from both ends, each round with twice the effort. It can be resumed."""

    def __init__(self, problem: Problem, run: BalanceRun) -> None:
        self._problem, self._run = problem, run
        self._ceiling = problem.horizon if problem.stations is None else problem.longest_cycle
        self._tours = new_tours(problem, run.options.memory_limit / 8)
        self._removable = removable(problem, self._tours)
        self._rng = np.random.default_rng(run.options.seed)
        self._trials: dict[int, Trial] = {}
        self._effort = 1
        self._work = self._rounds()
        self.out_of_memory = False

    def work(self, seconds: float = inf) -> None:
        """Search until the run is done or memory is short, or pause after about `seconds`."""
        run, turn = self._run, self._run.within(seconds)
        while not (turn.done or self.out_of_memory or too_late(self._problem, run.remaining)):
            if self._low > self._ceiling:
                run.prove_infeasible(run.record.proved_by or NAME)
            else:
                next(self._work)

    @property
    def _low(self) -> int:
        return int(self._run.bound or 0)

    @property
    def _top(self) -> int:
        """The highest value that is still of interest."""
        objective = self._run.objective
        return self._ceiling if objective is None else int(objective) - 1

    def _rounds(self) -> Iterator[None]:
        while True:
            for backward in (False, True):
                yield from self._descend(backward)
            yield from self._ascend()
            if self._effort >= 16 and self._problem.setups is not None:
                self._relax()
            if any(trial.out_of_memory for trial in self._trials.values()):
                limit = self._run.options.memory_limit
                self._run.note(f"The search stopped at its memory limit of {limit:g} MB.")
                self.out_of_memory = True
            self._effort *= 2
            yield

    def _descend(self, backward: bool) -> Iterator[None]:
        """Look for better plans, in steps that grow while they succeed."""
        step = 1
        while True:
            top = self._top
            found = self._attempt(max(top + 1 - step, (self._low + top) // 2), backward)
            yield
            if not found and step == 1:
                return
            step = 2 * step if found else 1

    def _ascend(self) -> Iterator[None]:
        step = 1
        while self._low < self._top:
            low = self._low
            value = min(low + step - 1, (low + self._top) // 2)
            for backward in (False, True):
                self._attempt(value, backward)
                yield
            if self._low == low:
                return
            step *= 2

    def _relax(self) -> None:
        if not hasattr(self, "_plain"):
            plain, side = side_run(self._problem, self._run)
            self._plain = PlainSearch(plain), side
        search, side = self._plain
        search.work(side.within(0.2 * self._run.elapsed))
        pass_on(self._problem, side, self._run)

    def _attempt(self, value: int, backward: bool) -> bool:
        """Sweep once for a plan of this value or a better one, and say whether there was one."""
        problem, run = self._problem, self._run
        if not self._low <= value <= self._top:
            return False
        trial = self._trials.pop(value, None)
        if trial is None:
            sizes = (
                (problem.longest_cycle, value)
                if problem.stations is None
                else (value, problem.horizon)
            )
            trial = Trial(problem, self._tours, self._removable, *sizes)
        self._trials[value] = trial
        if len(self._trials) > _KEPT_TRIALS:
            del self._trials[next(iter(self._trials))]
        plan = trial.attempt(run, backward, self._effort, self._rng)
        if plan is not None:
            run.offer(plan, NAME)
        elif trial.refuted and value >= self._ceiling:
            run.prove_infeasible(NAME)
        elif trial.refuted:
            run.prove(value + 1, NAME, "every way to do better was tried or ruled out")
        return plan is not None
