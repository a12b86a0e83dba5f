"""Improving a plan by solving a few neighbouring stations at a time."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from sys import maxsize
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.objectives.base import Measure
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.objectives.cost import Prices
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.objectives.overload import Overload
from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.core.balancing.problem import Placement
from linebalance.core.bits import to_bits
from linebalance.search.summed.subproblem import Posts, Subproblem
from linebalance.search.summed.sweeps import Sweeps

_FIRST_LENGTH = 4
_FIRST_STEPS = 40_000
_GROWTH = 1.5
_STEPS_A_TASK = 100  # of the whole line, to cut a stretch out of it


class Incumbent(NamedTuple):
    """The best plan, with each of its costs and the home that each station is matched to."""

    plan: Placement
    values: list[int]
    matched: dict[int, int]

    @classmethod
    def of(cls, whole: Subproblem, plan: Placement) -> "Incumbent":
        problem, today = whole.problem, whole.today
        values = [cost.of(problem, problem.with_fewest_operators(plan)) for cost in whole.costs]
        return cls(plan, values, today.matched(plan.station) if today else {})


class Stretches:
    """Goes along the line in overlapping stretches, which grow whenever a round gains nothing."""

    def __init__(self, choice: Choice, whole: Subproblem, seed: int, memory_limit: float) -> None:
        self._choice, self.whole, self._memory_limit = choice, whole, memory_limit
        self._random = np.random.default_rng(seed)
        self._length, self._effort = _FIRST_LENGTH, _FIRST_STEPS
        self._waiting: list[int] = []
        self._tried: dict[int, float] = {}  # the steps that did a stretch no good, by its hash
        self._incumbent: Incumbent | None = None
        self._gained = True
        self.steps = 0

    def can_improve(self, plan: Placement | None) -> bool:
        return plan is not None and self._span(plan) > _FIRST_LENGTH + 1

    def advance(self, plan: Placement, stop: Callable[[], bool]) -> Placement | None:
        """Solve one more stretch. Returns a plan if it found a better one."""
        if not self._waiting:
            self._begin_round(self._span(plan))
        first = self._waiting.pop()
        self.steps += self.whole.size * _STEPS_A_TASK
        if not ((plan.station >= first) & (plan.station < first + self._length)).any():
            return None
        if self._incumbent is None or self._incumbent.plan is not plan:
            self._incumbent = Incumbent.of(self.whole, plan)
        stretch = Stretch(self._choice, self.whole, self._incumbent, first, self._length)
        key = hash((stretch.subproblem.tasks.tobytes(), stretch.value, stretch.subproblem.caps))
        if self._tried.get(key, 0) >= self._effort or stretch.subproblem.size == self.whole.size:
            return None
        seed, better = int(self._random.integers(2**32)), None
        sweeps = Sweeps(stretch.subproblem, stretch.judge, seed, self._memory_limit)
        sweeps.beat(stretch.value)
        while not (sweeps.finished or sweeps.steps > self._effort or stop()):
            if (found := sweeps.advance(stop)) is not None:
                better, self._gained = stretch.merged(found), True
        self.steps += sweeps.steps
        self._tried[key] = inf if sweeps.finished else 2 * sweeps.steps
        return better

    def _span(self, plan: Placement) -> int:
        """The stations in use, and one more if the line may have it."""
        return min(int(plan.station.max()) + 2, self.whole.stations)

    def _begin_round(self, count: int) -> None:
        if not self._gained:
            self._length = int(_GROWTH * self._length)
            self._effort = min(2 * self._effort, _FIRST_STEPS + self.steps // 4)
        if self._length >= count:
            self._length = int(self._random.integers(_FIRST_LENGTH, count))
        last, step = count - self._length, self._length // 2
        starts = np.arange(-self._random.integers(step), last + step, step).clip(0, last)
        self._waiting, self._gained = self._random.permutation(np.unique(starts)).tolist(), False


class Stretch:
    """The tasks that a plan has at some neighbouring stations, as a subproblem of their own.

    If the line has a station to spare, and none has a number, the stretch gets it. `value` is what
    the plan pays for these tasks.
    """

    def __init__(
        self, choice: Choice, whole: Subproblem, incumbent: Incumbent, first: int, length: int
    ) -> None:
        problem, plan, stop = choice.problem, incumbent.plan, first + length
        self._homes = _homes_between(incumbent.matched, first, stop)
        posts = Posts.of(problem, plan)
        if not whole.named and _operators(posts).sum() < whole.budget and stop < whole.stations:
            posts, stop = posts._replace(station=posts.station + (posts.station >= stop)), stop + 1
        self._choice, self._posts, self._first, self._stop = choice, posts, first, stop
        self._inside = (posts.station >= first) & (posts.station < stop)
        self._tasks = np.flatnonzero(self._inside)
        costs, values = zip(*(self._part_of(cost, plan) for cost in whole.costs), strict=True)
        outside = [total - part for total, part in zip(incumbent.values, values, strict=True)]
        self.value, self._outside = values[0], outside[0]
        caps = tuple(cap - spent for cap, spent in zip(whole.caps, outside, strict=True))
        self.subproblem = self._cut(whole, costs, caps)

    def merged(self, part: Posts) -> Placement:
        posts = Posts(*(values.copy() for values in self._posts))
        for values, new in zip(
            posts, part._replace(station=part.station + self._first), strict=True
        ):
            values[self._tasks] = new
        return posts.placement(self._choice)

    def judge(self, part: Posts) -> int:
        return int(self._choice.judge(self.merged(part)).objective - self._outside)

    def _part_of(self, cost: Measure, plan: Placement) -> tuple[Measure, int]:
        """A measure for these tasks alone, and its value in the plan."""
        problem, tasks = self._choice.problem, self._tasks.tolist()
        at = self._posts.station[tasks] - self._first
        operators = _operators(self._posts)[self._first :][: at.max() + 1].tolist()
        if isinstance(cost, Moves):
            numbers = range(self._first, self._stop)
            moves = _moves_among(cost, tasks, numbers if cost.numbered else self._homes)
            return moves, moves.value(at)
        if isinstance(cost, Overload):
            overload = replace(cost, shares=tuple(cost.shares[task] for task in tasks))
            return overload, overload.value(at, operators)
        if isinstance(cost, Prices):
            wages, needs = zip(*((cost.wages[t], cost.needs[t]) for t in tasks), strict=True)
            prices = replace(cost, wages=wages, needs=needs)
            return prices, prices.value(at, operators)
        assert isinstance(cost, Squares)
        squares = replace(cost, work=cost.work[tasks])
        if not problem.staffed:
            return squares, squares.value(at)
        loads = problem.loads(plan)[np.unique(plan.station[tasks]), 0].tolist()
        return squares, sum(load * load for load in loads)

    def _cut(
        self, whole: Subproblem, costs: tuple[Measure, ...], caps: tuple[float, ...]
    ) -> Subproblem:
        tasks, first, stop, posts = self._tasks, self._first, self._stop, self._posts
        number = {task: place for place, task in enumerate(tasks.tolist())}

        def among(others: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(number[task] for task in others if task in number)

        workers = np.setdiff1d(whole.workers, posts.worker[~self._inside])
        operators = _operators(posts)
        spare = whole.budget - int(operators[:first].sum() + operators[stop:].sum())
        budget = min(spare, (stop - first) * whole.problem.max_operators)
        return replace(
            whole,
            tasks=tasks,
            workers=workers,
            costs=costs,
            caps=caps,
            charges=tuple(tuple(c.among(tasks) for c in charges) for charges in whole.charges),
            dues=whole.dues[:, tasks],
            graph=Graph(tuple(among(whole.graph.predecessors[task]) for task in number)),
            work=whole.work[tasks],
            times=(whole.times[workers] if len(workers) else whole.times)[:, tasks],
            amounts=whole.amounts[tasks],
            together=tuple(group for group in map(among, whole.together) if group),
            plain=whole.plain[tasks],
            allowed=whole.allowed[tasks, first:stop],
            legs=self._legs(whole),
            budget=budget,
            named=max(0, whole.named - first),
        )

    def _legs(self, whole: Subproblem) -> Flags:
        """On a U-line, the front leg comes before the later stations, and the back after them."""
        if len(whole.legs) == 1:
            return whole.legs[:, self._tasks]
        later, graph = to_bits(self._posts.station >= self._stop), whole.graph
        waited_for = np.array([graph.ancestors[self._tasks], graph.descendants[self._tasks]])
        free: Flags = np.count_nonzero(waited_for & later, axis=-1) == 0
        return free


def _operators(posts: Posts) -> Ints:
    return posts.by_station(posts.operators, 1)


def _homes_between(matched: dict[int, int], first: int, stop: int) -> range:
    """A stretch may match only those of today's stations that lie between its neighbours'."""
    low = max((home + 1 for station, home in matched.items() if station < first), default=0)
    high = min((home for station, home in matched.items() if station >= stop), default=maxsize)
    return range(low, high)


def _moves_among(today: Moves, tasks: list[int], homes: range) -> Moves:
    number = {task: place for place, task in enumerate(tasks)}
    kept = (tuple(h - homes.start for h in today.homes[task] if h in homes) for task in tasks)
    pinned = ((number[task], h - homes.start) for task, h in today.pinned if task in number)
    return replace(today, homes=tuple(kept), pinned=tuple(pinned))
