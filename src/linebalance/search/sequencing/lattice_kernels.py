"""Completion bounds for every node of the lattice of launch counts."""

from typing import Any

import numpy as np

from linebalance.core.runtime.jit import kernel
from linebalance.core.sequencing.cost_kernels import launch


@kernel
def earliest_places(tables: Any, lattice: Any, first: int, stop: int, after: Any) -> None:
    """For each node, the earliest place at which any path to it leaves each worker."""
    for node in range(first, stop):
        own = lattice.places[node]
        for i in range(len(own)):
            own[i] = np.inf
        for model in range(len(tables.demands)):
            if node // lattice.strides[model] % (tables.demands[model] + 1) > 0:
                launch(tables, model, lattice.places[node - lattice.strides[model]], after)
                for i in range(len(own)):
                    own[i] = after[i] if after[i] < own[i] else own[i]


@kernel
def cheapest_completions(
    tables: Any, lattice: Any, first: int, stop: int, after: Any, deviations: Any
) -> None:
    """For each node from the last, the cheapest way on with the workers at their earliest."""
    for node in range(stop - 1, first - 1, -1):
        utility = smoothing = objective = np.inf
        for k in range(len(deviations)):
            deviations[k] = 0.0
        for model in range(len(tables.demands)):
            launched = node // lattice.strides[model] % (tables.demands[model] + 1)
            for k in range(len(deviations)):
                deviations[k] -= (tables.demands[model] - launched) * tables.steps[model, k]
            if launched < tables.demands[model]:
                child = node + lattice.strides[model]
                overload = launch(tables, model, lattice.places[node], after)
                squares = lattice.squares[child]
                cost = tables.utility_weight * overload + tables.smoothing_weight * squares
                utility = min(utility, overload + lattice.utility[child])
                smoothing = min(smoothing, squares + lattice.smoothing[child])
                objective = min(objective, cost + lattice.objective[child])
        lattice.utility[node], lattice.smoothing[node] = utility, smoothing
        lattice.objective[node] = objective
        for k in range(len(deviations)):
            lattice.squares[node] += deviations[k] * deviations[k]
