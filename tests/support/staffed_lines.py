"""Small random lines with workers or setups, and their optima.

The enumeration shares no code with the package.
"""

import dataclasses
import random
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, permutations

from brute_force import KINDS, random_case
from hypothesis import strategies as st

RULES = tuple(kind for kind in KINDS if kind not in ("each", "models", "average"))


def staffed_case(seed, kind, rules=RULES, tasks=(1, 6)):
    """A line with "workers" or "setups", and a goal as keyword arguments of `balance`.

    The setups are drawn one by one, and so break the triangle inequality freely.
    """
    rng = random.Random(f"staffed {seed}")
    line, goal = random_case(seed, rules if rng.random() < 0.6 else (), tasks)
    times, ids = line.mean_times, [task.id for task in line.tasks]
    rows = tuple(dataclasses.replace(task, time=times[task.id]) for task in line.tasks)
    step = Fraction(1, 10) if max(times.values()) <= 2 else 1
    if kind == "workers":
        names = [f"w{k}" for k in range(max(goal.get("stations", 0), rng.randint(2, 5)))]

        def staffed(task):
            able = [name for name in names if rng.random() < 0.75] or [rng.choice(names)]
            own = {name: max(0, task.time + step * rng.randint(-4, 4)) for name in able}
            return dataclasses.replace(task, time=None, worker_times=own)

        rows = tuple(task if rng.random() < 0.1 else staffed(task) for task in rows)
        line = line.replace(tasks=rows, models={}, workers=names)
    else:
        least, most, share = rng.choice([(0, 2, 0.5), (0, 15, 0.5), (1, 4, 1), (0, 30, 0.8)])

        def drawn():
            pairs = [(a, b) for a in ids for b in ids if rng.random() < share]
            return [(a, b, step * rng.randint(least, most)) for a, b in pairs]

        backward = drawn() or [(ids[0], ids[0], step)]
        line = line.replace(tasks=rows, models={}, setups=drawn(), backward_setups=backward)
    if "cycle_time" in goal:
        longest = max(line.mean_times.values())
        goal["cycle_time"] = max(goal["cycle_time"], longest) + step * rng.randint(0, 8)
    return line, goal


def staffed_cases(**options):
    kinds = st.sampled_from(["workers", "setups"])
    return st.builds(lambda *two: staffed_case(*two, **options), st.integers(0, 2**32), kinds)


def keeps_rules(line, tasks):
    names = {task.id for task in tasks}
    return not (
        (line.volume_limit is not None and sum(t.total_volume for t in tasks) > line.volume_limit)
        or any(
            sum(task.attributes.get(key, 0) for task in tasks) > limit
            for key, limit in line.attribute_limits.items()
        )
        or any(0 < len(names & set(group)) < len(group) for group in line.together)
        or any(len(names & set(group)) > 1 for group in line.apart)
    )


def least_time(line, tasks, worker=None):
    """The time of these tasks at one station, in their best order; None if the worker cannot."""
    times = [task.worker_times.get(worker) if task.worker_times else task.time for task in tasks]
    if None in times or worker is not None or not tasks:
        return None if None in times else sum(times)
    forward = {(a, b): time for a, b, time in line.setups}
    backward = {(a, b): time for a, b, time in line.backward_setups}
    return sum(times) + min(
        sum(forward.get((a.id, b.id), 0) for a, b in pairwise(order))
        + backward.get((order[-1].id, order[0].id), 0)
        for order in permutations(tasks)
        if not any(b.id in a.predecessors for a, b in combinations(order, 2))
    )


def brute_force_staffed(line, cycle_time=None, stations=None):
    """The best objective over every way to fill, staff and order each station in turn, or None."""
    by_id = {task.id: task for task in line.tasks}

    @cache
    def time_of(names, worker):
        tasks = [by_id[name] for name in names]
        time = least_time(line, tasks, worker) if keeps_rules(line, tasks) else None
        return None if time is None or (cycle_time is not None and time > cycle_time) else time

    @cache
    def loads(placed, station):
        free = [
            task.id
            for task in line.tasks
            if task.id not in placed
            and (task.stations is None or station in task.stations)
            and station not in task.excluded_stations
            and task.id in line.station_accepts.get(station, [task.id])
        ]
        sets = (frozenset(c) for n in range(len(free) + 1) for c in combinations(free, n))
        return [s for s in sets if all(set(by_id[n].predecessors) <= placed | s for n in s)]

    named = [k for t in line.tasks for k in (*(t.stations or ()), *t.excluded_stations)]
    most = stations or len(line.workers) or max([0, *named, *line.station_accepts]) + len(by_id)
    states, ends = {(frozenset(), frozenset()): 0}, []  # placed tasks, busy workers -> cycle time
    for station in range(1, most + 1):
        reached = {}
        for (placed, busy), peak in states.items():
            for worker in set(line.workers) - busy if line.workers else [None]:
                for load in loads(placed, station):
                    if (time := time_of(load, worker)) is None:
                        continue
                    key, worst = (placed | load, busy | {worker}), max(peak, time)
                    if len(key[0]) == len(by_id):
                        ends.append(worst if stations else station)
                    else:
                        reached[key] = min(worst, reached.get(key, worst))
        states = reached
    return min(ends, default=None)
