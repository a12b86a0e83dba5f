"""Why a problem has no plan: a minimal set of its constraints that cannot all hold."""

import dataclasses
from collections.abc import Callable, Collection
from functools import partial
from importlib import import_module
from itertools import groupby

from linebalance.balancing.methods import METHODS
from linebalance.balancing.requirements import relaxed, requirements
from linebalance.core.balancing.bounds import prove_cheaply
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.rules.base import Requirement
from linebalance.core.runtime.run import Run, TracePoint
from linebalance.core.second.choice import judge_with_moves
from linebalance.heuristics.balancing import portfolio

# Seconds for one check at first. What stays undecided is tried again with four times as long.
_FIRST_PATIENCE = 3.0


def find_conflict(problem: Problem, run: BalanceRun, method_name: str) -> list[str]:
    """Drop constraints, in ever smaller blocks, for as long as the rest is proven infeasible.

    What is kept is therefore a true conflict whenever this stops.
    """
    kept = dict.fromkeys(requirements(problem.line, problem.goal))
    judge = _Judge(problem, run, method_name)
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

    def __init__(self, problem: Problem, run: BalanceRun, method_name: str) -> None:
        self._problem, self._run = problem, run
        self._prover = "milp" if method_name.startswith(("milp", "textbook")) else "search"
        # A check cannot be cut short while it is being set up.
        self._setup_time = 1e-4 * problem.size

    @property
    def has_time(self) -> bool:
        return self._run.remaining > self._setup_time

    def feasible(self, kept: Collection[Requirement], patience: float) -> bool | None:
        """None if it is still undecided after `patience` seconds."""

        def stop_at_a_plan(point: TracePoint) -> None:
            if point.objective is not None:
                trial.stop()

        started = self._run.elapsed
        problem = build_problem(*relaxed(self._problem.line, self._problem.goal, kept))
        self._setup_time = self._run.elapsed - started
        seconds = min(patience, self._run.remaining)
        options = dataclasses.replace(self._run.options, time_limit=seconds, parameters={})
        trial: BalanceRun = Run(judge_with_moves(problem), options, progress=stop_at_a_plan)
        for step in self._steps(problem):
            step(problem, trial)
            if trial.done:
                break
        return True if trial.plan is not None else False if trial.infeasible else None

    def _steps(self, problem: Problem) -> list[Callable[[Problem, BalanceRun], None]]:
        if problem.staffed:
            from linebalance.balancing import staffed

            return [partial(staffed.solve, method=METHODS[self._prover])]
        if problem.line.max_moves is not None:
            from linebalance.second.limited import find_any

            return [partial(find_any, method=self._prover)]
        by_types = self._prover == "milp" and problem.line.line_types
        folder = "line_types" if by_types else "balancing"
        prove = import_module(f"linebalance.{self._prover}.{folder}.driver").solve
        return [portfolio.construct, prove_cheaply, partial(portfolio.find_plan, rounds=1), prove]
