"""Groups of tasks that must share a station, or of which no two may."""

from collections.abc import Iterator
from typing import Any

from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.base import Admission, Kept, Requirement, Rule, named_tasks
from linebalance.core.balancing.validation import known_tasks, listed


class _Groups(Rule):
    kept = "the groups"
    demand: str

    def _groups(self, line: Line) -> tuple[tuple[str, ...], ...]:
        groups: tuple[tuple[str, ...], ...] = getattr(line, self.name)
        return groups

    def applies(self, line: Line) -> bool:
        return bool(self._groups(line))

    def settle(self, line: Line) -> dict[str, Any]:
        given = listed(self._groups(line), self.name, line.source)
        ids = {task.id for task in line.tasks}
        groups = (
            known_tasks(group, f"{self.name} group {place}", ids, line.source)
            for place, group in enumerate(given, 1)
        )
        return {self.name: tuple(groups)}

    def requirements(self, line: Line) -> Iterator[Requirement]:
        for place, group in enumerate(self._groups(line)):
            if len(group) > 1:
                yield Requirement((self.name, place), f"{named_tasks(group)} {self.demand}", group)

    def relaxed(self, line: Line, kept: Kept) -> dict[str, Any]:
        groups = enumerate(self._groups(line))
        return {self.name: tuple(group for place, group in groups if (self.name, place) in kept)}


class Together(_Groups):
    name = "together"
    keys = (Key("together", shape=list[list[Any]]),)
    demand = "must share a station"

    def restrict(self, line: Line, admission: Admission) -> None:
        for group in line.together:
            admission.keep_together(group)

    def groups(self, line: Line) -> tuple[tuple[str, ...], ...]:
        return line.together


class Apart(_Groups):
    name = "apart"
    keys = (Key("apart", shape=list[list[Any]]),)
    demand = "must be at different stations"

    def restrict(self, line: Line, admission: Admission) -> None:
        for group in line.apart:
            admission.keep_apart(group)
