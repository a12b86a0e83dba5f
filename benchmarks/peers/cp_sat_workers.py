"""Named workers in CP-SAT: each worker and each task has a position on the line."""

from collections.abc import Callable
from typing import Any

import numpy as np

from linebalance.core.balancing.problem import BalanceRun, Placement, Problem


def build(model: Any, problem: Problem, run: BalanceRun) -> Callable[[Any], Placement]:
    """Fill in the model. Returns what reads a plan from its solver."""
    assert problem.worker_times is not None
    least, times = int(run.bound or 0), problem.worker_times.T.tolist()
    stations, longest = problem.horizon, problem.longest_cycle
    if run.objective is not None and problem.stations is None:
        stations = int(run.objective) - 1
    elif run.objective is not None:
        longest = int(run.objective) - 1
    count, cycle = stations, longest
    if problem.stations is None:
        model.minimize(count := model.new_int_var(min(least, stations), stations, "count"))
    else:
        model.minimize(cycle := model.new_int_var(least, longest, "cycle"))

    places = [model.new_int_var(0, len(times) - 1, "") for _ in times]
    station = [model.new_int_var(0, stations - 1, "") for _ in range(problem.size)]
    model.add_all_different(places)
    for first, second in problem.graph.arcs:
        model.add(station[first] <= station[second])
    doers: list[list[Any]] = [[] for _ in station]
    for place, own in zip(places, times, strict=True):
        does = {i: model.new_bool_var("") for i, time in enumerate(own) if 0 <= time <= longest}
        for i, chosen in does.items():
            doers[i].append(chosen)
            model.add(station[i] == place).only_enforce_if(chosen)
            model.add(station[i] != place).only_enforce_if(~chosen)
        model.add(sum(own[i] * chosen for i, chosen in does.items()) <= cycle)
    for at, choices in zip(station, doers, strict=True):
        model.add_exactly_one(choices)
        model.add(at < count)

    def read(solver: Any) -> Placement:
        worker = np.argsort([solver.value(place) for place in places])
        return Placement(np.array([solver.value(at) for at in station]), worker=worker)

    return read
