"""Any objective first or second, and the front of any two, against enumeration."""

import dataclasses
import random
from fractions import Fraction

import pytest
from sampling import scaled
from second_oracle import FAMILIES, front, priced_case

import linebalance as lb
from linebalance.balancing import conflict
from linebalance.benchmarks import curve

CASES = scaled(6)
ON_ANY_LINE = ["stations", "operators", "cycle_time", "smooth", "moves", "max:risk"]


@pytest.fixture(autouse=True)
def no_conflicts(monkeypatch):
    monkeypatch.setattr(conflict, "find_conflict", lambda *_: [])


def case(seed, family):
    """A line with the data for every objective, its limits, and two objectives."""
    line, goal = priced_case(seed, family, tasks=(3, 5))
    rng = random.Random(f"pair {seed}")
    risky = (
        dataclasses.replace(t, attributes={**t.attributes, "risk": Fraction(rng.randint(1, 9), 2)})
        for t in line.tasks
    )
    names = ON_ANY_LINE + ["cost", "overload", "idle"] * (family in ("plain", "typed"))
    pair = rng.sample(names, 2)
    budget = goal.get("stations") or goal.get("operators") or 3
    least = rng.randint(1, budget) if "idle" in pair else None
    return line.replace(tasks=tuple(risky), min_stations=least), goal, pair


def true_front(line, names, goal):
    """Idle time rises with the operators and the cycle time, so its front comes from theirs."""
    if "idle" not in names:
        return front(line, names, **goal)
    other, work = names[1 - names.index("idle")], sum(line.mean_times.values())
    points = {
        (max(operators, line.min_stations) * cycle - work, value)[
            :: 1 if names[0] == "idle" else -1
        ]
        for operators, cycle, value in front(line, ["operators", "cycle_time", other], **goal)
    }
    return sorted(
        p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)
    )


def runnable(line, goal):
    try:
        lb.balance(line, time_limit=0, **goal)
    except lb.InputError as error:
        assert "longer than" in str(error)
        return False
    return True


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("method", ["auto", "search", "milp"])
def test_a_pair_of_objectives_equals_enumeration(family, method):
    for seed in range(CASES // 2 if method == "milp" else CASES):
        line, goal, pair = case(seed + 1000 * len(method), family)
        if pair == ["cycle_time", "overload"] or not runnable(line, goal):
            continue  # that overload refers to the cycle time reached, and is tested as `then`
        best = true_front(line, pair, goal)
        result = lb.balance(line, minimize=pair[0], then=pair[1], method=method, threads=1, **goal)
        assert not any("contradicts" in note for note in result.notes), (seed, pair)
        found = (result.status, result.objective, result.second_objective, result.second_proven)
        if best:
            assert found == ("optimal", *map(pytest.approx, map(float, best[0])), True), (
                seed,
                pair,
            )
            checked = lb.check(result.line, result, threads=1, **goal)
            assert (checked.status, checked.objective) == ("optimal", result.objective), (
                seed,
                pair,
            )
        else:
            assert found == ("infeasible", None, None, False), (seed, pair)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("method", ["search", "milp"])
def test_a_front_equals_enumeration(family, method):
    for seed in range(CASES // 3):
        line, goal, pair = case(seed + 100 * len(method), family)
        if not runnable(line, goal):
            continue
        table = curve(line.replace(**goal), between=pair, method=method, threads=1)
        found = [value for row in table[pair].to_numpy().tolist() for value in row]
        expected = [float(value) for point in true_front(line, pair, goal) for value in point]
        assert found == pytest.approx(expected), (seed, pair)
        assert table.attrs["complete"] and table["proven"].all(), (seed, pair)


@pytest.mark.parametrize("method", ["ga-sa", "pso"])
def test_a_metaheuristic_gives_checked_plans_and_true_bounds(method):
    plans = 0
    for seed in range(CASES * 2):
        line, goal, pair = case(seed, FAMILIES[seed % 4])
        line = line.replace(max_moves=None)
        if runnable(line, goal) and (best := true_front(line, pair, goal)):
            few = {"generations": 2} if method == "ga-sa" else {"iterations": 2}
            result = lb.balance(line, minimize=pair[0], method=method, parameters=few, **goal)
            assert result.bound <= float(best[0][0]) + 1e-9, (seed, pair)
            plans += result.objective is not None
    assert plans >= CASES
