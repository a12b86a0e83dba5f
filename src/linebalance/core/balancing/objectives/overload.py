"""The least overload of the models at their stations."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain

import numpy as np

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.goal import Goal, first_name
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Measure, Objective, Words
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Placement, Problem, Stations
from linebalance.core.errors import located
from linebalance.core.numbers import common_unit


@dataclass(frozen=True, eq=False)
class Overload(Measure):
    """What the models' loads exceed the cycle time by, weighted by demand.

    `shares` is [task][model] and `caps` is [model]: the times and the cycle time, each multiplied
    by the model's share of demand. They are Python's integers, since they may not fit in 64 bits.
    A shared station has the cycle time once for each operator, so a spare one can lower it.
    """

    shares: tuple[tuple[int, ...], ...]
    caps: tuple[int, ...]
    unit: Fraction
    max_operators: int = 1

    def value(self, plan: Stations, operators: Sequence[int] = (1,)) -> int:
        loads = np.zeros((int(plan.max()) + 1, len(self.caps)), object)
        np.add.at(loads, plan, np.array(self.shares, object))
        room = np.outer(np.array(operators, object), np.array(self.caps, object))
        return int(np.maximum(loads - room, 0).sum())

    def of(self, problem: Problem, placement: Placement) -> int:
        return self.value(placement.station, problem.staffing(placement)[1])

    def least(self, stations: int) -> int:
        """For each model: what its tasks exceed singly, or all together."""
        return sum(
            max(
                sum(max(0, time - self.max_operators * cap) for time in times),
                sum(times) - stations * cap,
            )
            for times, cap in zip(zip(*self.shares, strict=True), self.caps, strict=True)
        )


def overload_of(problem: Problem, cycle_time: Fraction) -> Overload:
    line, demand = problem.line, sum(problem.line.models.values())
    tasks = {task.id: task for task in line.tasks}
    mix = {model: count / demand for model, count in line.models.items()}
    shares = [
        [share * sum(tasks[name].time_for(model) for name in names) for model, share in mix.items()]
        for names in problem.members
    ]
    caps = [share * cycle_time for share in mix.values()]
    unit = common_unit(chain(caps, *shares))
    whole = tuple(tuple(time // unit for time in times) for times in shares)
    return Overload(whole, tuple(cap // unit for cap in caps), unit, line.max_operators)


class LeastOverload(Objective):
    name, summed = "overload", True
    words = Words(
        label="overload",
        best="least overload",
        reached="an overload of {} a unit",
        better="overloads its stations less",
        needs="has {} or more",
        per="a unit",
    )

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        cycle_time = figures.cycle_time if figures.planned_cycle is None else figures.planned_cycle
        excess = (
            demand * max(Fraction(0), load - operators * cycle_time)
            for model, demand in line.models.items()
            for load, operators in zip(figures.model_loads[model], figures.operators, strict=True)
        )
        return sum(excess, Fraction(0)) / sum(line.models.values())

    def measure(self, problem: Problem, cycle_time: Fraction | None) -> Overload:
        assert cycle_time is not None
        return overload_of(problem, cycle_time)

    def refuse_missing(self, line: Line, goal: Goal, asked: str) -> None:
        if not line.models:
            raise located(
                f"{asked} needs models, and the line has none; give a time for each model, "
                'and their demands as in --models "A=3,B=2"',
                line.source,
            )
        if goal.cycle_time is None and first_name(line, goal) != "cycle_time":
            raise located(
                f"{asked} needs the cycle time that the models are held to; "
                "give a cycle time (--cycle-time) or a rate (--rate)",
                line.source,
            )


OVERLOAD = LeastOverload()
