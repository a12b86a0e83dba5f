"""The base and the parts put together, and the cuts for a station that fits only when rounded."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.problem import Placement
from linebalance.core.balancing.station_rules import station_totals
from linebalance.milp.balancing.base import Stations
from linebalance.milp.balancing.layout import Layout, Task
from linebalance.milp.balancing.parts.operators import CrewsPart, operators_of
from linebalance.milp.balancing.parts.part import ModelPart, StaffingPart
from linebalance.milp.balancing.parts.table import add_base_and_parts, parts_for
from linebalance.milp.formulations.classics import variables_for

Kind = TypeVar("Kind")


class Assembly:
    """Its base has the layout's formulation, or else the form that a part asks for, or `form`."""

    def __init__(self, layout: Layout, name: str, form: type[Stations]) -> None:
        self.layout, self.problem = layout, layout.problem
        form = next((kind.form for kind in parts_for(layout) if kind.form), form)
        self.stations = variables_for(layout, name, form)
        self.parts: list[ModelPart] = add_base_and_parts(self.stations)

    def part(self, kind: type[Kind]) -> Kind | None:
        return next((part for part in self.parts if isinstance(part, kind)), None)

    @property
    def staffing(self) -> StaffingPart | None:
        return next((part for part in self.parts if isinstance(part, StaffingPart)), None)

    def counted(self, ranked: bool = True) -> CrewsPart:
        """The part that counts stations and operators, which is added if no rule has asked."""
        crews = self.part(CrewsPart)
        if crews is None:
            crews = CrewsPart(self.stations, ranked)
            self.parts.append(crews)
        return crews

    def used(self, k: int) -> Any:
        """1 if station k is in use, as all are unless they are counted."""
        crews = self.part(CrewsPart)
        return 1 if crews is None else crews.u(k)

    def has_more(self, k: int, operators: int) -> Any:
        """1 if station k has more than so many operators, of which it has one at least."""
        crews = self.part(CrewsPart)
        return 0 if crews is None else crews.u(k, operators + 1)

    def helpers(self, k: int) -> Any:
        """The operators at station k beside its first."""
        return sum(self.has_more(k, count) for count in range(1, self.problem.max_operators))

    def needs(self) -> Iterator[tuple[str, int, Any]]:
        """For each measure of time and each station: the time that it needs."""
        s = self.stations
        for name, measure in self.layout.times.items():
            times = measure.coefficients
            for k in s.numbers:
                yield name, k, s.total(times, k) + sum(part.time(k) for part in self.parts)

    def room(self, k: int) -> Any:
        rooms = (part.room(k) for part in self.parts)
        return next((room for room in rooms if room is not None), self.layout.room(1))

    def placement(self) -> Placement:
        """The solution in the variables."""
        at = self.stations.read()
        placement = Placement(np.array([at[i] - 1 for i in self.layout.tasks], np.int64))
        for part in self.parts:
            placement = part.read(placement)
        return placement

    def write(self, placement: Placement) -> None:
        """Give the variables their values in a complete placement."""
        self.stations.write(self.layout.by_task(placement.station + 1))
        for part in self.parts:
            part.write(placement)

    def contents(self, placement: Placement) -> dict[int, list[Task]]:
        """The tasks at each station that has any, from 0."""
        at: dict[int, list[Task]] = {}
        for task, station in self.layout.by_task(placement.station).items():
            at.setdefault(station, []).append(task)
        return at

    def cut_overfull(self, placement: Placement, amounts: Ints, limit: int, cuts: Any) -> bool:
        """Cut off each station that has more than a limit of the amounts. False if none has."""
        over = np.flatnonzero(station_totals(placement.station, amounts) > limit).tolist()
        for k in over:
            self._cover(placement, k, amounts[:, None], lambda total: total[0] > limit, cuts)
        return bool(over)

    def cut_overloads(self, placement: Placement, cycle: int, cuts: Any) -> bool:
        """Cut off each station that does not fit a cycle time. False if all do."""
        problem, timing, operators = self.problem, self.problem.timing, operators_of(placement)
        if timing:
            needs, room = problem.needs(placement.station), timing.room(cycle)
        else:
            needs, room = problem.loads(placement).max(axis=1).tolist(), cycle
        busy = np.unique(placement.station).tolist()
        over = [k for k in busy if needs[k] > operators[k] * room]
        for k in over:
            if self.staffing:
                self.forbid(self.staffing.choices(placement, k), cuts)
            else:
                self._cover_overload(placement, k, operators[k], operators[k] * room, cuts)
        return bool(over)

    def forbid(self, binaries: list[Any], cuts: Any) -> None:
        """Cut off every solution in which they are all 1."""
        cuts.rows.add(self.stations.settled(sum(binaries) <= len(binaries) - 1))

    def _cover_overload(
        self, placement: Placement, station: int, operators: int, room: int, cuts: Any
    ) -> None:
        times, timing = self.problem.times, self.problem.timing
        if timing is None:
            self._cover(placement, station, times, lambda total: max(total) > room, cuts)
            return

        def too_long(total: list[int]) -> bool:
            *loads, spread = total
            return timing.need(max(loads), spread) > room

        sizes = np.column_stack([times, timing.spread])
        self._cover(placement, station, sizes, too_long, cuts, operators)

    def _cover(
        self,
        placement: Placement,
        station: int,
        sizes: Ints,
        too_much: Callable[[list[int]], bool],
        cuts: Any,
        operators: int | None = None,
    ) -> None:
        """Find a few of a station's tasks that are too much, and keep any as large from meeting.

        With `operators`, they may meet at a station that has more.
        """
        tasks = np.flatnonzero(placement.station == station).tolist()
        for task in sorted(tasks, key=lambda i: sizes[i].max()):
            fewer = [i for i in tasks if i != task]
            if fewer and too_much(sizes[fewer].sum(axis=0).tolist()):
                tasks = fewer
        as_large = np.flatnonzero((sizes >= sizes[tasks].max(axis=0)).all(axis=1)).tolist()
        s = self.stations
        ones = {self.layout.tasks[i]: 1 for i in (*tasks, *as_large)}
        for k in s.numbers:
            if sum(i in ones for i in s.candidates[k]) >= len(tasks):
                helped = self.has_more(k, operators) if operators else 0
                cuts.rows.add(s.settled(s.total(ones, k) <= len(tasks) - 1 + len(ones) * helped))
