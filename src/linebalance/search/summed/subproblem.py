"""What the search needs to know of a choice, or of a stretch of its stations."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor, inf
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Floats, Ints
from linebalance.core.balancing.admission import StationLimits, station_limits
from linebalance.core.balancing.bounding.charges import Charge, charges_of, tightened
from linebalance.core.balancing.graph import Graph
from linebalance.core.balancing.objectives.base import Measure
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.objectives.cost import Prices
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.preprocess import Tightened, too_late
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, closed_up
from linebalance.core.balancing.staffing.relaxation import relaxed
from linebalance.core.balancing.weights import STATION
from linebalance.search.staffed.tour_kernels import Tours
from linebalance.search.staffed.tours import new_tours
from linebalance.search.summed.state import MOST_COSTS, NEVER

_WEIGHT_ROWS = 2
_MOST_PLACES = 20_000_000
_TOURS_SHARE = 0.1


class Posts(NamedTuple):
    """A plan told task by task, so that the tasks of a stretch can be replaced.

    Each task has its station, that station's operators and worker, and its position in the order.
    """

    station: Ints
    operators: Ints
    worker: Ints
    position: Ints

    @classmethod
    def of(cls, problem: Problem, placement: Placement) -> "Posts":
        placement, plan = problem.with_fewest_operators(placement), placement.station
        return cls(
            plan,
            np.ones_like(plan) if placement.operators is None else placement.operators[plan],
            np.zeros_like(plan) if placement.worker is None else placement.worker[plan],
            np.zeros_like(plan) if placement.position is None else placement.position,
        )

    def by_station(self, values: Ints, if_empty: int) -> Ints:
        table = np.full(int(self.station.max()) + 1, if_empty)
        table[self.station] = values
        return table

    def placement(self, choice: Choice) -> Placement:
        """Without the empty stations that change nothing."""
        problem, plan = choice.problem, self.station
        if choice.today is None or not choice.today.numbered:
            plan = closed_up(problem, plan)
        posts, has_workers = self._replace(station=plan), problem.worker_times is not None
        return Placement(
            plan,
            operators=posts.by_station(self.operators, 1) if problem.max_operators > 1 else None,
            worker=posts.by_station(self.worker, -1) if has_workers else None,
            position=None if problem.setups is None else self.position,
        )


@dataclass(frozen=True, eq=False)
class Subproblem:
    """Give some of a problem's tasks a station each, at the least cost.

    Attributes
    ----------
    tasks, workers
        Their numbers in the problem, in which `station_limits` and `tours` stay.
    costs, caps, charges
        The measure to minimise and those with a cap; the most of each; and what bounds each.
    dues
        [cost, task]: no station costs less than its tasks owe.
    work, full
        What each task adds to a load at least, and the most of it that one operator can have.
    times
        [worker, task], with one row where workers have no names.
    amounts, limits
        [task, measure] and [measure]: times, resources and weights, and an operator's share.
    plain
        The tasks that fit any station at which they are allowed, if their work does.
    allowed, legs
        [task, station]; and [leg, task], with one leg on a straight line.
    budget
        The operators of all the stations.
    named
        So many of the first stations are told apart by their numbers.
    """

    problem: Problem
    station_limits: StationLimits
    tours: Tours
    tasks: Ints
    workers: Ints
    costs: tuple[Measure, ...]
    caps: tuple[float, ...]
    charges: tuple[tuple[Charge, ...], ...]
    dues: Floats
    graph: Graph
    work: Ints
    full: int
    times: Ints
    amounts: Ints
    limits: Ints
    together: tuple[tuple[int, ...], ...]
    plain: Flags
    allowed: Flags
    legs: Flags
    budget: int
    named: int

    @property
    def size(self) -> int:
        return len(self.work)

    @property
    def stations(self) -> int:
        return int(self.allowed.shape[1])

    @property
    def widest(self) -> int:
        """The most work that one station can have."""
        return min(self.full * self.problem.max_operators, NEVER)

    @property
    def idle(self) -> int:
        """What the operators leave unused in all."""
        return self.budget * self.full - int(self.work.sum())

    @cached_property
    def today(self) -> Moves | None:
        return next((cost for cost in self.costs if isinstance(cost, Moves)), None)

    @property
    def loads_add_up(self) -> bool:
        """Whether every plan shares the same work out among as many stations."""
        return self.problem.max_operators == 1 and not self.problem.staffed

    @cached_property
    def greedy(self) -> bool:
        """Whether a fuller station is never dearer for that alone."""
        return all(isinstance(cost, Moves | Prices) for cost in self.costs)

    @cached_property
    def reversible(self) -> bool:
        """Whether it is worth searching from the last station too.

        Where stations have numbers, that of the last must be known, and empty ones must be free.
        """
        if self.problem.u_shaped:
            return False
        priced = any(isinstance(cost, Prices) for cost in self.costs)
        loose = self.greedy and self.stations > self.named and self.idle > self.work.sum()
        return not (self.named and (priced or loose or self.problem.max_operators > 1))


def too_large(choice: Choice, run: BalanceRun) -> bool:
    """Whether the tables would take too much memory, or too long to set up."""
    problem = choice.problem
    return problem.size * choice.stations > _MOST_PLACES or too_late(problem, run.remaining)


def subproblem_of(choice: Choice, memory_limit: float) -> Subproblem | None:
    """The whole line. None if the quick bounds show that there is no plan."""
    problem, cycle, today = choice.problem, choice.cycle, choice.today
    rules = problem.rules
    tight = tightened(choice)
    allowed = _allowed(choice, tight)
    if allowed is None:
        return None
    costs = tuple(dict.fromkeys([choice.cost, *(cap.measure for cap in choice.caps)]))
    assert len(costs) <= MOST_COSTS
    weights, full = tight.weights[:_WEIGHT_ROWS], _full(problem, cycle)
    times = problem.work[None]
    if problem.worker_times is not None:
        times = np.where(problem.worker_times < 0, NEVER, problem.worker_times).T
    anywhere = np.ones((problem.size + 1, 1), np.bool_)
    return Subproblem(
        problem=problem,
        station_limits=station_limits(problem, cycle, general=True)._replace(allowed=anywhere),
        tours=new_tours(problem, _TOURS_SHARE * memory_limit),
        tasks=np.arange(problem.size),
        workers=np.arange(len(problem.line.workers)),
        costs=costs,
        caps=tuple(inf if (most := choice.most(cost)) is None else most for cost in costs),
        charges=tuple(charges_of(c, tight) if isinstance(c, Prices) else () for c in costs),
        dues=np.zeros((len(costs), problem.size)),
        graph=problem.graph,
        work=relaxed(problem, 0).work if problem.staffed else problem.work,
        full=full,
        times=times,
        amounts=np.hstack([tight.amounts, weights.T]),
        limits=np.append(tight.capacity, [STATION] * len(weights)),
        together=rules.together,
        plain=_plain(problem, cycle),
        allowed=allowed,
        legs=np.ones((1 + problem.u_shaped, problem.size), np.bool_),
        budget=choice.stations,
        named=max(rules.allowed.shape[1] - 1, today.stations if today and today.numbered else 0),
    )


def _full(problem: Problem, cycle: int) -> int:
    if problem.staffed:
        return cycle
    work = problem.room(cycle) * problem.unit / problem.work_unit
    return min(ceil(work) if problem.max_operators > 1 else floor(work), int(problem.work.sum()))


def _plain(problem: Problem, cycle: int) -> Flags:
    rules, timing = problem.rules, problem.timing
    margins = timing is not None and timing.factor and timing.spread.any()
    odd_room = problem.max_operators > 1 and problem.room(cycle).denominator > 1
    if margins or odd_room or problem.staffed or problem.times.shape[1] > 1:
        return np.zeros(problem.size, np.bool_)
    restricted = rules.sizes.any(axis=1) | rules.kinds.any(axis=1)
    plain: Flags = ~restricted & (np.diff(rules.groups_of.start) == 0)
    return plain


def _allowed(choice: Choice, tight: Tightened) -> Flags | None:
    """[task, station]: by the restrictions and the windows."""
    rules, numbers = choice.problem.rules, np.arange(choice.stations)
    if (windows := tight.windows(choice.stations)) is None:
        return None
    allowed: Flags = rules.allowed[:, np.minimum(numbers, rules.allowed.shape[1] - 1)]
    allowed &= (windows.earliest[:, None] <= numbers) & (numbers <= windows.latest[:, None])
    return allowed if allowed.any(axis=1).all() else None
