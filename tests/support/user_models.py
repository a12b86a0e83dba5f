"""Random constraints and objectives for a model, and their optimum over a list of every plan."""

import random
from fractions import Fraction
from itertools import product
from math import inf

import pyomo.environ as pyo
from pyomo.gdp import Disjunction

from linebalance.milp import salbp1_model, salbp2_model

RULES = ("lag", "light", "barred", "fixed", "split", "capped", "slow", "fast", "either")
OBJECTIVES = ("own", "own", "own", "costs", "greatest", "spread", "slowest", "tiny")


def plans(line, goal, stations):
    """Each valid assignment to so many stations, with the stations' mean loads and its value."""
    demand, cap = sum(line.models.values()), goal.get("cycle_time")

    def mean(task):
        shares = line.models.items()
        return (
            sum(d * task.time_for(m) for m, d in shares) / demand if demand else task.time_for(None)
        )

    def peak(tasks):
        if line.model_load == "each" and demand:
            return max(sum(task.time_for(m) for task in tasks) for m in line.models)
        return sum(map(mean, tasks))

    def fits(tasks):
        limits = line.attribute_limits.items()
        return (
            (cap is None or peak(tasks) <= Fraction(cap))
            and (
                line.volume_limit is None or sum(t.total_volume for t in tasks) <= line.volume_limit
            )
            and all(sum(t.attributes.get(key, 0) for t in tasks) <= most for key, most in limits)
        )

    def options(task):
        return [
            k
            for k in task.stations or range(1, stations + 1)
            if k <= stations
            and k not in task.excluded_stations
            and task.id in line.station_accepts.get(k, [task.id])
        ]

    for chosen in product(*map(options, line.tasks)):
        at = {task.id: k for task, k in zip(line.tasks, chosen, strict=True)}
        if any(at[before] > at[task.id] for task in line.tasks for before in task.predecessors):
            continue
        held = {k: [t for t in line.tasks if at[t.id] == k] for k in range(1, stations + 1)}
        if (
            all(map(fits, held.values()))
            and all(len({at[name] for name in group}) == 1 for group in line.together)
            and all(len({at[name] for name in group}) == len(group) for group in line.apart)
        ):
            value = max(map(peak, held.values())) if "stations" in goal else max(chosen)
            yield at, {k: sum(map(mean, tasks)) for k, tasks in held.items()}, value


def changed_model(line, goal, seed, rules=RULES, objectives=OBJECTIVES, **how):
    """A model with some of `rules` and one of `objectives`, a test of a plan, and the optimum."""
    rng, ids = random.Random(seed), [task.id for task in line.tasks]
    count = goal.get("stations") or rng.randint(3, 5)
    if "stations" in goal:
        model = salbp2_model(line, **goal, **how)
    else:
        model = salbp1_model(line, **goal, max_stations=count, **how)
    tests, least, most = [], 0, inf
    for kind in rng.sample(rules, min(len(rules), rng.randint(1, 2))):
        (a, b), k = rng.sample(ids, 2), rng.randint(1, count)
        if kind == "slow":
            least = rng.randint(1, count) if "stations" not in goal else _a_load(line, goal, rng)
            model.slow = pyo.Constraint(expr=model.objective.expr >= float(least))
        elif kind == "fast":
            most = rng.choice([value for *_, value in plans(line, goal, count)] or [1])
            model.fast = pyo.Constraint(expr=model.objective.expr <= float(most))
        else:
            tests.append(_RULES[kind](model, line, rng, a, b, k))
    score, sign = _objective(model, rng.choice(objectives), rng, ids)
    valid = [p for p in plans(line, goal, count) if all(test(*p[:2]) for test in tests)]
    valid = [plan for plan in valid if least <= plan[2] <= most]
    best = min((sign * score(*plan) for plan in valid), default=None)
    return model, lambda at: any(at == plan[0] for plan in valid), best and sign * best


def _a_load(line, goal, rng):
    """A time that the model's cycle time can take."""
    task = rng.choice(line.tasks)
    each = line.model_load == "each" and len(line.models) > 1
    time = task.time_for(next(iter(line.models))) if each else line.mean_times[task.id]
    return time if time <= goal.get("cycle_time", time) else 0


def _lag(model, line, rng, a, b, k):
    gap = rng.randint(-1, 2)
    model.lag = pyo.Constraint(expr=model.station[b] + model.zero >= model.station[a] + gap)
    return lambda at, loads: at[b] >= at[a] + gap


def _light(model, line, rng, a, b, k):
    most = line.mean_times[a] + line.mean_times[b] * rng.randint(0, 1)
    model.light = pyo.Constraint(expr=model.station_load[k] <= float(most))
    return lambda at, loads: loads[k] <= most


def _barred(model, line, rng, a, b, k):
    model.barred = pyo.Constraint(expr=model.x[a, k] + model.x[b, k] == 1)
    return lambda at, loads: (at[a] == k) != (at[b] == k)


def _fixed(model, line, rng, a, b, k):
    step, value = model.component("y") is not None, rng.randint(0, 1)
    variables = model.y if step else model.z
    if not len(variables):
        return lambda at, loads: True
    task, k = rng.choice(list(variables))
    variables[task, k].fix(value)
    return lambda at, loads: (at[task] <= k if step else at[task] == k) == value


def _split(model, line, rng, a, b, k):
    """Two tasks at different stations, by a binary of the user's own."""
    big = len(model.stations)
    model.first = pyo.Var(domain=pyo.Binary)
    gap = model.station[b] - model.station[a] + big * (1 - model.first)
    model.split = pyo.Constraint([0, 1], rule=lambda _, end: gap <= big - 1 if end else gap >= 1)
    return lambda at, loads: at[a] != at[b]


def _capped(model, line, rng, a, b, k):
    scale = rng.choice([1, Fraction(1, 10), Fraction(1, 3)])
    size = {task.id: scale * rng.randint(0, 3) for task in line.tasks}
    most = {k: scale * (4 - (rng.random() < 0.1)) for k in model.stations if rng.random() < 0.95}
    model.capped = pyo.Constraint(
        list(most),
        rule=lambda m, k: m.zero + sum(float(size[i]) * m.x[i, k] for i in size) <= float(most[k]),
    )
    return lambda at, loads: all(sum(size[i] for i in at if at[i] == k) <= most[k] for k in most)


def _either(model, line, rng, a, b, k):
    most = line.mean_times[a]
    light = model.station_load[k] + model.zero <= float(most)
    model.either = Disjunction(expr=[[light], [model.station[b] + model.zero == k]])
    return lambda at, loads: loads[k] <= most or at[b] == k


_RULES = {f.__name__[1:]: f for f in (_lag, _light, _barred, _fixed, _split, _capped, _either)}


def _objective(model, kind, rng, ids):
    """A plan's objective, and -1 if that is maximised."""
    if kind == "own":
        return lambda at, loads, value: value, 1
    model.objective.deactivate()
    if kind == "slowest":
        model.mine = pyo.Objective(expr=model.objective.expr, sense=pyo.maximize)
        return lambda at, loads, value: value, -1
    if kind == "spread":
        model.top = pyo.Var()
        model.tops = pyo.Constraint(
            model.stations, rule=lambda m, k: m.top >= k * m.station_load[k]
        )
        model.mine = pyo.Objective(expr=model.top)
        return lambda at, loads, value: max(k * load for k, load in loads.items()), 1
    unit = Fraction(1, 10**9) if kind == "tiny" else 1
    costs = {(i, k): unit * rng.randint(-5, 5) for i in ids for k in model.stations}
    total = sum(float(cost) * model.x[place] for place, cost in costs.items())
    model.mine = pyo.Objective(
        expr=total, sense=pyo.maximize if kind == "greatest" else pyo.minimize
    )
    return lambda at, *_: sum(map(costs.get, at.items())), -1 if kind == "greatest" else 1
