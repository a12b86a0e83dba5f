"""A bound from short windows of the sequence.

A window is a unit with the few units before it. Its cost is what that much history makes
unavoidable, so the cheapest chain of overlapping windows bounds every sequence. Prices on the
models stand in for the demands. Windows are numbered in base "model count", the newest unit being
the most significant digit.
"""

from dataclasses import dataclass
from itertools import count

import numpy as np

from linebalance.core.arrays import Floats
from linebalance.core.sequencing.deviations import least_by_part, least_by_position
from linebalance.core.sequencing.fluid import falls_behind
from linebalance.core.sequencing.problem import MARGIN, Problem, SequenceRun, Tables

_MOST_WINDOWS = 5_000_000
_BYTES_A_WINDOW = 64
_FIRST_WINDOWS = 5_000
# Roughly what building, pricing and chaining take, to choose a length that ends in time.
_SECONDS_A_WINDOW = 1.5e-6
_PRICING_WORK = 2e8
_BLOCK = 24
# On a line that falls behind, windows this far below the known bound will not catch up.
_HOPELESS = 0.5


class _Expired(Exception):
    """The clock ran out, and the bound in hand is of no use."""


@dataclass(frozen=True)
class Windows:
    """The cost of each window (newest model, history), and of each history as the first units."""

    length: int
    costs: Floats
    openings: Floats
    constant: float


def prove_by_windows(problem: Problem, run: SequenceRun) -> None:
    """Prove ever better bounds from ever longer windows, while time and memory allow."""
    tables, models = problem.tables, len(problem.demands)
    most = min(_MOST_WINDOWS, run.options.memory_limit * 2**20 / _BYTES_A_WINDOW)
    if models == 1 or models**2 > most:
        return
    least = np.maximum(least_by_part(problem), least_by_position(problem, run))
    # Smoothing is bounded inside the windows, or apart from them. The first length decides.
    apart = {tables.smoothing_weight: 0.0, 0.0: tables.smoothing_weight * least.sum()}
    prices = {weight: np.zeros(models) for weight in apart}
    first = min(problem.units, max(2, int(np.log(min(most, _FIRST_WINDOWS)) / np.log(models))))
    try:
        for length in range(first, problem.units + 1):
            size = models**length
            if size > most or size * _SECONDS_A_WINDOW > run.remaining or run.closed:
                break
            bounds = {}
            for weight in prices:
                windows = _windows(tables._replace(smoothing_weight=weight), length, run)
                prices[weight] = _price(windows, tables, prices[weight], length == first, run)
                bounds[weight] = _chain(windows, tables, prices[weight], run) + apart[weight]
                run.prove(problem.safe(bounds[weight]), "window bound")
            best = max(bounds.values())
            if best < _HOPELESS * (run.bound or 0) and falls_behind(problem):
                break
            prices = {w: p for w, p in prices.items() if bounds[w] >= best - 0.05 * abs(best)}
    except _Expired:
        return


def _check(run: SequenceRun) -> None:
    if run.expired:
        raise _Expired


def _windows(tables: Tables, length: int, run: SequenceRun) -> Windows:
    models = len(tables.demands)
    levels, constant = _utility(tables, length, run)
    openings = np.zeros(1)
    for level in levels[:-1]:
        openings = np.tile(openings, models) + level
    costs = levels[-1]
    costs *= tables.utility_weight
    if tables.smoothing_weight:
        costs += tables.smoothing_weight * _scatter(tables.steps, length, run)
    weight = tables.utility_weight
    return Windows(length, costs.reshape(models, -1), weight * openings, weight * constant)


def _utility(tables: Tables, length: int, run: SequenceRun) -> tuple[list[Floats], float]:
    """For windows of each length, the least utility time of the last unit; and a constant.

    At an overloaded closed station the utility time is the excess work plus the idle time, and the
    idle time is least if the worker enters the window as late as can be.
    """
    models, interval = len(tables.demands), tables.interval
    levels = [np.zeros(models**size) for size in range(1, length + 1)]
    ends = [np.zeros((models, 1))] * length
    constant = 0.0
    for times, limit in zip(tables.times.T, tables.limits, strict=True):
        _check(run)
        slack = max(0.0, limit - interval)
        excess = tables.demands @ (times - interval) - slack
        by_idle = tables.closed and excess > 0 and slack > 0
        constant += excess * by_idle
        places = np.array([slack * by_idle])
        for size, level in enumerate(levels):
            end = np.maximum(places, ends[size])
            end += times[:, None]
            if not tables.closed:
                ends[size] = end
            flat = end.ravel()
            level += (interval - flat if by_idle else flat - limit).clip(0)
            if size + 1 < length:
                places = (flat - interval).clip(0, slack if tables.closed else None)
    return levels, constant


def _scatter(steps: Floats, length: int, run: SequenceRun) -> Floats:
    """The variance of the deviations around a window, which is least about their own mean."""
    models, points = len(steps), length + 1
    gram = steps @ steps.T
    scatter = np.zeros(1)
    for new in range(1, points):
        _check(run)
        # The steps at places a <= b add a (points - b) / points^2 times their product.
        crossed = np.zeros((models, 1))
        for old in range(1, new):
            crossed = (2 * old * gram[:, :, None] + crossed[:, None, :]).reshape(models, -1)
        crossed += new * gram.diagonal()[:, None]
        scatter = (scatter + crossed * ((points - new) / points**2)).ravel()
    return scatter


def _sweep(windows: Windows, prices: Floats, ahead: Floats) -> Floats:
    """From the cost of the cheapest n windows after each history, that of the cheapest n + 1."""
    models = len(prices)
    following = (ahead.reshape(models, -1) - prices[:, None]).repeat(models, axis=1)
    following += windows.costs
    return following.min(axis=0)


def _price(
    windows: Windows, tables: Tables, prices: Floats, afresh: bool, run: SequenceRun
) -> Floats:
    """Prices under which the cheapest chain launches about the demanded mix: subgradient steps."""
    models, histories = windows.costs.shape
    wanted = tables.demands / tables.demands.sum()
    rounds = int(min(150, _PRICING_WORK / 4 / windows.costs.size))
    scale = float(windows.costs.std()) * (1.0 if afresh else 0.1)
    ahead, history, tried = np.zeros(histories), 0, []
    for round_ in range(rounds):
        _check(run)
        for _ in range(4):
            ahead = (ahead + _sweep(windows, prices, ahead)) / 2
        launched, after = np.zeros(models), ahead.reshape(models, -1)
        history = int(ahead.argmin())
        for step in range(_BLOCK + windows.length):
            model = (windows.costs[:, history] - prices + after[:, history // models]).argmin()
            history = (model * histories + history) // models
            launched[model] += step >= windows.length
        prices = prices + scale * 0.05 ** (round_ / rounds) * (wanted - launched / _BLOCK)
        tried.append(prices)
    return np.mean(tried[-1 - rounds // 4 :], axis=0)


def _chain(windows: Windows, tables: Tables, prices: Floats, run: SequenceRun) -> float:
    """The cheapest priced chain as long as the part set, with the prices paid back."""
    units, models = int(tables.demands.sum()), len(prices)
    left = units - windows.length + 1
    block = _BLOCK * int(np.clip(_PRICING_WORK / windows.costs.size / _BLOCK / 2, 1, 10))
    ahead = marked = np.zeros(windows.costs.shape[1])
    for done in count():
        if done >= block // 2 and (left - done) % block == 0:
            if marked is not ahead and marked.any():
                # What one block adds at least, every further block adds at least.
                ahead = ahead + (left - done) // block * (ahead - marked).min()
                break
            marked = ahead
        if done == left:
            break
        _check(run)
        ahead = _sweep(windows, prices, ahead)
    paid = np.zeros(1)
    for _ in range(windows.length - 1):
        paid = np.tile(paid, models) + prices.repeat(len(paid))
    least = (windows.openings - paid + ahead).min() + prices @ tables.demands + windows.constant
    return float(least - MARGIN * units * (np.abs(prices).max() + windows.costs.max()))
