"""The least cost of stations, wages and machines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Measure, Objective, Words
from linebalance.core.balancing.objectives.goals import fewest
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import Placement, Problem, Stations
from linebalance.core.balancing.rules.base import Column
from linebalance.core.errors import located
from linebalance.core.numbers import common_unit


@dataclass(frozen=True, eq=False)
class Prices(Measure):
    """What a plan pays, in Python's integers, since they may not fit in 64 bits.

    Attributes
    ----------
    station
        For each station up to the last that has a task, even an empty one.
    wages
        For each task: one operator's pay for a cycle. A station pays its highest to each operator.
    equipment, needs
        The price of each type of equipment, and the types that each task needs. A station pays
        once for each type that any of its tasks needs.
    """

    station: int
    wages: tuple[int, ...]
    equipment: tuple[int, ...]
    needs: tuple[tuple[int, ...], ...]
    unit: Fraction

    @property
    def dearest(self) -> int:
        """The most that a station with one operator can cost."""
        return self.station + max(self.wages) + sum(self.equipment)

    def of(self, problem: Problem, placement: Placement) -> int:
        return self.value(placement.station, problem.staffing(placement)[1])

    def value(self, plan: Stations, operators: Sequence[int]) -> int:
        at, highest = plan.tolist(), [0] * len(operators)
        for station, wage in zip(at, self.wages, strict=True):
            highest[station] = max(highest[station], wage)
        fitted = {(k, kind) for k, kinds in zip(at, self.needs, strict=True) for kind in kinds}
        return (
            self.station * len(operators)
            + sum(wage * count for wage, count in zip(highest, operators, strict=True))
            + sum(self.equipment[kind] for _, kind in fitted)
        )

    def least(self, stations: int) -> int:
        """One station, at which everything is done."""
        return self.dearest


class LeastCost(Objective):
    name, summed = "cost", True
    words = Words(
        label="cost",
        best="lowest cost",
        reached="a cost of {}",
        better="costs less",
        needs="costs {} or more",
        kind="number",
    )

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        return sum(figures.costs, Fraction(0))

    def measure(self, problem: Problem, cycle_time: Fraction | None) -> Prices:
        line, zero = problem.line, Fraction(0)
        tasks = {task.id: task for task in line.tasks}
        groups = [[tasks[name] for name in names] for names in problem.members]
        station = line.station_cost or zero
        wages = [(cycle_time or zero) * max(t.wage or zero for t in group) for group in groups]
        needed = {task.machine for task in line.tasks}
        priced = {name: p for name, p in line.machine_costs.items() if p and name in needed}
        number = {name: kind for kind, name in enumerate(priced)}
        needs = (sorted({number[t.machine] for t in g if t.machine in number}) for g in groups)
        unit = common_unit([station, *wages, *priced.values()])
        return Prices(
            station // unit,
            tuple(wage // unit for wage in wages),
            tuple(price // unit for price in priced.values()),
            tuple(map(tuple, needs)),
            unit,
        )

    def refuse_missing(self, line: Line, goal: Goal, asked: str) -> None:
        paid = any(task.wage for task in line.tasks)
        if not (paid or line.station_cost or any(line.machine_costs.values())):
            raise located(
                f"{asked} needs costs, and the line has none; give station_cost (--station-cost), "
                "machine_costs (--machine-costs), or a wage for the tasks",
                line.source,
            )
        if paid and goal.cycle_time is None:
            raise located(
                f"{asked} needs the cycle time that wages are paid for; "
                "give a cycle time (--cycle-time) or a rate (--rate)",
                line.source,
            )

    def columns(self, line: Line, plan: Plan, figures: Figures) -> Iterator[Column]:
        meaning = (
            "The station's own cost, its highest wage for each operator over one cycle, and the "
            "cost of its equipment."
        )
        yield Column("Cost", figures.costs, meaning)


class FewestSharedStations(Objective):
    """Where operators share stations, the methods count operators. So a station is priced at 1."""

    name, summed = "stations", True
    words = fewest("station")

    def value(self, line: Line, plan: Plan, figures: Figures) -> Fraction:
        return Fraction(max(plan.assignment.values()))

    def measure(self, problem: Problem, cycle_time: Fraction | None) -> Prices:
        return Prices(1, (0,) * problem.size, (), ((),) * problem.size, Fraction(1))


COST, SHARED_STATIONS = LeastCost(), FewestSharedStations()
