"""Toyota's goal chasing: launch the model that keeps part use nearest to its ideal."""

import numpy as np

from linebalance.core.arrays import Floats
from linebalance.core.sequencing.problem import Plan, Problem, SequenceRun


def solve(problem: Problem, run: SequenceRun) -> None:
    run.offer(chase(problem), "goal-chasing")


def chase(problem: Problem) -> Plan:
    """The greedy sequence. Of equally good models, the first in the file goes first."""
    steps = problem.tables.steps
    left = problem.demands.copy()
    own = np.square(steps).sum(axis=1)
    deviations = np.zeros(steps.shape[1])
    plan = np.empty(problem.units, np.int64)
    for position in range(problem.units):
        model = plan[position] = (own + 2 * (steps @ deviations)).argmin()
        deviations += steps[model]
        left[model] -= 1
        if left[model] == 0:
            own[model] = np.inf
    return plan


def follow(problem: Problem, counts: Floats) -> Plan:
    """The sequence that launches each unit when fractional launch counts are halfway through it."""
    due = [
        np.searchsorted(np.maximum.accumulate(counts[:, model]), np.arange(demand) + 0.5)
        for model, demand in enumerate(problem.demands)
    ]
    models = np.repeat(np.arange(len(due)), problem.demands)
    return models[np.concatenate(due).argsort(kind="stable")]
