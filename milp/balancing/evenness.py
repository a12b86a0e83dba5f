"""What the summed squared loads can be, by arithmetic alone."""

from math import isqrt

from linebalance.core.balancing.problem import Problem


def least_squares(problem: Problem, stations: int) -> int:
    """Each task above the mean of the rest stands alone, and the rest is shared out evenly."""
    rest, squares = int(problem.work.sum()), 0
    for work in sorted(problem.work.tolist(), reverse=True):
        if work * stations <= rest:
            break
        rest, squares, stations = rest - work, squares + work * work, stations - 1
    share, extra = divmod(rest, stations)
    return squares + extra * (share + 1) ** 2 + (stations - extra) * share**2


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
