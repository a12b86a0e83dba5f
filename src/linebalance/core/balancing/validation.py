"""The checks that a line passes once, when it is built."""

import dataclasses
from collections.abc import Iterable, Mapping
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import Any

from linebalance.core.balancing.task import PerModel, Task
from linebalance.core.errors import located
from linebalance.core.numbers import amount, show

MAX_TASKS = 10_000
MAX_STATIONS = 10_000


def whole_number(value: Any, least: int, most: int, what: str, *where: str) -> int:
    number = amount(value, what, *where)
    if number.denominator != 1 or not least <= number <= most:
        cause = f"{what} must be a whole number from {least} to {most:,}, not {show(number)}"
        raise located(cause, *where)
    return int(number)


def station_number(value: Any, what: str, *where: str) -> int:
    """`value` as a station's number, or a count of stations."""
    return whole_number(value, 1, MAX_STATIONS, what, *where)


class _Settled(tuple[Task, ...]):
    """Tasks already checked against these `models`. A copy of their line need not do it again."""

    models: set[str]


def settle_line(line: Any) -> dict[str, Any]:
    """Check a `Line`, and return its fields in their exact, immutable forms."""
    source = line.source
    given = listed(line.tasks, "tasks", source)
    if not given:
        raise located("there are no tasks", source)
    if len(given) > MAX_TASKS:
        raise located(f"{len(given):,} tasks are over the limit of {MAX_TASKS:,}", source)
    if not all(isinstance(task, Task) for task in given):
        raise located("every task must be a Task; Line.from_dict takes plain values", source)
    if line.model_load not in ("average", "each"):
        raise located(f'model_load must be "average" or "each", not {line.model_load!r}', source)

    models = {
        str(model): amount(demand, f"the demand of model {model}", source)
        for model, demand in _pairs(line.models, "models", source)
    }
    if models and not any(models.values()):
        raise located("every model's demand is 0", source)
    limits = {
        str(name): amount(limit, f"the limit of attribute {name}", source)
        for name, limit in _pairs(line.attribute_limits, "attribute_limits", source)
    }
    tasks = line.tasks
    if not (isinstance(tasks, _Settled) and tasks.models == set(models)):
        tasks = _Settled(_settle_task(task, models, source) for task in given)
        _check_precedence(_index(tasks, source), source)
        tasks.models = set(models)
    by_id = {task.id: task for task in tasks}

    settled: dict[str, Any] = {"tasks": tasks, "models": models, "attribute_limits": limits}
    for key in ("cycle_time", "available_time", "volume_limit"):
        if getattr(line, key) is not None:
            settled[key] = amount(getattr(line, key), key, source, positive=key != "volume_limit")
    if line.stations is not None:
        settled["stations"] = station_number(line.stations, "stations", source)
    for key in ("together", "apart"):
        settled[key] = tuple(
            _members(group, f"{key} group {number}", by_id, source)
            for number, group in enumerate(listed(getattr(line, key), key, source), 1)
        )
    settled["station_accepts"] = {
        station_number(station, "a station in station_accepts", source): _members(
            accepted, f"station_accepts for station {station}", by_id, source
        )
        for station, accepted in _pairs(line.station_accepts, "station_accepts", source)
    }
    if len(settled["station_accepts"]) < len(line.station_accepts):
        raise located("station_accepts names a station twice", source)
    return settled


def listed(value: Any, what: str, *where: str) -> tuple[Any, ...]:
    """The items of a list. Text is refused, as it would pass for a list of its characters."""
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise located(f"{what} must be a list, not {value!r}", *where)
    return tuple(value)


def _pairs(value: Any, what: str, *where: str) -> Iterable[tuple[Any, Any]]:
    if not hasattr(value, "items"):
        raise located(f"{what} must be a mapping, not {value!r}", *where)
    return list(value.items())


def _settle_task(task: Task, models: Mapping[str, Fraction], source: str) -> Task:
    where, name = (source, task.place), str(task.id)
    if not name.strip():
        raise located("a task has no id", *where)

    def per_model(value: Any, what: str) -> PerModel:
        if not isinstance(value, Mapping):
            return amount(value, f"the {what} of task {name}", *where)
        for model in value:
            if str(model) not in models:
                cause = f"task {name} has a {what} for model {model}, which has no demand in models"
                raise located(cause, *where)
        return {
            str(model): amount(each, f"the {what} of task {name} for model {model}", *where)
            for model, each in value.items()
        }

    def optional(key: str) -> Fraction | None:
        value = getattr(task, key)
        return None if value is None else amount(value, f"the {key} of task {name}", *where)

    def station(value: Any) -> int:
        return station_number(value, f"a station of task {name}", *where)

    def own_list(key: str) -> tuple[Any, ...]:
        return listed(getattr(task, key), f"the {key} of task {name}", *where)

    def stations(key: str) -> tuple[int, ...]:
        return tuple(sorted(set(map(station, own_list(key)))))

    if isinstance(task.time, Mapping) and not task.time:
        raise located(f"the time of task {name} is missing", *where)
    if task.sd is not None and task.variance is not None:
        raise located(f"task {name} has both an sd and a variance; give one", *where)
    return dataclasses.replace(
        task,
        id=name,
        time=per_model(task.time, "time") if task.worker_times is None else None,
        worker_times=None if task.worker_times is None else _worker_times(task, *where),
        machine="" if task.machine is None else str(task.machine).strip(),
        sd=optional("sd"),
        variance=optional("variance"),
        volume=per_model(task.volume, "volume"),
        predecessors=tuple(dict.fromkeys(map(str, own_list("predecessors")))),
        stations=None if task.stations is None else stations("stations"),
        excluded_stations=stations("excluded_stations"),
        attributes={
            str(key): amount(value, f"attribute {key} of task {name}", *where)
            for key, value in _pairs(task.attributes, f"the attributes of task {name}", *where)
        },
        current_station=None if task.current_station is None else station(task.current_station),
    )


def _worker_times(task: Task, *where: str) -> dict[str, Fraction]:
    if task.time is not None:
        raise located(f"task {task.id} has both a time and worker_times; give one", *where)
    times = {
        str(worker): amount(time, f"the time of task {task.id} for worker {worker}", *where)
        for worker, time in _pairs(task.worker_times, f"worker_times of task {task.id}", *where)
    }
    if not times:
        raise located(f"nobody can do task {task.id}", *where)
    return times


def _index(tasks: Iterable[Task], source: str) -> dict[str, Task]:
    by_id: dict[str, Task] = {}
    for task in tasks:
        if task.id in by_id:
            first = by_id[task.id].place
            cause = f"task {task.id} is repeated" + (f" (first at {first})" if first else "")
            raise located(cause, source, task.place)
        by_id[task.id] = task
    return by_id


def _check_precedence(by_id: Mapping[str, Task], source: str) -> None:
    for task in by_id.values():
        for before in task.predecessors:
            if before not in by_id:
                cause = f"task {task.id} has the unknown predecessor {before}"
                raise located(cause, source, task.place)
    try:
        TopologicalSorter({task.id: task.predecessors for task in by_id.values()}).prepare()
    except CycleError as error:
        loop = [by_id[name] for name in error.args[1]]
        steps = [f"{task.id} ({task.place})" if task.place else task.id for task in loop[:-1]]
        cause = f"precedence loop: tasks {' -> '.join([*steps, loop[-1].id])}"
        raise located(cause, source, loop[0].place) from None


def _members(
    group: Iterable[Any], what: str, by_id: Mapping[str, Task], source: str
) -> tuple[str, ...]:
    members = tuple(dict.fromkeys(map(str, listed(group, what, source))))
    for name in members:
        if name not in by_id:
            raise located(f"{what} names the unknown task {name}", source)
    return members
