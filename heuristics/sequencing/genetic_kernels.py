"""Crossover and mutation of model-coded chromosomes."""

from typing import Any

from linebalance.core.arrays import RandomState
from linebalance.core.rng import below, uniform
from linebalance.core.runtime.jit import inner, kernel


@inner
def _cross(head: Any, tail: Any, cut: int, child: Any, left: Any) -> None:
    """One-point crossover. Genes past their model's demand give way to the missing ones."""
    for j in range(len(child)):
        model = head[j] if j < cut else tail[j]
        child[j] = model if left[model] > 0 else -1
        left[model] -= 1
    spare = 0
    for j in range(cut, len(child)):
        if child[j] < 0:
            while left[tail[spare]] <= 0:
                spare += 1
            child[j] = tail[spare]
            left[tail[spare]] -= 1
            spare += 1


@kernel
def breed(
    parents: Any, children: Any, demands: Any, left: Any, rates: Any, random: RandomState
) -> None:
    """Two children from each pair of rows in `parents`."""
    units = parents.shape[1]
    cut = units
    for row in range(len(children)):
        if row % 2 == 0:
            cut = 1 + below(random, units - 1) if uniform(random) < rates.crossover else units
        for model in range(len(left)):
            left[model] = demands[model]
        child = children[row]
        _cross(parents[row], parents[row ^ 1], cut, child, left)
        if uniform(random) < rates.mutation:
            one, other = below(random, units), below(random, units)
            child[one], child[other] = child[other], child[one]
