"""Simulated annealing: the heuristic behind `auto` on large part sets."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.rng import random_state
from linebalance.core.sequencing.problem import (
    Plan,
    Problem,
    SequenceRun,
    Tables,
    fewest_parts,
    tiny_run,
)
from linebalance.heuristics.sequencing.annealing_kernels import anneal, lay_out

# The temperature is steered so that this share of the moves is taken uphill, first and last.
_HOT, _COLD = 0.06, 0.001
# The first share when polishing: more would melt a good sequence's structure.
_WARM = 0.01
_SLICE = 2_000_000
_FEWEST_SLICES = 100
_SECONDS_BETWEEN_OFFERS = 0.25
_TYPICAL_SPAN = 5
_FAR_SHARE = 0.02


class Track(NamedTuple):
    """A plan with its state before each position and its costs at each."""

    plan: Plan
    places: Floats
    deviations: Floats
    overloads: Floats
    squares: Floats


class State(NamedTuple):
    """`cost` and `least` count from the start. `hope` is the most utility a move lately saved."""

    now: Track
    trial: Track
    best: Plan
    spans: Ints
    cost: Floats
    least: Floats
    hope: Floats


def improve(problem: Problem, run: SequenceRun, sweeps: float = inf, polish: bool = False) -> None:
    """Anneal the run's plan until its time is up, or for about `sweeps` moves per unit."""

    def keep(plan: Plan) -> None:
        run.offer(plan, "annealing")

    if run.plan is not None:
        cool(
            problem.tables,
            run.plan,
            run,
            keep,
            sweeps,
            lambda: run.closed,
            _WARM if polish else _HOT,
        )


def cool(
    tables: Tables,
    plan: Plan,
    run: SequenceRun,
    keep: Callable[[Plan], object],
    sweeps: float = inf,
    enough: Callable[[], bool] = lambda: False,
    heat: float = _HOT,
) -> None:
    """One cooling from a plan, which hands its best to `keep` from time to time."""
    if len(tables.demands) == 1 or run.expired:
        return
    tables = fewest_parts(tables)
    state, random = _start(tables, plan, run.options.seed), random_state(run.options.seed)
    budget, seconds = sweeps * len(plan) * 2 * _TYPICAL_SPAN, run.remaining + 1e-9
    work = _SLICE / (20 + len(tables.limits) + tables.steps.shape[1]) * min(1.0, seconds)
    work = max(100, int(min(work, budget / _FEWEST_SLICES)))
    temperature = _first_temperature(tables, state.now) * heat / _HOT
    spent, offered, offered_at = 0, 0.0, run.elapsed
    try:
        while spent < budget and not run.expired and not enough():
            rate = anneal(tables, state, temperature, work, random)
            spent += work
            state.hope[0] *= 0.9
            # The clock sets the pace only when it must, so that short coolings repeat exactly.
            late = 1 - run.remaining / seconds if seconds < inf else 0.0
            share = spent / budget if late < 0.2 and sweeps < inf else max(spent / budget, late)
            temperature *= _correction(rate, share, heat)
            if state.least[0] < offered and run.elapsed > offered_at + _SECONDS_BETWEEN_OFFERS:
                offered, offered_at = state.least[0], run.elapsed
                keep(state.best.copy())
    finally:
        keep(state.best.copy())


def warm_up() -> None:
    problem, run = tiny_run()
    cool(problem.tables, np.array([0, 0, 1]), run, lambda plan: None, sweeps=1)


def _correction(rate: float, share: float, heat: float) -> float:
    if share > 0.98:
        return 0.7
    wanted = heat * (_COLD / heat) ** share
    return float(np.clip((wanted / (rate + 1e-9)) ** 0.1, 0.85, 1.1))


def _first_temperature(tables: Tables, track: Track) -> float:
    """A tenth of what two models typically differ by, which the steering soon corrects."""
    utility = tables.utility_weight * tables.times.std(axis=0).mean() * track.overloads.any()
    return 0.1 * float(utility + tables.smoothing_weight * np.square(tables.steps).sum(1).mean())


def _start(tables: Tables, plan: Plan, seed: int) -> State:
    units = len(plan)
    now, trial = (
        Track(
            plan.copy(),
            np.zeros((units + 1, len(tables.limits))),
            np.zeros((units + 1, tables.steps.shape[1])),
            np.zeros(units),
            np.zeros(units),
        )
        for _ in range(2)
    )
    lay_out(tables, now)
    generator = np.random.default_rng(seed)
    spans = generator.geometric(1 / _TYPICAL_SPAN, 1024)
    far = generator.random(len(spans)) < _FAR_SHARE
    spans[far] = min(units, 300) ** generator.random(far.sum())
    spans = 1 + (spans - 1) % (units - 1)
    hope = tables.utility_weight * min(now.overloads.sum(), tables.times.sum(axis=1).max())
    return State(now, trial, plan.copy(), spans, np.zeros(1), np.zeros(1), np.array([hope]))
