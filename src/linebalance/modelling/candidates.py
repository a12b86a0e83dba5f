"""The heuristics' plans for the problem behind a model. They know nothing of a user's rows."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from linebalance.balancing.families import run_method
from linebalance.balancing.methods import resolve
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.core.errors import InputError
from linebalance.core.runtime.run import Run
from linebalance.core.sequencing.mix import Mix
from linebalance.heuristics.balancing import hoffmann, portfolio, priority_rules
from linebalance.heuristics.balancing.local.levelling import even_out
from linebalance.heuristics.balancing.orders import ga_sa, pso

_ROUNDS = 10

Heuristic = Callable[[Problem, BalanceRun], None]

_ALONE: tuple[Heuristic, ...] = (
    priority_rules.rpw,
    priority_rules.lcr,
    priority_rules.kw,
    partial(hoffmann.solve, settings=hoffmann.QUICK),
    partial(ga_sa.improve, generations=_ROUNDS),
    partial(pso.improve, iterations=_ROUNDS),
)


def balancing_candidates(problem: Problem, run: BalanceRun) -> Iterator[tuple[Placement, str]]:
    """Each heuristic's own plan and its name, and then their joint best, which `run` keeps."""
    if problem.staffed:
        with suppress(InputError):
            run_method(problem, run, resolve("hoffmann" if problem.hands is None else "rpw"))
    else:
        for heuristic in () if problem.line.line_types else _ALONE:
            own = run.apart(problem.judge, run.remaining / 4)
            own.prove(run.bound or 0, "bounds")
            heuristic(problem, own)
            if own.plan is not None:
                run.offer(own.plan, own.record.found_by)
                yield own.plan, own.record.found_by or ""
            if run.expired:
                return
        portfolio.warm_start(problem, run)
        even_out(problem, run)
    if run.plan is not None:
        yield run.plan, run.record.found_by or ""


def sequencing_candidates(mix: Mix, run: Run[Any]) -> Iterator[tuple[list[str], str]]:
    """The same for a launch order."""
    from linebalance.sequencing.solve import sequence

    for method in ("goal-chasing", "tabu-pso"):
        result = sequence(mix, method=method, time_limit=run.remaining, seed=run.options.seed)
        if result.interrupted:
            raise KeyboardInterrupt
        if result.sequence is not None:
            yield result.sequence, method
        if run.expired or result.status == "optimal":
            return
