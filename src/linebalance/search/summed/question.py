"""What the search needs to know of a line, or of a stretch of its stations."""

from dataclasses import dataclass, replace

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.objectives.base import Measure
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.objectives.overload import Overload
from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.core.balancing.preprocess import tighten, too_late
from linebalance.core.balancing.problem import BalanceRun, Stations
from linebalance.core.balancing.weights import STATION

_WEIGHT_ROWS = 2
_UNLIMITED = 2**40
_MOST_PLACES = 20_000_000


@dataclass(frozen=True, eq=False)
class Question:
    """Give each task a station at the least cost.

    Attributes
    ----------
    work, full
        Each task's demand-weighted time, and the most of it that a station can have.
    amounts, limits
        [task, measure] and [measure]: times, resources, and weights that every load obeys.
    simple
        Whether any tasks that are allowed at a station, and whose work fits, can share it.
    allowed
        [task, station].
    today, most_moves
        Today's stations, if moves are the cost or have a limit.
    """

    cost: Measure
    graph: Graph
    work: Ints
    full: int
    amounts: Ints
    limits: Ints
    apart: tuple[tuple[int, ...], ...]
    simple: bool
    allowed: Flags
    today: Moves | None
    most_moves: int

    @property
    def size(self) -> int:
        return len(self.work)

    @property
    def stations(self) -> int:
        return int(self.allowed.shape[1])

    @property
    def idle(self) -> int:
        """What the stations leave unused in all."""
        return self.stations * self.full - int(self.work.sum())

    def stretch(self, plan: Stations, first: int, stop: int) -> tuple["Question", Ints]:
        """The question for the tasks that a plan has in a range of stations, and those tasks."""
        tasks = np.flatnonzero((plan >= first) & (plan < stop))
        number = {task: place for place, task in enumerate(tasks.tolist())}

        def among(others: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(number[task] for task in others if task in number)

        cost, today, most_moves = self.cost, self.today, self.most_moves
        if today is not None:
            most_moves -= today.value(plan)
            today = _between(today, plan, first, stop)
            most_moves += today.value(plan[tasks] - first)
        if isinstance(cost, Squares):
            cost = replace(cost, work=cost.work[tasks])
        elif isinstance(cost, Overload):
            cost = replace(cost, shares=tuple(cost.shares[task] for task in number))
        elif today is not None:
            cost = today
        part = replace(
            self,
            cost=cost,
            graph=Graph(tuple(among(self.graph.predecessors[task]) for task in number)),
            work=self.work[tasks],
            amounts=self.amounts[tasks],
            apart=tuple(group for group in map(among, self.apart) if len(group) > 1),
            allowed=self.allowed[tasks, first:stop],
            today=today,
            most_moves=most_moves,
        )
        return part, tasks


def too_large(choice: Choice, run: BalanceRun) -> bool:
    """Whether the tables would take too much memory, or too long to set up."""
    problem = choice.problem
    return problem.size * choice.stations > _MOST_PLACES or too_late(problem, run.remaining)


def question_for(choice: Choice) -> Question | None:
    """None if the quick bounds show that there is no plan."""
    problem, count = choice.problem, choice.stations
    tight, rules = tighten(problem, choice.cycle), problem.rules
    if (windows := tight.windows(count)) is None:
        return None
    numbers, weights = np.arange(count), tight.weights[:_WEIGHT_ROWS]
    allowed = rules.allowed[:, np.minimum(numbers, rules.allowed.shape[1] - 1)]
    allowed &= (windows.earliest[:, None] <= numbers) & (numbers <= windows.latest[:, None])
    most_moves = choice.most(choice.today)
    return Question(
        cost=choice.cost,
        graph=problem.graph,
        work=problem.work,
        full=min(problem.full_work(choice.cycle), int(problem.work.sum())),
        amounts=np.hstack([tight.amounts, weights.T]),
        limits=np.append(tight.capacity, [STATION] * len(weights)),
        apart=rules.apart,
        simple=len(tight.capacity) == 1 and not rules.apart,
        allowed=allowed,
        today=choice.today,
        most_moves=_UNLIMITED if most_moves is None else most_moves,
    )


def _between(today: Moves, plan: Stations, first: int, stop: int) -> Moves:
    """A stretch may match only those of today's stations that lie between its neighbours'."""
    low, high = first, stop
    if not today.numbered:
        matched = today.matched(plan).items()
        low = max((home + 1 for k, home in matched if k < first), default=0)
        high = min((home for k, home in matched if k >= stop), default=today.stations)
    inside = (homes for homes, k in zip(today.homes, plan, strict=True) if first <= k < stop)
    return replace(
        today, homes=tuple(tuple(h - low for h in hs if low <= h < high) for hs in inside)
    )
