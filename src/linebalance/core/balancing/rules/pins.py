"""Pinned tasks, which stay at today's stations while other stations open and close."""

from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import Any

from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.base import Admission, Kept, Requirement, Rule, named_tasks
from linebalance.core.balancing.task import Task
from linebalance.core.errors import counted, located

_NAMED = 3


class Pins(Rule):
    """New stations are matched to today's in order. So the tasks pinned to one of today's stations
    share a new one, and those of a later one come later. Where stations keep their numbers, a pin
    is a restriction.
    """

    name = "pins"
    task_keys = (Key("pinned", shape=bool),)

    def applies(self, line: Line) -> bool:
        return any(task.pinned for task in line.tasks)

    def settle_task(self, task: Task, models: Collection[str], *where: str) -> dict[str, Any]:
        if task.pinned not in (True, False):
            cause = f"pinned of task {task.id} must be true or false, not {task.pinned!r}"
            raise located(cause, *where)
        if task.pinned and task.current_station is None:
            raise located(
                f"task {task.id} is pinned, but has no station today; "
                f"give it a current_station, or name one as in --pin {task.id}=3",
                *where,
            )
        return {"pinned": bool(task.pinned)}

    def restrict(self, line: Line, admission: Admission) -> None:
        groups = pinned_groups(line)
        if keeps_numbers(line):
            for station, tasks in groups.items():
                for task in tasks:
                    admission.allow_only(task, [station])
            return
        for tasks in groups.values():
            admission.keep_together(tasks)
        admission.keep_apart([tasks[0] for tasks in groups.values()])

    def groups(self, line: Line) -> list[list[str]]:
        return list(pinned_groups(line).values())

    def arcs(self, line: Line) -> list[tuple[str, str]]:
        if line.layout == "u":
            return []
        return list(pairwise(tasks[0] for tasks in pinned_groups(line).values()))

    def requirements(self, line: Line) -> Iterator[Requirement]:
        for station, tasks in pinned_groups(line).items():
            where = line.station_names.get(station, station)
            for task in tasks:
                sentence = f"task {task} is pinned to today's station {where}"
                yield Requirement(("pin", task), sentence, (task,))

    def relaxed_task(self, task: Task, kept: Kept) -> dict[str, Any]:
        return {"pinned": ("pin", task.id) in kept}

    def condition(self, line: Line) -> str:
        pinned = [task.id for task in line.tasks if task.pinned]
        if len(pinned) > _NAMED:
            return counted(len(pinned), "pinned task")
        return f"{named_tasks(pinned)} pinned"

    def labels(self, line: Line) -> dict[str, dict[str, str]]:
        if not self.applies(line):
            return {}
        return {"pinned": {task.id: "yes" if task.pinned else "" for task in line.tasks}}


def pinned_groups(line: Line) -> dict[int, list[str]]:
    """The pinned tasks by today's station, in the stations' order."""
    groups: dict[int, list[str]] = {}
    for task in line.tasks:
        if task.pinned and task.current_station is not None:
            groups.setdefault(task.current_station, []).append(task.id)
    return dict(sorted(groups.items()))


def order_is_open(line: Line) -> bool:
    """On a U-line, no arc puts stations in order. There the methods must count the pins' moves."""
    return line.layout == "u" and not keeps_numbers(line) and len(pinned_groups(line)) > 1


def keeps_numbers(line: Line) -> bool:
    """Whether restrictions name stations, so that station k is always matched to today's k."""
    return not {"task stations", "station_accepts"}.isdisjoint(line.constraints)
