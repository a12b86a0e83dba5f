"""A bound for open lines that fall behind, from launch counts that may be fractional.

The end of any work is at least the length of any path of work that leads to it, and a path's
length is linear in the launch counts. So any choice of paths gives a linear estimate below the
utility time, which each position then trades against its own deviation.
"""

from typing import NamedTuple

import numpy as np

from linebalance.core.sequencing.deviations import least_by_position
from linebalance.core.sequencing.problem import MARGIN, Floats, Problem, SequenceRun, Tables

_ROUNDS = 300
_STEPS_A_ROUND = 5
_LAST_STEPS = 200
_MOST_CELLS = 300_000


class Estimate(NamedTuple):
    """No sequence has a weighted utility time below constant + sum(slopes x launch counts)."""

    constant: float
    slopes: Floats  # position, model


class Counts:
    """Fractional launch counts that minimise slopes plus deviation, by alternating directions."""

    def __init__(self, tables: Tables) -> None:
        demands, units = tables.demands, tables.demands.sum()
        self.launched = np.arange(1.0, units + 1)[:, None]
        self.lowest = np.maximum(0, self.launched - (units - demands))
        self.highest = np.minimum(self.launched, demands)
        self.curvature = 2 * tables.smoothing_weight * tables.steps @ tables.steps.T
        self.free = self.boxed = self.launched * demands / units
        self.pull = np.zeros_like(self.free)
        spread = tables.utility_weight * tables.times.std(axis=0).sum() / units
        self.stiffness = float(0.3 * self.curvature.diagonal().mean() + spread) or 1.0
        inverse = np.linalg.inv(self.curvature + self.stiffness * np.eye(len(demands)))
        self.share = inverse.sum(axis=0) / inverse.sum()
        self.inverse = inverse - np.outer(self.share, inverse.sum(axis=0))

    def improve(self, slopes: Floats) -> None:
        force = self.stiffness * (self.boxed - self.pull) - slopes
        self.free = force @ self.inverse + self.launched * self.share
        self.boxed = (self.free + self.pull).clip(self.lowest, self.highest)
        self.pull += self.free - self.boxed

    def certify(self, estimate: Estimate) -> float:
        """The least of the tangent at these counts: a bound, however far from best they are."""
        bend = self.free @ self.curvature
        gradient = estimate.slopes + bend
        order = gradient.argsort(axis=1)
        room = np.take_along_axis(self.highest - self.lowest, order, axis=1)
        spare = self.launched - self.lowest.sum(axis=1, keepdims=True)
        taken = (spare - (room.cumsum(axis=1) - room)).clip(0, room)
        least = (np.take_along_axis(gradient, order, axis=1) * taken).sum()
        least += (gradient * self.lowest).sum() - (bend * self.free).sum() / 2
        size = np.abs(estimate.slopes) + np.abs(self.free) @ np.abs(self.curvature) * 1e-3
        rounding = MARGIN * (abs(estimate.constant) + (size * self.launched).sum())
        return float(estimate.constant + least - rounding)


def prove_by_fluid(problem: Problem, run: SequenceRun) -> Floats | None:
    """Prove the bound. Returns the counts behind it, or None if no station falls behind."""
    tables = problem.tables
    if tables.closed or problem.units * len(tables.demands) > _MOST_CELLS:
        return None
    if (tables.demands @ tables.times).max() <= problem.units * tables.interval:
        return None
    counts, rounds = Counts(tables), run.within(0.7 * run.remaining)
    mean = counts.boxed
    estimate = _estimate(tables, mean)
    for round_ in range(_ROUNDS):
        if rounds.expired:
            break
        for _ in range(_STEPS_A_ROUND):
            counts.improve(estimate.slopes)
        share = 2 / (round_ + 3)
        mean = mean + share * (counts.boxed - mean)
        new = _estimate(tables, counts.boxed)
        estimate = Estimate(*(a + share * (b - a) for a, b in zip(estimate, new, strict=True)))
    for _ in range(_LAST_STEPS):
        if not run.expired:
            counts.improve(estimate.slopes)
    # Whole counts lie some way from the fractional ones, and the tangent misses that square.
    whole = tables.smoothing_weight * least_by_position(problem, run, counts.free).sum()
    run.prove(problem.safe(counts.certify(estimate) + whole), "fluid bound")
    return mean


def _estimate(tables: Tables, counts: Floats) -> Estimate:
    """The estimate from the longest paths at these counts."""
    times = np.diff(counts, axis=0, prepend=0) @ tables.times
    positions = np.arange(len(counts))
    ends, entries, late = np.zeros(len(counts)), [], []
    for own, limit in zip(times.T, tables.limits, strict=True):
        backlog = (own - tables.interval).cumsum()
        lead = ends - backlog + own
        longest = np.maximum.accumulate(lead)
        entries.append(np.maximum.accumulate(positions * (lead == longest)))
        ends = longest + backlog
        late.append(ends > limit)

    # Trace each late end back: along its station to where its path entered, then upstream.
    paths, constant = np.zeros_like(times), 0.0
    entering = np.zeros(len(counts))
    for i in reversed(range(len(tables.limits))):
        leaving = entering + late[i]
        entering = np.bincount(entries[i], leaving, len(counts))
        paths[:, i] = (entering - leaving).cumsum() + leaving
        constant -= tables.limits[i] * late[i].sum()
        constant -= tables.interval * (leaving @ (positions - entries[i]))
    slopes = -np.diff(paths, axis=0, append=0) @ tables.times.T
    return Estimate(tables.utility_weight * constant, tables.utility_weight * slopes)
