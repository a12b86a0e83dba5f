"""A start for the whole plan: the best that repeating one part set achieves."""

import dataclasses

import numpy as np

from linebalance.core.method import Method
from linebalance.core.runtime.run import Run
from linebalance.core.sequencing.bounds import prove_cheaply
from linebalance.core.sequencing.problem import Problem, SequenceRun, build_problem

# Shares of the time: for the method on one part set, and for the search among repeated orders.
_IF_EXACT, _IF_HEURISTIC, _FOR_REPEATS = 0.1, 0.4, 0.05


def start_from_repeats(problem: Problem, run: SequenceRun, method: Method) -> None:
    """Offer the method's own part set, repeated. Exact methods also look for a better repeat."""
    mix = problem.mix.replace(whole_plan=False)
    if mix.repeats == 1:
        return
    part = build_problem(mix)
    seconds = run.remaining * (_IF_EXACT if method.exact else _IF_HEURISTIC)
    inner: SequenceRun = Run(part.judge, dataclasses.replace(run.options, time_limit=seconds))
    try:
        prove_cheaply(part, inner)
        method.load()(part, inner)
    finally:
        if inner.plan is not None:
            run.offer(np.tile(inner.plan, mix.repeats), "repeating")
    if inner.plan is not None and method.exact and run.options.warm_start:
        from linebalance.heuristics.sequencing import repeats

        repeats.improve(problem, run.within(_FOR_REPEATS * run.remaining), inner.plan)
