"""Small random mixes, and their optima by enumeration that shares no code with the package."""

import random
from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from hypothesis import strategies as st

from linebalance import Mix
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.core.sequencing.problem import build_problem

seeds = st.integers(0, 2**32)
boundaries = st.sampled_from(["open", "closed"])


class Truth(NamedTuple):
    optimum: Fraction
    front: list[tuple[Fraction, Fraction]]


def random_mix(seed, boundaries, units=7, models=4):
    rng = random.Random(seed)
    count, stations = rng.randint(1 if rng.random() < 0.1 else 2, models), rng.randint(1, 4)
    demands = [1] * count
    for _ in range(rng.randint((units - count) // 2, units - count)):
        demands[rng.randrange(count)] += 1
    step, repeats = rng.choice([1, 1, Fraction(1, 10), Fraction(7, 100)]), rng.choice([1, 1, 3])
    parts, longest = rng.choice([0, 1, 2, 5]), rng.choice([12, 16, 24])
    speed, amount = rng.choice([1, 1, 3, Fraction(1, 2)]), rng.choice([1, 1, Fraction(1, 4)])
    utility, smoothing = rng.choice([(0.5, 0.5), (1, 0), (0, 1), (0.9, 0.1), (0.3, 2), (1, 1)])
    return Mix.from_dict(
        {
            "launch_interval": 10 * step,
            "conveyor_speed": speed,
            "station_lengths": [rng.randint(8, 18) * step * speed for _ in range(stations)],
            "boundaries": boundaries,
            "weights": {"utility": utility, "smoothing": smoothing},
            "models": [
                {
                    "id": "ABCDEFGH"[m],
                    "demand": demand * repeats,
                    "times": [rng.randint(0, longest) * step for _ in range(stations)],
                    "parts": {f"P{k}": rng.randint(0, 3) * amount for k in range(parts)},
                }
                for m, demand in enumerate(demands)
            ],
        }
    )


def utility_time(mix, sequence):
    """The definition, term by term."""
    times = {model.id: model.times for model in mix.models}
    border = [0, *accumulate(length / mix.conveyor_speed for length in mix.station_lengths)]
    end, over = {}, {}
    for j, model in enumerate(sequence):
        for i, time in enumerate(times[model], 1):
            if mix.boundaries == "open":
                terms = [end[i - 1, j] if i > 1 else 0]
                terms += [end[i, j - 1] - mix.launch_interval] if j else []
            else:
                terms = [border[i - 1]]
                terms += [end[i, j - 1] - over[i, j - 1] - mix.launch_interval] if j else []
            end[i, j] = max(terms) + time
            over[i, j] = max(0, end[i, j] - border[i])
    return sum(over.values())


def part_smoothing(mix, sequence):
    bills = {model.id: model.parts for model in mix.models}
    if not any(bills.values()):
        bills = {name: {name: Fraction(1)} for name in bills}
    squares = Fraction(0)
    for part in {part for bill in bills.values() for part in bill}:
        used = list(accumulate(bills[model].get(part, Fraction(0)) for model in sequence))
        rate = used[-1] / len(used)
        squares += sum((use - j * rate) ** 2 for j, use in enumerate(used, 1))
    return squares


def orders(left):
    if not any(left.values()):
        yield ()
    for name, units in left.items():
        if units:
            yield from ((name, *rest) for rest in orders(left | {name: units - 1}))


def enumerate_mix(mix):
    points = sorted({(utility_time(mix, s), part_smoothing(mix, s)) for s in orders(mix.part_set)})
    front = []
    for point in points:
        if not front or point[1] < front[-1][1]:
            front.append(point)
    weights = mix.weights
    return Truth(min(weights["utility"] * u + weights["smoothing"] * s for u, s in front), front)


def solved_mix(seed, boundaries):
    """One of a pool of mixes with its truth: enumeration is slow, so the tests share it."""
    return _solved(seed % 60, boundaries)


@cache
def _solved(seed, boundaries):
    mix = random_mix(seed, boundaries)
    return mix, enumerate_mix(mix)


def fresh_run(mix, **options):
    problem = build_problem(mix)
    return problem, Run(problem.judge, Options(**options), problem.unit)


def with_demands(mix, demands):
    data = mix.to_dict()
    for model, demand in zip(data["models"], demands, strict=True):
        model["demand"] = demand
    return Mix.from_dict(data)


def plant(units, boundaries, models=9, stations=21, digits=0):
    """A large mix whose demands have no common divisor."""
    rng = random.Random(units)
    demands = [1, *[(units - 1) // (models - 1)] * (models - 1)]
    demands[1] += units - sum(demands)
    return Mix.from_dict(
        {
            "launch_interval": 100,
            "station_lengths": [115] * stations,
            "boundaries": boundaries,
            "models": [
                {
                    "id": f"M{m}",
                    "demand": demand,
                    "times": [round(rng.uniform(70, 125), digits) for _ in range(stations)],
                    "parts": {f"P{k}": round(rng.uniform(0, 3), digits) for k in range(8)},
                }
                for m, demand in enumerate(demands)
            ],
        }
    )
