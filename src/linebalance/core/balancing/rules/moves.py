"""A limit on the tasks that leave today's stations."""

from collections.abc import Collection, Iterator
from typing import Any

from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.base import Kept, Requirement, Rule
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import station_number
from linebalance.core.errors import counted


class MaxMoves(Rule):
    name = "max_moves"
    keys = (
        Key(
            "max_moves",
            "count",
            "The most tasks that may leave today's station.",
            "N",
            least=0,
            most=10**9,
        ),
    )
    task_keys = (Key("current_station"),)

    def applies(self, line: Line) -> bool:
        return line.max_moves is not None

    def settle_task(self, task: Task, models: Collection[str], *where: str) -> dict[str, Any]:
        if task.current_station is None:
            return {}
        what = f"a station of task {task.id}"
        return {"current_station": station_number(task.current_station, what, *where)}

    def requirements(self, line: Line) -> Iterator[Requirement]:
        yield Requirement(("max_moves",), f"at most {_most(line)} may move (max_moves)")

    def relaxed(self, line: Line, kept: Kept) -> dict[str, Any]:
        return {} if ("max_moves",) in kept else {"max_moves": None}

    def condition(self, line: Line) -> str:
        return f"at most {_most(line)} moved"


def _most(line: Line) -> str:
    return counted(line.max_moves or 0, "task")
