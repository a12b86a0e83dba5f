"""Small random lines with today's stations, and their second objectives by enumeration."""

import dataclasses
import random
from fractions import Fraction
from functools import cache
from itertools import combinations

from brute_force import random_case

THENS = ("smooth", "moves", "overload")


def second_case(seed, then=None, limited=None, make=random_case, **options):
    """A `random_case` with a second objective, and half the time a limit on moves."""
    line, goal = make(seed, **{"tasks": (3, 6)} | options)
    rng = random.Random(seed + 1)
    then, homes = then or rng.choice(THENS), rng.randint(1, 5)
    in_order, models = rng.random() < 0.5, dict(line.models)
    if then == "overload" and not models:
        models = {"A": rng.randint(1, 3), "B": rng.randint(1, 3)}

    def changed(place, task):
        home = 1 + place * homes // len(line.tasks) if in_order else rng.randint(1, homes)
        time = task.time
        if models and not line.models:
            tilt = time * Fraction(rng.randint(-3, 3), 3 * max(models.values()))
            time = {"A": time + tilt * models["B"], "B": time - tilt * models["A"]}
        home = home if place == 0 or rng.random() < 0.9 else None
        return dataclasses.replace(task, time=time, current_station=home)

    tasks = tuple(changed(*each) for each in enumerate(line.working_order))
    limited = rng.random() < 0.5 if limited is None else limited
    most = rng.randint(0, len(tasks) // 2 + 1) if limited else None
    return line.replace(tasks=tasks, models=models, then=then, max_moves=most), goal


def best_two(line, cycle_time=None, stations=None):
    """The best first objective and the best second one beside it, or None if there is no plan."""
    cap = None if cycle_time is None else Fraction(str(cycle_time))
    named = [k for t in line.tasks for k in (*(t.stations or ()), *t.excluded_stations)]
    named += [*line.station_accepts, *(t.current_station or 0 for t in line.tasks)]
    if stations is None:
        ends = _fill(line, cap, max(named) + len(line.tasks), lambda *_: 0, lambda _, b: b)
        first = stations = next((k for k, end in enumerate(ends, 1) if end is not None), None)
    else:
        *_, first = _fill(line, cap, stations, lambda peak, *_: peak, max)
        cap = first
    if first is None:
        return None
    demand = sum(line.models.values())
    costs = {
        "smooth": lambda peak, mean, each, moved: mean * mean,
        "moves": lambda peak, mean, each, moved: moved,
        "overload": lambda peak, mean, each, moved: sum(
            line.models[model] * max(0, load - cap) / demand for model, load in each.items()
        ),
    }
    *_, second = _fill(line, cap, stations, costs[line.then], lambda a, b: a + b)
    return first, second


def _fill(line, cap, stations, cost, combine):
    """After each station, the best over every way to fill and match the stations up to it."""
    numbered = line.station_accepts or any(
        task.stations is not None or task.excluded_stations for task in line.tasks
    )
    today, everything = line.current_plan, frozenset(task.id for task in line.tasks)
    counted = line.then == "moves" or line.max_moves is not None
    most = len(today) if line.max_moves is None else line.max_moves
    figures = cache(lambda names: _figures(line, names, cap))
    states = {(frozenset(), 0, 0): 0}  # the tasks done, the last matched station, and the moves
    for k in range(1, stations + 1):
        reached, loads = {}, cache(lambda done, k=k: list(_loads(line, done, k)))
        for (done, last, moves), value in states.items():
            for names in filter(figures, loads(done)):
                homes = [today[name] for name in names if name in today and counted]
                for home in [k] if numbered else {0, *(h for h in homes if h > last)}:
                    moved = len(homes) - homes.count(home)
                    key = (done | names, max(last, home), moves + moved)
                    if moves + moved <= most:
                        total = combine(value, cost(*figures(names), moved))
                        reached[key] = min(total, reached.get(key, total))
        states = reached
        yield min((v for (done, *_), v in states.items() if done == everything), default=None)


def _loads(line, done, station):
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
            if all(p in done or p in names for task in tasks for p in task.predecessors):
                yield names


def _figures(line, names, cap):
    """A station's largest load, its mean and each model's; or None if it breaks a rule."""
    tasks, demands = [task for task in line.tasks if task.id in names], line.models or {None: 1}
    each = {m: sum((task.time_for(m) for task in tasks), Fraction(0)) for m in demands}
    mean = sum(demands[m] * each[m] for m in each) / sum(demands.values())
    peak = max(each.values()) if line.model_load == "each" else mean
    limits = [(peak, cap), (sum(task.total_volume for task in tasks), line.volume_limit)]
    limits += [
        (sum(task.attributes.get(key, 0) for task in tasks), limit)
        for key, limit in line.attribute_limits.items()
    ]
    broken = (
        any(limit is not None and used > limit for used, limit in limits)
        or any(0 < len(names & set(group)) < len(group) for group in line.together)
        or any(len(names & set(group)) > 1 for group in line.apart)
    )
    return None if broken else (peak, mean, each)


def with_today(line, assignment):
    """The line with a plan as today's stations."""
    tasks = (dataclasses.replace(t, current_station=assignment.get(t.id)) for t in line.tasks)
    return line.replace(tasks=tuple(tasks))
