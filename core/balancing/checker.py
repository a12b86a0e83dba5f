"""The independent checker. It works on the user's own line in exact fractions, and shares no
code with the methods or with the integer problem that they solve."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import sqrt

from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.task import Task
from linebalance.core.numbers import show


@dataclass(frozen=True)
class Figures:
    """A plan's exact figures, with an entry per station in each tuple."""

    objective: Fraction
    stations: int
    cycle_time: Fraction
    loads: tuple[Fraction, ...]
    model_loads: Mapping[str, tuple[Fraction, ...]]
    volumes: tuple[Fraction, ...]

    @property
    def efficiency(self) -> float:
        capacity = self.stations * self.cycle_time
        return float(sum(self.loads) / capacity) if capacity else 1.0

    @property
    def squared_idle(self) -> Fraction:
        return sum(((self.cycle_time - load) ** 2 for load in self.loads), Fraction(0))

    @property
    def smoothness_index(self) -> float:
        return sqrt(self.squared_idle)

    @property
    def smoothness_rms(self) -> float:
        return sqrt(self.squared_idle / self.stations)


def measure(line: Line, plan: Plan, goal: Goal) -> Figures:
    """The figures of a plan that puts every task at a station from 1, valid or not."""
    last = max(plan.assignment[task.id] for task in line.tasks)
    at = _tasks_at(line, plan)
    stations = [at.get(k, []) for k in range(1, max(last, goal.stations or 0) + 1)]
    zero = Fraction(0)
    loads = tuple(sum((line.mean_times[t.id] for t in tasks), zero) for tasks in stations)
    model_loads = {
        model: tuple(sum((t.time_for(model) for t in tasks), zero) for tasks in stations)
        for model in line.models
    }
    volumes = tuple(sum((t.total_volume for t in tasks if t.volume), zero) for tasks in stations)
    if goal.stations is None and goal.cycle_time is not None:
        return Figures(Fraction(last), last, goal.cycle_time, loads, model_loads, volumes)
    each = line.model_load == "each" and line.models
    largest = max(map(max, model_loads.values())) if each else max(loads)
    return Figures(largest, len(stations), largest, loads, model_loads, volumes)


def violations(line: Line, plan: Plan, goal: Goal) -> list[str]:
    """A sentence for every rule that the plan breaks."""
    rules = (_coverage, _precedence, _capacities, _zoning, _groups)
    return [sentence for rule in rules for sentence in rule(line, plan, goal)]


def _tasks_at(line: Line, plan: Plan) -> dict[int, list[Task]]:
    at = defaultdict(list)
    for task in line.tasks:
        if task.id in plan.assignment:
            at[plan.assignment[task.id]].append(task)
    return dict(sorted(at.items()))


def _coverage(line: Line, plan: Plan, goal: Goal) -> Iterator[str]:
    for task in line.tasks:
        station = plan.assignment.get(task.id)
        if station is None:
            yield f"task {task.id} has no station"
        elif station < 1:
            yield f"task {task.id} is at station {station}, but stations are numbered from 1"
        elif goal.stations is not None and station > goal.stations:
            yield f"task {task.id} is at station {station}, but the line has {goal.stations}"
    known = {task.id for task in line.tasks}
    for name in plan.assignment:
        if name not in known:
            yield f"task {name} is in the plan but not in the line"


def _precedence(line: Line, plan: Plan, goal: Goal) -> Iterator[str]:
    for task in line.tasks:
        for before in task.predecessors:
            here, there = plan.assignment.get(task.id), plan.assignment.get(before)
            if here is not None and there is not None and here < there:
                yield (
                    f"task {task.id} is at station {here}, "
                    f"before its predecessor {before} at station {there}"
                )


def _capacities(line: Line, plan: Plan, goal: Goal) -> Iterator[str]:
    for station, tasks in _tasks_at(line, plan).items():
        uses = []
        if goal.cycle_time is not None and line.model_load == "each" and line.models:
            for model in line.models:
                load = sum(task.time_for(model) for task in tasks)
                uses.append((f"model {model} load", load, "the cycle time", goal.cycle_time))
        elif goal.cycle_time is not None:
            load = sum(line.mean_times[task.id] for task in tasks)
            uses.append(("load", load, "the cycle time", goal.cycle_time))
        if line.volume_limit is not None:
            volume = sum(task.total_volume for task in tasks)
            uses.append(("volume", volume, "the volume limit", line.volume_limit))
        for name, limit in line.attribute_limits.items():
            used = sum(task.attributes.get(name, Fraction(0)) for task in tasks)
            uses.append((f"attribute {name} at", used, "its limit", limit))
        for what, used, cap, limit in uses:
            if used > limit:
                yield f"station {station} has {what} {show(used)}, over {cap} {show(limit)}"


def _zoning(line: Line, plan: Plan, goal: Goal) -> Iterator[str]:
    for station, tasks in _tasks_at(line, plan).items():
        accepted = line.station_accepts.get(station)
        for task in tasks:
            if task.stations is not None and station not in task.stations:
                allowed = " or ".join(map(str, task.stations)) or "none"
                yield f"task {task.id} is at station {station}, but must be at station {allowed}"
            if station in task.excluded_stations:
                yield f"task {task.id} is at station {station}, from which it is excluded"
            if accepted is not None and task.id not in accepted:
                yield f"station {station} does not accept task {task.id}"


def _groups(line: Line, plan: Plan, goal: Goal) -> Iterator[str]:
    for group in line.together:
        stations = sorted({plan.assignment[name] for name in group if name in plan.assignment})
        if len(stations) > 1:
            yield (
                f"tasks {', '.join(group)} must be together, "
                f"but are at stations {', '.join(map(str, stations))}"
            )
    for group in line.apart:
        at = defaultdict(list)
        for name in group:
            if name in plan.assignment:
                at[plan.assignment[name]].append(name)
        for station, names in at.items():
            if len(names) > 1:
                yield f"tasks {', '.join(names)} must be apart, but share station {station}"
