"""Minimising by trials: is there any plan in which the objective is at most this value?"""

import sys
from math import inf

from linebalance.core.balancing.bounds import NAME as BOUNDS
from linebalance.core.balancing.objectives.goals import CYCLE_TIME
from linebalance.core.balancing.problem import BalanceRun
from linebalance.minimising.question import Question
from linebalance.minimising.subrun import Solve, Subrun, gave_up
from linebalance.search.balancing.mending import Reach

_WHY = "every way to do better was tried or ruled out"
_BY_BOUNDS = "with any less, the tasks would need more stations than there are"
_GROWTH_IF_BETTER = 1.3
_KEPT_TASKS = 5_000
# The value just below the best plan gets a whole turn, since deciding it either improves the plan
# or ends the search. These are the shares of the values further down, and of those near the bound.
_BOLD_SHARE, _BOUND_SHARE = 0.5, 0.25


class Trials:
    """Rounds of trials, whose turns grow longer. A trial goes on where its last turn ended."""

    def __init__(self, question: Question, solve: Solve, first_turn: float) -> None:
        self._question, self._solve, self.turn = question, solve, first_turn
        self._trials: dict[int | None, Subrun] = {}
        self._granted: dict[int | None, float] = {}
        self._unhurried = True
        self._boldest = sys.maxsize

    def work(self, run: BalanceRun, longest_turn: float = inf) -> None:
        """Until the run is done, or no trial can use more time, or the turns get too long."""
        question, self._unhurried = self._question, longest_turn == inf
        run.prove(question.measure.least(question.problem.horizon), BOUNDS)
        while not run.done and self.turn <= longest_turn:
            before, best = dict(self._granted), run.objective
            if run.plan is None:
                self._try(run, None, inf if self._unhurried else self.turn)
            if run.plan is not None:
                self._descend(run)
                self._ascend(run)
            if self._granted == before:
                return
            if not run.expired:
                self.turn *= 2 if run.objective == best else _GROWTH_IF_BETTER

    def _descend(self, run: BalanceRun) -> None:
        """Look for better plans, in steps that grow while they succeed."""
        low, high = _open_values(run)
        step = min((high - low) // 2, self._boldest)
        while not run.done:
            low, high = _open_values(run)
            value = max(high - step, (low + high) // 2)
            if low == high and self._unhurried:
                seconds = inf
            else:
                seconds = self.turn if value == high else _BOLD_SHARE * self.turn
            self._try(run, value, seconds)
            low, high = _open_values(run)
            if value == high and low <= high:
                return
            if low <= value <= high:
                step = self._boldest = step // 4
            else:
                step = self._boldest = 2 * step + 1

    def _ascend(self, run: BalanceRun) -> None:
        """Raise the bound, in steps that grow while they succeed."""
        step = 0
        while not run.done:
            low, high = _open_values(run)
            value = min(low + step, (low + high) // 2)
            self._try(run, value, _BOUND_SHARE * self.turn)
            if _open_values(run)[0] > value:
                step = 2 * step + 1
            elif value == low:
                return
            else:
                step = 0

    def _try(self, run: BalanceRun, value: int | None, seconds: float) -> None:
        """Without a value, any plan will do."""
        if self._granted.get(value, 0.0) >= seconds:
            return
        trial = self._trials.pop(value, None) or self._trial(value)
        if trial.question.native and trial.record.rough_plan is None:
            trial.record.rough_plan = run.plan
            trial.record.kept[Reach] = run.kept(Reach, Reach)
        turn, granted = run.pausing(seconds), min(seconds, run.remaining)
        trial.work(turn, self._solve)
        if trial.record.rough_plan is not None:  # partly mended, it may beat the run's plan
            run.offer(trial.record.rough_plan, trial.record.found_by)
        if gave_up(turn, granted):
            self._granted[value] = inf
        elif granted == seconds:
            self._granted[value] = seconds
        if trial.infeasible and value is None:
            run.prove_infeasible(trial.prover)
        elif trial.infeasible and value is not None:
            run.prove(value + 1, trial.prover, _BY_BOUNDS if trial.prover == BOUNDS else _WHY)
        elif trial.record.plan is None:
            self._trials[value] = trial
            if len(self._trials) > _KEPT_TASKS // self._question.problem.size + 2:
                del self._trials[next(iter(self._trials))]

    def _trial(self, value: int | None) -> Subrun:
        narrow = question = self._question
        if value is not None:
            narrow = question.capped(question.objective, value * question.measure.unit)
        return any_plan(narrow, question)


def any_plan(question: Question, served: Question) -> Subrun:
    """A run that the first plan closes.

    It minimises whatever may be hard to keep down: a cap, or else the cycle time.
    """
    if question.caps:
        capped = question.asking(next(iter(question.caps)))
        # The order of pins is kept by counting moves, of which any number will do.
        cap = capped.caps.get(capped.objective)
        return Subrun(capped, served, len(question.line.tasks) if cap is None else cap.most)
    question = question.asking(CYCLE_TIME)
    return Subrun(question, served, question.problem.longest_cycle)


def _open_values(run: BalanceRun) -> tuple[int, int]:
    assert run.objective is not None
    return int(run.bound or 0), int(run.objective) - 1
