"""What a station's load can be, by arithmetic alone."""

from math import isqrt

from linebalance.core.balancing.problem import Problem


def possible_loads(problem: Problem, cycle: int, stations: int, below: int | None = None) -> range:
    """The demand-weighted loads of plans at this cycle, with summed squares `below` a value."""
    total = int(problem.work.sum())
    high = min(total, cycle * problem.unit // problem.work_unit)
    low = max(0, total - (stations - 1) * high)
    if below is not None:
        # A station's distance from the mean is least costly when the others share it equally.
        reach = isqrt((stations - 1) * (stations * below - total * total))
        low, high = max(low, -((reach - total) // stations)), min(high, (total + reach) // stations)
    return range(min(low, high), high + 1)
