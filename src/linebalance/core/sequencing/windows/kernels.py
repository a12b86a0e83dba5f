"""Building the tree of windows, and sweeping over its arcs."""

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
def _smoothing(line: Any, nodes: Any, window: int, model: int, target: int) -> float:
    """The least, over all deviations, of the old debt plus the new square less the new debt."""
    old, new = nodes.length[window] / 2, nodes.length[target] / 2
    kept, square, shift = old / (old + 1), 0.0, 0.0
    for k in range(line.steps.shape[1]):
        moved = nodes.centre[window, k] + line.steps[model, k]
        apart = kept * moved - nodes.centre[target, k]
        square += moved * moved
        shift += apart * apart
    owed = nodes.scatter[window] - nodes.scatter[target]
    return owed + kept * square - (old + 1) * new / (old + 1 - new) * shift


@kernel
def sprout(line: Any, nodes: Any, first: int) -> None:
    """Describe the windows from `first` on, given their parents and newest models."""
    for window in range(first, len(nodes.parent)):
        parent, model = nodes.parent[window], nodes.model[window]
        _utility(line, model, nodes.places[parent], nodes.places[window])
        length = nodes.length[window] = nodes.length[parent] + 1
        kept, square = (length - 1) / (length + 1), 0.0
        for k in range(line.steps.shape[1]):
            moved = nodes.centre[parent, k] + line.steps[model, k]
            nodes.centre[window, k] = kept * moved
            square += moved * moved
        nodes.scatter[window] = (nodes.scatter[parent] + kept * square) * length / (length + 1)


@kernel
def link(line: Any, nodes: Any, order: Any, first: int, scratch: Any) -> None:
    """Point each arc at the longest window that ends its units, and cost the arcs that change.

    `order` is by rising length. Arcs to the new windows, from `first` on, are already in place.
    """
    for window in order:
        parent, length = nodes.parent[window], nodes.length[window]
        suffix = nodes.target[nodes.suffix[parent], nodes.model[window]] if length > 1 else 0
        nodes.suffix[window] = suffix
        for model in range(len(line.times)):
            target = nodes.target[window, model]
            if window >= first or nodes.length[target] <= length:
                target = nodes.target[window, model] = nodes.target[suffix, model]
            if window >= first or target >= first:
                utility = _utility(line, model, nodes.places[window], scratch)
                smoothing = _smoothing(line, nodes, window, model, target)
                cost = line.utility_weight * utility + line.smoothing_weight * smoothing
                nodes.cost[window, model] = cost


@kernel
def cheapest(nodes: Any, prices: Any, ahead: Any, out: Any) -> None:
    """From the cost of the cheapest n arcs after each window, that of the cheapest n + 1."""
    for window in range(len(out)):
        least = np.inf
        for model in range(len(prices)):
            cost = nodes.cost[window, model] - prices[model] + ahead[nodes.target[window, model]]
            least = cost if cost < least else least
        out[window] = least


@kernel
def spread(targets: Any, odds: Any, factors: Any, walk: Any, launched: Any) -> tuple[float, ...]:
    """One Gauss-Seidel sweep each way towards the two eigenvectors of `odds` x `factors`.

    Adds each model's flow to `launched`. Returns the flow that entered this sweep, the flow that
    moved on within it, and the flow that is left for the next.
    """
    entered = within = left = 0.0
    for window in range(len(odds) - 1, -1, -1):
        onward = 1e-200
        for model in range(len(factors)):
            onward += odds[window, model] * factors[model] * walk.onward[targets[window, model]]
        walk.onward[window] = onward
        entered += walk.waiting[window] * onward
    for window in range(len(odds)):
        reach = walk.reach[window] = walk.waiting[window]
        walk.waiting[window] = 1e-200
        for model in range(len(factors)):
            target = targets[window, model]
            moved = reach * odds[window, model] * factors[model]
            walk.waiting[target] += moved
            flow = moved * walk.onward[target]
            launched[model] += flow
            within += flow if target > window else 0.0
            left += 0.0 if target > window else flow
    return entered, within, left
