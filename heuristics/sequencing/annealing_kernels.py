"""Simulated annealing that re-evaluates only the positions that a move disturbs."""

from math import log
from typing import Any

from linebalance.core.arrays import RandomState
from linebalance.core.rng import below, uniform
from linebalance.core.runtime.jit import inline, inner, kernel
from linebalance.core.sequencing.cost_kernels import deviate, launch
from linebalance.heuristics.sequencing.move_kernels import copy_plan, rearrange


@inner
def _copy_rows(source: Any, target: Any, first: int, stop: int) -> None:
    for j in range(first, stop):
        for i in range(source.shape[1]):
            target[j, i] = source[j, i]


@inline
def _smoothing_change(tables: Any, now: Any, trial: Any, first: int, last: int) -> float:
    change = 0.0
    before = now.deviations[first]
    for j in range(first, last + 1):
        after = trial.deviations[j + 1]
        trial.squares[j] = deviate(tables, trial.plan[j], before, after)
        change += trial.squares[j] - now.squares[j]
        before = after
    return change * tables.smoothing_weight


@inline
def _utility_change(
    tables: Any, now: Any, trial: Any, first: int, last: int, allowed: float
) -> tuple[float, int]:
    """The change, and the position from which the workers stand as before.

    Once no worker is ahead of their old place the change can only grow, so it is abandoned there
    if it exceeds `allowed`.
    """
    change = 0.0
    before = now.places[first]
    j = first
    while j < len(now.plan):
        after = trial.places[j + 1]
        trial.overloads[j] = launch(
            tables, trial.plan[j] if j <= last else now.plan[j], before, after
        )
        change += tables.utility_weight * (trial.overloads[j] - now.overloads[j])
        before = after
        j += 1
        if j > last:
            old = now.places[j]
            ahead = behind = 0
            for i in range(len(after)):
                ahead += after[i] < old[i]
                behind += after[i] > old[i]
            if ahead == 0 and (behind == 0 or change > allowed):
                break
    return change, j


@kernel
def anneal(tables: Any, state: Any, temperature: float, work: int, random: RandomState) -> float:
    """Try moves over about `work` positions. Returns the share of them taken uphill."""
    now, trial, units = state.now, state.trial, len(state.best)
    cost, least = state.cost[0], state.least[0]
    tried = taken = 0
    while work > 0:
        span = state.spans[below(random, len(state.spans))]
        first = below(random, units - span)
        last = first + span
        rearrange(now.plan, trial.plan, first, last, random)
        while first <= last and trial.plan[first] == now.plan[first]:
            first += 1
        work -= span
        if first > last:
            continue
        tried += 1
        allowed = -temperature * log(1.0 - uniform(random))
        change = _smoothing_change(tables, now, trial, first, last)
        if change > allowed + state.hope[0]:
            continue
        utility, stop = _utility_change(tables, now, trial, first, last, allowed - change)
        work -= stop - first
        state.hope[0] = max(state.hope[0], -utility)
        change += utility
        if change > allowed:
            continue
        if change > 1e-6 * temperature:
            taken += 1
            if cost < least:
                least = cost
                copy_plan(now.plan, state.best)
        cost += change
        for j in range(first, last + 1):
            now.plan[j], now.squares[j] = trial.plan[j], trial.squares[j]
        for j in range(first, stop):
            now.overloads[j] = trial.overloads[j]
        _copy_rows(trial.deviations, now.deviations, first + 1, last + 1)
        _copy_rows(trial.places, now.places, first + 1, stop + 1)
    if cost < least:
        least = cost
        copy_plan(now.plan, state.best)
    state.cost[0], state.least[0] = cost, least
    return taken / max(1, tried)


@kernel
def lay_out(tables: Any, track: Any) -> None:
    """Fill a track from its plan."""
    for j in range(len(track.plan)):
        model = track.plan[j]
        track.overloads[j] = launch(tables, model, track.places[j], track.places[j + 1])
        track.squares[j] = deviate(tables, model, track.deviations[j], track.deviations[j + 1])
