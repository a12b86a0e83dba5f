"""A stochastic method's best plan by iteration."""

from fractions import Fraction
from math import sqrt
from typing import Any

from linebalance.core.balancing.checker import measure
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.core.numbers import plain
from linebalance.core.runtime.run import Score

_MOST_ROWS = 2000


class Convergence:
    """Writes a row per iteration. A long run keeps every second row, then every fourth, ..."""

    def __init__(self, problem: Problem, run: BalanceRun) -> None:
        self._problem, self._rows = problem, run.record.convergence
        self._best: Score | None = None
        self._figures: dict[str, Any] = {"objective": None, "smoothness_index": None}
        self._iteration, self._stride = 0, 1
        self._own_unit: Fraction | None = None

    def count_in(self, unit: Fraction) -> None:
        """Say that the scores are not of the problem's own objective, and what their unit is."""
        self._own_unit = unit

    def improve(self, score: Score, placement: Placement | None = None) -> None:
        """Take note of a plan's score, if it is the best so far."""
        if self._best is not None and score >= self._best:
            return
        problem, self._best = self._problem, score
        if self._own_unit is not None:
            self._figures["objective"] = plain(score.objective * self._own_unit)
            return
        objective = plain(score.objective * problem.objective_unit)
        if problem.line.line_types:
            figures = placement and measure(problem.line, problem.plan(placement), problem.goal)
            index = figures.smoothness_index if figures else None
            self._figures = {"objective": objective, "smoothness_index": index}
            return
        stations = problem.stations or score.objective
        cycle = score.objective * problem.unit
        if problem.stations is None and problem.goal.cycle_time is not None:
            cycle = problem.goal.cycle_time
        total = int(problem.work.sum()) * problem.work_unit
        idle = stations * cycle**2 - 2 * cycle * total + score.tie_break * problem.work_unit**2
        self._figures = {"objective": objective, "smoothness_index": sqrt(idle)}

    def log(self, **more: float | None) -> None:
        """Write the next iteration's row, from 0. The latest row is always there."""
        rows = self._rows
        if rows and rows[-1]["iteration"] % self._stride:
            rows.pop()
        if len(rows) >= _MOST_ROWS:
            self._stride *= 2
            del rows[1::2]
        rows.append({"iteration": self._iteration, **self._figures, **more})
        self._iteration += 1
