"""The keys that a campaign's call or a suite's columns put in place of a problem's own."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from linebalance.balancing.question import with_keys
from linebalance.benchmarks.campaign.names import spelled
from linebalance.core.balancing.goal import GOAL_KEYS
from linebalance.core.balancing.keys import PIN, RATE, VARIANT
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.table import LINE_KEYS
from linebalance.core.balancing.variants.variant import Variant
from linebalance.core.errors import InputError, located
from linebalance.core.numbers import plain
from linebalance.core.sequencing.mix import Mix

GOALS = (*GOAL_KEYS, "rate")

_SAFETY = ("confidence", "safety_factor")
_COUNTS = [key.name for key in LINE_KEYS if key.kind == "count"]
_OF_LINES = tuple(key.name for key in (*LINE_KEYS, RATE, PIN, VARIANT) if key.help)
_OF_MIXES = ("whole_plan", "boundaries")
_KEYS = (*_OF_LINES, *_OF_MIXES)
_COLUMNS = [key for key in _KEYS if key != VARIANT.name]  # a suite never names code
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
# How like a key a header must be to count as a misspelling of it.
_ALIKE = 0.85


def from_columns(
    cells: Iterable[tuple[str, str]], file: str
) -> tuple[dict[str, Any], dict[str, str]]:
    """The keys and the labels among a suite row's other cells."""
    keys: dict[str, Any] = {}
    labels = {}
    for header, text in cells:
        name = spelled(header)
        if name == "whole_plan":
            if text.lower() not in _TRUTHS:
                raise located(f"the suite's whole_plan must be true or false, not {text!r}", file)
            keys[name] = _TRUTHS[text.lower()]
        elif name in _COLUMNS:
            keys[name] = int(text) if name in _COUNTS and text.isdecimal() else text
        elif meant := difflib.get_close_matches(name, _COLUMNS, 1, _ALIKE):
            raise InputError(f'the suite\'s column "{header}" is unknown; is it {meant[0]}?')
        else:
            labels[header] = text
    return keys, labels


def suited(keys: Mapping[str, Any], problem: Line | Mix) -> dict[str, Any]:
    """Those that are for this kind of problem."""
    own = _OF_LINES if isinstance(problem, Line) else _OF_MIXES
    return {key: value for key, value in keys.items() if key in own}


def refuse_unused(keys: Mapping[str, Any], problems: Sequence[Line | Mix]) -> None:
    for key in keys:
        if key not in _KEYS:
            raise InputError(f"a campaign takes no {key}; its keys are {', '.join(_KEYS)}")
        if problems and not any(key in suited(keys, problem) for problem in problems):
            kind = "lines to balance" if key in _OF_LINES else "sequencing problems"
            raise InputError(f"{key} is for {kind}, and the suite has none")


def applied(
    problem: Line | Mix, shared: Mapping[str, Any], own: Mapping[str, Any]
) -> tuple[Line | Mix, dict[str, Any]]:
    """The problem with these keys, `own` before `shared`, and those that changed it."""
    if own.keys() & _SAFETY:
        shared = {key: value for key, value in shared.items() if key not in _SAFETY}
    if not (keys := {**shared, **own}):
        return problem, {}
    asked: Any = (
        with_keys(problem, **keys)[0] if isinstance(problem, Line) else problem.replace(**keys)
    )
    changed: dict[str, Any] = {}
    for key in keys:
        if isinstance(problem, Line) and key == PIN.name:
            pins = {task.id: task.current_station for task in asked.tasks if task.pinned}
            changed |= {key: pins} if asked.tasks != problem.tasks else {}
        # An available time also sets aside the file's own goal.
        elif getattr(asked, key) != getattr(problem, key) or key == "available_time":
            changed[key] = _plain(getattr(asked, key))
    return asked, changed


def _plain(value: Any) -> Any:
    if isinstance(value, Variant):
        return f"{value.label} {value.digest}"
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    return plain(value) if isinstance(value, Fraction) else value
