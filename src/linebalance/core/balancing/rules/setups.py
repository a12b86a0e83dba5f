"""Setups: the time between two tasks depends on which they are, so a station has an order."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.base import Column, Part, Rule, of_station
from linebalance.core.balancing.validation import listed
from linebalance.core.errors import located
from linebalance.core.numbers import amount

_MEANING = (
    "Time to change from one task to the next, and from the last back to the first. It is part of "
    "the load, and stands after a task as in (+2)."
)


def _position(plan: Plan, task: str) -> int:
    order = of_station(plan.order, plan, task) or ()
    return order.index(task) + 1 if task in order else 0


class Setups(Rule):
    name, line_type = "setups", True
    refuses, family = ("idle", "cost"), "staffed"
    keys = (Key("setups", shape=list[list[Any]]), Key("backward_setups", shape=list[list[Any]]))
    parts = (
        Part(
            "order",
            column="order",
            header="Order in station",
            cell=_position,
            filled="each station does its tasks in the order of the line's file",
            assumed="Today's tasks are taken in the file's order.",
        ),
    )

    def applies(self, line: Line) -> bool:
        return bool(line.setups or line.backward_setups)

    def settle(self, line: Line) -> dict[str, Any]:
        return {key.name: _setups(line, key.name) for key in self.keys}

    def refuse_others(self, line: Line) -> None:
        self.refuse_other_types(line)

    def condition(self, line: Line) -> str:
        return "setup times"

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterator[Column]:
        if self.applies(line):
            yield Column("Setups", figures.setup_times, _MEANING)


def _setups(line: Line, key: str) -> tuple[tuple[str, str, Fraction], ...]:
    given = listed(getattr(line, key), key, line.source)
    known = {task.id for task in line.tasks} if given else set()
    times: dict[tuple[str, str], Fraction] = {}
    for place, entry in enumerate(given, 1):
        what = f"entry {place} of {key}"
        items = listed(entry, what, line.source)
        if len(items) != 3:
            raise located(f"{what} must be two tasks and a time, not {entry!r}", line.source)
        pair = (str(items[0]), str(items[1]))
        for name in pair:
            if name not in known:
                raise located(f"{what} names the unknown task {name}", line.source)
        time = amount(items[2], f"the time in {what}", line.source)
        if times.setdefault(pair, time) != time:
            cause = f"{key} gives two times from task {pair[0]} to task {pair[1]}"
            raise located(cause, line.source)
    return tuple((*pair, time) for pair, time in times.items())
