"""A line's constraints one by one: each as a sentence, and the line with only some of them."""

import dataclasses
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil, isqrt
from typing import Any, NamedTuple

from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.task import Task
from linebalance.core.errors import counted
from linebalance.core.numbers import show

_LISTED = 25


class Requirement(NamedTuple):
    """One constraint. `key` is its field in the line or goal, then what picks it out there."""

    key: tuple[Any, ...]
    sentence: str


def requirements(line: Line, goal: Goal) -> list[Requirement]:
    """Everything that a planner could relax, with precedence first and the goal last."""
    arcs = [
        Requirement(("predecessors", task.id, first), f"task {first} must precede task {task.id}")
        for task in line.tasks
        for first in task.predecessors
    ]
    return [*arcs, *_placements(line), *_groups(line), *_capacities(line, goal)]


def relaxed(line: Line, goal: Goal, kept: Collection[Requirement]) -> tuple[Line, Goal]:
    """The same tasks, under only the `kept` requirements."""
    keys = {requirement.key for requirement in kept}

    def loosened(task: Task) -> Task:
        return dataclasses.replace(
            task,
            predecessors=tuple(
                p for p in task.predecessors if ("predecessors", task.id, p) in keys
            ),
            stations=task.stations if ("stations", task.id) in keys else None,
            excluded_stations=task.excluded_stations if ("excluded", task.id) in keys else (),
        )

    looser = line.replace(
        tasks=tuple(map(loosened, line.tasks)),
        station_accepts={k: v for k, v in line.station_accepts.items() if ("accepts", k) in keys},
        together=tuple(group for i, group in enumerate(line.together) if ("together", i) in keys),
        apart=tuple(group for i, group in enumerate(line.apart) if ("apart", i) in keys),
        max_moves=line.max_moves if ("max_moves",) in keys else None,
        volume_limit=line.volume_limit if ("volume_limit",) in keys else None,
        attribute_limits={k: v for k, v in line.attribute_limits.items() if ("limit", k) in keys},
    )
    if ("machines",) not in keys:
        looser = looser.replace(machines_per_station=None)
    stations, operators = (
        (goal.stations, goal.operators) if ("station count",) in keys else (None, None)
    )
    cycle_time = goal.cycle_time if ("cycle_time",) in keys else None
    if not (stations or operators or cycle_time):
        cycle_time = _ample(line)
    return looser, Goal(cycle_time, stations, operators)


def _ample(line: Line) -> Fraction:
    """A cycle time in which one station could do everything."""
    times = [max(map(task.time_for, line.models or [""])) for task in line.tasks]
    times += [time for task in line.tasks for time in (task.worker_times or {}).values()]
    times += [time for *_, time in (*line.setups, *line.backward_setups)]
    margin = ceil(line.z or 0) * (isqrt(ceil(sum(task.spread for task in line.tasks))) + 1)
    return sum(times, Fraction(1 + margin))


def _placements(line: Line) -> Iterator[Requirement]:
    for task in line.tasks:
        if task.stations is not None:
            where = f"must be at station {_listed(task.stations, 'or')}"
            where = where if task.stations else "is allowed at no station"
            yield Requirement(("stations", task.id), f"task {task.id} {where}")
        if task.excluded_stations:
            where = f"must not be at station {_listed(task.excluded_stations, 'or')}"
            yield Requirement(("excluded", task.id), f"task {task.id} {where}")
    for station, accepted in line.station_accepts.items():
        welcome = set(accepted)
        refused = [task.id for task in line.tasks if task.id not in welcome]
        if not accepted:
            what = "accepts no task"
        elif len(refused) < len(accepted):
            what = f"does not accept {_tasks(refused, 'or')}"
        else:
            what = f"accepts only {_tasks(accepted)}"
        if refused:
            yield Requirement(("accepts", station), f"station {station} {what}")


def _groups(line: Line) -> Iterator[Requirement]:
    for kind, groups, rule in (
        ("together", line.together, "must share a station"),
        ("apart", line.apart, "must be at different stations"),
    ):
        for number, group in enumerate(groups):
            if len(group) > 1:
                yield Requirement((kind, number), f"{_tasks(group)} {rule}")


def _capacities(line: Line, goal: Goal) -> Iterator[Requirement]:
    for name, limit in line.attribute_limits.items():
        sentence = f"attribute {name} must be at most {show(limit)} at each station"
        uses = {task.id: task.attributes.get(name, Fraction(0)) for task in line.tasks}
        yield Requirement(("limit", name), sentence + _too_large(uses, limit))
    if line.volume_limit is not None:
        sentence = f"the parts volume must be at most {show(line.volume_limit)} at each station"
        uses = {task.id: task.total_volume for task in line.tasks}
        yield Requirement(("volume_limit",), sentence + _too_large(uses, line.volume_limit))
    if line.machines_per_station is not None:
        most = counted(line.machines_per_station, "type")
        yield Requirement(("machines",), f"a station may have at most {most} of machine")
    if line.max_moves is not None:
        most = counted(line.max_moves, "task")
        yield Requirement(("max_moves",), f"at most {most} may move (max_moves)")
    if goal.cycle_time is not None:
        time = f"{show(goal.cycle_time)} {line.unit}".rstrip()
        each = " for each model" if line.model_load == "each" and line.models else ""
        each += ", with each station's margin" * bool(line.z)
        each += f", for up to {line.max_operators} operators a station" * (line.max_operators > 1)
        yield Requirement(("cycle_time",), f"the cycle time must be at most {time}{each}")
    if goal.budget is not None:
        count = counted(goal.budget, "station" if goal.stations else "operator")
        yield Requirement(("station count",), f"the line has {count}")


def _too_large(uses: Mapping[str, Fraction], limit: Fraction) -> str:
    """Names the largest task, if it passes the limit all by itself."""
    name = max(uses, key=uses.__getitem__)
    return f", and task {name} alone needs {show(uses[name])}" if uses[name] > limit else ""


def _tasks(names: Sequence[str], last: str = "and") -> str:
    return f"{'tasks' if len(names) > 1 and last == 'and' else 'task'} {_listed(names, last)}"


def _listed(items: Sequence[object], last: str) -> str:
    words = [str(item) for item in items]
    if len(words) > _LISTED + 1:
        words[_LISTED:] = [f"{len(words) - _LISTED} others"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)
