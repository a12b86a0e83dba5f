"""All the rules, and what is asked of them together."""

import dataclasses
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any

from linebalance.core.balancing import keys
from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.base import Part, Rule
from linebalance.core.balancing.rules.costs import CostData
from linebalance.core.balancing.rules.groups import Apart, Together
from linebalance.core.balancing.rules.hands import Cobots, TwoSided
from linebalance.core.balancing.rules.limits import AttributeLimits, VolumeLimit
from linebalance.core.balancing.rules.machines import MachineTypes
from linebalance.core.balancing.rules.models import EachModel
from linebalance.core.balancing.rules.moves import MaxMoves
from linebalance.core.balancing.rules.operators import SharedStations
from linebalance.core.balancing.rules.pins import Pins
from linebalance.core.balancing.rules.restrictions import StationAccepts, TaskStations
from linebalance.core.balancing.rules.setups import Setups
from linebalance.core.balancing.rules.u_line import ULine
from linebalance.core.balancing.rules.uncertain import UncertainTimes
from linebalance.core.balancing.rules.variant import OwnVariant
from linebalance.core.balancing.rules.workers import Workers
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import (
    check_precedence,
    demands,
    given_tasks,
    task_basics,
)

RULES: tuple[Rule, ...] = (
    VolumeLimit(),
    AttributeLimits(),
    Together(),
    Apart(),
    StationAccepts(),
    TaskStations(),
    EachModel(),
    MaxMoves(),
    Pins(),
    ULine(),
    SharedStations(),
    MachineTypes(),
    UncertainTimes(),
    Workers(),
    Setups(),
    TwoSided(),
    Cobots(),
    CostData(),
    OwnVariant(),
)
LINE_TYPES = tuple(rule.name for rule in RULES if rule.line_type)
PARTS = tuple(dict.fromkeys(part for rule in RULES for part in rule.parts))

RULE_KEYS = tuple(key for rule in RULES for key in rule.keys)
# Every key of a line but its tasks, and every key of a task.
LINE_KEYS: tuple[Key, ...] = (
    Key("name", shape=str),
    Key("unit", shape=str),
    *keys.GOAL,
    keys.AVAILABLE_TIME,
    Key("models", shape=dict[Any, Any]),
    *RULE_KEYS,
    *keys.OBJECTIVE_KEYS,
)
TASK_KEYS: tuple[Key, ...] = (
    Key("id"),
    Key("name", shape=str),
    Key("time"),
    Key("predecessors", shape=list[Any]),
    *(key for rule in RULES for key in rule.task_keys),
)


def rules_of(line: Line) -> tuple[Rule, ...]:
    """Those that are in force."""
    return tuple(rule for rule in RULES if rule.applies(line))


def parts_of(line: Line) -> tuple[Part, ...]:
    """What a plan for this line says beside each task's station."""
    return tuple(part for rule in rules_of(line) for part in rule.parts)


class _Settled(tuple[Task, ...]):
    """Tasks already checked against these `models`. A copy of their line need not do it again."""

    models: set[str]


def settle(line: Line) -> None:
    """Check a line that is being built, and give its fields their exact, immutable forms."""

    def keep(settled: Mapping[str, Any]) -> None:
        for name, value in settled.items():
            object.__setattr__(line, name, value)

    tasks = given_tasks(line.tasks, line.source)
    keep({"models": demands(line.models, line.source)})
    if not (isinstance(line.tasks, _Settled) and line.tasks.models == set(line.models)):
        keep({"tasks": _settled_tasks(tasks, line.models, line.source)})
    for key in LINE_KEYS:
        if key.kind != "other":
            value, default = getattr(line, key.name), getattr(Line, key.name, {})
            keep({key.name: default if value is None else key.settled(value, line.source)})
    for rule in RULES:
        keep(rule.settle(line))
    for rule in rules_of(line):
        rule.refuse_others(line)


def _settled_tasks(
    given: Collection[Task], models: Mapping[str, Fraction], source: str
) -> _Settled:
    def settled(task: Task) -> Task:
        fields = task_basics(task, models, source, task.place)
        for rule in RULES:
            fields |= rule.settle_task(task, models, source, task.place)
        return dataclasses.replace(task, **fields)

    tasks = _Settled(map(settled, given))
    check_precedence(tasks, source)
    tasks.models = set(models)
    return tasks
