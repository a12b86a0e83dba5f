"""Small random lines with today's stations and prices, and their objectives by enumeration.

The enumeration shares no code with the package.
"""

import dataclasses
import random
from fractions import Fraction
from functools import cache
from itertools import combinations
from operator import add, le
from types import SimpleNamespace

from brute_force import random_case
from line_types import fits_in, shortest_cycle, typed_case
from staffed_lines import keeps_rules, least_time, staffed_case

THENS = ("smooth", "moves", "overload")
FAMILIES = ("plain", "typed", "workers", "setups")


def second_case(seed, then=None, limited=None, make=random_case, **options):
    """A `random_case` with a second objective, and half the time a limit on moves."""
    line, goal = make(seed, **{"tasks": (3, 6)} | options)
    rng = random.Random(seed + 1)
    then = then or rng.choice(THENS)
    line = _with_homes(line, rng, needs_models=then == "overload")
    limited = rng.random() < 0.5 if limited is None else limited
    most = rng.randint(0, len(line.tasks) // 2 + 1) if limited else None
    return line.replace(then=then, max_moves=most), goal


def priced_case(seed, family, tasks=(3, 5), **options):
    """A line of one of `FAMILIES` with the data for every objective, and a goal with a cycle time.

    It has today's stations, prices, and unless it has workers or setups, models. Some have pins
    or `max_moves`. No objective is set.
    """
    rng = random.Random(f"priced {seed}")
    if family in ("workers", "setups"):
        line, goal = staffed_case(seed, family, tasks=tasks, **options)
    else:
        line, goal = (typed_case if family == "typed" else random_case)(
            seed, tasks=tasks, **options
        )
    line = _with_homes(line, rng, needs_models=family in ("plain", "typed"))
    times = line.mean_times.values()
    goal.setdefault("cycle_time", 3 * max(*times, 1) * Fraction(rng.randint(5, 10), 10))
    pins = rng.choice([0, 0, 0.3])

    def priced(task):
        return dataclasses.replace(
            task,
            wage=rng.choice([None, 1, 2, 2, Fraction(7, 2), 9]),
            machine=task.machine or rng.choice(["", "saw", "drill"]),
            pinned=task.current_station is not None and rng.random() < pins,
        )

    return line.replace(
        tasks=tuple(map(priced, line.tasks)),
        station_cost=rng.choice([1, 5, 40]),
        machine_costs=rng.choice([{}, {"saw": 3}, {"saw": 25, "drill": 10}]),
        max_moves=rng.choice([None, None, rng.randint(0, len(times))]),
    ), goal


def _with_homes(line, rng, needs_models):
    homes, in_order, models = rng.randint(1, 5), rng.random() < 0.5, dict(line.models)
    if needs_models and not models:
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
    return line.replace(tasks=tasks, models=models)


def with_today(line, assignment):
    """The line with a plan as today's stations."""
    tasks = (dataclasses.replace(t, current_station=assignment.get(t.id)) for t in line.tasks)
    return line.replace(tasks=tuple(tasks))


def best_two(line, cycle_time=None, stations=None, operators=None):
    """The best stations or cycle time and the best `then` beside it; None if there is no plan."""
    budget = stations or operators
    firsts = front(line, ["cycle_time" if budget else "operators"], cycle_time, budget)
    if not firsts:
        return None
    [(first,)] = firsts
    limits = (first, budget) if budget else (cycle_time, first)
    [(second,)] = front(line, [line.then], *limits)
    return first, second


def front(line, names, cycle_time=None, stations=None, operators=None):
    """The sorted values of some objectives that no plan dominates; none if there is no plan.

    The names are those of `minimize` but for "idle". The goal is only limits, and wages and
    overload refer to its cycle time. Pins, `max_moves` and the line's variant hold.
    """
    cap = None if cycle_time is None else Fraction(str(cycle_time))
    named = [k for t in line.tasks for k in (*(t.stations or ()), *t.excluded_stations)]
    numbered = bool(line.station_accepts) or any(
        task.stations is not None or task.excluded_stations for task in line.tasks
    )
    today, pinned = line.current_plan or {}, {task.id for task in line.tasks if task.pinned}
    if not (pinned or "moves" in names or line.max_moves is not None):
        today = {}
    last_named = max([0, *named, *line.station_accepts, *today.values()]) if numbered else 0
    budget = stations or operators or last_named + len(line.tasks) * line.max_operators
    budget = min(budget, len(line.workers) or budget)
    most_moves = len(today) if line.max_moves is None else line.max_moves
    combine = [max if name == "cycle_time" or ":" in name else add for name in names]
    if line.variant:
        combine = [
            max if n == "own" and line.variant.combine == "max" else c
            for n, c in zip(names, combine, strict=True)
        ]
        last_named = budget  # any station may be left empty
    crews = cache(lambda load, number: list(_crews(line, names, load, cap, number)))

    # The tasks on each leg, the busy workers, the operators, the last matched station, the moves.
    nothing = frozenset()
    states, ends = {(nothing, nothing, nothing, 0, 0, 0): {(0,) * len(names)}}, set()
    for k in range(1, last_named + len(line.tasks) + 1):
        reached, loads = {}, cache(lambda *legs, k=k: list(_loads(line, *legs, k)))
        for (ahead, behind, busy, staff, last, moves), values in states.items():
            for more_ahead, more_behind in loads(ahead, behind):
                load = more_ahead | more_behind
                homes = [today[name] for name in load if name in today]
                matches = {k} if numbered else {0, *(home for home in homes if home > last)}
                for home in matches if load or k <= last_named else ():
                    moved = len(homes) - homes.count(home)
                    if moves + moved > most_moves or any(today[n] != home for n in load & pinned):
                        continue
                    for worker, count, own in crews(load, line.variant and k):
                        if worker in busy or staff + count > budget:
                            continue
                        own = [
                            moved if n == "moves" else v for n, v in zip(names, own, strict=True)
                        ]
                        legs = (ahead | more_ahead, behind | more_behind)
                        crew = (busy | {worker} - {None}, staff + count)
                        state = (*legs, *crew, max(last, home), moves + moved)
                        done = sum(map(len, legs)) == len(line.tasks)
                        (ends if done else reached.setdefault(state, set())).update(
                            tuple(f(a, b) for f, a, b in zip(combine, value, own, strict=True))
                            for value in values
                        )
        states = {state: _undominated(values) for state, values in reached.items()}
    return sorted(_undominated(ends))


def _undominated(values):
    return {v for v in values if not any(w != v and all(map(le, w, v)) for w in values)}


def _loads(line, ahead, behind, station):
    """The tasks that a station can take on its front leg and on its back leg."""
    free = {
        task.id: task
        for task in line.tasks
        if task.id not in ahead | behind
        and (task.stations is None or station in task.stations)
        and station not in task.excluded_stations
        and task.id in line.station_accepts.get(station, [task.id])
    }

    def subsets(names):
        return (frozenset(c) for n in range(len(names) + 1) for c in combinations(names, n))

    for first in subsets(free):
        if all(set(free[name].predecessors) <= ahead | first for name in first):
            for second in subsets(free.keys() - first if line.layout == "u" else ()):
                waiting = (task for task in line.tasks if task.id not in behind | second)
                if all(second.isdisjoint(task.predecessors) for task in waiting):
                    yield first, second


def _crews(line, names, load, cap, number):
    """Each worker and count of operators that can do a load, with the station's own values."""
    tasks, demands = [task for task in line.tasks if task.id in load], line.models
    machines = {task.machine for task in tasks} - {"", None}
    if not keeps_rules(line, tasks) or len(machines) > (line.machines_per_station or len(tasks)):
        return
    staffed = bool(line.workers or line.setups or line.backward_setups)
    for worker in line.workers if line.workers and tasks else [None]:
        mean = sum(line.mean_times[task.id] for task in tasks)
        time = least_time(line, tasks, worker) if staffed else mean
        variant, own = line.variant if tasks else None, 0
        if variant:
            station = SimpleNamespace(tasks=tuple(tasks), number=number, load=mean)
            if variant.allows and not variant.allows(station):
                return
            own = variant.cost(station) if variant.cost else 0
            if staffed := variant.time is not None:
                time = variant.time(station)
        for count in range(1, line.max_operators + 1) if time is not None else ():
            if cap is not None and not (
                time <= cap if staffed else fits_in(line, tasks, count * cap)
            ):
                continue
            values = {"stations": 1, "operators": count, "smooth": time * time, "moves": None}
            values["own"] = own
            if "cycle_time" in names:
                values["cycle_time"] = time if staffed else shortest_cycle(line, tasks, count)
            if "overload" in names:
                over = {m: sum(t.time_for(m) for t in tasks) - count * cap for m in demands}
                weighted = sum(demands[m] * max(0, over[m]) for m in demands)
                values["overload"] = weighted / sum(demands.values())
            if "cost" in names:
                wages = (cap or 0) * max((task.wage or 0 for task in tasks), default=0) * count
                equipment = sum(line.machine_costs.get(machine, 0) for machine in machines)
                values["cost"] = (line.station_cost or 0) + wages + equipment
            for name in set(names) - set(values):
                key = name.removeprefix("max:")
                amounts = (
                    t.total_volume if key == "volume" else t.attributes.get(key, 0) for t in tasks
                )
                values[name] = sum(amounts)
            yield worker, count, [values[name] for name in names]
