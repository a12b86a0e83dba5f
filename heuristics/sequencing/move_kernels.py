"""Scoring a sequence, and the moves between sequences."""

from typing import Any

from linebalance.core.arrays import RandomState
from linebalance.core.rng import below, uniform
from linebalance.core.runtime.jit import inner, kernel
from linebalance.core.sequencing.cost_kernels import deviate, launch


@inner
def score(tables: Any, plan: Any, scratch: Any) -> float:
    """The objective of a plan, in doubles."""
    places, deviations = scratch.places, scratch.deviations
    for i in range(len(places)):
        places[i] = 0.0
    for k in range(len(deviations)):
        deviations[k] = 0.0
    utility = smoothing = 0.0
    for j in range(len(plan)):
        utility += launch(tables, plan[j], places, places)
        smoothing += deviate(tables, plan[j], deviations, deviations)
    return tables.utility_weight * utility + tables.smoothing_weight * smoothing


@kernel
def score_rows(tables: Any, plans: Any, scores: Any, scratch: Any) -> None:
    for row in range(len(plans)):
        scores[row] = score(tables, plans[row], scratch)


@inner
def copy_plan(source: Any, target: Any) -> None:
    for j in range(len(source)):
        target[j] = source[j]


@inner
def rearrange(plan: Any, trial: Any, first: int, last: int, random: RandomState) -> None:
    """Fill a span of `trial` from `plan`: its ends swapped, or reversed, or rotated."""
    size = last - first + 1
    draw = uniform(random)
    if draw < 0.4:
        for j in range(first, last):
            trial[j] = plan[j]
        trial[first], trial[last] = plan[last], plan[first]
    elif draw < 0.55:
        for j in range(size):
            trial[first + j] = plan[last - j]
    else:
        shift = 1 + below(random, size - 1) if draw < 0.75 else 1 if draw < 0.875 else size - 1
        for j in range(size):
            trial[first + j] = plan[first + (j + shift if j + shift < size else j + shift - size)]
