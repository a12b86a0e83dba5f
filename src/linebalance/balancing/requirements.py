"""A line's constraints one by one: each as a sentence, and the line with only some of them."""

import dataclasses
from collections.abc import Collection, Iterator
from fractions import Fraction
from math import ceil, isqrt
from typing import Any

from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.base import Requirement
from linebalance.core.balancing.rules.table import rules_of
from linebalance.core.balancing.task import Task
from linebalance.core.errors import counted
from linebalance.core.numbers import rounded

# A conflict names the rules about single tasks first, and then those about whole stations.
_FIRST = ("task stations", "station_accepts", "together", "apart", "attribute_limits")


def requirements(line: Line, goal: Goal) -> list[Requirement]:
    """Everything that a planner could relax, with precedence first and the goal last."""
    arcs = [
        Requirement(
            ("predecessors", task.id, first),
            f"task {first} must precede task {task.id}",
            (first, task.id),
        )
        for task in line.tasks
        for first in task.predecessors
    ]
    rank = {name: place for place, name in enumerate(_FIRST)}
    rules = sorted(rules_of(line), key=lambda rule: rank.get(rule.name, len(rank)))
    of_rules = [each for rule in rules for each in rule.requirements(line)]
    return [*arcs, *of_rules, *_of_the_goal(line, goal)]


def relaxed(line: Line, goal: Goal, kept: Collection[Requirement]) -> tuple[Line, Goal]:
    """The same tasks, under only the `kept` requirements."""
    keys, rules = {requirement.key for requirement in kept}, rules_of(line)

    def loosened(task: Task) -> Task:
        before = (name for name in task.predecessors if ("predecessors", task.id, name) in keys)
        fields: dict[str, Any] = {"predecessors": tuple(before)}
        for rule in rules:
            fields |= rule.relaxed_task(task, keys)
        return dataclasses.replace(task, **fields)

    changes: dict[str, Any] = {"tasks": tuple(map(loosened, line.tasks))}
    for rule in rules:
        changes |= rule.relaxed(line, keys)
    stations, operators = (
        (goal.stations, goal.operators) if ("station count",) in keys else (None, None)
    )
    cycle_time = goal.cycle_time if ("cycle_time",) in keys else None
    # With a variant's times, none is known to be ample. Its problem needs no limit.
    if not (stations or operators or cycle_time or line.has_own_times):
        cycle_time = _ample(line)
    return line.replace(**changes), Goal(cycle_time, stations, operators)


def _ample(line: Line) -> Fraction:
    """A cycle time in which one station could do everything."""
    times = [max(map(task.time_for, line.models or [""])) for task in line.tasks]
    times += [time for task in line.tasks for time in (task.worker_times or {}).values()]
    times += [time for *_, time in (*line.setups, *line.backward_setups)]
    margin = ceil(line.z or 0) * (isqrt(ceil(sum(task.spread for task in line.tasks))) + 1)
    return sum(times, Fraction(1 + margin))


def _of_the_goal(line: Line, goal: Goal) -> Iterator[Requirement]:
    if goal.cycle_time is not None:
        sentence = f"the cycle time must be at most {rounded(goal.cycle_time)} {line.unit}".rstrip()
        if line.model_load == "each" and line.models:
            sentence += " for each model"
        if line.variant is not None and line.has_own_times:
            sentence += f", by the times of {line.variant.title}"
        if line.z:
            sentence += ", with each station's margin"
        if line.max_operators > 1:
            sentence += f", for up to {line.max_operators} operators a station"
        yield Requirement(("cycle_time",), sentence)
    if goal.budget is not None:
        count = counted(goal.budget, "station" if goal.stations else "operator")
        yield Requirement(("station count",), f"the line has {count}")
