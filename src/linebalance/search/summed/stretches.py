"""Improving a plan by solving a few neighbouring stations at a time."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.objectives.base import Measure
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.objectives.cost import Prices
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.objectives.overload import Overload
from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.core.balancing.problem import Placement, Stations
from linebalance.core.bits import to_bits
from linebalance.search.summed.subproblem import Posts, Subproblem
from linebalance.search.summed.sweeps import Sweeps

_FIRST_LENGTH = 4
_FIRST_STEPS = 40_000
_GROWTH = 1.5
_STEPS_A_TASK = 100  # of the whole line, to cut a stretch out of it


class Stretches:
    """Goes along the line in overlapping stretches, which grow whenever a round gains nothing."""

    def __init__(self, choice: Choice, whole: Subproblem, seed: int, memory_limit: float) -> None:
        self._choice, self.whole, self._memory_limit = choice, whole, memory_limit
        self._random = np.random.default_rng(seed)
        self._length, self._effort = _FIRST_LENGTH, _FIRST_STEPS
        self._waiting: list[int] = []
        self._tried: dict[int, float] = {}  # the steps that did a stretch no good, by its hash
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
        stretch, better = Stretch(self._choice, self.whole, plan, first, self._length), None
        key = hash((stretch.subproblem.tasks.tobytes(), stretch.value, stretch.subproblem.caps))
        if self._tried.get(key, 0) >= self._effort or stretch.subproblem.size == self.whole.size:
            return None
        seed = int(self._random.integers(2**32))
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
        self, choice: Choice, whole: Subproblem, plan: Placement, first: int, length: int
    ) -> None:
        problem, stop = choice.problem, first + length
        posts = Posts.of(problem, plan)
        if not whole.named and _operators(posts).sum() < whole.budget and stop < whole.stations:
            posts, stop = posts._replace(station=posts.station + (posts.station >= stop)), stop + 1
        self._choice, self._posts, self._first, self._stop = choice, posts, first, stop
        self._inside = (posts.station >= first) & (posts.station < stop)
        self._tasks = np.flatnonzero(self._inside)
        plan = problem.with_fewest_operators(plan)
        costs, values = zip(*(self._part_of(cost, plan) for cost in whole.costs), strict=True)
        outside = [c.of(problem, plan) - part for c, part in zip(whole.costs, values, strict=True)]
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
            moves = _between(cost, self._posts.station, self._first, self._stop)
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
        free: Flags = ~(waited_for & later).any(axis=-1)
        return free


def _operators(posts: Posts) -> Ints:
    return posts.by_station(posts.operators, 1)


def _between(today: Moves, plan: Stations, first: int, stop: int) -> Moves:
    """A stretch may match only those of today's stations that lie between its neighbours'."""
    low, high = first, stop
    if not today.numbered:
        matched = today.matched(plan).items()
        low = max((home + 1 for k, home in matched if k < first), default=0)
        high = min((home for k, home in matched if k >= stop), default=today.stations)
    tasks = np.flatnonzero((plan >= first) & (plan < stop)).tolist()
    number = {task: place for place, task in enumerate(tasks)}
    homes = (tuple(h - low for h in today.homes[task] if low <= h < high) for task in tasks)
    pinned = ((number[task], home - low) for task, home in today.pinned if task in number)
    return replace(today, homes=tuple(homes), pinned=tuple(pinned))
