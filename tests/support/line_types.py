"""Small random U-lines with shared stations, machines and margins, and their optima.

The enumeration shares no code with the package.
"""

import dataclasses
import random
from fractions import Fraction
from functools import cache
from itertools import combinations, count, pairwise
from math import floor, sqrt
from typing import NamedTuple

from brute_force import KINDS, random_case
from hypothesis import strategies as st

from linebalance import Line, Task

TYPES = ("u", "operators", "machines", "uncertain")


class Best(NamedTuple):
    objective: Fraction
    shared: int  # the fewest shared stations at that objective


def typed_case(seed, types=TYPES, kinds=KINDS, tasks=(1, 6)):
    """A line with at least one of `types`, and a goal as keyword arguments of `balance`."""
    rng = random.Random(f"types {seed}")
    on = {kind for kind in types if rng.random() < 0.4} or {rng.choice(types)}
    line, goal = random_case(seed, [k for k in kinds if k != "each" or "u" not in on], tasks)
    step = Fraction(1, 10) if max(line.mean_times.values()) <= 2 else 1
    rows = tuple(
        dataclasses.replace(
            task,
            machine=rng.choice(["", "saw", "drill", "press"]),
            sd=step * Fraction(rng.randint(0, 4), rng.choice([1, 2])),
        )
        for task in line.tasks
    )
    keys = {"layout": "u"} if "u" in on else {}
    if "machines" in on:
        keys["machines_per_station"] = rng.randint(1, 2)
    if "uncertain" in on:
        keys |= rng.choice([{"safety_factor": 1}, {"safety_factor": "1.5"}, {"confidence": "0.9"}])
    if "cycle_time" in goal:
        goal["cycle_time"] *= Fraction(rng.choice([7, 7, 8, 10]), 7)
    if "operators" in on:
        keys["max_operators"] = rng.randint(2, 3)
        if "stations" in goal:
            goal["operators"] = goal.pop("stations") + rng.randint(0, 4)
        if "cycle_time" in goal:
            goal["cycle_time"] /= rng.randint(1, keys["max_operators"])
    line = line.replace(tasks=rows, **keys)
    if list(goal) == ["cycle_time"]:  # a task that fits nowhere is bad input
        alone = (
            shortest_cycle(line, [task], line.max_operators, rounded=True) for task in line.tasks
        )
        goal["cycle_time"] = max(goal["cycle_time"], *alone)
    return line, goal


def typed_cases(**options):
    return st.integers(0, 2**32).map(lambda seed: typed_case(seed, **options))


def _load(line, tasks):
    each = {m: sum(task.time_for(m) for task in tasks) for m in line.models or [None]}
    if line.models and line.model_load == "average":
        return sum(line.models[m] * each[m] for m in each) / sum(line.models.values())
    return Fraction(max(each.values()))


def fits_in(line, tasks, time):
    spare = time - _load(line, tasks)
    return spare >= 0 and spare**2 >= (line.z or 0) ** 2 * sum(task.spread for task in tasks)


def shortest_cycle(line, tasks, operators, rounded=False):
    if line.z is None and not rounded:
        return _load(line, tasks) / operators
    need = _load(line, tasks) + (line.z or 0) * sqrt(sum(task.spread for task in tasks))
    steps = (Fraction(n, 100) for n in count(max(0, floor(100 * need / operators) - 1)))
    return next(cycle for cycle in steps if fits_in(line, tasks, operators * cycle))


def brute_force_typed(line, cycle_time=None, stations=None, operators=None):
    """The best over every way to fill and staff each station in turn, or None."""
    budget, by_id = stations or operators, {task.id: task for task in line.tasks}
    after = {a: {t.id for t in line.tasks if a in t.predecessors} for a in by_id}

    @cache
    def staffings(names):
        """The (operators, cycle time) with which these tasks can be a station's contents."""
        tasks = [by_id[name] for name in names]
        volume = sum(task.total_volume for task in tasks)
        broken = (
            (line.volume_limit is not None and volume > line.volume_limit)
            or any(
                sum(task.attributes.get(key, 0) for task in tasks) > limit
                for key, limit in line.attribute_limits.items()
            )
            or any(0 < len(names & set(group)) < len(group) for group in line.together)
            or any(len(names & set(group)) > 1 for group in line.apart)
            or len({t.machine for t in tasks} - {""}) > (line.machines_per_station or len(tasks))
        )
        return [
            (q, shortest_cycle(line, tasks, q) if budget else 0)
            for q in range(1, line.max_operators + 1)
            if not broken and (cycle_time is None or fits_in(line, tasks, q * cycle_time))
        ]

    def subsets(names):
        return (frozenset(c) for n in range(len(names) + 1) for c in combinations(names, n))

    @cache
    def choices(front, back, station):
        free = [
            task.id
            for task in line.tasks
            if task.id not in front | back
            and (task.stations is None or station in task.stations)
            and station not in task.excluded_stations
            and task.id in line.station_accepts.get(station, [task.id])
        ]
        return [
            (front | ahead, back | behind, staffings(ahead | behind))
            for ahead in subsets(free)
            if all(set(by_id[name].predecessors) <= front | ahead for name in ahead)
            for behind in subsets([n for n in free if n not in ahead] if line.layout == "u" else [])
            if all(after[name] <= back | behind for name in behind)
        ]

    named = [k for t in line.tasks for k in (*(t.stations or ()), *t.excluded_stations)]
    last = max([0, *named, *line.station_accepts])
    states, ends = {(frozenset(), frozenset(), 0, 0): 0}, []  # legs, operators, shared -> cycle
    for station in range(1, last + len(by_id) + 1):
        reached = {}
        for (front, back, total, shared), peak in states.items():
            for ahead, behind, options in choices(front, back, min(station, last + 1)):
                for q, cycle in options:
                    key, worst = (ahead, behind, total + q, shared + (q > 1)), max(peak, cycle)
                    if total + q > (budget or total + q):
                        continue
                    if len(ahead | behind) == len(by_id):
                        ends.append(Best(worst if budget else total + q, key[3]))
                    elif station <= last or ahead | behind != front | back:
                        reached[key] = min(worst, reached.get(key, worst))
        states = reached
    return min(ends, default=None)


def planted_case(seed):
    """A line of up to 20 tasks, a cycle time, and the operators of a plan with no room to spare."""
    rng = random.Random(f"planted {seed}")
    on = {kind for kind in TYPES if rng.random() < 0.4} if rng.random() < 0.5 else {"u"}
    stations, cycle = rng.randint(2, 5), rng.choice([10, 13, 20, 31])
    most, z = (3 if "operators" in on else 1), int("uncertain" in on)
    rows, total = [], 0
    for station in range(stations):
        operators, machine = rng.randint(1, most), rng.choice("ABC")
        variances = [rng.choice([0, 1, 2, 4]) for _ in range(rng.randint(1, 4))]
        room = floor(operators * cycle - z * sqrt(sum(variances)))
        cuts = [0, *sorted(rng.randint(0, room) for _ in variances[1:]), room]
        for (start, end), variance in zip(pairwise(cuts), variances, strict=True):
            way = rng.choice([station, 2 * stations - station]) if "u" in on else station
            rows.append((way, rng.random(), end - start, variance, rng.choice(["", machine])))
        total += operators
    density, tasks = rng.choice([0.1, 0.25, 0.5, 0.8]), []
    for *_, time, variance, machine in sorted(rows):
        before = tuple(task.id for task in tasks if rng.random() < density)
        tasks.append(Task(f"t{len(tasks)}", time, before, variance=variance, machine=machine))
    rng.shuffle(tasks)
    keys = {"layout": "u" if "u" in on else "straight", "safety_factor": z or None}
    keys["machines_per_station"] = 1 if "machines" in on else None
    return Line(tuple(tasks), max_operators=most, **keys), cycle, total
