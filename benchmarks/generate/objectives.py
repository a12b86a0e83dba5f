"""What a random line gets for its objectives: wages, risk, today's stations, pins and limits."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil
from random import Random
from typing import Any

from linebalance.core.balancing.checker import completed, measure
from linebalance.core.balancing.goal import Goal, choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import refuse_missing
from linebalance.core.balancing.plan import Plan

RISK = "risk"

_WAGES, _RISKS = (1, 10), (1, 20)
# Today's stations were balanced for times that were up to this share away from the present ones.
_DRIFT = 0.4


@dataclass(frozen=True)
class Extras:
    """The checked arguments of `generate_line` for the objectives. The line takes `keys`."""

    wages: bool = False
    risk: bool = False
    today: bool = False
    pins: float = 0.0
    keys: Mapping[str, Any] = field(default_factory=dict)


def with_extras(
    line: Line,
    plan: Mapping[str, int],
    order: Sequence[int],
    extras: Extras,
    stream: Callable[[str], Random],
) -> Line:
    """The line with what is asked for, and with what its objectives need. `plan` stays valid.

    `order` is the order of the tasks that `plan` cuts into stations.
    """
    line = line.replace(**extras.keys)
    asked, tasks = {line.minimize, line.then}, list(line.tasks)
    priced = line.station_cost or line.machine_costs
    if extras.wages or ("cost" in asked and not priced):
        rng = stream("wages")
        tasks = [replace(task, wage=Fraction(rng.randint(*_WAGES))) for task in tasks]
    if extras.risk or f"max:{RISK}" in asked:
        rng = stream("risk")
        tasks = [replace(task, attributes={RISK: Fraction(rng.randint(*_RISKS))}) for task in tasks]
    if extras.today or extras.pins or "moves" in asked:
        today = _todays_stations(line, order, max(plan.values()), stream("today"))
        staying = [task.id for task in tasks if today[task.id] == plan[task.id]]
        count = min(len(staying), ceil(extras.pins * len(tasks)))
        pinned = set(stream("pins").sample(staying, count))
        tasks = [replace(t, current_station=today[t.id], pinned=t.id in pinned) for t in tasks]
    line = _limited(line.replace(tasks=tasks), plan)
    refuse_missing(line, choose_goal(line))
    return line


def _todays_stations(line: Line, order: Sequence[int], count: int, rng: Random) -> dict[str, int]:
    ids = [line.tasks[task].id for task in order]
    former = [float(line.mean_times[name]) * rng.uniform(1 - _DRIFT, 1 + _DRIFT) for name in ids]
    total, done, stations = sum(former), 0.0, {}
    for name, time in zip(ids, former, strict=True):
        stations[name] = 1 + int((done + time / 2) * count / total)
        done += time
    return stations


def _limited(line: Line, plan: Mapping[str, int]) -> Line:
    """With `minimize`, the hidden plan sets the limit that the goal leaves out."""
    if line.minimize is None:
        return line
    goal, unasked = choose_goal(line), line.replace(minimize=None, then=None)
    figures = measure(unasked, completed(unasked, Plan(plan), goal), goal)
    if goal.budget is None and line.minimize not in ("stations", "operators"):
        goal = goal.with_budget(line, sum(figures.operators))
    elif goal.cycle_time is None and line.minimize != "cycle_time":
        goal = Goal(Fraction(ceil(figures.cycle_time)), goal.stations, goal.operators)
    return line.replace(**vars(goal))
