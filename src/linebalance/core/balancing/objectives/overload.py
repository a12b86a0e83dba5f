"""The least overload of the models at their stations."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import chain

import numpy as np

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Words
from linebalance.core.balancing.objectives.summed import SummedObjective
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Problem, Stations
from linebalance.core.errors import located
from linebalance.core.numbers import common_unit


@dataclass(frozen=True, eq=False)
class Overload:
    """What the models' loads exceed the cycle time by, weighted by demand.

    `shares` is [task][model] and `caps` is [model]: the times and the cycle time, each multiplied
    by the model's share of demand. They are Python's integers, since they may not fit in 64 bits.
    """

    shares: tuple[tuple[int, ...], ...]
    caps: tuple[int, ...]
    unit: Fraction

    def value(self, plan: Stations) -> int:
        loads = np.zeros((int(plan.max()) + 1, len(self.caps)), object)
        np.add.at(loads, plan, np.array(self.shares, object))
        return int(np.maximum(loads - np.array(self.caps, object), 0).sum())

    def least(self, stations: int) -> int:
        """For each model: what its tasks exceed singly, or all together."""
        return sum(
            max(sum(max(0, time - cap) for time in times), sum(times) - stations * cap)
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
    return Overload(whole, tuple(cap // unit for cap in caps), unit)


class LeastOverload(SummedObjective):
    name = "overload"
    words = Words(
        label="overload",
        best="least overload",
        reached="{} a unit",
        better="overloads its stations less",
        needs="has {} or more",
    )

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        excess = (
            demand * max(Fraction(0), load - figures.cycle_time)
            for model, demand in line.models.items()
            for load in figures.model_loads[model]
        )
        return sum(excess, Fraction(0)) / sum(line.models.values())

    def cost(self, problem: Problem, cycle_time: Fraction) -> Overload:
        return overload_of(problem, cycle_time)

    def refuse_missing(self, line: Line, asked: str) -> None:
        if not line.models:
            raise located(
                f"{asked} needs models, and the line has none; give a time for each model, "
                'and their demands as in --models "A=3,B=2"',
                line.source,
            )


OVERLOAD = LeastOverload()
