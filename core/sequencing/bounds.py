"""Lower bounds on the objective."""

import numpy as np

from linebalance.core.sequencing.problem import Problem, SequenceRun


def prove_cheaply(problem: Problem, run: SequenceRun) -> None:
    totals = problem.demands.astype(object) @ problem.uses
    rest = np.outer(np.arange(problem.units, dtype=object), totals) % problem.units
    least = np.square(np.minimum(rest, problem.units - rest)).sum()
    run.prove(problem.smoothing_weight * int(least), "bounds")
