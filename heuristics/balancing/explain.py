"""A priority rule's plan, replayed step by step for a reader."""

from collections.abc import Sequence

import numpy as np

from linebalance.core.balancing.admission import NOWHERE, empty_loads, mark_admitted, station_limits
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.numbers import plain
from linebalance.heuristics.balancing.filling import Filler

_LISTED = 100


def explain(problem: Problem, run: BalanceRun, filler: Filler, keys: Sequence[float]) -> None:
    """Record each choice behind the run's plan, which `filler` built, candidates in list order.

    The first step also holds each task's key, by which the list is sorted.
    """
    assert run.plan is not None and run.objective is not None
    names = ["+".join(members) for members in problem.members]
    order, rank = filler.priorities.order, filler.priorities.rank
    # Every choice is the same at the plan's own cycle time as at the trial one above it.
    cycle = problem.limits(int(run.objective)).cycle
    shown = cycle * problem.cycle_unit if problem.stations else problem.goal.cycle_time or 0
    limits, graph = station_limits(problem, cycle), problem.graph
    waiting = np.diff(graph.packed_predecessors.start)[order]
    waiting_back = np.diff(graph.packed_successors.start)[order] + (not problem.u_shaped)
    placed = np.full(problem.size, NOWHERE)

    for station, operators in enumerate(problem.staffing(run.plan)[1]):
        load = empty_loads(limits)
        load[-1] += operators - 1
        while True:
            free = order[((waiting == 0) | (waiting_back == 0)) & (placed[order] == NOWHERE)]
            admitted = np.empty(len(free), np.bool_)
            mark_admitted(limits, placed, load, free, station, admitted)
            fitting = free[admitted]
            if len(fitting) > _LISTED:
                run.note(f"Each step lists only its first {_LISTED} candidates.")
            task = next((t for t in fitting.tolist() if run.plan.station[t] == station), None)
            if task is not None:
                load += limits.amounts[task]
            time = None if task is None else int(problem.times[task].max()) * problem.unit
            used = int(load[: problem.times.shape[1]].max()) * problem.unit
            run.record.steps.append(
                {
                    "station": station + 1,
                    "candidates": [names[other] for other in fitting[:_LISTED].tolist()],
                    "chosen": None if task is None else names[task],
                    "time": None if time is None else plain(time),
                    "time_left": plain(operators * shown - used),
                }
            )
            if task is None:
                break
            placed[task] = station
            waiting[rank[list(graph.successors[task])]] -= 1
            waiting_back[rank[list(graph.predecessors[task])]] -= 1
    run.record.steps[0]["keys"] = {names[task]: keys[task] for task in order.tolist()}
