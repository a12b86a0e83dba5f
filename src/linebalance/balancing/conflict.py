"""Why a problem has no plan: a minimal set of its constraints that cannot all hold."""

import dataclasses
from collections.abc import Collection
from itertools import groupby

from linebalance.balancing.methods import METHODS
from linebalance.balancing.requirements import relaxed, requirements
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.goals import CYCLE_TIME, OPERATORS
from linebalance.core.balancing.problem import BalanceRun
from linebalance.core.balancing.rules.base import Requirement
from linebalance.core.method import Method
from linebalance.core.runtime.run import Run, TracePoint
from linebalance.minimising.question import Question
from linebalance.minimising.routes import minimise

# Seconds for one check at first. What stays undecided is tried again with four times as long.
_FIRST_PATIENCE = 3.0


def find_conflict(line: Line, goal: Goal, run: BalanceRun, method: Method) -> list[str]:
    """Drop constraints, in ever smaller blocks, for as long as the rest is proven infeasible.

    What is kept is therefore a true conflict whenever this stops.
    """
    kept = dict.fromkeys(requirements(line, goal))
    judge = _Judge(line, goal, run, method)
    blocks = [list(block) for _, block in groupby(kept, lambda each: each.key[0])]
    patience = _FIRST_PATIENCE
    try:
        while blocks and judge.has_time:
            blocks = _thin_out(kept, blocks, judge, patience)
            patience *= 4
    except KeyboardInterrupt:
        run.interrupt()
    if blocks:
        run.note("The constraints listed do clash, but there was no time to find a minimal set.")
    return [requirement.sentence for requirement in kept]


def _thin_out(
    kept: dict[Requirement, None], blocks: list[list[Requirement]], judge: "_Judge", patience: float
) -> list[list[Requirement]]:
    """Remove from `kept` all that it can spare. Returns the blocks that are still in doubt."""
    waiting, doubtful = blocks[::-1], []
    while waiting and judge.has_time:
        block = waiting.pop()
        feasible = judge.feasible(kept.keys() - block, patience)
        if feasible is False:
            for requirement in block:
                del kept[requirement]
        elif len(block) > 1:
            waiting += [block[len(block) // 2 :], block[: len(block) // 2]]
        elif feasible is None:
            doubtful.append(block)
    return waiting + doubtful


class _Judge:
    """Decides whether some of a problem's constraints leave a plan, by the method's own means."""

    def __init__(self, line: Line, goal: Goal, run: BalanceRun, method: Method) -> None:
        self._line, self._goal, self._run = line, goal, run
        self._prover = METHODS["auto" if method.may_search else "milp"]
        # A check cannot be cut short while it is being set up.
        self._setup_time = 1e-4 * len(line.tasks)

    @property
    def has_time(self) -> bool:
        return self._run.remaining > self._setup_time

    def feasible(self, kept: Collection[Requirement], patience: float) -> bool | None:
        """None if it is still undecided after `patience` seconds."""

        def stop_at_a_plan(point: TracePoint) -> None:
            if point.objective is not None:
                trial.stop()

        started = self._run.elapsed
        line, goal = relaxed(self._line, self._goal, kept)
        objective = OPERATORS if goal.budget is None else CYCLE_TIME
        question = Question(line, goal, objective, goal.cycle_time)
        unit = question.measure.unit
        self._setup_time = self._run.elapsed - started
        options = dataclasses.replace(
            self._run.options,
            time_limit=min(patience, self._run.remaining),
            parameters={},
            formulation=None,
            warm_start=True,
        )
        trial: BalanceRun = Run(question.judge, options, unit, stop_at_a_plan)
        minimise(question, trial, self._prover)
        return True if trial.plan is not None else False if trial.infeasible else None
