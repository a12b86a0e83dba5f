"""A line's parts put together, with the referee that checks a solver's plans in whole numbers."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.layout import Assignment
from linebalance.milp.balancing.referee import PlanReferee
from linebalance.milp.balancing.station_rules import apart, capacity, together
from linebalance.milp.balancing.stations import Rows, Stations
from linebalance.milp.line_types.machines import Machines
from linebalance.milp.line_types.margins import Margins
from linebalance.milp.line_types.operators import Crews
from linebalance.milp.line_types.part import Part
from linebalance.milp.line_types.scope import Scope
from linebalance.milp.line_types.setups import Setups
from linebalance.milp.line_types.u_line import Legs
from linebalance.milp.line_types.workers import Workers


class LineReferee(PlanReferee):
    """Every plan within a scope, with no objective.

    Unless stations are `counted` or may be shared, each simply has its one operator.
    """

    def __init__(self, s: Stations, scope: Scope, counted: bool = False) -> None:
        super().__init__(s)
        self.scope, problem = scope, scope.problem
        self.problem = problem
        for family in (s.assignment(), apart(s), together(s)):
            s.add(family)
        s.add(capacity(s, s.layout.resources), "resource")
        if not problem.u_shaped:
            s.add(s.precedence())
        self.crews = Crews(s, scope) if counted or problem.max_operators > 1 else None
        self.workers = None if problem.worker_times is None else Workers(s, scope)
        self.setups = None if problem.setups is None else Setups(s, scope)
        parts = (
            Legs(s, scope) if problem.u_shaped else None,
            Machines(s, scope) if problem.rules.most_machines else None,
            Margins(s, scope) if scope.margin else None,
        )
        self.parts: list[Part] = list(filter(None, (*parts, self.crews, self.workers, self.setups)))
        s.add(self.cycle())
        s.add(self.worker_cycle())

    def needs(self) -> Iterator[tuple[str, int, Any]]:
        """For each row of times and each station: the time that it needs, in the solver's units."""
        s, unit = self.stations, self.scope.units.time
        for name, measure in s.layout.times.items():
            times = {i: time // unit for i, time in measure.amounts.items() if time >= unit}
            for k in s.numbers:
                yield name, k, s.total(times, k) + sum(part.time(k) for part in self.parts)

    def cycle(self) -> Rows:
        for name, k, need in self.needs():
            yield (name, k), need <= (self.crews.room(k) if self.crews else self.scope.room(1))

    def worker_cycle(self) -> Rows:
        if workers := self.workers:
            for w in workers.names:
                yield w, workers.load(w) <= self.scope.room(1)

    def placement(self) -> Placement:
        """The solution in the variables."""
        at = self.stations.read()
        placement = Placement(np.array([at[i] - 1 for i in self.scope.tasks], np.int64))
        for part in self.parts:
            placement = part.read(placement)
        return placement

    def write_placement(self, placement: Placement) -> None:
        """Give every variable its value in a placement that has its legs and operators."""
        self.stations.write(self._assignment(placement))
        for part in self.parts:
            part.write(placement)

    def repair(self, cuts: Any) -> bool:
        plan = self.stations.read()
        overfull = [self.cover(plan, measure, cuts) for measure in self.layout.resources.values()]
        return self.cut_overloads(self.scope.cycle, cuts) or any(overfull)

    def judge(self, model: Any, cuts: Any, reported: float) -> float | None:
        return None if self.repair(cuts) else self.value(self.stations.read())

    def cut_overloads(self, cycle: int, cuts: Any) -> bool:
        """Cut off each station of the solution that does not fit a cycle time. False if all do."""
        problem, placement = self.problem, self.placement()
        counts = np.ones(placement.station.max() + 1, np.int64)
        counts = counts if placement.operators is None else placement.operators
        if timing := problem.timing:
            needs, room = problem.needs(placement.station), timing.room(cycle)
        else:
            needs, room = problem.loads(placement).max(axis=1).tolist(), cycle
        over = [k for k, count in enumerate(counts.tolist()) if needs[k] > count * room]
        for k in over:
            if staffing := self.workers or self.setups:
                cuts.rows.add(self.stations.settled(staffing.cut(placement, k)))
                continue
            tasks = np.flatnonzero(placement.station == k).tolist()
            for row in self._covers(tasks, int(counts[k]), int(counts[k]) * room):
                cuts.rows.add(self.stations.settled(row))
        return bool(over)

    def _covers(self, tasks: list[int], operators: int, room: int) -> Iterator[Any]:
        """Too many for `room`, these tasks or any as large share a station only with more hands."""
        problem, timing = self.problem, self.problem.timing
        sizes = np.column_stack([problem.times, timing.spread if timing else problem.work * 0])

        def need(some: list[int]) -> int:
            *loads, spread = sizes[some].sum(axis=0).tolist()
            return timing.need(max(loads), spread) if timing else int(max(loads))

        for task in sorted(tasks, key=lambda i: need([i])):
            fewer = [i for i in tasks if i != task]
            tasks = fewer if fewer and need(fewer) > room else tasks
        as_large = np.flatnonzero((sizes >= sizes[tasks].max(axis=0)).all(axis=1)).tolist()
        ones = {self.scope.tasks[i]: 1 for i in (*tasks, *as_large)}
        for k in self.stations.numbers:
            more = (
                self.stations.model.u[k, operators + 1] if operators < problem.max_operators else 0
            )
            yield self.stations.total(ones, k) <= len(tasks) - 1 + len(ones) * more

    def _assignment(self, placement: Placement) -> Assignment:
        return dict(zip(self.scope.tasks, (placement.station + 1).tolist(), strict=True))
