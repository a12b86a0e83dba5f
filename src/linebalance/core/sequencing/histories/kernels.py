"""Building the tree of histories, and sweeping over its arcs."""

from typing import Any

import numpy as np

from linebalance.core.runtime.jit import inner, kernel


@inner
def _utility(line: Any, model: int, before: Any, after: Any) -> float:
    """Like `launch`, but a station that is bounded by its idle time counts that instead."""
    total = end = 0.0
    for i in range(len(before)):
        limit = line.limits[i]
        end = (before[i] if line.closed else max(before[i], end)) + line.times[model, i]
        total += max(0.0, line.interval - end if line.by_idle[i] else end - limit)
        after[i] = max(0.0, (min(end, limit) if line.closed else end) - line.interval)
    return total


@inner
def _smoothing(line: Any, nodes: Any, history: int, model: int, target: int) -> float:
    """The least, over all deviations, of the old debt plus the new square less the new debt."""
    old, new = nodes.length[history] / 2, nodes.length[target] / 2
    kept, square, shift = old / (old + 1), 0.0, 0.0
    for k in range(line.steps.shape[1]):
        moved = nodes.centre[history, k] + line.steps[model, k]
        apart = kept * moved - nodes.centre[target, k]
        square += moved * moved
        shift += apart * apart
    owed = nodes.scatter[history] - nodes.scatter[target]
    return owed + kept * square - (old + 1) * new / (old + 1 - new) * shift


@kernel
def sprout(line: Any, nodes: Any, first: int) -> None:
    """Describe the histories from `first` on, given their parents and newest models."""
    for history in range(first, len(nodes.parent)):
        parent, model = nodes.parent[history], nodes.model[history]
        _utility(line, model, nodes.places[parent], nodes.places[history])
        length = nodes.length[history] = nodes.length[parent] + 1
        kept, square = (length - 1) / (length + 1), 0.0
        for k in range(line.steps.shape[1]):
            moved = nodes.centre[parent, k] + line.steps[model, k]
            nodes.centre[history, k] = kept * moved
            square += moved * moved
        nodes.scatter[history] = (nodes.scatter[parent] + kept * square) * length / (length + 1)


@kernel
def link(line: Any, nodes: Any, order: Any, first: int, scratch: Any) -> None:
    """Point each arc at the longest history that ends its units, and cost the arcs that change.

    `order` is by rising length. Arcs to the new histories, from `first` on, are already in place.
    """
    for history in order:
        parent, length = nodes.parent[history], nodes.length[history]
        suffix = nodes.target[nodes.suffix[parent], nodes.model[history]] if length > 1 else 0
        nodes.suffix[history] = suffix
        for model in range(len(line.times)):
            target = nodes.target[history, model]
            if history >= first or nodes.length[target] <= length:
                target = nodes.target[history, model] = nodes.target[suffix, model]
            if history >= first or target >= first:
                utility = _utility(line, model, nodes.places[history], scratch)
                smoothing = _smoothing(line, nodes, history, model, target)
                cost = line.utility_weight * utility + line.smoothing_weight * smoothing
                nodes.cost[history, model] = cost


@kernel
def cheapest(nodes: Any, prices: Any, ahead: Any, out: Any) -> None:
    """From the cost of the cheapest n arcs after each history, that of the cheapest n + 1."""
    for history in range(len(out)):
        least = np.inf
        for model in range(len(prices)):
            cost = nodes.cost[history, model] - prices[model] + ahead[nodes.target[history, model]]
            least = cost if cost < least else least
        out[history] = least


@kernel
def spread(targets: Any, odds: Any, factors: Any, walk: Any, launched: Any) -> tuple[float, ...]:
    """One Gauss-Seidel sweep each way towards the two eigenvectors of `odds` x `factors`.

    Adds each model's flow to `launched`. Returns the flow that entered this sweep, the flow that
    moved on within it, and the flow that is left for the next.
    """
    entered = within = left = 0.0
    for history in range(len(odds) - 1, -1, -1):
        onward = 1e-200
        for model in range(len(factors)):
            onward += odds[history, model] * factors[model] * walk.onward[targets[history, model]]
        walk.onward[history] = onward
        entered += walk.waiting[history] * onward
    for history in range(len(odds)):
        reach = walk.reach[history] = walk.waiting[history]
        walk.waiting[history] = 1e-200
        for model in range(len(factors)):
            target = targets[history, model]
            moved = reach * odds[history, model] * factors[model]
            walk.waiting[target] += moved
            flow = moved * walk.onward[target]
            launched[model] += flow
            within += flow if target > history else 0.0
            left += 0.0 if target > history else flow
    return entered, within, left
