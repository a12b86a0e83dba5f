"""Station restrictions: the tasks that a station accepts, and the stations open to a task."""

from collections.abc import Collection, Iterator
from typing import Any

from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.base import (
    Admission,
    Kept,
    Requirement,
    Rule,
    in_words,
    named_tasks,
)
from linebalance.core.balancing.station_names import station_named
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import known_tasks, listed, pairs, station_number
from linebalance.core.errors import located


class StationAccepts(Rule):
    name = "station_accepts"
    keys = (Key("station_accepts", shape=dict[Any, list[Any]]),)
    kept = "the station restrictions"

    def applies(self, line: Line) -> bool:
        return bool(line.station_accepts)

    def settle(self, line: Line) -> dict[str, Any]:
        ids, source = {task.id for task in line.tasks}, line.source
        accepts = {}
        for station, accepted in pairs(line.station_accepts, "station_accepts", source):
            what = "a station in station_accepts"
            place = station_named(station, line.station_names, what, source)
            if place in accepts:
                raise located("station_accepts names a station twice", source)
            what = f"station_accepts for station {station}"
            accepts[place] = known_tasks(accepted, what, ids, source)
        return {"station_accepts": accepts}

    def restrict(self, line: Line, admission: Admission) -> None:
        for station in line.station_accepts:
            admission.bar(_refused(line, station), station)

    def requirements(self, line: Line) -> Iterator[Requirement]:
        for station, accepted in line.station_accepts.items():
            refused = _refused(line, station)
            if not accepted:
                what = "accepts no task"
            elif len(refused) < len(accepted):
                what = f"does not accept {named_tasks(refused, 'or')}"
            else:
                what = f"accepts only {named_tasks(accepted)}"
            if refused:
                yield Requirement(("accepts", station), f"station {station} {what}")

    def relaxed(self, line: Line, kept: Kept) -> dict[str, Any]:
        accepts = line.station_accepts.items()
        return {"station_accepts": {k: tasks for k, tasks in accepts if ("accepts", k) in kept}}


def _refused(line: Line, station: int) -> list[str]:
    accepted = set(line.station_accepts[station])
    return [task.id for task in line.tasks if task.id not in accepted]


class TaskStations(Rule):
    name = "task stations"
    task_keys = (
        Key("stations", shape=list[Any] | None),
        Key("excluded_stations", shape=list[Any]),
    )
    kept = "the station restrictions"

    def applies(self, line: Line) -> bool:
        return any(task.stations is not None or task.excluded_stations for task in line.tasks)

    def settle_task(self, task: Task, models: Collection[str], *where: str) -> dict[str, Any]:
        def stations(key: str) -> tuple[int, ...]:
            given = listed(getattr(task, key), f"the {key} of task {task.id}", *where)
            what = f"a station of task {task.id}"
            return tuple(sorted({station_number(station, what, *where) for station in given}))

        return {
            "stations": None if task.stations is None else stations("stations"),
            "excluded_stations": stations("excluded_stations"),
        }

    def restrict(self, line: Line, admission: Admission) -> None:
        for task in line.tasks:
            if task.stations is not None:
                admission.allow_only(task.id, task.stations)
            for station in task.excluded_stations:
                admission.bar([task.id], station)

    def requirements(self, line: Line) -> Iterator[Requirement]:
        for task in line.tasks:
            if task.stations is not None:
                where = "is allowed at no station"
                if task.stations:
                    where = f"must be at station {in_words(task.stations, 'or')}"
                yield Requirement(("stations", task.id), f"task {task.id} {where}", (task.id,))
            if task.excluded_stations:
                where = f"must not be at station {in_words(task.excluded_stations, 'or')}"
                yield Requirement(("excluded", task.id), f"task {task.id} {where}", (task.id,))

    def relaxed_task(self, task: Task, kept: Kept) -> dict[str, Any]:
        return {
            "stations": task.stations if ("stations", task.id) in kept else None,
            "excluded_stations": task.excluded_stations if ("excluded", task.id) in kept else (),
        }
