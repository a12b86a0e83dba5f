"""The question that a certificate answers, as the keys of a problem file with exact numbers."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.result import FORMAT
from linebalance.proofs.verifier import LINE_KEYS, TASK_KEYS

# Every reader takes a decimal of this many digits at its word; a longer one counts as computed.
_DIGITS = 14
_GOAL_KEYS = ("format", "cycle_time", "stations")


def statement(line: Line, goal: Goal) -> dict[str, Any]:
    """The line's keys, with the goal that was solved in place of its own."""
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
