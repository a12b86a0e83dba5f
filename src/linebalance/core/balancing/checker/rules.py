"""The rules that a plan must keep, a function for each kind."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import combinations
from math import sqrt
from typing import NamedTuple

from linebalance.core.balancing.checker.completion import completed
from linebalance.core.balancing.checker.figures import Station, machines_at, stations_of
from linebalance.core.balancing.checker.moves import matching
from linebalance.core.balancing.checker.schedules import ways
from linebalance.core.balancing.checker.variant import disallowed
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.errors import counted
from linebalance.core.numbers import rounded, show


class Violation(str):
    """The sentence for a broken rule, with the tasks, the stations or the arc that it is about."""

    tasks: tuple[str, ...]
    stations: tuple[int, ...]
    arc: tuple[str, str] | None

    def __new__(
        cls,
        sentence: str,
        tasks: Iterable[str] = (),
        stations: Iterable[int] = (),
        arc: tuple[str, str] | None = None,
    ) -> "Violation":
        made = super().__new__(cls, sentence)
        made.tasks, made.stations, made.arc = tuple(arc or tasks), tuple(stations), arc
        return made


class _Case(NamedTuple):
    line: Line
    plan: Plan
    goal: Goal
    stations: Mapping[int, Station]


def violations(line: Line, plan: Plan, goal: Goal) -> list[str]:
    """A sentence for every rule that the plan breaks, once it is `completed`."""
    return list(map(str, located_violations(line, plan, goal)))


def located_violations(line: Line, plan: Plan, goal: Goal) -> list[Violation]:
    """The same with their places. A rule that yields a plain sentence is about the whole plan."""
    plan = completed(line, plan, goal)
    case = _Case(line, plan, goal, stations_of(line, plan))
    rules = (_coverage, _precedence, _loads, _capacities, _zoning, _groups)
    of_line_types = (_operators, _machines, _workers, _orders, _hands, _schedules, _moves, _variant)
    found = [sentence for rule in (*rules, *of_line_types) for sentence in rule(case)]
    return [each if isinstance(each, Violation) else Violation(each) for each in found]


def _coverage(case: _Case) -> Iterator[str]:
    line, plan, goal, _ = case
    for task in line.tasks:
        station = plan.assignment.get(task.id)
        if station is None:
            yield Violation(f"task {task.id} has no station", [task.id])
        elif station < 1:
            yield f"task {task.id} is at station {station}, but stations are numbered from 1"
        elif goal.stations is not None and station > goal.stations:
            sentence = f"task {task.id} is at station {station}, but the line has {goal.stations}"
            yield Violation(sentence, [task.id])
    known = {task.id for task in line.tasks}
    for name in plan.assignment:
        if name not in known:
            yield f"task {name} is in the plan but not in the line"


def _precedence(case: _Case) -> Iterator[str]:
    at, legs = case.plan.assignment, case.plan.legs or {}

    def way(name: str) -> tuple[int, int]:
        """A unit passes the fronts in rising order, and then the backs in falling order."""
        return (1, -at[name]) if legs.get(name) == "back" else (0, at[name])

    def where(name: str) -> str:
        return f"station {at[name]}" + (f" ({legs[name]})" if legs else "")

    for name, leg in legs.items():
        if leg not in ("front", "back"):
            yield f"task {name} is on the leg {leg!r}, but a leg is front or back"
    for task in case.line.tasks:
        for before in task.predecessors:
            if task.id in at and before in at and way(task.id) < way(before):
                yield Violation(
                    f"task {task.id} is at {where(task.id)}, "
                    f"before its predecessor {before} at {where(before)}",
                    arc=(before, task.id),
                )


def _loads(case: _Case) -> Iterator[str]:
    cycle = case.goal.cycle_time
    for number, station in case.stations.items():
        count, margin = case.plan.operators_at(number), sqrt(station.squared_margin)
        for what, load in station.needs.items():
            if cycle is not None and not station.fits(count * cycle, load):
                used = rounded(load, count * cycle) + (
                    f" and a margin of {margin:.6g}" if margin else ""
                )
                limit = (
                    f"{count} times " * (count != 1)
                    + f"the cycle time {rounded(cycle, load / (count or 1))}"
                )
                sentence = f"station {number} has {what} {used}, over {limit}"
                yield Violation(sentence, stations=[number])


def _capacities(case: _Case) -> Iterator[str]:
    line = case.line
    for number, station in case.stations.items():
        uses = []
        if line.volume_limit is not None:
            volume = sum(task.total_volume for task in station.tasks)
            uses.append(("volume", volume, "the volume limit", line.volume_limit))
        for name, limit in line.attribute_limits.items():
            used = sum(task.attributes.get(name, Fraction(0)) for task in station.tasks)
            uses.append((f"attribute {name} at", used, "its limit", limit))
        for what, used, cap, limit in uses:
            if used > limit:
                sentence = f"station {number} has {what} {show(used)}, over {cap} {show(limit)}"
                yield Violation(sentence, stations=[number])


def _zoning(case: _Case) -> Iterator[str]:
    for station, held in case.stations.items():
        accepted = case.line.station_accepts.get(station)
        for task in held.tasks:
            placed = f"task {task.id} is at station {station}"
            if task.stations is not None and station not in task.stations:
                allowed = " or ".join(map(str, task.stations)) or "none"
                yield Violation(f"{placed}, but must be at station {allowed}", [task.id])
            if station in task.excluded_stations:
                yield Violation(f"{placed}, from which it is excluded", [task.id])
            if accepted is not None and task.id not in accepted:
                yield Violation(f"station {station} does not accept task {task.id}", [task.id])


def _groups(case: _Case) -> Iterator[str]:
    line, plan, *_ = case
    for group in line.together:
        stations = sorted({plan.assignment[name] for name in group if name in plan.assignment})
        if len(stations) > 1:
            yield Violation(
                f"tasks {', '.join(group)} must be together, "
                f"but are at stations {', '.join(map(str, stations))}",
                group,
            )
    for group in line.apart:
        at = defaultdict(list)
        for name in group:
            if name in plan.assignment:
                at[plan.assignment[name]].append(name)
        for station, names in at.items():
            if len(names) > 1:
                sentence = f"tasks {', '.join(names)} must be apart, but share station {station}"
                yield Violation(sentence, names)


def _operators(case: _Case) -> Iterator[str]:
    most, budget, last = case.line.max_operators, case.goal.operators, max(case.stations, default=0)
    given = (case.plan.operators or ())[: max(0, last)]
    for number, count in enumerate(given, 1):
        if not 1 <= count <= most:
            yield f"station {number} has {count} operators, but max_operators is {most}"
    total = sum(given) + last - len(given)
    if budget is not None and total > budget:
        yield f"the plan needs {total} operators, but the line has {budget}"


def _machines(case: _Case) -> Iterator[str]:
    most = case.line.machines_per_station
    for number, station in case.stations.items():
        if most is not None and len(machines := machines_at(station)) > most:
            needs = f"station {number} needs the machines {', '.join(machines)}"
            yield Violation(f"{needs}, but may have {most}", stations=[number])


def _workers(case: _Case) -> Iterator[str]:
    known, at = case.line.workers, dict(enumerate(case.plan.workers or (), 1))
    if not known:
        return
    if (last := max(case.stations, default=0)) > len(known):
        yield f"the plan has {last} stations, but the line has workers for {len(known)}"
    for worker, count in Counter(filter(None, at.values())).items():
        if worker not in known:
            yield f"worker {worker} is in the plan but not in the line"
        elif count > 1:
            yield f"worker {worker} is at {count} stations"
    for number, station in case.stations.items():
        if not (name := at.get(number)):
            yield Violation(f"station {number} has no worker", stations=[number])
        elif name in known:
            for task in station.tasks:
                if task.time_by(name) is None:
                    sentence = f"worker {name} at station {number} cannot do task {task.id}"
                    yield Violation(sentence, [task.id])


def _orders(case: _Case) -> Iterator[str]:
    if case.plan.order is None:
        return
    orders = dict(enumerate(case.plan.order, 1))
    for number in sorted(orders.keys() | case.stations.keys()):
        order = orders.get(number, ())
        tasks = case.stations[number].tasks if number in case.stations else []
        if sorted(order) != sorted(task.id for task in tasks):
            yield f"the order of station {number} must list each of its tasks once, and no other"
            continue
        turn = {name: position for position, name in enumerate(order)}
        for task in tasks:
            for before in task.predecessors:
                if turn.get(before, -1) > turn[task.id]:
                    does = f"station {number} does task {task.id}"
                    yield Violation(
                        f"{does} before its predecessor {before}", arc=(before, task.id)
                    )


def _hands(case: _Case) -> Iterator[str]:
    line, plan = case.line, case.plan
    hows, what = plan.sides or plan.modes or {}, "side" if line.cobots is None else "mode"
    for task in line.tasks:
        if task.id in hows and hows[task.id] not in (possible := ways(line, task)):
            sentence = f"task {task.id} has the {what} {hows[task.id]}"
            yield Violation(f"{sentence}, but must have {' or '.join(possible)}", [task.id])
    if line.cobots is not None:
        helped = [k for k, at in case.stations.items() if any(1 in s.hands for s in at.slots)]
        if len(helped) > line.cobots:
            sentence = f"the plan needs {counted(len(helped), 'cobot')}"
            yield Violation(f"{sentence}, but the line has {line.cobots}", stations=helped)


def _schedules(case: _Case) -> Iterator[str]:
    hands = ("the left side", "the right side") if case.plan.sides else ("the worker", "the cobot")
    for number, station in case.stations.items():
        slots = {slot.task: slot for slot in station.slots}
        for task in (task for task in station.tasks if task.id in slots):
            start = slots[task.id].start
            starts = f"task {task.id} starts at {show(start)} at station {number}"
            if start < 0:
                yield Violation(f"{starts}, before the cycle does", [task.id])
            for before in task.predecessors:
                if before in slots and (end := slots[before].end) > start:
                    sentence = f"{starts}, before its predecessor {before} ends at {show(end)}"
                    yield Violation(sentence, arc=(before, task.id))
        for one, other in combinations(station.slots, 2):
            shared = [hands[hand] for hand in one.hands if hand in other.hands]
            if shared and other.start < one.end and one.start < other.end:
                does = f"{shared[0]} of station {number} does tasks {one.task} and {other.task}"
                yield Violation(f"{does} at once", [one.task, other.task])


def _moves(case: _Case) -> Iterator[str]:
    line, at = case.line, case.plan.assignment
    pinned = {task.id: task.current_station or 0 for task in line.tasks if task.pinned}
    placed = all(at.get(task.id, 0) >= 1 for task in line.tasks)
    if not placed or (line.max_moves is None and not pinned):
        return
    moves = matching(line, at, 0).moves
    for name in moves:
        if name in pinned:
            today = line.station_names.get(pinned[name], pinned[name])
            yield Violation(f"task {name} is pinned to today's station {today}, but moves", [name])
    if line.max_moves is not None and len(moves) > line.max_moves:
        yield f"the plan moves {counted(len(moves), 'task')}, but max_moves is {line.max_moves}"


def _variant(case: _Case) -> Iterator[str]:
    held = {number: station.tasks for number, station in case.stations.items()}
    for number in disallowed(case.line, held):
        assert case.line.variant is not None
        names = [task.id for task in held[number]]
        holding = f"{'task' if len(names) == 1 else 'tasks'} {', '.join(names)}"
        sentence = f"{case.line.variant.title} does not allow station {number} with {holding}"
        yield Violation(sentence, names, [number])
