"""What the population methods share: scoring many sequences, and reporting a generation."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.errors import InputError
from linebalance.core.sequencing.problem import Plan, Problem, SequenceRun
from linebalance.heuristics.seeded import population_figures
from linebalance.heuristics.sequencing.move_kernels import score_rows

# The table cells that a kernel visits between two looks at the clock.
_SLICE = 5_000_000
_LARGEST_POPULATION = 5_000_000
# Past this generation, only improvements are recorded.
_DENSE_RECORD = 10_000


class Scratch(NamedTuple):
    places: Floats
    deviations: Floats


class Scorer:
    """Scores sequences against the clock, and tells the run of the best."""

    def __init__(self, problem: Problem, run: SequenceRun, name: str) -> None:
        self.tables, self.run, self.name = problem.tables, run, name
        stations, parts = len(problem.limits), self.tables.steps.shape[1]
        self.scratch = Scratch(np.zeros(stations), np.zeros(parts))
        self.batch = max(1, _SLICE // (problem.units * (stations + parts)))
        self.best = np.inf

    def scores(self, plans: Ints) -> Floats:
        """The objective of each row; infinite for those that the time limit cut off."""
        scores = np.full(len(plans), np.inf)
        for first in range(0, len(plans), self.batch):
            rows = slice(first, first + self.batch)
            score_rows(self.tables, plans[rows], scores[rows], self.scratch)
            if self.run.expired:
                break
        return scores

    def report(self, iteration: int, plan: Plan, score: float, scores: Floats) -> None:
        """End an iteration with its best plan and score, and the population's `scores`."""
        improved = score < self.best
        if improved:
            self.best = score
            self.run.offer(plan.copy(), self.name)
        if improved or iteration <= _DENSE_RECORD:
            unit = float(self.run.unit)
            row = {"iteration": iteration, "objective": self.best * unit}
            figures = population_figures(scores[np.isfinite(scores)] * unit)
            self.run.record.convergence.append(row | figures)


def check_size(problem: Problem, name: str, size: int) -> None:
    most = _LARGEST_POPULATION // problem.units
    if size > most:
        raise InputError(f"parameter {name} can be at most {most:,} for {problem.units:,} units")
