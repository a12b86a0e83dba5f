"""The sets and whole numbers that the balancing models are written in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import gcd
from typing import Any, NamedTuple

import numpy as np

from linebalance.core.arrays import Ints, Weights
from linebalance.core.balancing.problem import Problem
from linebalance.core.balancing.weights import STATION
from linebalance.core.formulation import USUAL, Formulation

Task = Any
"""A task's number, or in a public model its id."""

Assignment = Mapping[Task, int]

# Solvers work to one part in a million, and tell whole amounts apart safely only well below that.
LARGEST_COEFFICIENT = 20_000
# With more stations' worth of idle time than this, rows about it do not pay for their size.
MOST_IDLE = 3


class Measure(NamedTuple):
    """What each task uses of something that a station has `capacity` of, in whole numbers.

    A solver sees them in `grain`s, rounded down. Every real plan then still fits, so its bounds
    and its proofs of infeasibility hold, but its plans must be checked.
    """

    amounts: Mapping[Task, int]
    capacity: int
    grain: int = 1

    @property
    def coefficients(self) -> dict[Task, int]:
        return {
            i: amount // self.grain for i, amount in self.amounts.items() if amount >= self.grain
        }

    @property
    def limit(self) -> int:
        return self.capacity // self.grain

    def spare(self, stations: int) -> int:
        """The grains that so many stations leave unused."""
        return stations * self.limit - sum(self.coefficients.values())


class Row(NamedTuple):
    """A user's row: the sum of `terms[task][its station]` is at most `limit`. Most terms are 0."""

    terms: Mapping[Task, Mapping[int, float]]
    limit: float


def grain_for(largest: int) -> int:
    return max(1, -(-largest // LARGEST_COEFFICIENT))


@dataclass(frozen=True)
class Layout:
    """Stations count from 1. `times` has one measure, or one per model, all with the same grain.

    `windows` lists the stations that each task can take, in rising order. `weights` are the
    bounds' own measures, which every valid station keeps to.
    """

    stations: int
    windows: Mapping[Task, Sequence[int]]
    arcs: Sequence[tuple[Task, Task]]
    times: Mapping[str, Measure]
    resources: Mapping[str, Measure]
    work: Mapping[Task, int]
    apart: Sequence[Sequence[Task]]
    together: Sequence[Sequence[Task]] = ()
    formulation: Formulation = USUAL
    weights: Mapping[str, Measure] = field(default_factory=dict)
    added: Sequence[Row] = ()


class Frame(NamedTuple):
    """The limits of one model: its stations, its cycle time, and the task times that hold there."""

    stations: int
    cycle: int
    times: Ints
    earliest: Ints
    latest: Ints
    formulation: Formulation = USUAL
    weights: tuple[Weights, ...] = ()
    added: Sequence[Row] = ()


def lay_out(
    problem: Problem,
    frame: Frame,
    names: Sequence[Task] | None = None,
    together: Sequence[Sequence[Task]] = (),
    rounded: bool = True,
) -> Layout:
    """A problem within a frame. Tasks go by their numbers, unless `names` are given."""
    tasks = range(problem.size) if names is None else names
    last = problem.rules.allowed.shape[1] - 1
    rows = zip(
        problem.rules.allowed.tolist(), frame.earliest.tolist(), frame.latest.tolist(), strict=True
    )
    windows = [[k + 1 for k in range(a, b + 1) if free[min(k, last)]] for free, a, b in rows]

    def by_task(values: Ints) -> dict[Task, int]:
        return dict(zip(tasks, values.tolist(), strict=True))

    def measure(amounts: Ints, capacity: int, peers: Ints) -> Measure:
        return Measure(by_task(amounts), capacity, grain_for(int(peers.max())) if rounded else 1)

    def lowest_terms(weights: Weights) -> Measure:
        common = gcd(STATION, *weights.tolist())
        amounts = weights.astype(np.int64) // common
        return Measure(by_task(amounts), STATION // common, grain_for(int(amounts.max())))

    times, sizes = frame.times.T, problem.rules.sizes.T
    models = list(problem.line.models) if len(times) > 1 else ["time"]
    return Layout(
        stations=frame.stations,
        windows=dict(zip(tasks, windows, strict=True)),
        arcs=[(tasks[i], tasks[j]) for i, j in problem.graph.arcs],
        times={model: measure(times[r], frame.cycle, times) for r, model in enumerate(models)},
        resources={
            f"resource {r + 1}": measure(sizes[r], limit, sizes[r])
            for r, limit in enumerate(problem.rules.limits.tolist())
        },
        work=by_task(problem.work),
        apart=[[tasks[i] for i in group] for group in problem.rules.apart],
        together=together,
        formulation=frame.formulation,
        weights={f"weights {r}": lowest_terms(row) for r, row in enumerate(frame.weights, 1)},
        added=frame.added,
    )
