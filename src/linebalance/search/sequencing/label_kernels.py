"""Extending labels by one unit, and dropping the dominated ones."""

from typing import Any

from linebalance.core.runtime.jit import inline, kernel
from linebalance.core.sequencing.cost_kernels import deviate, launch

# A weighted comparison must win by more than rounding can account for.
_MARGIN = 1e-12


@inline
def _workload(tables: Any, model: int, work: Any, places: Any, left: int) -> float:
    """On a closed line, the remaining work that does not fit."""
    excess = 0.0
    for i in range(len(places)):
        room = (left - 1) * tables.interval + tables.limits[i] - places[i]
        beyond = work[i] - tables.times[model, i] - room
        excess += beyond if beyond > 0 else 0.0
    return excess


@kernel
def extend(
    tables: Any, lattice: Any, layer: Any, ahead: Any, out: Any, first: int, stop: int, size: int
) -> int:
    """Append to `out` the children of some labels that may beat the cutoff. Returns its size."""
    labels = layer.labels
    for parent in range(first, stop):
        for model in range(len(tables.demands)):
            if layer.left[parent, model] == 0:
                continue
            node = labels.node[parent] + lattice.strides[model]
            places = out.places[size]
            utility = labels.utility[parent] + launch(tables, model, labels.places[parent], places)
            smoothing = labels.smoothing[parent]
            smoothing += deviate(tables, model, layer.deviations[parent], ahead.scratch)

            more_utility = layer.solo[parent] - ahead.solo[model]
            more_smoothing, more = ahead.smoothing, 0.0
            if len(lattice.utility):
                more_utility = max(more_utility, lattice.utility[node])
                more_smoothing, more = lattice.smoothing[node], lattice.objective[node]
            if tables.closed and ahead.units:
                excess = _workload(tables, model, layer.work[parent], places, ahead.units)
                more_utility = max(more_utility, excess)
            apart = tables.utility_weight * more_utility + tables.smoothing_weight * more_smoothing
            floor = tables.utility_weight * utility + tables.smoothing_weight * smoothing
            floor += max(more, apart)
            if floor <= ahead.cutoff:
                out.node[size], out.parent[size], out.model[size] = node, parent, model
                out.utility[size], out.smoothing[size], out.floor[size] = utility, smoothing, floor
                out.least_utility[size] = utility + more_utility
                out.least_smoothing[size] = smoothing + more_smoothing
                size += 1
    return size


@inline
def _handicap(tables: Any, own: Any, other: Any, units: int) -> float:
    """The most utility time that workers at `own` can come to cost over workers at `other`.

    A closed station's delay is paid for once. An open one's can reach every later unit at every
    station from there on.
    """
    total = delay = 0.0
    if tables.closed:
        for i in range(len(own)):
            total += own[i] - other[i] if own[i] > other[i] else 0.0
        return total if units else 0.0
    for i in range(len(own)):
        delay = own[i] - other[i] if own[i] - other[i] > delay else delay
        total += delay
    return total * units


@kernel
def sift(
    tables: Any, labels: Any, order: Any, kept: Any, cursor: Any, rule: Any, work: int
) -> None:
    """Go on through `order` (by node, then cost), keeping each label that no kept one dominates."""
    units, both = rule.units, rule.both
    at, size, group = cursor.at[0], cursor.size[0], cursor.group[0]
    while at < len(order) and work > 0:
        label = order[at]
        if size == 0 or labels.node[kept[size - 1]] != labels.node[label]:
            group = size
        dominated = False
        for index in range(min(size, group + rule.rivals) - 1, group - 1, -1):
            rival = kept[index]
            work -= 1
            smoothing = labels.smoothing[label] - labels.smoothing[rival]
            if both and smoothing < 0:
                continue
            utility = labels.utility[label] - labels.utility[rival]
            utility -= _handicap(tables, labels.places[rival], labels.places[label], units)
            lead = tables.utility_weight * utility + tables.smoothing_weight * smoothing
            noise = _MARGIN * tables.smoothing_weight * abs(smoothing)
            dominated = (utility >= 0 and smoothing >= 0) or (not both and lead >= noise)
            if dominated:
                break
        if not dominated:
            kept[size] = label
            size += 1
        at += 1
        work -= 1
    cursor.at[0], cursor.size[0], cursor.group[0] = at, size, group
