"""A priority rule's plan, replayed step by step for a reader."""

from collections.abc import Sequence

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.capacity import Capacity, capacity_at
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.numbers import plain
from linebalance.heuristics.balancing.filling import Filler

_LISTED = 100


def explain(
    problem: Problem, run: BalanceRun, filler: Filler, ranking: str, keys: Sequence[float]
) -> None:
    """Record each choice behind the run's plan, which `filler` built, candidates in list order.

    The first step also holds what the list is sorted by, and each task's key.
    """
    assert run.plan is not None and run.objective is not None
    names = ["+".join(members) for members in problem.members]
    order, rank = filler.priorities.order, filler.priorities.rank
    # Every choice is the same at the plan's own cycle time as at the trial one above it.
    cycle = problem.longest_cycle if problem.stations is None else int(run.objective)
    shown = cycle * problem.cycle_unit if problem.stations else problem.goal.cycle_time or 0
    capacity, graph, rules = capacity_at(problem, cycle), problem.graph, problem.rules
    waiting = np.diff(graph.packed_predecessors.start)[order]
    waiting_back = np.diff(graph.packed_successors.start)[order] + (not problem.u_shaped)
    unplaced, (start, groups) = np.ones(problem.size, np.bool_), rules.groups_of

    for station, operators in enumerate(problem.staffing(run.plan)[1]):
        load, welcome = np.zeros_like(capacity.amounts[0]), rules.allowed_at(station) & unplaced
        while True:
            free = order[(waiting == 0) | (waiting_back == 0)]
            fitting = free[welcome[free] & _fit(capacity, load + capacity.amounts[free], operators)]
            if len(fitting) > _LISTED:
                run.note(f"Each step lists only its first {_LISTED} candidates.")
            task = next((t for t in fitting.tolist() if run.plan.station[t] == station), None)
            if task is not None:
                load += capacity.amounts[task]
            time = None if task is None else int(problem.times[task].max()) * problem.unit
            used = int(load[: capacity.rows].max()) * problem.unit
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
            unplaced[task] = welcome[task] = False
            waiting[rank[list(graph.successors[task])]] -= 1
            waiting_back[rank[list(graph.predecessors[task])]] -= 1
            for group in groups[start[task] : start[task + 1]]:
                welcome[list(rules.apart[group])] = False
    run.record.steps[0] |= {"ranking": ranking, "keys": {names[t]: keys[t] for t in order.tolist()}}


def _fit(capacity: Capacity, loads: Ints, operators: int) -> Flags:
    """`capacity.fits` for many loads at once."""
    measures = capacity.limits.shape[1]
    left = capacity.limits[operators - 1] - loads[:, :measures]
    room = left[:, : capacity.rows].min(axis=1) + capacity.spare[operators - 1]
    machines = np.count_nonzero(loads[:, measures + 1 :], axis=1)
    within: Flags = capacity.factor * loads[:, measures] <= room * room
    return within & (left >= 0).all(axis=1) & (machines <= capacity.machines)
