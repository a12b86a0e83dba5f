"""The two objectives, one unit at a time."""

from typing import Any

from linebalance.core.runtime.jit import inline, kernel


@inline
def launch(tables: Any, model: int, before: Any, after: Any) -> float:
    """Send a unit past workers who can begin at `before`. Fills `after`; returns the overload."""
    times, limits, interval = tables.times[model], tables.limits, tables.interval
    overload = end = 0.0
    if tables.closed:
        for i in range(len(limits)):
            end = before[i] + times[i]
            stop = end if end < limits[i] else limits[i]
            overload += end - stop
            after[i] = stop - interval if stop > interval else 0.0
    else:
        for i in range(len(limits)):
            end = (before[i] if before[i] > end else end) + times[i]
            overload += end - (end if end < limits[i] else limits[i])
            after[i] = end - interval if end > interval else 0.0
    return overload


@inline
def deviate(tables: Any, model: int, before: Any, after: Any) -> float:
    """Add a unit to the parts' deviations. Fills `after`; returns the sum of its squares."""
    steps = tables.steps[model]
    squares = 0.0
    for k in range(len(steps)):
        after[k] = before[k] + steps[k]
        squares += after[k] * after[k]
    return squares


@kernel
def simulate(tables: Any, plan: Any, places: Any) -> float:
    """The utility time of a plan. `places` is work space, one per station."""
    for i in range(len(places)):
        places[i] = 0.0
    utility = 0.0
    for j in range(len(plan)):
        utility += launch(tables, plan[j], places, places)
    return utility
