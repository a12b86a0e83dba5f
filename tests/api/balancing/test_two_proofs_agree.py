"""`search` and `milp` share no search code, so each checks the other beyond brute force's reach.

LINEBALANCE_CROSS_CHECKS=1000 runs the long version.
"""

import os
from random import Random

import pytest

import linebalance as lb
from linebalance.benchmarks import generate_line


def problem(seed):
    rng = Random(seed)
    tasks = rng.randint(15, 30)
    return generate_line(
        tasks=tasks,
        seed=seed,
        order_strength=rng.uniform(0.2, 0.9),
        times=rng.choice(["bottom", "middle", "bimodal", "uniform"]),
        models=rng.choice([1, 1, 3]),
        model_load=rng.choice(["average", "each"]),
        volumes=rng.random() < 0.4,
        restrictions=rng.choice([0, 0.1, 0.3]),
        cycle_time=rng.choice([30, 100, 1000]),
        stations=rng.choice([None, rng.randint(3, tasks // 2)]),
    )


@pytest.mark.parametrize("seed", range(int(os.environ.get("LINEBALANCE_CROSS_CHECKS", 12))))
def test_search_and_milp_never_contradict_each_other(seed):
    line = problem(seed)
    search = lb.balance(line, method="search", warm_start=False)
    milp = lb.balance(line, method="milp", time_limit=1, threads=1)
    assert not any("contradicts" in note for note in search.notes + milp.notes)
    assert search.status == "optimal"
    assert milp.bound <= search.objective <= (milp.objective or search.objective)
