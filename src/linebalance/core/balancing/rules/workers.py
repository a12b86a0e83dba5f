"""Named workers: each has their own times, and works at one station."""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.base import Column, Part, Rule, of_station
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import listed, pairs
from linebalance.core.errors import counted, located
from linebalance.core.numbers import amount


def _worker(plan: Plan, task: str) -> Any:
    return of_station(plan.workers, plan, task)


class Workers(Rule):
    name, line_type = "workers", True
    refuses, family = ("idle", "cost"), "staffed"
    keys = (Key("workers", shape=list[Any]),)
    task_keys = (Key("worker_times", shape=dict[Any, Any] | None),)
    parts = (
        Part(
            "workers",
            column="worker",
            header="Station worker",
            cell=_worker,
            filled="they are placed in the best way for its stations",
            assumed="Today's stations are given the workers who suit them best.",
        ),
    )

    def applies(self, line: Line) -> bool:
        return bool(line.workers)

    def settle_task(self, task: Task, models: Collection[str], *where: str) -> dict[str, Any]:
        if task.worker_times is None:
            return {}
        if task.time is not None:
            raise located(f"task {task.id} has both a time and worker_times; give one", *where)
        times = {
            str(worker): amount(time, f"the time of task {task.id} for worker {worker}", *where)
            for worker, time in pairs(task.worker_times, f"worker_times of task {task.id}", *where)
        }
        if not times:
            raise located(f"nobody can do task {task.id}", *where)
        return {"worker_times": times}

    def settle(self, line: Line) -> dict[str, Any]:
        workers = Counter(map(str, listed(line.workers, "workers", line.source)))
        for name, count in workers.items():
            if count > 1:
                raise located(f"workers names {name} twice", line.source)
            if not name.strip():
                raise located("a worker has no name", line.source)
        for task in line.tasks:
            for name in task.worker_times or ():
                if name not in workers:
                    cause = f"task {task.id} has a time for the unknown worker {name}"
                    raise located(f"{cause}; list everyone under workers", line.source, task.place)
        return {"workers": tuple(workers)}

    def refuse_others(self, line: Line) -> None:
        self.refuse_other_types(line)

    def condition(self, line: Line) -> str:
        return f"the times of {counted(len(line.workers), 'named worker')}"

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterator[Column]:
        if self.applies(line):
            at = dict(enumerate(plan.workers or ()))
            workers = [at.get(k) for k in range(figures.stations)]
            names = [name or "" for name in workers]
            yield Column("Worker", workers, before_load=True, words=True, captions=names)
