"""The search, the MILP and enumeration agree on arbitrary functions."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from brute_force import random_case
from sampling import scaled
from second_oracle import front, priced_case

import linebalance as lb
from linebalance.core.runtime.scheduler import Pace

CASES = 2 * scaled(12)
OTHERS = ["stations", "cycle_time", "smooth", "moves", "cost", "overload"]


def arbitrary_variant(rng, numbered):
    """Its answers are drawn by lot for each station, so a cost may fall when a task is added."""
    salt, step = rng.random(), rng.choice([1, 1, Fraction(1, 4), Fraction(1, 7)])

    def lot(what, station):
        ids = [task.id for task in station.tasks]
        return random.Random(f"{salt} {what} {ids} {numbered and station.number}").random()

    def pace(task, number):
        return Fraction(random.Random(f"{salt} {task.id} {number}").randint(2, 6), 4)

    def base(task):
        return task.time_for("A") if isinstance(task.time, dict) else task.time

    def time(station):
        robots = ["a", "b", station.number] if numbered else "ab"
        return min(sum(base(task) * pace(task, r) for task in station.tasks) for r in robots)

    shared = rng.random() < 0.5
    functions = {
        "cost": lambda s: step * (int(20 * lot("cost", s)) + shared * len(s.tasks)),
        "least_cost": (lambda task: step) if shared else None,
        "combine": rng.choice(["sum", "sum", "max"]),
    }
    if rng.random() < 0.6:
        functions["allows"] = lambda station: lot("allows", station) < 0.75
    if rng.random() < 0.4:
        functions |= {"time": time, "least_time": (lambda t: base(t) / 2) if shared else None}
    return lb.Variant(**functions)


def arbitrary_question(seed):
    rng = random.Random(f"variant {seed}")
    line, goal = priced_case(seed, "plain", tasks=(2, 5))
    numbered, keys = rng.random() < 0.4, {}
    variant = arbitrary_variant(rng, numbered)
    if numbered:
        goal.setdefault("stations", rng.randint(2, 5))
    if variant.time or rng.random() < 0.35:
        keys = {"model_load": "average", "layout": rng.choice(["straight", "u"])}
    if rng.random() < 0.2:
        keys["machines_per_station"] = 1
    other = rng.choice(OTHERS[:-1] if variant.time else OTHERS)
    names = rng.choice([["own"], ["own"], ["own", other], [other, "own"], [other]])
    if names == ["cycle_time", "own"] or "overload" not in names:
        goal["cycle_time"] *= rng.choice([1, Fraction(3, 2)])
    return line.replace(variant=variant, **keys), goal, names


def solved(line, goal, names, **options):
    return lb.balance(
        line, **goal, **dict(zip(["minimize", "then"], names, strict=False)), **options
    )


@pytest.mark.parametrize("method", ["search", "milp"])
@pytest.mark.parametrize("seed", range(CASES))
def test_an_exact_method_finds_what_enumeration_does(seed, method):
    line, goal, names = arbitrary_question(seed)
    best = front(line, names, **goal)
    try:
        result = solved(line, goal, names, method=method, warm_start=seed % 3 > 0)
    except lb.InputError as error:
        assert "longer than the cycle time" in str(error) and not best
        return
    assert result.status == ("optimal" if best else "infeasible")
    assert not any("contradicts" in note for note in result.notes)
    if best:
        found = [result.objective, result.second_objective][: len(names)]
        assert found == pytest.approx(list(map(float, best[0])), rel=1e-14)
        assert result.second_proven == (len(names) == 2)


@pytest.mark.parametrize("seed", range(CASES // 2))
def test_prices_and_narrow_sweeps_lose_no_plan(seed, monkeypatch):
    monkeypatch.setattr("linebalance.search.variant.driver._FEW_TASKS", 0)
    monkeypatch.setattr("linebalance.search.variant.driver._FIRST_WIDTH", 1)
    monkeypatch.setattr("linebalance.core.balancing.variants.loads._TESTED_TASKS", 0)
    monkeypatch.setattr("linebalance.core.balancing.variants.loads._BATCH", 3)
    monkeypatch.setattr("linebalance.balancing.variant._PACE", Pace(first=1e-3))
    test_an_exact_method_finds_what_enumeration_does(seed + 10_000, "search")


@pytest.mark.parametrize("seed", range(CASES // 2))
def test_heuristics_give_valid_plans_and_true_bounds(seed):
    line, goal, names = arbitrary_question(seed)
    free = (replace(task, pinned=False) for task in line.tasks)
    line = line.replace(tasks=tuple(free), max_moves=None)
    method = ["ga-sa", "pso", "rpw", "ga-sa", "lcr", "comsoal"][seed % 6]
    few = {"ga-sa": {"generations": 5}, "pso": {"iterations": 5}, "comsoal": {"samples": 5}}
    names = names[:1] if method in ("ga-sa", "pso") else ["own"]
    if best := front(line, names, **goal):
        result = solved(line, goal, names, method=method, parameters=few.get(method))
        least = float(best[0][0])
        assert result.bound <= least <= (math.inf if result.plan is None else result.objective)


@pytest.mark.parametrize("method", ["search", "milp"])
@pytest.mark.parametrize("seed", range(CASES // 8))
def test_irrational_costs_are_proven_too(seed, method):
    line, goal = random_case(seed, kinds=(), tasks=(4, 6), goals=("cycle_time",))
    line = line.replace(
        variant=lb.Variant(cost=lambda s: math.sqrt(s.load) * math.e ** len(s.tasks))
    )
    if best := front(line, ["own"], **goal):
        result = solved(line, goal, ["own"], method=method)
        assert (result.status, result.objective) == ("optimal", pytest.approx(best[0][0], 1e-13))
