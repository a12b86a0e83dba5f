"""Small random lines, and their optima by enumeration that shares no code with the package."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations
from typing import NamedTuple

from hypothesis import strategies as st

from linebalance import Line, Task

KINDS = ("volume", "attributes", "stations", "accepts", "together", "apart", "average", "each")


class Best(NamedTuple):
    objective: Fraction
    squares: Fraction  # the least sum of squared demand-weighted loads at that objective


def random_case(seed, kinds=KINDS, tasks=(1, 7), goals=("cycle_time", "stations", "both")):
    """A line with a random subset of `kinds`, and a goal as keyword arguments of `balance`."""
    rng = random.Random(seed)
    size = rng.randint(*tasks)
    share = rng.choice([0.0, 0.2, 0.4, 0.7])
    on = {kind for kind in kinds if rng.random() < share or len(kinds) == 1}
    ids = [f"t{i}" for i in range(size)]
    models = {m: rng.randint(1, 4) for m in "AB"} if on & {"average", "each"} else {}
    step, longest = rng.choice([1, 1, Fraction(1, 10)]), rng.choice([4, 9, 20])
    density = rng.choice([0.0, 0.15, 0.3, 0.6]) * min(1, 7 / size)
    zones = range(1, max(3, size // 2) + 1)

    def time():
        return step * (0 if rng.random() < 0.05 else rng.randint(1, longest))

    def some(items, least, most):
        return tuple(rng.sample(list(items), min(len(items), rng.randint(least, most))))

    def rarely(kind):
        return kind in on and rng.random() < min(0.25, 2 / size)

    rows = [
        Task(
            name,
            {m: time() for m in some(models, 1, 3)} if models else time(),
            tuple(other for other in ids[:i] if rng.random() < density),
            volume=rng.randint(0, 5) if "volume" in on else 0,
            attributes={"x": rng.randint(0, 3)} if "attributes" in on else {},
            stations=some(zones, 1, len(zones) - 1) if rarely("stations") else None,
            excluded_stations=some(zones, 1, 2) if rarely("stations") else (),
        )
        for i, name in enumerate(ids)
    ]
    rng.shuffle(rows)

    def groups(kind, most):
        return tuple(some(ids, 2, most) for _ in range(rng.randint(1, 2))) if kind in on else ()

    line = Line(
        tuple(rows),
        models=models,
        model_load="each" if "each" in on else "average",
        volume_limit=rng.randint(5, 11) if "volume" in on else None,
        attribute_limits={"x": rng.randint(3, 7)} if "attributes" in on else {},
        together=groups("together", 2),
        apart=groups("apart", 3),
        station_accepts={rng.choice(zones): some(ids, 0, size)} if "accepts" in on else {},
    )
    goal = {
        "cycle_time": step * rng.randint(longest, 2 * longest + 2),
        "stations": rng.randint(1 + size // 8, max(4, size * 2 // 3)),
    }
    kind = rng.choice(goals)
    return line, goal if kind == "both" else {kind: goal[kind]}


def cases(**options):
    """A Hypothesis strategy for `random_case`."""
    return st.integers(0, 2**32).map(lambda seed: random_case(seed, **options))


def brute_force(line, cycle_time=None, stations=None):
    """The best over every way to fill each station in turn, or None if there is no plan."""
    demand = sum(line.models.values())
    cap = None if cycle_time is None else Fraction(str(cycle_time))

    @cache
    def loads(names):
        """A station's (largest, mean) load, or None if these tasks cannot be its contents."""
        tasks = [task for task in line.tasks if task.id in names]
        each = {m: sum(task.time_for(m) for task in tasks) for m in line.models or [None]}
        mean = sum(line.models[m] * each[m] for m in each) / demand if demand else each[None]
        largest = max(each.values()) if line.model_load == "each" else mean
        volume = sum(task.total_volume for task in tasks)
        broken = (
            (cap is not None and largest > cap)
            or (line.volume_limit is not None and volume > line.volume_limit)
            or any(
                sum(task.attributes.get(key, 0) for task in tasks) > limit
                for key, limit in line.attribute_limits.items()
            )
            or any(0 < len(names & set(group)) < len(group) for group in line.together)
            or any(len(names & set(group)) > 1 for group in line.apart)
        )
        return None if broken else (largest, mean)

    def choices(done, station):
        free = [
            task
            for task in line.tasks
            if task.id not in done
            and (task.stations is None or station in task.stations)
            and station not in task.excluded_stations
            and task.id in line.station_accepts.get(station, [task.id])
        ]
        for count in range(len(free) + 1):
            for tasks in combinations(free, count):
                names = frozenset(task.id for task in tasks)
                ordered = all(p in done or p in names for t in tasks for p in t.predecessors)
                if ordered and loads(names):
                    yield names, *loads(names)

    everything = frozenset(task.id for task in line.tasks)
    named = [k for t in line.tasks for k in (*(t.stations or ()), *t.excluded_stations)]
    horizon = stations or max([0, *named, *line.station_accepts]) + len(line.tasks)
    states = {frozenset(): {0: 0}}  # tasks done -> largest load -> least summed squares
    for station in range(1, horizon + 1):
        reached = {}
        for done, labels in states.items():
            for names, largest, mean in choices(done, station):
                best = reached.setdefault(done | names, {})
                for peak, squares in labels.items():
                    key, total = max(peak, largest) if stations else 0, squares + mean * mean
                    best[key] = min(total, best.get(key, total))
        states = reached
        if not stations and everything in states:
            return Best(station, states[everything][0])
    return Best(*min(states[everything].items())) if everything in states else None
