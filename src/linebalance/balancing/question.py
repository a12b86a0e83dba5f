"""The question that a call asks: its line with the call's keys, its goal, and doubts about both."""

from collections.abc import Mapping
from dataclasses import fields, replace
from difflib import get_close_matches
from typing import Any

from linebalance.core.balancing.goal import GOAL_KEYS, Goal, choose_goal
from linebalance.core.balancing.keys import PIN, RATE, VARIANT
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.table import LINE_KEYS, RULES
from linebalance.core.balancing.station_names import station_named
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import listed
from linebalance.core.errors import InputError, located
from linebalance.core.numbers import RateTime, number
from linebalance.core.options import Options
from linebalance.own_methods.user_code import load_variant

_KEYWORDS = [key.name for key in (*LINE_KEYS, RATE, PIN, VARIANT)]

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
    if "pin" in keys:
        keys["tasks"] = _pinned(line, keys.pop("pin"))
    if "variant" in keys:
        keys |= _variant_keys(line, keys)
    line = line.replace(**keys) if keys else line
    return line, choose_goal(line, **goal) if goal else None


def _variant_keys(line: Line, keys: Mapping[str, Any]) -> dict[str, Any]:
    """The variant itself. Its cost comes first, unless an objective is named or it comes second."""
    variant = keys["variant"]
    variant = load_variant(variant) if isinstance(variant, str) else variant
    first, second = keys.get("minimize", line.minimize), keys.get("then", line.then)
    leads = getattr(variant, "cost", None) and first is None and str(second).lower() != "own"
    return {"variant": variant, "minimize": "own" if leads else first}


def _pinned(line: Line, pins: Any) -> tuple[Task, ...]:
    """The tasks with these pinned: "a", "a=ST020", a list of such, or a mapping to stations."""
    tasks = {task.id: task for task in line.tasks}
    if not isinstance(pins, Mapping):
        single = isinstance(pins, str | int)
        given = [str(pin) for pin in ([pins] if single else listed(pins, "pin", line.source))]
        pins = dict(_task_and_station(pin, tasks) for text in given for pin in _split(text, tasks))
    for name, station in pins.items():
        if (task := tasks.get(str(name))) is None:
            meant = get_close_matches(str(name), tasks, 1)
            hint = f"; did you mean {meant[0]}?" if meant else ""
            raise located(f"--pin names the unknown task {name}{hint}", line.source)
        today = task.current_station
        if station is not None:
            what = f"the station that task {name} is pinned to"
            today = station_named(station, line.station_names, what, line.source)
        tasks[task.id] = replace(task, pinned=True, current_station=today)
    return tuple(tasks.values())


def _split(text: str, tasks: Mapping[str, Task]) -> list[str]:
    """Commas separate pins, unless they are part of a task's id."""
    name = _task_and_station(text, tasks)[0]
    if "," in name and name in tasks:
        return [text]
    return [part.strip() for part in text.split(",") if part.strip()]


def _task_and_station(text: str, tasks: Mapping[str, Task]) -> tuple[str, str | None]:
    if text in tasks or "=" not in text:
        return text, None
    name, _, station = text.rpartition("=")
    return name.strip(), station.strip()


def _read_times(line: Line, goal: dict[str, Any], keys: dict[str, Any]) -> None:
    from linebalance.formats.tables.goals import available_time_in, cycle_time_in

    unit, rate = keys.get("unit", line.unit), goal.pop("rate", None)
    if cycle_time := cycle_time_in(unit, goal.get("cycle_time"), rate, line.source):
        goal["cycle_time"] = cycle_time if rate is None else RateTime.of(cycle_time, rate)
    if "available_time" in keys:
        keys["available_time"] = available_time_in(unit, keys["available_time"], line.source)


def without_spare_figures(line: Line) -> dict[str, Any]:
    """The line's keys, less what its tasks say that no rule, objective or variant uses.

    A table's columns are read whether or not they are asked about, and must not sway its hash.
    """
    keys, asked = line.to_dict(), (line.minimize, line.then)
    objectives = {name.casefold() for name in asked if name}
    used_keys = {"wage": "cost" in asked, "side": line.layout == "two-sided"}
    used_keys |= dict.fromkeys(("cobot_time", "joint_time"), line.cobots is not None)
    for task in keys["tasks"] if line.variant is None else ():
        used = {
            name: value
            for name, value in task.pop("attributes", {}).items()
            if name in line.attribute_limits or f"max:{name}".casefold() in objectives
        }
        task |= {"attributes": used} if used else {}
        for key in (key for key, is_used in used_keys.items() if not is_used):
            task.pop(key, None)
    return keys


def doubts(line: Line) -> list[str]:
    """What could make a correct answer the answer to another question."""
    tasks, found = line.tasks, list(line.warnings)
    if len(tasks) > 1 and not line.unordered and not any(task.predecessors for task in tasks):
        found.append(
            "the tasks have no precedence at all, so any order is allowed; give --precedence FILE "
            "or rows, or --precedence none if that is meant"
        )
    if line.min_stations and "idle" not in (line.minimize, line.then):
        found.append("min_stations has no effect, because only --minimize idle counts them")
    return found + [doubt for rule in RULES for doubt in rule.doubts(line)]


def missing_limits(line: Line, goal: Goal) -> list[str]:
    """With `minimize`: the limits that were left out, where that makes the answer a plain one."""
    if line.minimize is None:
        return []
    found = []
    if goal.cycle_time is None and line.cycle_time is not None and line.minimize != "cycle_time":
        found.append(
            f"the line's own cycle time of {number(line.cycle_time)} is no limit here, because "
            "a count of stations replaces the line's goal; give --cycle-time too, to keep it"
        )
    elif goal.cycle_time is None and line.minimize in ("stations", "operators", "moves", "cost"):
        found.append("no cycle time limits the loads; give --cycle-time or --rate for one")
    spreads = line.minimize.partition(":")[0] in ("max", "smooth", "cycle_time", "overload")
    if goal.budget is None and spreads and not line.workers:
        found.append("nothing limits the stations, so tasks can stand alone; give --stations")
    if line.minimize == "idle" and not (line.min_stations or goal.cycle_time):
        found.append("one station is never idle; give --min-stations or --cycle-time")
    return found
