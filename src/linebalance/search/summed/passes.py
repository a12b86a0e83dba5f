"""Ever wider passes over one question, from both ends."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.core.balancing.problem import Stations
from linebalance.search.summed.completion import to_go
from linebalance.search.summed.question import Question
from linebalance.search.summed.side import Scale, Side
from linebalance.search.summed.sweep import Effort, bytes_per_state, sweep

_FIRST_WIDTH = 4
_STEPS_A_STATE = 500
# What setting up a pass takes, in steps.
_STEPS_A_TASK, _STEPS_A_PASS = 100, 5_000
_LEAST_PRICE, _MOST_PRICE = 0.3, 1000.0
_MEGABYTE = 1 << 20


@dataclass
class _End:
    backward: bool
    width: int = _FIRST_WIDTH
    steps: int = 0
    price: float = 2.0  # the moves that a whole station's idle time is taken to cost later
    depth: int = 0  # the layers behind `to_go`
    to_go: Ints | None = None
    out_of_memory: bool = False


class Passes:
    """Looks for plans whose value is `below` the best known, and raises `bound` towards it."""

    def __init__(self, question: Question, below: int, seed: int, memory_limit: float) -> None:
        self.question, self.below = question, below
        self.bound = question.cost.least(question.stations)
        self._scale = Scale(question, max(below, self.bound))
        self._ends = (_End(backward=False), _End(backward=True))
        self._random = np.random.default_rng(seed)
        self._memory = int(memory_limit * _MEGABYTE)
        self.too_fine = False

    @property
    def steps(self) -> int:
        return sum(end.steps for end in self._ends)

    @property
    def out_of_memory(self) -> bool:
        return all(end.out_of_memory for end in self._ends)

    @property
    def finished(self) -> bool:
        """Whether another pass would be of no use."""
        return self.bound >= self.below or self.too_fine or self.out_of_memory

    def advance(self, stop: Callable[[], bool]) -> Stations | None:
        """Make one more pass. Returns a plan if it found a better one."""
        question, scale = self.question, self._scale
        end, other = sorted(self._ends, key=lambda end: (end.out_of_memory, end.steps))
        ceiling = scale.cost(self.below - 1)
        side = self._side(end, other, ceiling)
        widest = max(1, self._memory // bytes_per_state(side))
        effort = Effort(min(end.width, widest), end.width * _STEPS_A_STATE)
        outcome = sweep(side, ceiling, effort, stop)
        end.steps += outcome.steps + question.size * _STEPS_A_TASK + _STEPS_A_PASS
        end.out_of_memory, end.width = end.width >= 16 * widest, 2 * end.width
        self.bound = max(self.bound, min(self.below, self._rounded(scale.value(outcome.floor))))
        end.price = min(max(end.price * (3 if outcome.stuck else 0.6), _LEAST_PRICE), _MOST_PRICE)
        if len(outcome.fronts) > end.depth and not self.finished:
            end.depth = len(outcome.fronts)
            end.to_go = to_go(question, scale, outcome.fronts, ceiling)
        if outcome.plan is None:
            return None
        value = question.cost.value(outcome.plan)
        self.too_fine = bool(scale.shift) and len(outcome.fronts) == question.stations
        if value >= self.below:
            return None
        self.below = value
        return outcome.plan

    def _rounded(self, bound: int) -> int:
        """A sum of squares is odd or even with the sum itself."""
        cost = self.question.cost
        return bound + (bound - int(cost.work.sum())) % 2 if isinstance(cost, Squares) else bound

    def _side(self, end: _End, other: _End, ceiling: int) -> Side:
        """Each pass has its own mix of rules for which tasks to place early."""
        question, random = self.question, self._random
        share = question.work / max(1, question.full)
        position = _chains(question, share, end.backward)
        urgency: Floats = share * (
            random.uniform(0, 1) * share / max(share.max(), 1e-9)
            + random.uniform(0, 1) * position / max(position.max(), 1e-9)
            + 0.1 * random.random(question.size)
        )
        order = urgency
        if question.today is not None:
            # The loads that come first are then the ones that move least.
            homes = np.array([min(each, default=np.nan) for each in question.today.homes])
            order = urgency + np.nan_to_num(homes if end.backward else -homes, nan=-np.inf)
        side = Side(question, self._scale, end.backward, order)
        if isinstance(question.cost, Moves):
            gains = end.price * share + random.choice([0.1, 1]) * urgency
            side.homes = side.homes._replace(caution=float(random.choice([0.5, 1, 2])))
        else:
            gap = (ceiling + 1 - self._scale.cost(self.bound)) / question.stations
            gains = urgency * gap * random.choice([0.01, 0.3, 3])
        side.tasks = side.tasks._replace(gains=gains[side.order])
        if other.to_go is not None:
            side.prices = side.prices._replace(to_go=other.to_go)
        return side


def _chains(question: Question, work: Floats, backward: bool) -> Floats:
    """The work along the longest chain of tasks that waits for each task."""
    graph, own, longest = question.graph, work.tolist(), [0.0] * question.size
    for first, second in graph.arcs if backward else reversed(graph.arcs):
        task, other = (second, first) if backward else (first, second)
        longest[task] = max(longest[task], longest[other] + own[other])
    return np.array(longest)
