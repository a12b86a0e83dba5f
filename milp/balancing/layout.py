"""The sets and whole numbers that a balancing model is written in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from linebalance.core.arrays import Ints
from linebalance.core.balancing.problem import Problem
from linebalance.core.formulation import Formulation

Task = Any
"""A task's number, or in a public model its id."""

Assignment = Mapping[Task, int]

# Solvers work to one part in a million, and tell whole amounts apart safely only well below that.
LARGEST_COEFFICIENT = 20_000
# With more stations' worth of idle time than this, rows about it do not pay for their size.
MOST_IDLE = 3


class Usage(NamedTuple):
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


class AddedRow(NamedTuple):
    """A user's row: the sum of `terms[task][its station]` is at most `limit`. Most terms are 0."""

    terms: Mapping[Task, Mapping[int, float]]
    limit: float


class SolverUnits(NamedTuple):
    """What a solver counts in. A tick is the problem's unit of time, or else its `Timing`'s."""

    time: int = 1  # the grain of all times, in the problem's unit
    segment: int = 1  # of a margin, in ticks


@dataclass(frozen=True, eq=False)
class Layout:
    """A problem's plans within a cycle time and so many stations, which count from 1.

    Attributes
    ----------
    budget
        The most operators in all, if that is limited.
    tasks, windows
        The model's name for each of the problem's tasks, and the stations that it can take.
    rules
        The names of the rules that the model keeps.
    times
        One measure, or one for each product model. Its capacity is the widest station's.
    weights
        The bounds' own measures, which every valid station keeps to.
    margin
        The largest that any station keeps for uncertain times, in ticks.
    public
        Whether it is for a builder's model, in which tasks go by their ids.
    rounded, provable
        Whether large amounts are rounded down, and whether a solver can be trusted with them.
    entries
        About how many nonzero coefficients the model has.
    """

    problem: Problem
    cycle: int
    stations: int
    budget: int | None
    tasks: Sequence[Task]
    windows: Mapping[Task, Sequence[int]]
    arcs: Sequence[tuple[Task, Task]]
    rules: Sequence[str]
    times: Mapping[str, Usage]
    resources: Mapping[str, Usage]
    weights: Mapping[str, Usage]
    apart: Sequence[Sequence[Task]]
    together: Sequence[Sequence[Task]]
    formulation: Formulation
    margin: int
    units: SolverUnits
    public: bool
    rounded: bool
    provable: bool
    entries: int
    added: Sequence[AddedRow] = ()

    @property
    def widest(self) -> int:
        """The most that any station can do, in the unit of the problem's times."""
        return next(iter(self.times.values())).capacity

    @property
    def ticks(self) -> int:
        """In one of the solver's units of time."""
        timing = self.problem.timing
        return self.units.time * (timing.load_ticks if timing else 1)

    @property
    def is_exact(self) -> bool:
        """Whether rounding has left every amount and margin as it is."""
        grains = [usage.grain for usage in (*self.times.values(), *self.resources.values())]
        return not self.rounded or (max(grains) == 1 and not self.margin)

    def by_task(self, values: Ints) -> dict[Task, int]:
        return dict(zip(self.tasks, values.tolist(), strict=True))

    def room(self, operators: int) -> float:
        """The time of a station with so many operators, in the solver's units."""
        problem = self.problem
        room = operators * problem.room(self.cycle) / self.units.time
        if problem.timing:  # more than all the work would only be a large coefficient
            work = Fraction(int(problem.times.sum(axis=0).max()), self.units.time)
            room = min(room, work + Fraction(self.margin, self.ticks))
        return float(room) if self.margin else int(room)


def grain_for(largest: int) -> int:
    return max(1, -(-largest // LARGEST_COEFFICIENT))
