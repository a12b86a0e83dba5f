"""Toyota's goal chasing: launch the model that keeps part use nearest to its ideal."""

import numpy as np

from linebalance.core.sequencing.problem import Plan, Problem, SequenceRun


def solve(problem: Problem, run: SequenceRun) -> None:
    run.offer(chase(problem), "goal-chasing")


def chase(problem: Problem) -> Plan:
    """The greedy sequence. Of equally good models, the first in the file goes first."""
    steps = problem.tables.steps
    left = problem.demands.copy()
    # What each model would add to the summed squared deviations, kept up to date.
    rise = np.square(steps).sum(axis=1)
    plan = np.empty(problem.units, np.int64)
    for position in range(problem.units):
        model = plan[position] = rise.argmin()
        rise += 2 * (steps @ steps[model])
        left[model] -= 1
        if left[model] == 0:
            rise[model] = np.inf
    return plan
