"""The sets and whole numbers that the balancing models are written in."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from linebalance.core.balancing.graph import Ints
from linebalance.core.balancing.problem import Problem

Task = Hashable
Assignment = Mapping[Task, int]

# A solver takes 0.999999 for 1, so it can tell whole amounts apart only up to about this size.
LARGEST_COEFFICIENT = 100_000
_SMALLEST_COEFFICIENT = 1e-3
_SLACK = 1e-2


@dataclass(frozen=True)
class Measure:
    """What each task uses of something that a station has `capacity` of, in whole numbers.

    The solver sees `coefficients` and `limit`. They are the same numbers while these are small.
    Larger ones are divided by `grain` and eased by far more than a solver's tolerances, so that
    every real plan still fits and a proof of infeasibility holds.
    """

    amounts: Mapping[Task, int]
    capacity: int

    @cached_property
    def grain(self) -> Fraction:
        return max(Fraction(1), Fraction(max(self.amounts.values()), LARGEST_COEFFICIENT))

    def coefficients(self, grain: Fraction) -> dict[Task, float]:
        if grain == 1:
            return {task: amount for task, amount in self.amounts.items() if amount}
        scaled = {task: float(amount / grain) for task, amount in self.amounts.items()}
        return {task: value for task, value in scaled.items() if value >= _SMALLEST_COEFFICIENT}

    def limit(self, grain: Fraction) -> float:
        return self.capacity if grain == 1 else float(self.capacity / grain) + slack(grain)


def slack(grain: Fraction) -> float:
    return 0 if grain == 1 else _SLACK


@dataclass(frozen=True)
class Layout:
    """Stations count from 1. `times` has one measure, or one per model; its capacity is the cycle.

    `windows` lists the stations that each task can take, in rising order.
    """

    stations: int
    windows: Mapping[Task, Sequence[int]]
    arcs: Sequence[tuple[Task, Task]]
    times: Mapping[str, Measure]
    resources: Mapping[str, Measure]
    work: Mapping[Task, int]
    apart: Sequence[Sequence[Task]]
    together: Sequence[Sequence[Task]] = ()


class Frame(NamedTuple):
    """The limits of one model: its stations, its cycle time, and the task times that hold there."""

    stations: int
    cycle: int
    times: Ints
    earliest: Ints
    latest: Ints


def lay_out(
    problem: Problem,
    frame: Frame,
    names: Sequence[Task] | None = None,
    together: Sequence[Sequence[Task]] = (),
) -> Layout:
    """A problem within a frame. Tasks go by their numbers, unless `names` are given."""
    tasks = range(problem.size) if names is None else names
    last = problem.allowed.shape[1] - 1
    rows = zip(
        problem.allowed.tolist(), frame.earliest.tolist(), frame.latest.tolist(), strict=True
    )
    windows = [[k + 1 for k in range(a, b + 1) if free[min(k, last)]] for free, a, b in rows]

    def by_task(values: Ints) -> dict[Task, int]:
        return dict(zip(tasks, values.tolist(), strict=True))

    models = list(problem.line.models) if frame.times.shape[1] > 1 else ["time"]
    return Layout(
        stations=frame.stations,
        windows=dict(zip(tasks, windows, strict=True)),
        arcs=[(tasks[i], tasks[j]) for i, j in problem.graph.arcs],
        times={m: Measure(by_task(frame.times[:, r]), frame.cycle) for r, m in enumerate(models)},
        resources={
            f"resource {r + 1}": Measure(by_task(problem.sizes[:, r]), limit)
            for r, limit in enumerate(problem.limits.tolist())
        },
        work=by_task(problem.work),
        apart=[[tasks[i] for i in group] for group in problem.apart],
        together=together,
    )
