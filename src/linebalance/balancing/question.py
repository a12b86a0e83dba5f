"""The question that a call asks: its line with the call's keys, its goal, and doubts about both."""

import dataclasses
from typing import Any

from linebalance.core.balancing.goal import GOAL_KEYS, Goal, choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError

LINE_KEYS = frozenset(f.name for f in dataclasses.fields(Line) if f.compare) - {"tasks"} | {"rate"}

_SAFETY = ("confidence", "safety_factor")


def with_keys(line: Line, **keys: Any) -> tuple[Line, Goal | None]:
    """The line with a call's keys in place of its own, and the call's goal if it names one.

    A key that is None is not given. Times may carry a unit, and `rate` gives the cycle time.
    """
    keys = {key: value for key, value in keys.items() if value is not None}
    for key in sorted(keys.keys() - LINE_KEYS):
        raise InputError(f"{key} is not a key of a line to balance")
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
    machines, varying = any(t.machine for t in tasks), any(t.spread for t in tasks)
    checks = (
        (
            len(tasks) > 1 and not line.unordered and not any(t.predecessors for t in tasks),
            "the tasks have no precedence at all, so any order is allowed; give --precedence FILE "
            "or rows, or --precedence none if that is meant",
        ),
        (
            machines and line.machines_per_station is None,
            "the tasks' machines limit nothing; --machines-per-station N would use them",
        ),
        (
            not machines and line.machines_per_station is not None,
            "machines_per_station limits nothing, because no task names a machine",
        ),
        (
            varying and line.z is None,
            "the tasks' deviations are not used; --confidence or --safety-factor would use them",
        ),
        (
            not varying and bool(line.z),
            "no margin is kept for uncertain times, because no task has an sd or a variance",
        ),
    )
    return found + [sentence for applies, sentence in checks if applies]
