"""`search` and `milp` share no search code, so each checks the other beyond brute force's reach.

LINEBALANCE_CROSS_CHECKS=10000 runs the long version.
"""

from random import Random

import pytest
from sampling import scaled

import linebalance as lb
from linebalance.benchmarks import generate_line

# Each line type's keywords, and the tasks at which the MILP still has something to say.
LINE_TYPES = [
    ({}, (15, 30)),
    ({"layout": "u"}, (12, 20)),
    ({"max_operators": 2}, (10, 14)),
    ({}, (15, 30)),
    ({"machines": 4, "machines_per_station": 2}, (12, 20)),
    ({"deviation": 0.1, "confidence": "0.9"}, (10, 14)),
    ({"workers": 4}, (10, 14)),
    ({"setups": 0.25}, (8, 10)),
]


def problem(seed):
    rng, (keywords, sizes) = Random(seed), LINE_TYPES[seed % len(LINE_TYPES)]
    tasks = rng.randint(*sizes)
    if "workers" not in keywords:
        count = "operators" if "max_operators" in keywords else "stations"
        keywords = keywords | {count: rng.choice([None, rng.randint(3, tasks // 2)])}
    if {"workers", "setups"}.isdisjoint(keywords):
        keywords |= {"models": rng.choice([1, 1, 3])}
        if "deviation" not in keywords:
            keywords |= {"model_load": rng.choice(["average", "each"])}
    return generate_line(
        tasks=tasks,
        seed=seed,
        order_strength=rng.uniform(0.2, 0.9),
        times=rng.choice(["bottom", "middle", "bimodal", "uniform"]),
        volumes=rng.random() < 0.4,
        restrictions=rng.choice([0, 0.1, 0.3]),
        cycle_time=rng.choice([30, 100, 1000]),
        **keywords,
    )


@pytest.mark.parametrize("seed", range(scaled(12)))
def test_search_and_milp_never_contradict_each_other(seed):
    line = problem(seed)
    search = lb.balance(line, method="search", warm_start=False)
    milp = lb.balance(line, method="milp", time_limit=1, threads=1)
    assert not any("contradicts" in note for note in search.notes + milp.notes)
    assert search.status == "optimal"
    assert milp.bound <= search.objective <= (milp.objective or search.objective)
