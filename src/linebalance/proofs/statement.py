"""The question that a certificate answers, as the keys of a problem file with exact numbers."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.goals import CYCLE_TIME
from linebalance.core.balancing.objectives.largest import Largest
from linebalance.core.balancing.objectives.table import first_objective
from linebalance.core.balancing.validation import MAX_STATIONS
from linebalance.core.result import FORMAT
from linebalance.proofs.verifier import LINE_KEYS, TASK_KEYS

# Every reader takes a decimal of this many digits at its word; a longer one counts as computed.
_DIGITS = 14
_GOAL_KEYS = ("format", "cycle_time", "stations")


def statement(line: Line, goal: Goal) -> dict[str, Any]:
    """The line's keys, with the goal that was solved in place of its own."""
    line, goal = _as_verified(line, goal)
    keys = _given(line, [key for key in LINE_KEYS.split() if key not in _GOAL_KEYS])
    tasks = [_given(task, ["id", "time", *TASK_KEYS.split()]) for task in line.tasks]
    for task in tasks:
        if task["volume"] == 0:
            del task["volume"]
    if line.layout == "straight":
        del keys["layout"]
    if not line.models:
        del keys["model_load"]
    asked = _given(Goal(goal.cycle_time, goal.budget), ["cycle_time", "stations"])
    return {"format": FORMAT, **asked, **keys, "tasks": tasks}


def _as_verified(line: Line, goal: Goal) -> tuple[Line, Goal]:
    """The same question in the verifier's terms, in which only a largest total is named."""
    objective, budget = first_objective(line, goal), goal.budget
    named = [k for task in line.tasks for k in (*(task.stations or ()), *task.excluded_stations)]
    ample = min(max([0, *named, *line.station_accepts]) + len(line.tasks), MAX_STATIONS)
    if isinstance(objective, Largest):
        # The verifier knows a total by its limit, so it gets one that binds nothing.
        line = objective.limited(line, goal, sum(objective.amounts(line).values(), Fraction(0)))[0]
        # It also wants the attribute spelt as the tasks spell it.
        return line.replace(minimize=objective.name), Goal(goal.cycle_time, budget or ample)
    if line.minimize is None:
        return line, goal
    line = line.replace(minimize=None)
    if objective is CYCLE_TIME:
        return line, Goal(goal.cycle_time, budget or ample)
    longest = sum(max(map(task.time_for, line.models or [""])) for task in line.tasks)
    return line, Goal(goal.cycle_time or longest + Fraction(1))


def spelled(value: Fraction) -> int | float | str:
    """A whole number or a short decimal where that is exact, and else text such as "1/6"."""
    if value.denominator == 1:
        return int(value)
    short = f"{float(value):.{_DIGITS}g}"
    exact = Fraction(short) == value and value > 1e-30
    return float(short) if exact else str(value)


def _given(item: object, keys: list[str]) -> dict[str, Any]:
    """The keys that are set. An empty list of a task's stations is: it allows none."""
    values = {key: getattr(item, key) for key in keys}
    return {
        key: _plain(value)
        for key, value in values.items()
        if value is not None and (value not in ("", (), {}) or key == "stations")
    }


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return [_plain(each) for each in value]
    return spelled(value) if isinstance(value, Fraction) else value
