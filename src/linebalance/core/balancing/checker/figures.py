"""A plan's exact figures. This is part of the checker, and as independent of the methods."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from math import isqrt, lcm, sqrt
from statistics import NormalDist
from typing import NamedTuple

from linebalance.core.balancing.checker.schedules import ScheduledTask, slots_of
from linebalance.core.balancing.checker.variant import own_amounts
from linebalance.core.balancing.goal import Goal, cycle_is_free, first_name
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.task import Task

_ZERO = Fraction(0)


@dataclass(frozen=True)
class Figures:
    """A plan's exact figures, with an entry per station in each tuple.

    Attributes
    ----------
    objective
        The operators or the cycle time. `figures_of` puts any other first objective here.
    cycle_time, planned_cycle
        The given one, or the least that fits where that is minimised or none is given. The
        latter is the given one, unless the cycle time is the first objective.
    loads
        Demand-weighted, in the times of the station's worker, and with its `setup_times`.
    operators
        1 at each station, unless they may be shared. On a two-sided line, the sides with a task.
    schedules
        With two hands, each station's tasks by start. Its load is then the work of its people.
    margins, on_time
        With uncertain times: the time kept in hand, and the chance of finishing on time.
    attributes, costs
        Each attribute's totals, and what each station costs. Wages need a given cycle time.
    own_costs, base_loads
        With a variant's cost, each station's. With its time, which is then in `loads`, the loads
        by the line's own times.
    """

    objective: Fraction
    stations: int
    cycle_time: Fraction
    loads: tuple[Fraction, ...]
    model_loads: Mapping[str, tuple[Fraction, ...]]
    volumes: tuple[Fraction, ...]
    operators: tuple[int, ...] = ()
    machines: tuple[tuple[str, ...], ...] = ()
    setup_times: tuple[Fraction, ...] = ()
    margins: tuple[float, ...] | None = None
    on_time: tuple[float, ...] | None = None
    attributes: Mapping[str, tuple[Fraction, ...]] = field(default_factory=dict)
    costs: tuple[Fraction, ...] = ()
    planned_cycle: Fraction | None = None
    schedules: tuple[tuple[ScheduledTask, ...], ...] = ()
    own_costs: tuple[Fraction, ...] = ()
    base_loads: tuple[Fraction, ...] = ()

    def own_share(self, station: int, time: Fraction, tasks: int) -> Fraction:
        """A task's time as it is shown. A variant's is shared out among a station's `tasks`."""
        if not self.base_loads:
            return time
        own, base = self.loads[station - 1], self.base_loads[station - 1]
        return own * time / base if base else own / tasks

    @property
    def efficiency(self) -> float:
        capacity = sum(self.operators) * self.cycle_time
        return float(sum(self.loads) / capacity) if capacity else 1.0

    @property
    def squared_idle(self) -> Fraction:
        pairs = zip(self.operators, self.loads, strict=True)
        return sum(((count * self.cycle_time - load) ** 2 for count, load in pairs), _ZERO)

    @property
    def smoothness_index(self) -> float:
        return sqrt(self.squared_idle)

    @property
    def smoothness_rms(self) -> float:
        return sqrt(self.squared_idle / self.stations)


class Station(NamedTuple):
    """What one station has to do. `needs` names each load that must fit its time."""

    tasks: list[Task]
    load: Fraction
    setup_time: Fraction
    needs: dict[str, Fraction]
    squared_margin: Fraction
    slots: tuple[ScheduledTask, ...] = ()

    def fits(self, time: Fraction, load: Fraction | None = None) -> bool:
        spare = time - (max(self.needs.values()) if load is None else load)
        return spare >= 0 and (not self.squared_margin or spare * spare >= self.squared_margin)

    def cycle_time(self, operators: int, step: Fraction | None) -> Fraction:
        """The least that fits, in whole `step`s if there is one."""
        longest = max(self.needs.values())
        if step is None:
            return longest / operators
        whole = operators * step
        count = longest // whole + isqrt(int(self.squared_margin / whole**2))
        while not self.fits(count * whole):
            count += 1
        return count * step


def stations_of(line: Line, plan: Plan, count: int = 0) -> dict[int, Station]:
    """The stations that have tasks, and all from 1 to `count`, by number."""
    at: dict[int, list[Task]] = defaultdict(list, {k: [] for k in range(1, count + 1)})
    for task in line.tasks:
        if task.id in plan.assignment:
            at[plan.assignment[task.id]].append(task)
    workers, orders = dict(enumerate(plan.workers or (), 1)), dict(enumerate(plan.order or (), 1))
    used = {pair for order in orders.values() for pair in pairwise((*order, *order[:1]))}
    forward, backward = (
        {(a, b): time for a, b, time in given if (a, b) in used}
        for given in (line.setups, line.backward_setups)
    )
    stations, own_times = {}, own_amounts(line, "time", at)
    for number, tasks in sorted(at.items()):
        setup, worker = _ZERO, workers.get(number)
        if order := orders.get(number):
            setup = backward.get((order[-1], order[0]), _ZERO)
            setup += sum(forward.get(pair, _ZERO) for pair in pairwise(order))
        times = (line.mean_times[t.id] if worker is None else t.time_by(worker) for t in tasks)
        load = own_times.get(number, _added([setup, *filter(None, times)]))
        needs = {"time" if number in own_times else "load": load}
        if line.model_load == "each" and line.models:
            needs = {f"model {m} load": _model_load(tasks, m) for m in line.models}
        squared_margin = line.z**2 * sum(task.spread for task in tasks) if line.z else _ZERO
        station = Station(tasks, load, setup, needs, squared_margin)
        stations[number] = _scheduled(line, plan, station) if line.two_handed else station
    return stations


def _added(amounts: list[Fraction]) -> Fraction:
    """Their sum. Whole numbers add far faster than fractions, which are reduced at each step."""
    common = lcm(*(amount.denominator for amount in amounts))
    return Fraction(sum(a.numerator * (common // a.denominator) for a in amounts), common)


def _scheduled(line: Line, plan: Plan, station: Station) -> Station:
    slots = slots_of(line, plan, station.tasks)
    people = {0, 1} if line.cobots is None else {0}
    work = ((slot.end - slot.start) * len(people.intersection(slot.hands)) for slot in slots)
    needs = {"a schedule of": max((slot.end for slot in slots), default=_ZERO)}
    return station._replace(load=sum(work, _ZERO), needs=needs, slots=slots)


def _sides_at(station: Station) -> int:
    return len({hand for slot in station.slots for hand in slot.hands})


def measure(line: Line, plan: Plan, goal: Goal) -> Figures:
    """The figures of a completed plan that puts every task at a station from 1, valid or not."""
    last = max(plan.assignment[task.id] for task in line.tasks)
    count = _counted(line, plan, goal, last)
    found = stations_of(line, plan, count)
    stations = [found[k] for k in range(1, count + 1)]
    operators = tuple(plan.operators_at(k) for k in range(1, count + 1))
    staffed = list(zip(stations, operators, strict=True))
    cycle = goal.cycle_time or _ZERO
    if cycle_is_free(line, goal):
        cycle = max(station.cycle_time(q, line.cycle_step) for station, q in staffed)
    shortest = first_name(line, goal) == "cycle_time"
    attributes = dict.fromkeys(name for task in line.tasks for name in task.attributes)
    costs = [_cost(line, goal, station, q) for station, q in staffed[:last]]
    return Figures(
        cycle if shortest else Fraction(sum(operators)),
        count,
        cycle,
        loads=tuple(station.load for station in stations),
        model_loads={m: tuple(_model_load(s.tasks, m) for s in stations) for m in line.models},
        volumes=tuple(sum((t.total_volume for t in s.tasks if t.volume), _ZERO) for s in stations),
        operators=tuple(map(_sides_at, stations)) if line.layout == "two-sided" else operators,
        schedules=tuple(station.slots for station in stations if line.two_handed),
        machines=tuple(map(machines_at, stations)),
        setup_times=tuple(station.setup_time for station in stations),
        margins=None if line.z is None else tuple(sqrt(s.squared_margin) for s in stations),
        on_time=None if line.z is None else tuple(_on_time(s, q * cycle) for s, q in staffed),
        attributes={name: tuple(_total(s.tasks, name) for s in stations) for name in attributes},
        costs=(*costs, *[_ZERO] * (count - last)),
        planned_cycle=None if shortest else goal.cycle_time,
        own_costs=_own_costs(line, stations, goal.cycle_time or cycle),
        base_loads=tuple(_base_load(line, s) for s in stations if line.has_own_times),
    )


def _own_costs(line: Line, stations: list[Station], cycle: Fraction) -> tuple[Fraction, ...]:
    if line.variant is None or line.variant.cost is None:
        return ()
    held = {number: station.tasks for number, station in enumerate(stations, 1)}
    late = [number for number, station in enumerate(stations, 1) if not station.fits(cycle)]
    costs = own_amounts(line, "cost", held, late)
    return tuple(costs.get(number, _ZERO) for number in held)


def _base_load(line: Line, station: Station) -> Fraction:
    return sum((line.mean_times[task.id] for task in station.tasks), _ZERO)


def _counted(line: Line, plan: Plan, goal: Goal, last: int) -> int:
    """Empty stations after the `last` count where the question asks for so many."""
    asked = (first_name(line, goal), line.then)
    if "idle" in asked:
        operators = sum(plan.operators_at(k) for k in range(1, last + 1))
        return last + max(0, (line.min_stations or 0) - operators)
    sheds_stations = line.then in ("stations", "operators", "cost", "own")
    if asked[0] != "cycle_time" or sheds_stations:
        return last
    return max(last, (goal.budget if line.max_operators == 1 else goal.stations) or 0)


def _total(tasks: list[Task], attribute: str) -> Fraction:
    return _added([task.attributes.get(attribute, _ZERO) for task in tasks])


def _cost(line: Line, goal: Goal, station: Station, operators: int) -> Fraction:
    cost = line.station_cost or _ZERO
    if wages := [task.wage for task in station.tasks if task.wage]:
        cost += (goal.cycle_time or _ZERO) * max(wages) * operators
    return sum((line.machine_costs.get(name, _ZERO) for name in machines_at(station)), cost)


def machines_at(station: Station) -> tuple[str, ...]:
    return tuple(dict.fromkeys(task.machine for task in station.tasks if task.machine))


def _model_load(tasks: list[Task], model: str) -> Fraction:
    return _added([task.time_for(model) for task in tasks])


def _on_time(station: Station, time: Fraction) -> float:
    spare, variance = time - max(station.needs.values()), sum(t.spread for t in station.tasks)
    return NormalDist().cdf(float(spare) / sqrt(variance)) if variance else float(spare >= 0)
