"""What a random line gets for each line type, drawn so that its hidden plan stays valid."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, sqrt
from random import Random

from linebalance.core.balancing.graph import Graph

Pairs = dict[tuple[int, int], int]

_LONG_SHARE, _MANUAL_SHARE, _UNABLE_SHARE = 0.1, 0.2, 0.1
_SIDES = {"left": 0.25, "right": 0.25, "either": 0.45, "both": 0.05}
# The share of tasks that have each of a cobot's times, and its range as a multiple of the worker's.
_COBOT_SHARE, _COBOT_PACES = 0.4, {"cobot_time": (1.5, 2.5), "joint_time": (0.6, 0.8)}
_PACES = (0.5, 2.0)
# Keeps a test in floats cautious.
_CAUTION = 1 + 1e-9


@dataclass(frozen=True)
class Surcharges:
    """What a station needs beyond its tasks' times: a margin of `z` deviations, and setups."""

    z: float
    deviations: list[Fraction]
    forward: Pairs
    backward: Pairs

    def of(self, order: Sequence[int]) -> float:
        if self.z:
            return self.z * sqrt(sum(float(self.deviations[t]) ** 2 for t in order)) * _CAUTION
        onward = sum(self.forward.get(pair, 0) for pair in pairwise(order)) if self.forward else 0
        return onward + self.backward.get((order[-1], order[0]), 0)


def stretched(times: list[int], cycle: int, operators: int, rng: Random) -> list[int]:
    """The times, with some made too long for one operator."""
    return [
        time + cycle * rng.randrange(1, operators)
        if operators > 1 and rng.random() < _LONG_SHARE
        else time
        for time in times
    ]


def deviations(times: list[int], share: float, z: float, room: int, rng: Random) -> list[Fraction]:
    """Up to a share of each time, in tenths, and so that the task alone still fits the room."""
    most = [min(share * time, (room - time) / z / _CAUTION if z else time) for time in times]
    return [Fraction(floor(10 * rng.uniform(0, each)), 10) for each in most]


def setups(graph: Graph, longest: int, rng: Random) -> tuple[Pairs, Pairs]:
    """Forward and backward times, for the pairs of tasks that precedence allows in that order."""
    before: list[set[int]] = []
    for own in graph.predecessors:
        before.append(set(own).union(*(before[task] for task in own)))
    pairs = [(a, b) for a in range(len(before)) for b in range(len(before)) if a != b]
    forward = {(a, b): rng.randint(1, longest) for a, b in pairs if b not in before[a]}
    return forward, {(a, b): rng.randint(1, longest) for a, b in pairs if a not in before[b]}


def machines(plan: Sequence[int], kinds: int, per_station: int, rng: Random) -> list[str]:
    """Each task's machine, from the few that its hidden station has, or none."""
    names = [f"machine {number}" for number in range(1, kinds + 1)]
    at = {station: rng.sample(names, min(kinds, per_station)) for station in sorted(set(plan))}
    return ["" if rng.random() < _MANUAL_SHARE else rng.choice(at[station]) for station in plan]


def worker_times(
    plan: Sequence[int], times: Sequence[int], workers: Sequence[str], rng: Random
) -> list[dict[str, Fraction]]:
    """Each task's time for those who can do it. Its hidden station's worker always can."""
    posted = rng.sample(workers, len(workers))
    return [
        {
            name: Fraction(ceil(time * rng.uniform(*_PACES)))
            for name in workers
            if rng.random() >= _UNABLE_SHARE or name == posted[station - 1]
        }
        for station, time in zip(plan, times, strict=True)
    ]


def sides(tasks: int, rng: Random) -> list[str]:
    """Any sides suit the hidden plan, whose stations have time to do one task after another."""
    return rng.choices(list(_SIDES), list(_SIDES.values()), k=tasks)


def cobot_times(times: Sequence[int], rng: Random) -> list[dict[str, Fraction]]:
    return [
        {
            key: Fraction(ceil(time * rng.uniform(*paces)))
            for key, paces in _COBOT_PACES.items()
            if rng.random() < _COBOT_SHARE
        }
        for time in times
    ]
