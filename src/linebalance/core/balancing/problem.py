"""The integer problem that every balancing method solves."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.hands.hands import Hands, earliest_starts
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.station_rules import StationRules, station_totals
from linebalance.core.balancing.timing import Timing
from linebalance.core.errors import InvalidPlan
from linebalance.core.runtime.run import Run, Score

Stations = Ints
"""Each task's station, counted from 0."""


class Placement(NamedTuple):
    """A `Plan` in the problem's numbers.

    Legs and operators may be left out: the best ones follow from the stations.
    """

    station: Stations
    back: Flags | None = None  # [task]: on the back leg
    operators: Ints | None = None  # [station]
    worker: Ints | None = None  # [station]; -1 stands for any spare one, at an empty station
    position: Ints | None = None  # [task]: rises through each station's order
    mode: Ints | None = None  # [task]: the hands that do it, as in `Hands`
    start: Ints | None = None  # [task]: within the cycle


BalanceRun = Run[Placement]


class Limits(NamedTuple):
    """A cycle time and a station count. A shared station counts once for each of its operators."""

    cycle: int
    stations: int


@dataclass(frozen=True, eq=False)
class Problem:
    """A line and a goal in whole numbers, with tasks in topological order and stations from 0.

    A together group is one task here, merged with whatever precedence traps between its members.
    On a U-line and with setups, its members stay apart and `rules` holds the group.

    Attributes
    ----------
    members
        The line's task ids that each task stands for.
    times
        [task, row], in `unit`s. Every row's station load must fit the cycle time: there is one
        row, or one per model under ``each``. With workers it is the quickest one's time.
    work
        Each task's demand-weighted time in `work_unit`s, whose squared loads smoothing minimises.
    rules
        What else limits a station.
    cycle, stations
        With `stations` None, minimise stations at `cycle`. Otherwise minimise the cycle time;
        `cycle` is then a cap, or None. A shared station counts once for each of its operators.
    cycle_unit, timing
        With shared stations or uncertain times, cycle times have a unit of their own, and `timing`
        says what fits in one. Elsewhere it is `unit`, and `timing` is None.
    worker_times, setups
        [task, worker], with -1 where they cannot; and [forward or backward, task, task].
    hands
        With two hands at a station, the ways to do each task. `times` has the quickest, and a
        station's load is the length of its schedule.
    """

    line: Line
    goal: Goal
    members: tuple[tuple[str, ...], ...]
    graph: Graph
    times: Ints
    unit: Fraction
    work: Ints
    work_unit: Fraction
    rules: StationRules
    cycle: int | None
    stations: int | None
    cycle_unit: Fraction
    u_shaped: bool = False
    timing: Timing | None = None
    worker_times: Ints | None = None
    setups: Ints | None = None
    hands: Hands | None = None

    @property
    def size(self) -> int:
        return len(self.members)

    @property
    def minimises_cycle(self) -> bool:
        return self.stations is not None

    @property
    def objective_unit(self) -> Fraction:
        return self.cycle_unit if self.minimises_cycle else Fraction(1)

    @cached_property
    def loosest(self) -> Limits:
        """If any plan exists, a best one keeps within these limits."""
        return Limits(self.longest_cycle, self.horizon)

    def limits(self, value: int) -> Limits:
        """What a plan keeps within, if its objective is `value` or better."""
        if self.minimises_cycle:
            return self.loosest._replace(cycle=value)
        return self.loosest._replace(stations=value)

    @property
    def ceiling(self) -> int:
        """If any plan exists, a best one has no greater objective than this."""
        return self.loosest.cycle if self.minimises_cycle else self.loosest.stations

    def open_values(self, run: BalanceRun) -> tuple[int, int]:
        """The first and last objective value that a plan better than the run's could have."""
        low, best = max(0 if self.minimises_cycle else 1, int(run.bound or 0)), run.objective
        return low, self.ceiling if best is None else int(best) - 1

    def refute(self, run: BalanceRun, value: int, by: str, why: str = "") -> None:
        """Record that no plan has an objective of `value` or better."""
        if value >= self.ceiling:
            run.prove_infeasible(by)
        else:
            run.prove(value + 1, by, why)

    @property
    def plain(self) -> bool:
        """Whether precedence and one load per station are the only constraints."""
        return self.rules.none and self.times.shape[1] == 1 and not self.line.line_types

    @property
    def staffed(self) -> bool:
        """Whether a station's time depends on its worker, on its order or on its schedule."""
        return any(own is not None for own in (self.worker_times, self.setups, self.hands))

    @property
    def max_operators(self) -> int:
        return self.line.max_operators

    @cached_property
    def horizon(self) -> int:
        """If any plan exists, a best one lies within this many stations."""
        named = self.rules.allowed.shape[1] - 1
        if {"task stations", "station_accepts"}.intersection(self.line.constraints):
            # Stations keep their numbers, so a task may stay at a later one.
            named = max(named, *(task.current_station or 0 for task in self.line.tasks))
        enough = named + self.size * self.max_operators
        return min(enough, self.stations or enough, len(self.line.workers) or enough)

    @property
    def far(self) -> int:
        """How many stations to try when counting them. Only a variant can need more."""
        return self.horizon

    @cached_property
    def longest_cycle(self) -> int:
        """No plan has a longer cycle time than this."""
        total = int(self.times.sum(axis=0).max())
        if self.worker_times is not None:
            total = int(self.worker_times.max(axis=1).sum())
        if self.hands is not None:
            total = int(self.hands.times.max(axis=1).clip(0).sum())
        if self.setups is not None:
            total += int(self.setups.max(axis=(0, 2)).sum())
        if timing := self.timing:
            total = timing.cycle(timing.need(total, int(timing.spread.sum())), 1)
        return total if self.cycle is None else min(total, self.cycle)

    def room(self, cycle: int) -> Fraction:
        """The time that one operator has, in the unit of `times`."""
        timing = self.timing
        return Fraction(timing.room(cycle), timing.load_ticks) if timing else Fraction(cycle)

    def affords(self, plan: Stations, cycle: int, stations: int) -> bool:
        """The exact word on margins and operators, for a plan that a kernel has built."""
        if self.timing is None:
            return True
        operators = self.timing.operators(self.needs(plan), cycle)
        return max(operators) <= self.max_operators and sum(operators) <= stations

    def cycle_for(self, load: int, operators: int = 1) -> int:
        """The least cycle time at which so many operators can do a load, with no margin."""
        if self.timing is None:
            return -(-load // operators)
        return self.timing.cycle(self.timing.need(load, 0), operators)

    def legs(self, plan: Stations, wanted: Flags | None = None) -> Flags:
        """The tasks on the back leg: those behind a later station or a back leg.

        Those that are `wanted` there join them, unless they come before a later station.
        """
        at, back = plan.tolist(), [False] * self.size
        if wanted is not None:
            front = [False] * self.size
            for first, second in sorted(self.graph.arcs, reverse=True):
                front[first] |= front[second] or at[first] < at[second]
            back = (wanted & ~np.array(front)).tolist()
        for first, second in self.graph.arcs:
            back[second] |= back[first] or at[first] > at[second]
        return np.array(back)

    def loads(self, placement: Placement) -> Ints:
        """[station, row], in the times of each station's worker and with its setups."""
        plan, times = placement.station, self.times
        if self.hands is not None:
            return self.hands.ends(plan, *self._schedule(placement))[:, None]
        if self.worker_times is not None:
            assert placement.worker is not None
            worker = placement.worker[plan]
            times = self.worker_times[np.arange(self.size), worker][:, None]
            if min(times.min(), worker.min()) < 0:
                raise InvalidPlan("a task has no worker who can do it")
        loads = station_totals(plan, times)
        if self.setups is not None:
            for station, order in enumerate(self._orders(placement)):
                if len(order):
                    loads[station] += self.setups[0, order[:-1], order[1:]].sum()
                    loads[station] += self.setups[1, order[-1], order[0]]
        return loads

    def needs(self, plan: Stations) -> list[int]:
        """Each station's time in the ticks of `timing`."""
        assert self.timing is not None
        loads = station_totals(plan, self.times).max(axis=1).tolist()
        return list(map(self.timing.need, loads, station_totals(plan, self.timing.spread).tolist()))

    def staffing(self, placement: Placement) -> tuple[int, list[int]]:
        """A plan's cycle time, and each station's operators."""
        timing = self.timing
        if timing is None:
            loads = self.loads(placement)
            return int(loads.max()), [1] * len(loads)
        needs, cycle = self.needs(placement.station), self.longest_cycle
        if placement.operators is not None:
            operators = placement.operators.tolist()[: len(needs)]
        else:
            if self.minimises_cycle and self.stations is not None:
                cycle = min(cycle, timing.shortest_cycle(needs, self.stations))
            operators = timing.operators(needs, cycle)
        if any(need > q * timing.room(cycle) for need, q in zip(needs, operators, strict=True)):
            raise InvalidPlan("a load is over the cycle time")
        return max(map(timing.cycle, needs, operators)), operators

    def with_operators(self, placement: Placement) -> Placement:
        """The plan with the operators that it has here, so that they hold under any other goal."""
        if self.max_operators == 1 or placement.operators is not None:
            return placement
        return placement._replace(operators=np.array(self.staffing(placement)[1], np.int64))

    def with_fewest_operators(self, placement: Placement) -> Placement:
        """If the plan gives no operators: with the fewest that the longest cycle time allows."""
        if self.timing is None or self.max_operators == 1 or placement.operators is not None:
            return placement
        fewest = self.timing.operators(self.needs(placement.station), self.longest_cycle)
        return placement._replace(operators=np.array(fewest, np.int64))

    def plan(self, placement: Placement) -> Plan:
        """A placement in the user's terms, with tasks in the line's order."""

        def by_id(values: list[Any]) -> dict[str, Any]:
            pairs = zip(self.members, values, strict=True)
            found = {name: value for names, value in pairs for name in names}
            return {task.id: found[task.id] for task in self.line.tasks}

        parts: dict[str, Any] = {}
        count = max(int(placement.station.max()) + 1, self.stations or 0)
        if self.u_shaped:
            back = self.legs(placement.station) if placement.back is None else placement.back
            parts["legs"] = by_id(np.where(back, "back", "front").tolist())
        if self.max_operators > 1:
            parts["operators"] = tuple(self.staffing(placement)[1])
        if self.worker_times is not None and placement.worker is not None:
            names, used = self.line.workers, set(placement.station.tolist())
            busy = {k: names[placement.worker[k]] for k in used}
            spare = (name for name in names if name not in busy.values())
            parts["workers"] = tuple(busy.get(k) or next(spare) for k in range(count))
        if self.setups is not None:
            orders = [tuple(self.members[i][0] for i in order) for order in self._orders(placement)]
            parts["order"] = (*orders, *[()] * (count - len(orders)))
        if self.hands is not None:
            mode, start = self._schedule(placement)
            parts[self.hands.part] = by_id([self.hands.names[each] for each in mode])
            parts["starts"] = by_id([each * self.unit for each in start.tolist()])
        return Plan(by_id((placement.station + 1).tolist()), **parts)

    def placement(self, plan: Plan) -> Placement:
        """The inverse of `plan`, for a completed one that the checker has passed."""
        ids = [names[0] for names in self.members]
        placement = Placement(np.array([plan.assignment[name] - 1 for name in ids], np.int64))
        if self.max_operators > 1 and plan.operators and self.line.minimize is not None:
            placement = placement._replace(operators=np.array(plan.operators, np.int64))
        if self.worker_times is not None and plan.workers:
            worker = [self.line.workers.index(name) if name else -1 for name in plan.workers]
            placement = placement._replace(worker=np.array(worker, np.int64))
        if self.setups is not None and plan.order:
            position = {name: k for order in plan.order for k, name in enumerate(order)}
            positions = np.array([position[name] for name in ids], np.int64)
            placement = placement._replace(position=positions)
        if self.hands is not None and plan.starts:
            modes = getattr(plan, self.hands.part)
            mode = np.array([self.hands.names.index(modes[name]) for name in ids], np.int64)
            spans = zip(map(plan.starts.get, ids), self.hands.durations(mode), strict=True)
            order = np.array(
                [task for _, task in sorted(zip(spans, range(self.size), strict=True))]
            )
            start = earliest_starts(self.hands, self.graph, placement.station, mode, order)
            placement = placement._replace(mode=mode, start=start)
        return placement

    def judge(self, placement: Placement) -> Score:
        """A plan's objective, then its shared stations and squared loads. Raises `InvalidPlan`."""
        plan = placement.station
        if plan.shape != (self.size,) or plan.min() < 0:
            raise InvalidPlan("a task has no station")
        start, before = self.graph.packed_predecessors
        way = self._way(placement)
        if (way[before] > np.repeat(way, np.diff(start))).any():
            raise InvalidPlan("a task stands before its predecessor")
        self.rules.judge(plan)
        if self.hands is not None:
            self.hands.judge(self.graph, plan, *self._schedule(placement))
        cycle, operators = self.staffing(placement)
        if max(operators) > self.max_operators or (self.cycle is not None and cycle > self.cycle):
            raise InvalidPlan("a load is over the cycle time")
        if sum(operators) > (self.stations or len(self.line.workers) or sum(operators)):
            raise InvalidPlan("too many stations")
        if placement.worker is not None:
            busy = placement.worker[np.unique(plan)]
            if np.unique(busy).size < busy.size:
                raise InvalidPlan("a worker is at two stations")
        work = self.loads(placement)[:, 0] if self.staffed else station_totals(plan, self.work)
        loads, tie_break = work.tolist(), 0
        if shared := len(operators) - operators.count(1):
            full = self.full_work(cycle if self.minimises_cycle else self.longest_cycle)
            loads = [load - (q - 1) * full for load, q in zip(loads, operators, strict=True)]
            tie_break = shared * (int(self.work.sum()) + self.horizon * full + 1) ** 2
        tie_break += sum(load * load for load in loads)
        return Score(cycle if self.minimises_cycle else sum(operators), tie_break)

    def stretch(self, tasks: Ints, first: int, stop: int) -> "Problem":
        """The shortest cycle time for a plan's tasks in a range of stations of a straight line.

        No task outside the range lies between two of them, so their own arcs are all their order.
        """
        number = {task: place for place, task in enumerate(tasks.tolist())}
        before = (self.graph.predecessors[task] for task in number)
        return replace(
            self,
            members=tuple(self.members[task] for task in number),
            graph=Graph(tuple(tuple(number[t] for t in each if t in number) for each in before)),
            times=self.times[tasks],
            work=self.work[tasks],
            rules=self.rules.stretch(tasks, first, stop),
            cycle=self.longest_cycle,
            stations=stop - first,
        )

    def full_work(self, cycle: int) -> int:
        """What one operator can do in a cycle time, in the unit of `work`."""
        return cycle * self.cycle_unit // self.work_unit

    def _way(self, placement: Placement) -> Ints:
        """For each task, a number that rises along the way of a unit."""
        plan = placement.station
        if self.u_shaped:
            back = self.legs(plan) if placement.back is None else placement.back
            return np.where(back, 2 * plan.max() + 1 - plan, plan)
        if self.setups is not None:
            return np.argsort(np.concatenate(self._orders(placement)))
        return plan

    def _schedule(self, placement: Placement) -> tuple[Ints, Ints]:
        if placement.mode is None or placement.start is None:
            raise InvalidPlan("a task has no start")
        return placement.mode, placement.start

    def _orders(self, placement: Placement) -> list[Ints]:
        assert placement.position is not None
        tasks = np.lexsort((placement.position, placement.station))
        return np.split(tasks, np.bincount(placement.station).cumsum()[:-1])


def closed_up(problem: Problem, plan: Stations, named: int = 0) -> Stations:
    """A copy without the empty stations that no restriction tells from their neighbours.

    The first `named` stations stay in any case.
    """
    kept = np.bincount(plan) > 0
    kept[: max(named, problem.rules.allowed.shape[1] - 1)] = True
    return (kept.cumsum() - 1)[plan]


def tidied(
    problem: Problem, placement: Placement, keep_operators: bool = False, named: int = 0
) -> Placement:
    """Without needless empty stations. Its legs and operators are left to follow from the rest."""
    station = closed_up(problem, placement.station, named)

    def moved(values: Any, at_empty: int) -> Any:
        if values is None:
            return None
        kept = np.full(station.max() + 1, at_empty, np.int64)
        kept[station] = values[placement.station]
        return kept

    operators = moved(placement.operators, 1) if keep_operators else None
    worker = moved(placement.worker, -1)
    return placement._replace(station=station, back=None, operators=operators, worker=worker)
