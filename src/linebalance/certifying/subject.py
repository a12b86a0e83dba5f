"""Whether a certificate is about a given problem. The verifier alone says whether it is true."""

import json
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from linebalance.certifying.certify import refuse
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError
from linebalance.core.files import PathLike
from linebalance.core.numbers import show
from linebalance.proofs.statement import statement

# No plan's validity or value depends on these.
_LABELS = ("format", "name", "unit", "available_time", "current_station")
_SETS = ("predecessors", "stations", "excluded_stations")
_WORDS = ("id", "layout", "model_load", "minimize")
_GOAL = ("cycle_time", "stations")


def differences(certificate: PathLike, line: Line) -> list[str]:
    """A phrase for each way in which a verified certificate's question is not this line's.

    If the line has no goal, the certificate's is taken.
    """
    data = json.loads(Path(certificate).read_bytes(), parse_float=Decimal)
    stated, line = _question(data["problem"]), line.replace(then=None)
    try:
        refuse(line)
    except InputError as error:
        return [str(error).removeprefix(f"{line.source}: ")]
    try:
        goal = choose_goal(line)
    except InputError:
        goal = choose_goal(line, stated.get("cycle_time"), data["problem"].get("stations"))
    lines = [line]
    if data["assignment"] is None and goal.budget is not None:  # none, whatever is minimised
        lines.append(line.replace(minimize=None))
    asked = (json.loads(json.dumps(statement(each, goal)), parse_float=Decimal) for each in lines)
    return min((list(_compared(stated, _question(each))) for each in asked), key=len)


def _question(problem: Mapping[str, Any]) -> dict[str, Any]:
    """A certificate's `problem`, less its labels and the order in which it lists things."""
    limits = problem.get("attribute_limits", {})
    keys = _plain({"layout": "straight", "model_load": "average", **problem, "tasks": None})
    for kind in ("together", "apart"):
        keys[kind] = {frozenset(group) for group in problem.get(kind, [])}
    accepts = problem.get("station_accepts", {})
    keys["station_accepts"] = {station: set(tasks) for station, tasks in accepts.items()}
    keys["tasks"] = {}
    for task in problem["tasks"]:
        used = {name: v for name, v in task.get("attributes", {}).items() if name in limits and v}
        volume = task.get("volume") if "volume_limit" in problem else None
        keys["tasks"][task["id"]] = _plain({**task, "attributes": used, "volume": volume or None})
    return keys


def _plain(keys: Mapping[str, Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in keys.items():
        is_blank = value in (None, {}) or (value == [] and key != "stations")
        if key in _LABELS or is_blank or key in ("together", "apart", "station_accepts"):
            continue
        if key in _SETS and isinstance(value, list):
            found[key] = set(value)
        elif isinstance(value, Mapping):
            found[key] = {name: Fraction(each) for name, each in value.items()}
        else:
            found[key] = value if key in _WORDS else Fraction(value)
    return found


def _compared(stated: dict[str, Any], asked: dict[str, Any]) -> Iterator[str]:
    here, there = stated["tasks"], asked["tasks"]
    yield from (f"task {name} is only in the certificate" for name in here if name not in there)
    yield from (f"task {name} is only in the file" for name in there if name not in here)
    for name in (name for name in here if name in there):
        for key in _differing(here[name], there[name]):
            yield _both(f"task {name} has {key}", here[name].get(key), there[name].get(key))
    for key in (key for key in _differing(stated, asked) if key != "tasks"):
        flag = f" (--{key.replace('_', '-')} asks another)" * (key in (*_GOAL, *_WORDS))
        yield _both(f"{key} is", stated.get(key), asked.get(key)) + flag


def _differing(stated: dict[str, Any], asked: dict[str, Any]) -> list[str]:
    return [key for key in {**stated, **asked} if stated.get(key) != asked.get(key)]


def _both(what: str, stated: Any, asked: Any) -> str:
    return f"{what} {_shown(stated)} in the certificate and {_shown(asked)} in the file"


def _shown(value: Any) -> str:
    if isinstance(value, Mapping) and value:
        return "{" + ", ".join(f"{key}: {_shown(each)}" for key, each in value.items()) + "}"
    if isinstance(value, set | frozenset) and value:
        return "[" + ", ".join(sorted(map(_shown, value))) + "]"
    return show(value) if isinstance(value, Fraction) else str(value or "none")
