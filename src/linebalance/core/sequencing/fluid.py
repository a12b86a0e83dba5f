"""A bound for open lines that fall behind, from launches that may be fractional.

The end of any work is at least the length of any path of work that leads to it, and a path's
length is linear in the launches. So any mean over choices of paths is a linear estimate below the
utility time, and its least value is a transportation problem. Mirror descent on the fractional
launches supplies the paths.
"""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Floats
from linebalance.core.sequencing.deviations import least_by_position
from linebalance.core.sequencing.fluid_kernels import longest_paths
from linebalance.core.sequencing.problem import MARGIN, Problem, SequenceRun, Tables, tiny_run

_MOST_CELLS = 300_000
_FIRST_STAGE = 32
_MOST_ROUNDS = 2**15
# The smoothing term stiffens with the length, so steps shrink beyond this many units.
_STEP, _STEP_UNITS = 1.5, 250
_PRICE_ROUNDS = 5
# No share falls so low that it cannot recover.
_LEAST_SHARE = 1e-6
_WHY = "the delay that builds up would cost this much even if units could be launched in fractions"


class Paths(NamedTuple):
    """By position and station: the work, where it ends, and how many late ends depend on it."""

    work: Floats
    ends: Floats
    flow: Floats


class Stage(NamedTuple):
    """Means over some rounds: the launches, the paths and their constant, and the model prices."""

    shares: Floats
    flow: Floats
    constant: float
    prices: Floats


def falls_behind(problem: Problem) -> bool:
    """Whether the line is open, and a station is so loaded that delays last."""
    tables = problem.tables
    heaviest = (tables.demands @ tables.times).max()
    return not tables.closed and bool(heaviest > problem.units * tables.interval)


def prove_by_fluid(problem: Problem, run: SequenceRun) -> Floats | None:
    """Prove the bound. Returns the launch counts behind it, or None if it does not apply."""
    tables = problem.tables
    if not falls_behind(problem) or problem.units * len(tables.demands) > _MOST_CELLS:
        return None
    shares = np.tile(tables.demands / problem.units, (problem.units, 1))
    rounds, best, best_counts = _FIRST_STAGE, -np.inf, None
    while rounds <= min(_MOST_ROUNDS, 32 * problem.units) and not run.done:
        stage = _descend(tables, shares, rounds, run)
        counts = stage.shares.cumsum(axis=0)
        # Whole counts lie some way from the fractional ones, and a tangent misses that square.
        whole = tables.smoothing_weight * least_by_position(problem, run, counts).sum()
        bound = _certify(tables, stage) + whole
        run.prove(problem.safe(bound), "fluid bound", _WHY)
        if bound > best:
            best, best_counts = bound, counts
        shares, rounds = stage.shares, 2 * rounds
    return best_counts


def warm_up() -> None:
    problem, run = tiny_run()
    prove_by_fluid(problem, run)


def _descend(tables: Tables, shares: Floats, rounds: int, run: SequenceRun) -> Stage:
    paths = Paths(*np.zeros((3, len(shares), len(tables.limits))))
    total, flow, constant = np.zeros_like(shares), np.zeros_like(paths.flow), 0.0
    prices, ones = np.zeros(shares.shape[1]), np.ones(shares.shape[1])
    step, done = 0.0, 0
    pace = _STEP * min(1, _STEP_UNITS / len(shares)) / np.sqrt(rounds)
    while done == 0 or (done < rounds and not run.expired):
        np.matmul(shares, tables.times, out=paths.work)
        constant += longest_paths(tables, paths)
        total, flow, done = total + shares, flow + paths.flow, done + 1
        slopes = _slopes(tables, paths.flow, shares)
        slopes -= (slopes @ ones / len(ones))[:, None]
        mean = slopes.mean(axis=0)
        step = step or pace / (slopes.std() or 1.0)
        shares = shares * np.exp((step * (mean - slopes)).clip(-2, 2)) + _LEAST_SHARE
        shares /= (shares @ ones)[:, None]
        scale = tables.demands / shares.sum(axis=0)
        shares *= scale
        shares /= (shares @ ones)[:, None]
        prices += mean + np.log(scale) / step
    return Stage(total / done, flow / done, constant / done, prices / done)


def _slopes(tables: Tables, flow: Floats, shares: Floats) -> Floats:
    """What each model costs at each position: along the paths, and by the smoothing's tangent."""
    deviations = (shares @ tables.steps).cumsum(axis=0)
    later = deviations[::-1].cumsum(axis=0)[::-1]
    smoothing = later @ (2 * tables.smoothing_weight * tables.steps.T)
    return flow @ (tables.utility_weight * tables.times.T) + smoothing


def _certify(tables: Tables, stage: Stage) -> float:
    """The least of the linear estimate: a bound, however far from best the stage is."""
    slopes, prices = _slopes(tables, stage.flow, stage.shares), stage.prices.copy()
    for model in list(range(len(prices))) * _PRICE_ROUNDS * (1 < len(prices) <= 40):
        others = np.delete(slopes - prices, model, axis=1).min(axis=1)
        demand = tables.demands[model]
        prices[model] = np.sort(slopes[:, model] - others)[demand - 1 : demand + 1].mean()
    squares = np.square((stage.shares @ tables.steps).cumsum(axis=0)).sum()
    constant = tables.utility_weight * stage.constant - tables.smoothing_weight * squares
    least = (slopes - prices).min(axis=1).sum() + prices @ tables.demands + constant
    size = np.abs(slopes).max(axis=1).sum() + np.abs(prices) @ tables.demands + abs(constant)
    return float(least - 100 * MARGIN * size)
