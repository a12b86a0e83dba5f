"""OR-Tools' CP-SAT, with the classical station windows and a multi-Hoffmann start."""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

import numpy as np

from linebalance.benchmarks.peers import (
    admit,
    cp_sat_hands,
    cp_sat_workers,
    offer_start,
    prove_trivially,
    require,
    stations_filled,
)
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.heuristics.balancing import hoffmann

NAME = "cp-sat"
# It reports bounds as floats, which must be exact.
_LARGEST_TOTAL = 2**48
_MOST_BOOLEANS = 20_000


class Variables(NamedTuple):
    """Each task's station from 0, and the cycle time."""

    station: list[Any]
    cycle: Any


def solve(problem: Problem, run: BalanceRun) -> None:
    from ortools.sat.python import cp_model

    admit(problem, NAME, _LARGEST_TOTAL)
    prove_trivially(problem, run, NAME)
    offer_start(problem, run)
    if run.done:
        return
    model = cp_model.CpModel()
    build = _build if problem.worker_times is None else cp_sat_workers.build
    read = (build if problem.hands is None else cp_sat_hands.build)(model, problem, run)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = run.remaining
    solver.parameters.num_workers = run.cores
    solver.parameters.random_seed = run.options.seed % 2**31
    if problem.worker_times is not None:
        # Without the LP, its plans for large lines are several times better.
        solver.parameters.linearization_level = 0
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT rejects its model: {model.validate()}")
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        run.offer(read(solver), NAME)
    # The model admits only plans that beat the start, so its bound holds only up to that.
    bound = inf if status == cp_model.INFEASIBLE else solver.best_objective_bound
    if run.objective is not None:
        run.prove(round(min(bound, run.objective)), NAME)
    elif status == cp_model.INFEASIBLE:
        run.prove_infeasible(NAME)
    else:
        run.prove(round(bound), NAME)


def warm_up() -> None:
    require(NAME)
    from ortools.sat.python import cp_model  # noqa: F401

    hoffmann.warm_up()


def _build(model: Any, problem: Problem, run: BalanceRun) -> Callable[[Any], Placement]:
    """Stations are the time axis of a cumulative constraint, and the cycle time its capacity."""
    least, times = int(run.bound or 0), problem.times[:, 0]
    stations, longest = problem.horizon, problem.longest_cycle
    if problem.stations is None:
        stations = stations if run.objective is None else int(run.objective) - 1
        count, cycle = model.new_int_var(least, stations, "count"), longest
        model.minimize(count)
    else:
        longest = longest if run.objective is None else int(run.objective) - 1
        count, cycle = stations, model.new_int_var(least, longest, "cycle")
        model.minimize(cycle)

    heads = stations_filled(times, problem.graph.ancestors, longest).tolist()
    tails = stations_filled(times, problem.graph.descendants, longest).tolist()
    windows = [range(h - 1, max(h, stations - t + 1)) for h, t in zip(heads, tails, strict=True)]
    station = [model.new_int_var(window[0], window[-1], "") for window in windows]
    for at, tail in zip(station, tails, strict=True):
        model.add(at + tail <= count)
    for first, second in problem.graph.arcs:
        apart = int(times[first] + times[second] > longest)
        model.add(station[first] + apart <= station[second])
    variables = Variables(station, cycle)
    spans = [model.new_fixed_size_interval_var(at, 1, "") for at in station]
    model.add_cumulative(spans, times.tolist(), cycle)
    if problem.stations is not None and sum(map(len, windows)) <= _MOST_BOOLEANS:
        _add_station_loads(model, variables, times.tolist(), windows)
    return lambda solver: Placement(np.array([solver.value(at) for at in station]))


def _add_station_loads(
    model: Any, variables: Variables, times: list[int], windows: list[range]
) -> None:
    """Loads that sum to the work content show when too much idle time has been spent."""
    terms: list[list[Any]] = [[] for _ in range(max(window.stop for window in windows))]
    for at, time, window in zip(variables.station, times, windows, strict=True):
        chosen = [model.new_bool_var("") for _ in window]
        model.add_exactly_one(chosen)
        model.add_map_domain(at, chosen, window.start)
        for station, here in zip(window, chosen, strict=True):
            terms[station].append(time * here)
    loads = [model.new_int_var(0, sum(times), "") for _ in terms]
    model.add(sum(loads) == sum(times))
    for load, parts in zip(loads, terms, strict=True):
        model.add(sum(parts) == load)
        model.add(load <= variables.cycle)
