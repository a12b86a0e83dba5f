"""Improving a plan by solving a few neighbouring stations at a time."""

from collections.abc import Callable

import numpy as np

from linebalance.core.balancing.problem import Stations
from linebalance.search.summed.passes import Passes
from linebalance.search.summed.question import Question

_FIRST_LENGTH = 4
_FIRST_STEPS = 40_000
_GROWTH = 1.5
_STEPS_A_TASK = 100  # of the whole line, to cut a stretch out of it


class Stretches:
    """Goes along the line in overlapping stretches, which grow whenever a round gains nothing."""

    def __init__(self, question: Question, seed: int, memory_limit: float) -> None:
        self._question, self._memory_limit = question, memory_limit
        self._random = np.random.default_rng(seed)
        self._length, self._effort = _FIRST_LENGTH, _FIRST_STEPS
        self._waiting: list[int] = []
        self._gained = True
        self.steps = 0

    @property
    def useful(self) -> bool:
        return self._question.stations > _FIRST_LENGTH + 1

    def advance(self, plan: Stations, stop: Callable[[], bool]) -> Stations | None:
        """Solve one more stretch. Returns a plan if it found a better one."""
        if not self._waiting:
            self._begin_round()
        first = self._waiting.pop()
        part, tasks = self._question.stretch(plan, first, first + self._length)
        self.steps += self._question.size * _STEPS_A_TASK
        if not len(tasks):
            return None
        value, better = part.cost.value(plan[tasks] - first), None
        passes = Passes(part, value, int(self._random.integers(2**32)), self._memory_limit)
        while not (passes.finished or passes.steps > self._effort or stop()):
            if (found := passes.advance(stop)) is not None:
                better, self._gained = plan.copy(), True
                better[tasks] = found + first
        self.steps += passes.steps
        return better

    def _begin_round(self) -> None:
        count = self._question.stations
        if not self._gained:
            self._length = int(_GROWTH * self._length)
            self._effort *= 2
            if self._length >= count:
                self._length = int(self._random.integers(_FIRST_LENGTH, count))
        last, step = count - self._length, self._length // 2
        starts = np.arange(-self._random.integers(step), last + step, step).clip(0, last)
        self._waiting, self._gained = self._random.permutation(np.unique(starts)).tolist(), False
