"""The longest paths of work through an open line."""

from typing import Any

from linebalance.core.runtime.jit import kernel


@kernel
def longest_paths(tables: Any, paths: Any) -> float:
    """Fill `ends` and `flow` from `work`. The utility time is sum(flow x work) plus the result."""
    units, stations = paths.work.shape
    ends, flow = paths.ends, paths.flow
    for j in range(units):
        end = 0.0
        for i in range(stations):
            ready = ends[j - 1, i] - tables.interval if j else 0.0
            end = (ready if ready > end else end) + paths.work[j, i]
            ends[j, i], flow[j, i] = end, 0.0
    constant = 0.0
    for j in range(units - 1, -1, -1):
        for i in range(stations - 1, -1, -1):
            if ends[j, i] > tables.limits[i]:
                flow[j, i] += 1
                constant -= tables.limits[i]
            if j and ends[j - 1, i] - tables.interval > (ends[j, i - 1] if i else 0.0):
                flow[j - 1, i] += flow[j, i]
                constant -= tables.interval * flow[j, i]
            elif i:
                flow[j, i - 1] += flow[j, i]
    return constant
