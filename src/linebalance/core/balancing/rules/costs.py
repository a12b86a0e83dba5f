"""What stations, wages and machines cost. It limits no plan: it is data for an objective."""

from collections.abc import Collection, Iterator
from typing import Any

from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.rules.base import Rule
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.validation import spelt_as
from linebalance.core.numbers import amount, plain


class CostData(Rule):
    name = "costs"
    keys = (
        Key("station_cost", "amount", "What each station costs, for --minimize cost.", "COST"),
        Key(
            "machine_costs",
            "amounts",
            "What each type of machine costs at a station.",
            "press=40,...",
            shape=dict[Any, Any],
        ),
    )
    task_keys = (Key("wage"),)

    def applies(self, line: Line) -> bool:
        return False

    def settle_task(self, task: Task, models: Collection[str], *where: str) -> dict[str, Any]:
        if task.wage is None:
            return {}
        return {"wage": amount(task.wage, f"the wage of task {task.id}", *where)}

    def settle(self, line: Line) -> dict[str, Any]:
        needed = {task.machine for task in line.tasks}
        prices = line.machine_costs.items()
        return {"machine_costs": {spelt_as(name, needed): price for name, price in prices}}

    def labels(self, line: Line) -> dict[str, dict[str, Any]]:
        if not any(task.wage for task in line.tasks):
            return {}
        return {"wage": {task.id: plain(task.wage or 0) for task in line.tasks}}

    def doubts(self, line: Line) -> Iterator[str]:
        if "cost" not in (line.minimize, line.then):
            return
        needed = dict.fromkeys(task.machine for task in line.tasks if task.machine)
        for name in line.machine_costs:
            if name not in needed:
                yield f"machine_costs prices {name}, which no task needs"
        if free := [name for name in needed if name not in line.machine_costs]:
            yield f"machine_costs has no price for {', '.join(free)}, so that counts as 0"
