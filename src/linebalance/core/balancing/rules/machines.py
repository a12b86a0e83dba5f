"""Machine types: a task may need one, and a station has only so many."""

from collections.abc import Collection, Iterator
from typing import Any

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.base import (
    Admission,
    Column,
    Equipment,
    Kept,
    Requirement,
    Rule,
)
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import MAX_TASKS
from linebalance.core.errors import counted


class MachineTypes(Rule):
    name, line_type = "machines_per_station", True
    keys = (
        Key(
            "machines_per_station",
            "count",
            "The most types of machine at a station.",
            "N",
            most=MAX_TASKS,
        ),
    )
    task_keys = (Key("machine", shape=str),)

    def applies(self, line: Line) -> bool:
        return line.machines_per_station is not None

    def settle_task(self, task: Task, models: Collection[str], *where: str) -> dict[str, Any]:
        return {"machine": "" if task.machine is None else str(task.machine).strip()}

    def doubts(self, line: Line) -> Iterator[str]:
        if _needs(line) and not (self.applies(line) or line.machine_costs):
            yield "the tasks' machines limit nothing; --machines-per-station N would use them"
        elif self.applies(line) and not _needs(line):
            yield "machines_per_station limits nothing, because no task names a machine"

    def restrict(self, line: Line, admission: Admission) -> None:
        admission.limit_kinds(_needs(line), _most(line))

    def requirements(self, line: Line) -> Iterator[Requirement]:
        most = counted(_most(line), "type")
        yield Requirement(("machines",), f"a station may have at most {most} of machine")

    def relaxed(self, line: Line, kept: Kept) -> dict[str, Any]:
        return {} if ("machines",) in kept else {"machines_per_station": None}

    def condition(self, line: Line) -> str:
        return f"at most {counted(_most(line), 'machine type')} a station"

    def labels(self, line: Line) -> dict[str, dict[str, str]]:
        if not (self.applies(line) or _needs(line)):
            return {}
        return {"machine": {task.id: task.machine for task in line.tasks}}

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterator[Column]:
        if any(figures.machines):
            meaning = "Each operator needs one of each machine that the station uses."
            at = [list(machines) or None for machines in figures.machines]
            yield Column("Machines", at, meaning, words=True)

    def equipment(self, figures: Figures) -> Equipment | None:
        if not any(figures.machines):
            return None
        return Equipment("machine", figures.machines, figures.operators)


def _needs(line: Line) -> dict[str, str]:
    return {task.id: task.machine for task in line.tasks if task.machine}


def _most(line: Line) -> int:
    assert line.machines_per_station is not None
    return line.machines_per_station
