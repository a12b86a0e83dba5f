"""Small random lines with two hands at a station, and their optima by enumeration."""

from functools import cache
from itertools import combinations, permutations, product
from math import inf
from random import Random

from linebalance import Line, Task

HANDS = {"left": "a", "right": "b", "both": "ab", "worker": "a", "cobot": "b", "joint": "ab"}


def hands_case(seed, most=7):
    """A line with its goal. Every other one has rules beside time."""
    rng = Random(seed)
    size, cobots, ruled = rng.randint(2, most), seed % 2, seed % 4 > 1
    scale = rng.choice([1, 1, 1, 10_007])

    def time():
        return rng.choice([0, *range(1, 9)]) * scale + (scale > 1) * rng.randrange(3)

    def task(number):
        keys = {"time": time(), "side": rng.choice(["left", "right", "either", "either", "both"])}
        if cobots:
            kinds = [kind for kind in ("time", "cobot_time", "joint_time") if rng.random() < 0.7]
            keys = {kind: time() for kind in kinds or ["time"]}
        if ruled:
            keys["volume"] = rng.randint(0, 3)
            keys["excluded_stations"] = [k for k in (1, 2, 3) if rng.random() < 0.08]
        return Task(
            str(number), predecessors=[i for i in range(number) if rng.random() < 0.3], **keys
        )

    keys = {"cobots": rng.randint(1, 2)} if cobots else {"layout": "two-sided"}
    if ruled:
        keys["volume_limit"] = rng.randint(4, 9)
        for kind in ("together", "apart"):
            keys[kind] = [rng.sample(range(size), 2) for _ in range(rng.choice([0, 0, 1, 2]))]
    if rng.random() < 0.5:
        keys["stations"] = rng.randint(2, 3)
    else:
        keys["cycle_time"] = rng.randint(8, 12) * scale + 2 * (scale > 1)
    return Line(map(task, range(size)), **keys)


def _ways(line, task):
    if line.cobots is None:
        sides = ("left", "right") if task.side == "either" else [task.side]
        return [(side, task.time) for side in sides]
    times = {"worker": task.time, "cobot": task.cobot_time, "joint": task.joint_time}
    return [(mode, time) for mode, time in times.items() if time is not None]


def schedules(line, load):
    """The shortest length of some tasks' schedule, for each set of hands that they may use."""
    tasks, best = [task for task in line.tasks if task.id in load], {}
    for order in permutations(tasks):
        if any(b.id in a.predecessors for a, b in combinations(order, 2)):
            continue
        for chosen in product(*(_ways(line, task) for task in order)):
            free, ends = {}, {}
            for task, (how, time) in zip(order, chosen, strict=True):
                waits = [ends.get(name, 0) for name in task.predecessors]
                ends[task.id] = int(time) + max(waits + [free.get(hand, 0) for hand in HANDS[how]])
                free |= dict.fromkeys(HANDS[how], ends[task.id])
            used = "".join(sorted(free))
            best[used] = min(best.get(used, inf), max(ends.values(), default=0))
    return best


def outcomes(line):
    """The stations, cycle time and busy hands of enough plans to hold every optimum."""
    ids, by_id = frozenset(t.id for t in line.tasks), {task.id: task for task in line.tasks}
    lengths = cache(lambda load: schedules(line, load))

    def allowed(load, placed, station):
        tasks = [by_id[name] for name in load]
        return (
            all(set(t.predecessors) <= placed | load for t in tasks)
            and all(station not in t.excluded_stations for t in tasks)
            and sum(t.volume for t in tasks) <= (line.volume_limit or inf)
            and all(len(load & set(group)) in (0, len(group)) for group in line.together)
            and all(len(load & set(group)) < 2 for group in line.apart)
        )

    states, found = {frozenset(): {(0, 0, 0)}}, set()
    for station in range(1, (line.stations or len(ids) + 3) + 1):
        after = {}
        for placed, values in states.items():
            rest = sorted(ids - placed)
            loads = (frozenset(c) for n in range(len(rest) + 1) for c in combinations(rest, n))
            for load in (load for load in loads if allowed(load, placed, station)):
                after.setdefault(placed | load, set()).update(
                    (max(cycle, length), busy + len(used), cobots + ("b" in used))
                    for used, length in lengths(load).items()
                    for cycle, busy, cobots in values
                    if length <= (line.cycle_time or inf)
                )
        for cycle, busy, cobots in after.pop(ids, ()):
            if line.cobots is None or cobots <= line.cobots:
                found.add((station, cycle, busy))
        states = after
    return [dict(zip(("stations", "cycle_time", "operators"), each, strict=True)) for each in found]


def optimum(line, *names):
    """The least values of some objectives, in their order, or None if there is no plan."""
    names = names or ["cycle_time" if line.stations else "stations"]
    return min((tuple(each[name] for name in names) for each in outcomes(line)), default=None)
