"""Today's plan as a plan of the problem, and staying close to it."""

import numpy as np

from linebalance.core.balancing.checker import completed, violations
from linebalance.core.balancing.objectives.moves import moves_of
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.core.errors import InvalidPlan

NAME = "today's plan"

# The tasks to check in all, over every plan that is tried.
_MOST_CHECKED = 100_000
_LEAST_CHECKED = 50


def todays_plan(problem: Problem) -> Placement | None:
    """None unless every task has a station today, and together they meet the goal."""
    line, goal = problem.line, problem.goal
    today = line.current_plan or {}
    if len(today) < len(line.tasks):
        return None
    used = sorted(set(today.values()))
    if not moves_of(problem).numbered and used[-1] > (goal.budget or 0):
        number = {station: place for place, station in enumerate(used, 1)}
        today = {name: number[station] for name, station in today.items()}
    plan = completed(line, Plan(today), goal)
    return None if violations(line, plan, goal) else problem.placement(plan)


def move_back(problem: Problem, run: BalanceRun) -> None:
    """Return tasks to today's stations, alone or by swapping two, while the plan stays as good.

    It asks only the judge, so it suits every line type. The work is bounded by count.
    """
    today, tries = moves_of(problem), _MOST_CHECKED // max(problem.size, _LEAST_CHECKED)
    while run.plan is not None and not run.expired:
        plan, at = run.plan._replace(back=None, operators=None), run.plan.station
        moves, station_of = today.value(at), {h: k for k, h in today.matched(at).items()}
        wanted = np.array([station_of.get(homes[0], -1) if homes else -1 for homes in today.homes])
        start = run.plan
        for task in np.flatnonzero((wanted != at) & (wanted >= 0) & (wanted <= at.max())):
            at, target = run.plan.station, wanted[task]
            for other in (task, *np.flatnonzero((at == target) & (wanted != target))):
                if (tries := tries - 1) < 0 or run.expired:
                    return
                trial = at.copy()
                trial[other], trial[task] = at[task], target
                if _as_good(run, plan._replace(station=trial)) and today.value(trial) < moves:
                    run.replace_plan(plan._replace(station=trial))
                    moves = today.value(trial)
                    break
        if run.plan is start:
            return


def _as_good(run: BalanceRun, plan: Placement) -> bool:
    try:
        return run.judge(plan).objective <= (run.objective or 0)
    except InvalidPlan:
        return False
