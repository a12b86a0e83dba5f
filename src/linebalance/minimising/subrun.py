"""A run on another question, whose plans go to the run that it serves."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from math import ceil, inf

from linebalance.core.balancing.problem import BalanceRun, Placement
from linebalance.core.errors import InvalidPlan
from linebalance.core.runtime.run import Record, TracePoint, floored
from linebalance.minimising.question import Question

Solve = Callable[[Question, BalanceRun], None]

_GIVEN = "what is already known"


def gave_up(turn: BalanceRun, seconds: float) -> bool:
    """Whether a method left most of its turn unused, so that a longer one would be of no use."""
    left = min(turn.until_pause, turn.remaining)
    return left > 0 and left >= seconds / 2


class Subrun:
    """It can be worked on in turns. With a value that is `enough`, any such plan closes it."""

    def __init__(self, question: Question, served: Question, enough: int | None = None) -> None:
        self.question, self._served = question, served
        self._judge = question.judge if enough is None else floored(question.judge, enough)
        self.record: Record[Placement] = Record()
        self._handed: Placement | None = None
        if enough is not None:
            self.start_from(enough)

    @property
    def infeasible(self) -> bool:
        return self.record.infeasible_by is not None

    @property
    def bound(self) -> Fraction | None:
        """In the file's unit."""
        prover = self.record.proved_by
        return None if prover is None else self.record.bounds[prover] * self.question.measure.unit

    @property
    def prover(self) -> str:
        return self.record.infeasible_by or self.record.proved_by or _GIVEN

    @property
    def argument(self) -> str:
        return self.record.arguments.get(self.prover, "")

    def start_from(self, bound: int, by: str = _GIVEN) -> None:
        """Before the first turn: take a bound as proven."""
        self.record.bounds[by], self.record.proved_by = bound, by

    def work(
        self,
        run: BalanceRun,
        solve: Solve,
        seconds: float = inf,
        until: Callable[[], bool] = lambda: False,
    ) -> None:
        """Take a turn, which also ends once `run` is closed or the condition holds."""

        def on_progress(point: TracePoint) -> None:
            self._hand_over(run)
            if run.closed or until():
                turn.stop()

        turn = run.apart(self._judge, seconds, self.record, on_progress)
        self.record.steps, self.record.convergence = run.record.steps, run.record.convergence
        self.record.notes = run.record.notes
        if run.plan is not None:
            with suppress(InvalidPlan):
                start = self.question.adopted(self._served.staffed(run.plan))
                turn.offer(start, run.record.found_by)
        try:
            if not turn.closed:
                solve(self.question, turn)
        finally:
            self._hand_over(run)
            run.record.interrupted |= self.record.interrupted

    def pass_bound(self, run: BalanceRun) -> None:
        """For a relaxation with the same objective: what it has proven holds for the run."""
        if self.infeasible:
            run.prove_infeasible(self.prover)
        elif self.bound is not None:
            run.prove(ceil(self.bound / self._served.measure.unit), self.prover, self.argument)

    def _hand_over(self, run: BalanceRun) -> None:
        plan = self.record.plan
        if plan is not None and plan is not self._handed:
            self._handed = plan
            with suppress(InvalidPlan):  # a relaxation's plan may break a cap
                run.offer(self._served.adopted(self.question.staffed(plan)), self.record.found_by)
