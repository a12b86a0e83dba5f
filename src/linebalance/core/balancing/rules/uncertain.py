"""Uncertain times: a station keeps a margin, so that it seldom runs late."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import floor, log10
from typing import Any

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.keys import Key
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.base import Column, Rule
from linebalance.core.balancing.task import Task
from linebalance.core.errors import located
from linebalance.core.numbers import Share, amount, common_unit, number, percent, show

_MOST_STEPS = 2**56
_STEPS = 25_200_000
_MARGIN = (
    "Idle time that is kept free because times vary: the safety factor times the standard "
    "deviation of the station's load."
)
_ON_TIME = (
    "The chance that a station finishes a unit in its time, if the tasks' times are independent "
    "and normally distributed."
)


class UncertainTimes(Rule):
    name, line_type = "uncertain times", True
    keys = (
        Key("confidence", "amount", "Each station's least chance to finish on time.", "0.95"),
        Key("safety_factor", "amount", "The same, as standard deviations kept in hand.", "Z"),
    )
    task_keys = (Key("sd"), Key("variance"))

    def applies(self, line: Line) -> bool:
        return line.z is not None

    def settle_task(self, task: Task, models: Collection[str], *where: str) -> dict[str, Any]:
        if task.sd is not None and task.variance is not None:
            raise located(f"task {task.id} has both an sd and a variance; give one", *where)
        return {
            key: amount(value, f"the {key} of task {task.id}", *where)
            for key, value in (("sd", task.sd), ("variance", task.variance))
            if value is not None
        }

    def settle(self, line: Line) -> dict[str, Any]:
        confidence = line.confidence
        if confidence is not None and line.safety_factor is not None:
            raise located("give confidence or safety_factor, not both", line.source)
        if confidence is not None and not 0.5 <= float(confidence) < 1:
            cause = f"confidence must be from 0.5 to below 1, as in 0.95, not {show(confidence)}"
            raise located(cause, line.source)
        if self.applies(line) and _too_fine_to_add(line.tasks):
            return {"tasks": _with_rounded_variances(line.tasks)}
        return {}

    def doubts(self, line: Line) -> Iterator[str]:
        varying = any(task.spread for task in line.tasks)
        if varying and line.z is None:
            yield (
                "the tasks' deviations are not used; --confidence or --safety-factor would use them"
            )
        elif line.z and not varying:
            yield "no margin is kept for uncertain times, because no task has an sd or a variance"

    def condition(self, line: Line) -> str:
        if line.confidence is not None:
            return f"each station on time at {percent(float(line.confidence))} confidence"
        return f"a safety factor of {number(line.safety_factor)}"

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterator[Column]:
        if figures.margins is not None:
            margins = [float(number(margin, 2)) for margin in figures.margins]
            yield Column("Margin", margins, _MARGIN)
            on_time = [Share(chance) for chance in chances(figures)]
            captions = [f"on time {percent(chance)}" for chance in on_time]
            yield Column("On time", on_time, _ON_TIME, captions=captions)


def _too_fine_to_add(tasks: Sequence[Task]) -> bool:
    """As the squares of computed deviations are, such as 2.16024689946929."""
    spreads = [task.spread for task in tasks]
    return sum(spreads) / common_unit(spreads) > _MOST_STEPS


def _with_rounded_variances(tasks: Sequence[Task]) -> tuple[Task, ...]:
    """To seven digits of the largest, in steps that bring thirds and sevenths back exactly."""
    largest = max(task.spread for task in tasks)
    step = Fraction(10) ** floor(log10(largest)) / _STEPS
    return tuple(
        replace(task, sd=None, variance=round(task.spread / step) * step) if task.spread else task
        for task in tasks
    )


def chances(figures: Figures) -> list[float]:
    """Of finishing on time. Where times vary, nothing is certain, though a float may round to 1."""
    stations = zip(figures.on_time or (), figures.margins or (), strict=True)
    return [min(chance, 1 - 1e-12) if margin else chance for chance, margin in stations]
