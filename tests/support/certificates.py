"""Certificates of small random lines, and the truth of their claims by brute force."""

import json
import random
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise, product

from brute_force import brute_force, random_case

from linebalance import Line
from linebalance.core.balancing.goal import Goal, choose_goal
from linebalance.proofs import verifier
from linebalance.proofs.statement import statement


def question(seed, **options):
    """A `problem`. A third of them are U-lines, and some have times too long for exact tables."""
    rng = random.Random(seed)
    u = rng.random() < 1 / 3
    line, goal = random_case(seed, **{"tasks": (1, 6 if u else 7), **options})
    goal = Goal(goal.get("cycle_time"), goal.get("stations"))
    keys = statement(line, goal)
    if u:
        keys |= {"layout": "u", "model_load": "average"}
    if rng.random() < 0.2 and not line.models:
        for task in keys["tasks"]:
            task["time"] = int(Fraction(str(task["time"])) * 10**7) + rng.randint(0, 2)
        if goal.cycle_time:
            keys["cycle_time"] = int(goal.cycle_time * 10**7) + rng.randint(0, 4)
    return keys


def planted(seed):
    """A `problem` made around a plan that barely fits, and that plan's number of stations."""
    rng = random.Random(seed)
    u, stations, cycle = rng.random() < 0.5, rng.randint(2, 4), rng.choice([6, 9, 14])
    tasks, together = [], []
    for k in range(stations):
        cuts = [0, *sorted(rng.sample(range(1, cycle), rng.randint(1, 3))), cycle]
        ids = [f"t{k}.{i}" for i in range(len(cuts) - 1)]
        for name, (start, end) in zip(ids, pairwise(cuts), strict=True):
            place = 2 * stations - k if u and rng.random() < 0.5 else k
            tasks.append((place + rng.random(), name, end - start - (rng.random() < 0.1)))
        together += [rng.sample(ids, 2)] * (rng.random() < 0.3)
    way, density = sorted(tasks), rng.choice([0.1, 0.3, 0.8])
    rows = [
        {
            "id": name,
            "time": time,
            "predecessors": [other for _, other, _ in way[:at] if rng.random() < density],
        }
        for at, (_, name, time) in enumerate(way)
    ]
    rng.shuffle(rows)
    keys = {"cycle_time": cycle, "layout": "u" if u else "straight", "together": together}
    return keys | {"tasks": rows}, stations


def as_read(keys):
    return verifier.Problem(json.loads(json.dumps(keys), parse_float=Decimal))


def optimum(keys):
    """The best value of a `problem`, or None if it has no plan."""
    line = Line.from_dict(keys)
    goal = choose_goal(line)
    if line.layout == "u":
        return _u_optimum(line, goal)
    best = brute_force(line, goal.cycle_time, goal.stations)
    return best and best.objective


def _u_optimum(line, goal):
    """Every way to put each task that is left on the next station's front, its back or neither."""
    tasks, time = {task.id: task for task in line.tasks}, line.mean_times
    arcs = [(before, task.id) for task in line.tasks for before in task.predecessors]
    limits = [(goal.cycle_time, time)]
    limits.append((line.volume_limit, {name: task.total_volume for name, task in tasks.items()}))
    for key, limit in line.attribute_limits.items():
        limits.append((limit, {name: task.attributes.get(key, 0) for name, task in tasks.items()}))

    def holds(load):
        return (
            all(most is None or sum(use[name] for name in load) <= most for most, use in limits)
            and all(len(load & set(group)) in (0, len(group)) for group in line.together)
            and all(len(load & set(group)) < 2 for group in line.apart)
        )

    def may(name, station):
        task = tasks[name]
        listed = task.stations is None or station in task.stations
        accepted = name in line.station_accepts.get(station, [name])
        return listed and accepted and station not in task.excluded_stations

    subsets = [frozenset(filter(None, c)) for c in product(*((None, name) for name in tasks))]
    loads = {load: sum(time[name] for name in load) for load in subsets if holds(load)}
    fronts = [s for s in subsets if all(a in s for a, b in arcs if b in s)]
    backs = [s for s in subsets if all(b in s for a, b in arcs if a in s)]
    splits = {front | back for front in fronts for back in backs if not front & back}
    named = [k for t in line.tasks for k in (*(t.stations or ()), *t.excluded_stations)]
    horizon = goal.stations or max([0, *named, *line.station_accepts]) + len(tasks)
    # A front that is closed stays so when it takes all it can, so the placed set is state enough.
    peaks = {frozenset(): 0}
    for station in range(1, horizon + 1):
        allowed = [load for load in loads if all(may(name, station) for name in load)]
        reached = {}
        for (done, peak), load in product(peaks.items(), allowed):
            if not done & load and done | load in splits:
                after = max(peak, loads[load])
                reached[done | load] = min(after, reached.get(done | load, after))
        peaks = reached
        if not goal.stations and frozenset(tasks) in peaks:
            return station
    return peaks.get(frozenset(tasks)) if goal.stations else None


def verdict(data, folder):
    """The verifier's exit code and its sentences, for a certificate or any text."""
    path = folder / "certificate.json"
    path.write_text(data if isinstance(data, str) else json.dumps(data))
    code, sentences = verifier.verify(str(path))
    return code, " ".join(sentences)
