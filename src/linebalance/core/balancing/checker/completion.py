"""Filling in the parts that a plan leaves out. This is part of the checker."""

import heapq
from bisect import bisect_left
from collections import defaultdict
from fractions import Fraction
from typing import Any

from linebalance.core.balancing.checker.figures import Station, stations_of
from linebalance.core.balancing.checker.schedules import scheduled
from linebalance.core.balancing.goal import Goal, first_name
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.validation import MAX_STATIONS, MAX_TASKS


def completed(line: Line, plan: Plan, goal: Goal) -> Plan:
    """The plan with just the parts that the line needs.

    Missing legs, operators, workers and schedules are the best that its stations allow. A missing
    order is the file's.
    """
    if line.two_handed:
        return Plan(plan.assignment, **scheduled(line, plan, goal)[0])
    types = line.line_types
    last = min(max(plan.assignment.values(), default=0), MAX_STATIONS + MAX_TASKS)
    bare = Plan(plan.assignment)
    parts: dict[str, Any] = {"operators": plan.operators}
    if "layout" in types:
        parts["legs"] = _legs(line, plan)
    if "max_operators" in types and plan.operators is None:
        parts["operators"] = _operators(line, bare, goal, last)
    count = max(last, goal.budget or 0) if first_name(line, goal) == "cycle_time" else last
    if "workers" in types:
        parts["workers"] = plan.workers or _workers(line, bare, count)
    if "setups" in types:
        parts["order"] = plan.order or _order(line, bare, count)
    return Plan(plan.assignment, **parts)


def _legs(line: Line, plan: Plan) -> dict[str, str]:
    """A task goes on the front leg if its predecessors let it. That never harms another."""
    at, legs = plan.assignment, dict(plan.legs or {})
    for task in line.working_order:
        if task.id in at:
            known = (name for name in task.predecessors if name in at)
            front = all(legs[name] == "front" and at[name] <= at[task.id] for name in known)
            legs.setdefault(task.id, "front" if front else "back")
    return {task.id: legs[task.id] for task in line.tasks if task.id in at}


def _operators(line: Line, plan: Plan, goal: Goal, last: int) -> tuple[int, ...]:
    """The fewest at the given cycle time, or at a shorter one where an objective asks for that."""
    found = stations_of(line, plan, last)
    stations, most = [found[k] for k in range(1, last + 1)], line.max_operators

    def fewest(cycle: Fraction) -> tuple[int, ...]:
        counts = range(1, most + 1)
        return tuple(next((q for q in counts if s.fits(q * cycle)), most) for s in stations)

    def idle(operators: tuple[int, ...]) -> Fraction:
        pairs = zip(stations, operators, strict=True)
        cycle = max(station.cycle_time(q, line.cycle_step) for station, q in pairs)
        return max(sum(operators), line.min_stations or 0) * cycle

    if not stations:
        return ()
    cycles = _falling_cycles(line, stations, goal.budget or last * most)
    if goal.cycle_time is not None:
        cycles = [goal.cycle_time, *(cycle for cycle in cycles if cycle < goal.cycle_time)]
    minds_operators = ("cycle_time", "idle", "operators", "cost")
    asked = [name for name in (first_name(line, goal), line.then) if name in minds_operators]
    if asked[:1] == ["idle"]:
        return min(map(fewest, dict.fromkeys(cycles)), key=idle)
    return fewest(cycles[-1] if asked[:1] == ["cycle_time"] else cycles[0])


def _falling_cycles(line: Line, stations: list[Station], budget: int) -> list[Fraction]:
    """The cycle time with one operator each, and as each spare one joins the slowest station."""
    step = line.cycle_step
    heap = [(-station.cycle_time(1, step), 1, k) for k, station in enumerate(stations)]
    heapq.heapify(heap)
    cycles = [-heap[0][0]]
    for _ in range(budget - len(stations)):
        _, count, k = heap[0]
        if count == line.max_operators:
            break
        heapq.heapreplace(heap, (-stations[k].cycle_time(count + 1, step), count + 1, k))
        cycles.append(-heap[0][0])
    return cycles


def _workers(line: Line, plan: Plan, count: int) -> tuple[str | None, ...]:
    """The assignment whose heaviest load is least, or that staffs the most stations."""
    import networkx as nx

    loads = {
        (k, worker): sum(times)  # type: ignore[arg-type]
        for k, station in stations_of(line, plan).items()
        for worker in line.workers
        if None not in (times := [task.time_by(worker) for task in station.tasks])
    }

    def matching(limit: Fraction | int) -> dict[Any, Any]:
        graph = nx.Graph(pair for pair, load in loads.items() if load <= limit)
        return nx.bipartite.maximum_matching(graph, [n for n in graph if isinstance(n, int)])

    limits = sorted(set(loads.values())) or [0]
    most = len(matching(limits[-1]))
    chosen = matching(limits[bisect_left(limits, most, key=lambda limit: len(matching(limit)))])
    spare = (worker for worker in line.workers if worker not in chosen)
    return tuple(chosen.get(k) or next(spare, None) for k in range(1, count + 1))


def _order(line: Line, plan: Plan, count: int) -> tuple[tuple[str, ...], ...]:
    at = defaultdict(list)
    for task in line.working_order:
        at[plan.assignment.get(task.id)].append(task.id)
    return tuple(tuple(at[k]) for k in range(1, count + 1))
