"""The checks that a line passes once, when it is built."""

from collections.abc import Collection, Iterable, Mapping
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


def given_tasks(tasks: Any, source: str) -> tuple[Task, ...]:
    given = listed(tasks, "tasks", source)
    if not given:
        raise located("there are no tasks", source)
    if len(given) > MAX_TASKS:
        raise located(f"{len(given):,} tasks are over the limit of {MAX_TASKS:,}", source)
    if not all(isinstance(task, Task) for task in given):
        raise located("every task must be a Task; Line.from_dict takes plain values", source)
    return given


def demands(models: Any, source: str) -> dict[str, Fraction]:
    found = {
        str(model): amount(demand, f"the demand of model {model}", source)
        for model, demand in pairs(models, "models", source)
    }
    if found and not any(found.values()):
        raise located("every model's demand is 0", source)
    return found


def listed(value: Any, what: str, *where: str) -> tuple[Any, ...]:
    """The items of a list. Text is refused, as it would pass for a list of its characters."""
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise located(f"{what} must be a list, not {value!r}", *where)
    return tuple(value)


def pairs(value: Any, what: str, *where: str) -> Iterable[tuple[Any, Any]]:
    if not hasattr(value, "items"):
        raise located(f"{what} must be a mapping, not {value!r}", *where)
    return list(value.items())


def spelt_as(name: str, known: Collection[str]) -> str:
    """The one of the `known` names that differs from this only in case, or else the name itself."""

    def plainly(text: str) -> str:
        return " ".join(text.replace("_", " ").casefold().split())

    alike = [each for each in known if plainly(each) == plainly(name)]
    return alike[0] if len(alike) == 1 else name


def task_basics(task: Task, models: Collection[str], *where: str) -> dict[str, Any]:
    """A task's id, time and predecessors, in their exact forms. The rules check its other keys."""
    name = str(task.id)
    if not name.strip():
        raise located("a task has no id", *where)
    if isinstance(task.time, Mapping) and not task.time:
        raise located(f"the time of task {name} is missing", *where)
    has_own_time = task.worker_times is None and (task.time is not None or not task.cobot_times)
    time = per_model(task.time, "time", task, models, *where) if has_own_time else None
    before = listed(task.predecessors, f"the predecessors of task {name}", *where)
    return {"id": name, "time": time, "predecessors": tuple(dict.fromkeys(map(str, before)))}


def per_model(value: Any, what: str, task: Task, models: Collection[str], *where: str) -> PerModel:
    """A task's time or volume: one number, or one for each model."""
    if not isinstance(value, Mapping):
        return amount(value, f"the {what} of task {task.id}", *where)
    for model in value:
        if str(model) not in models:
            cause = f"task {task.id} has a {what} for model {model}, which has no demand in models"
            raise located(cause, *where)
    return {
        str(model): amount(each, f"the {what} of task {task.id} for model {model}", *where)
        for model, each in value.items()
    }


def _index(tasks: Iterable[Task], source: str) -> dict[str, Task]:
    by_id: dict[str, Task] = {}
    for task in tasks:
        if task.id in by_id:
            first = by_id[task.id].place
            cause = f"task {task.id} is repeated" + (f" (first at {first})" if first else "")
            raise located(cause, source, task.place)
        by_id[task.id] = task
    return by_id


def check_precedence(tasks: Iterable[Task], source: str) -> None:
    by_id = _index(tasks, source)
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


def known_tasks(
    group: Iterable[Any], what: str, ids: Collection[str], source: str
) -> tuple[str, ...]:
    members = tuple(dict.fromkeys(map(str, listed(group, what, source))))
    for name in members:
        if name not in ids:
            raise located(f"{what} names the unknown task {name}", source)
    return members
