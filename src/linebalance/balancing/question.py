"""The question that a call asks: its line with the call's keys, its goal, and doubts about both."""

from dataclasses import fields
from difflib import get_close_matches
from typing import Any

from linebalance.core.balancing.goal import GOAL_KEYS, Goal, choose_goal
from linebalance.core.balancing.keys import RATE
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.table import LINE_KEYS, RULES
from linebalance.core.errors import InputError
from linebalance.core.options import Options

_KEYWORDS = [key.name for key in (*LINE_KEYS, RATE)]

# What `balance` takes beside a line's keys. A misspelt one arrives among those.
_OTHER_KEYWORDS = (
    *(field.name for field in fields(Options)),
    "method",
    "smooth",
    "start",
    "progress",
)
_SAFETY = ("confidence", "safety_factor")


def with_keys(line: Line, **keys: Any) -> tuple[Line, Goal | None]:
    """The line with a call's keys in place of its own, and the call's goal if it names one.

    A key that is None is not given. Times may carry a unit, and `rate` gives the cycle time.
    """
    keys = {key: value for key, value in keys.items() if value is not None}
    for key in sorted(keys.keys() - _KEYWORDS):
        meant = get_close_matches(key, [*_KEYWORDS, *_OTHER_KEYWORDS], 1)
        hint = f"; did you mean {meant[0]}?" if meant and meant != [key] else ""
        raise InputError(f"{key} is not a key of a line to balance{hint}")
    goal = {key: keys.pop(key) for key in (*GOAL_KEYS, "rate") if key in keys}
    if "rate" in goal or isinstance(goal.get("cycle_time"), str) or "available_time" in keys:
        _read_times(line, goal, keys)
    if any(key in keys for key in _SAFETY):
        keys = dict.fromkeys(_SAFETY) | keys
    if "available_time" in keys and not goal:
        keys |= dict.fromkeys(GOAL_KEYS)
    line = line.replace(**keys) if keys else line
    return line, choose_goal(line, **goal) if goal else None


def _read_times(line: Line, goal: dict[str, Any], keys: dict[str, Any]) -> None:
    from linebalance.formats.tables.goals import available_time_in, cycle_time_in

    unit, rate = keys.get("unit", line.unit), goal.pop("rate", None)
    if cycle_time := cycle_time_in(unit, goal.get("cycle_time"), rate, line.source):
        goal["cycle_time"] = cycle_time
    if "available_time" in keys:
        keys["available_time"] = available_time_in(unit, keys["available_time"], line.source)


def doubts(line: Line) -> list[str]:
    """What could make a correct answer the answer to another question."""
    tasks, found = line.tasks, list(line.warnings)
    if len(tasks) > 1 and not line.unordered and not any(task.predecessors for task in tasks):
        found.append(
            "the tasks have no precedence at all, so any order is allowed; give --precedence FILE "
            "or rows, or --precedence none if that is meant"
        )
    return found + [doubt for rule in RULES for doubt in rule.doubts(line)]
