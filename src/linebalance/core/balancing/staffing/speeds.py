"""A bound for workers from the linear programme in which they may split tasks, in any order.

Give each worker's time a value. A task costs at least its cheapest worker's time at that value,
and the workers have only a cycle time each to spend. Any values give a bound.
"""

from functools import lru_cache

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.balancing import bounds
from linebalance.core.balancing.problem import BalanceRun, Problem

_ROUNDS = 80
_MOST_CELLS = 20_000_000
_GRID = 2**16
_WHY = "even if they could split tasks, the workers would need that long"


@lru_cache(maxsize=2)
def time_values(problem: Problem) -> Ints:
    """[worker]: values that come close to the best bound, by raising those of the busiest."""
    assert problem.worker_times is not None
    times = np.where(problem.worker_times < 0, np.inf, problem.worker_times)
    tasks, workers = np.arange(problem.size), times.shape[1]
    values = best = np.ones(workers)
    highest = 0.0
    for number in range(min(_ROUNDS, _MOST_CELLS // times.size + 1)):
        taker = (times * values).argmin(axis=1)
        loads: Floats = np.bincount(taker, times[tasks, taker], workers)  # type: ignore[assignment]
        bound = loads @ values / np.sort(values)[-problem.horizon :].sum()
        if bound > highest:
            best, highest = values, bound
        excess = np.clip(loads / (loads.mean() + 1e-9) - 1, -1, 1)
        values = values * np.exp(excess / (4 + number))
    whole: Ints = np.ceil(best / best.max() * _GRID).astype(np.int64)
    return whole


def prove_by_speeds(problem: Problem, run: BalanceRun) -> None:
    """Bound the cycle time. Every task must have a worker."""
    assert problem.worker_times is not None
    values = time_values(problem)
    # Coarser units keep the products within 64 bits, and only round down.
    shift = max(0, int(problem.worker_times.max()).bit_length() - 44)
    costs = np.where(problem.worker_times < 0, 2**62, (problem.worker_times >> shift) * values)
    cost, capacity = sum(costs.min(axis=1).tolist()) << shift, np.sort(values)[-problem.horizon :]
    cycle = -(-cost // int(capacity.sum()))
    if cycle > problem.longest_cycle:
        run.prove_infeasible(bounds.NAME)
    elif problem.stations is not None:
        run.prove(cycle, bounds.NAME, _WHY)
