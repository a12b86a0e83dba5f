"""Random lines whose times differ only in their last of many digits."""

import dataclasses
import random

from brute_force import random_case
from hypothesis import strategies as st


def large_case(seed, **options):
    """`random_case` with its times multiplied up and nudged, so that many loads all but fit."""
    line, goal = random_case(seed, **options)
    rng = random.Random(seed)
    factor = rng.choice([10**3, 10**4, 10**6, 10**9, 10**12])

    def large(time):
        if hasattr(time, "items"):
            return {model: large(value) for model, value in time.items()}
        return time * factor + rng.randint(0, 3)

    tasks = tuple(dataclasses.replace(task, time=large(task.time)) for task in line.tasks)
    if "cycle_time" in goal:
        goal = goal | {"cycle_time": goal["cycle_time"] * factor + rng.randint(3, 6)}
    return line.replace(tasks=tasks), goal


def large_cases(**options):
    return st.integers(0, 2**32).map(lambda seed: large_case(seed, **options))
