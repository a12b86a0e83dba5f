"""Ever wider sweeps over one subproblem, in both directions."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.core.errors import InvalidPlan
from linebalance.search.summed.beam import Allowance, Beam, bytes_per_state
from linebalance.search.summed.completion import to_go
from linebalance.search.summed.forecast import draw_rules
from linebalance.search.summed.scale import Scale
from linebalance.search.summed.subproblem import Posts, Subproblem
from linebalance.search.summed.tables import SweepTables, bounds_other_end

_FIRST_WIDTH = 4
_STEPS_A_STATE = 400
# What setting up a sweep takes, in steps.
_STEPS_A_TASK, _STEPS_A_SWEEP = 100, 5_000
# A shorter one takes less time than setting it up, so the next is widened more.
_STEPS_OF_A_SHORT_SWEEP = 30_000
_LEAST_HASTE, _MOST_HASTE = 0.3, 1000.0
_FAVOUR = 3
_MEGABYTE = 1 << 20


@dataclass
class _Course:
    """The sweeps in one direction."""

    backward: bool
    width: int
    steps: int = 0
    haste: float = 2.0
    floor: float = 0  # the best bound that it has proven
    depth: int = 0  # the layers behind `to_go`
    to_go: Ints | None = None
    out_of_memory: bool = False


class Sweeps:
    """Looks for plans whose value is `below` the best known, and raises `bound` towards it.

    `judge` gives a plan's exact value. It may find a plan worse than the kernels did, or raise
    `InvalidPlan`, where they had to round. `planned` is whether some plan is known.
    """

    def __init__(
        self,
        subproblem: Subproblem,
        judge: Callable[[Posts], int],
        seed: int,
        memory_limit: float,
    ) -> None:
        self.subproblem, self._judge = subproblem, judge
        self.below = subproblem.caps[0] + 1
        self.bound: float = subproblem.costs[0].least(subproblem.budget)
        self.planned = self.too_fine = False
        directions = (False, True) if subproblem.reversible else (False,)
        self._courses = [_Course(backward, _FIRST_WIDTH) for backward in directions]
        self._course = self._courses[0]
        self._beam: Beam | None = None
        self._misjudged = False  # whether the judge has disagreed with the beam in hand
        self._random = np.random.default_rng(seed)
        self._memory = int(memory_limit * _MEGABYTE)

    @property
    def steps(self) -> int:
        return sum(c.steps for c in self._courses) + (self._beam.steps if self._beam else 0)

    @property
    def out_of_memory(self) -> bool:
        return all(course.out_of_memory for course in self._courses)

    @property
    def finished(self) -> bool:
        """Whether another sweep would be of no use."""
        return self.bound >= self.below or self.too_fine or self.out_of_memory

    def beat(self, value: int) -> None:
        """Take note of a plan."""
        self.below, self.planned = min(self.below, value), True
        if self._beam is not None:
            self._beam.lower_ceiling(self._beam.tables.scales[0].cost(self.below - 1))

    def advance(self, stop: Callable[[], bool]) -> Posts | None:
        """Go on to the end of a sweep, or to a better plan, which it returns."""
        beam = self._beam = self._beam or self._begin()
        beam.advance(stop)
        plan, beam.plan = beam.plan, None
        if plan is not None and not self._improves(plan):
            plan, self._misjudged = None, True
        if beam.ended:
            self._end(beam)
        return plan

    def _improves(self, plan: Posts) -> bool:
        try:
            value = self._judge(plan)
        except InvalidPlan:
            return False
        better = value < self.below
        self.beat(value)
        return better

    def _begin(self) -> Beam:
        subproblem = self.subproblem
        course, *others = sorted(self._courses, key=self._lead)
        most = (self.below - 1, *subproblem.caps[1:])
        scales = [Scale(subproblem, *each) for each in enumerate(most)]
        hurried = isinstance(subproblem.costs[0], Moves) or not self.planned
        haste = course.haste if hurried else 0.0
        priority, forecast = draw_rules(subproblem, scales, course.backward, haste, self._random)
        tables = SweepTables(subproblem, scales, course.backward, priority)
        if others and others[0].to_go is not None:
            tables.costs = tables.costs._replace(to_go=others[0].to_go)
        self._course, self._misjudged = course, False
        width = min(course.width, self._widest(tables))
        allowance = Allowance(width, course.width * _STEPS_A_STATE, self._memory // 2)
        return Beam(tables, forecast._replace(gains=forecast.gains[tables.order]), allowance)

    def _lead(self, course: _Course) -> tuple[bool, float]:
        """The course that is least ahead goes next. One that proves more may take more steps."""
        proves_less = any(other.floor > course.floor for other in self._courses)
        favoured = not proves_less or bounds_other_end(self.subproblem)
        return course.out_of_memory, course.steps * (1 if favoured else _FAVOUR)

    def _widest(self, tables: SweepTables) -> int:
        """Half the memory is for the layers in hand, and half for the way back."""
        return max(1, self._memory // (2 * bytes_per_state(tables)))

    def _end(self, beam: Beam) -> None:
        subproblem, course, scale = self.subproblem, self._course, beam.tables.scales[0]
        self._beam = None
        course.steps += beam.steps + subproblem.size * _STEPS_A_TASK + _STEPS_A_SWEEP
        course.out_of_memory = beam.crowded or course.width >= 16 * self._widest(beam.tables)
        course.width *= 4 if beam.steps < _STEPS_OF_A_SHORT_SWEEP else 2
        course.haste = min(
            max(course.haste * (3 if beam.stuck else 0.6), _LEAST_HASTE), _MOST_HASTE
        )
        course.floor = max(course.floor, self._rounded(scale.value(beam.floor)))
        self.bound = max(self.bound, min(self.below, course.floor))
        self.too_fine = beam.exact and self._misjudged and self.bound < self.below
        trusted = bounds_other_end(subproblem) and not (self._misjudged or scale.shift)
        if trusted and len(beam.fronts) > course.depth and not self.finished:
            course.depth = len(beam.fronts)
            course.to_go = to_go(subproblem, scale, beam.fronts)

    def _rounded(self, bound: float) -> float:
        """A sum of squares is odd or even with the sum itself."""
        subproblem = self.subproblem
        squares = isinstance(subproblem.costs[0], Squares) and not subproblem.problem.staffed
        return (
            bound + (bound - int(subproblem.work.sum())) % 2 if squares and bound < inf else bound
        )
