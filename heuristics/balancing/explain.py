"""A priority rule's plan, replayed step by step for a reader."""

import numpy as np

from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.numbers import plain
from linebalance.heuristics.balancing.filling import Filler

_LISTED = 100


def explain(problem: Problem, run: BalanceRun, filler: Filler) -> None:
    """Record each choice behind the run's plan, which `filler` built, candidates in list order."""
    assert run.plan is not None and run.objective is not None
    names = ["+".join(members) for members in problem.members]
    order, rank = filler.priorities.order, filler.priorities.rank
    amounts, capacity = filler.limits.amounts, filler.limits.capacity.copy()
    rows = problem.times.shape[1]
    cycle = problem.goal.cycle_time
    if cycle is None or problem.stations is not None:
        # Every choice is the same at the largest load as at the trial cycle time above it.
        capacity[:rows], cycle = run.objective, run.objective * problem.unit
    waiting = np.diff(problem.graph.packed_predecessors.start)[order]
    start, groups = problem.rules.groups_of

    for station in range(int(run.plan.station.max()) + 1):
        load = np.zeros_like(capacity)
        welcome = problem.rules.allowed_at(station).copy()
        while True:
            free = order[waiting == 0]
            fitting = free[welcome[free] & (amounts[free] <= capacity - load).all(axis=1)]
            if len(fitting) > _LISTED:
                run.note(f"Each step lists only its first {_LISTED} candidates.")
            task = int(fitting[0]) if len(fitting) else None
            if task is not None:
                load += amounts[task]
            time = None if task is None else int(problem.times[task].max()) * problem.unit
            run.record.steps.append(
                {
                    "station": station + 1,
                    "candidates": [names[other] for other in fitting[:_LISTED].tolist()],
                    "chosen": None if task is None else names[task],
                    "time": None if time is None else plain(time),
                    "time_left": plain(cycle - int(load[:rows].max()) * problem.unit),
                }
            )
            if task is None:
                break
            waiting[rank[[task, *problem.graph.successors[task]]]] -= 1
            for group in groups[start[task] : start[task + 1]]:
                welcome[list(problem.rules.apart[group])] = False
