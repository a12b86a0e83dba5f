"""Checking a solver's plans in whole numbers, and cutting off those that fail."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import ceil, inf, isfinite
from types import MappingProxyType
from typing import Any

from linebalance.milp.balancing.layout import Assignment, Measure, Task
from linebalance.milp.balancing.station_rules import at_most
from linebalance.milp.balancing.stations import Stations
from linebalance.milp.exact import Referee

_ABSOLUTE, _RELATIVE = 1e-3, 1e-6


class PlanReferee(Referee):
    """For a model with no objective. Subclasses give a plan a whole, non-negative `value`.

    The solver minimises `score`, and the value is about `base` + `grain` x `score`.
    `tuning` holds the HiGHS options that the model needs.
    """

    score: Any = None
    first_objective = False
    base = 0
    grain = 1
    tuning: Mapping[str, Any] = MappingProxyType({})

    def __init__(self, stations: Stations) -> None:
        self.stations = stations
        self.layout = stations.layout

    def value(self, plan: Assignment) -> int:
        return 0

    def write(self, plan: Assignment) -> None:
        """Give every variable its value in a plan."""
        self.stations.write(plan)

    def exclude(self, plan: Assignment, cuts: Any) -> None:
        """Cut off a valid plan, and none that is better."""

    def repair(self, cuts: Any) -> bool:
        """Cut off the solution in the variables if it is not what it seems, and say so."""
        plan, measures = self.stations.read(), (self.layout.times, self.layout.resources)
        return any([self.cover(plan, m, cuts) for kind in measures for m in kind.values()])  # noqa: C419

    def cover(self, plan: Assignment, measure: Measure, cuts: Any) -> bool:
        """Keep the tasks that overload a station from sharing any. False if there are none."""
        over = [
            t for t in contents(plan) if sum(map(measure.amounts.__getitem__, t)) > measure.capacity
        ]
        for tasks in over:
            for _, row in at_most(self.stations, *_extended_cover(tasks, measure)):
                cuts.rows.add(self.stations.settled(row))
        return bool(over)

    def objective(self, model: Any) -> Any:
        return self.score

    def judge(self, model: Any, cuts: Any, reported: float) -> float | None:
        return None if PlanReferee.repair(self, cuts) else self.value(self.stations.read())

    def bound(self, reported: float) -> float:
        if not isfinite(reported):
            return -inf
        return max(0, self.base + ceil(Fraction(reported - _margin(reported)) * self.grain))

    def demand_better(self, model: Any, cuts: Any, best: float, solved: bool) -> bool:
        if solved:
            self.exclude(self.stations.read(), cuts)
        if self.score is not None:
            most = (self.next_below(int(best)) - self.base) / self.grain
            cuts.rows.add(self.score <= most + _margin(most))
        return True

    def next_below(self, value: int) -> int:
        return value - 1


def contents(plan: Assignment) -> Iterable[list[Task]]:
    """The tasks at each station that has any."""
    at = defaultdict(list)
    for task, station in plan.items():
        at[station].append(task)
    return at.values()


def totals(plan: Assignment, amounts: Mapping[Task, int], stations: int) -> dict[int, int]:
    at = dict.fromkeys(range(1, stations + 1), 0)
    for task, station in plan.items():
        at[station] += amounts[task]
    return at


def _extended_cover(tasks: list[Task], measure: Measure) -> tuple[list[Task], int]:
    """The fewest of the tasks that overflow, with all as large; and how many of those can fit."""
    amounts, cover, room = measure.amounts, [], measure.capacity
    for task in sorted(tasks, key=amounts.__getitem__, reverse=True):
        if room >= 0:
            cover.append(task)
            room -= amounts[task]
    larger = [i for i in amounts if amounts[i] >= amounts[cover[0]] and i not in cover]
    return cover + larger, len(cover) - 1


def _margin(score: float) -> float:
    return _ABSOLUTE + _RELATIVE * abs(score)
