"""From task orders to costs and plans, for `ga-sa` and `pso`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.balancing.admission import station_limits
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, Stations
from linebalance.core.errors import InputError
from linebalance.core.rng import random_state
from linebalance.heuristics.balancing import filling, rough
from linebalance.heuristics.balancing.convergence import Convergence
from linebalance.heuristics.balancing.descent import roomy_cycle, shortest_cycle
from linebalance.heuristics.balancing.orders.cut_kernels import INVALID, Cutter, Cutting, evaluate
from linebalance.heuristics.balancing.tables import span, tiny_case
from linebalance.heuristics.seeded import population_figures

_TASKS_A_SLICE = 50_000
_MOST_GENES = 10_000_000


class Decoder(ABC):
    """What `ga-sa`, `pso` and the rules in `lists` know of a line: the costs of task orders.

    A kind of line or of objective brings its own subclass. That implements `costs`, and hands each
    best plan that it meets to `keep`. A method that runs `alone` keeps a convergence trace, and
    goes on smoothing at the bound.
    """

    def __init__(self, problem: Problem, run: BalanceRun, name: str, alone: bool) -> None:
        self.problem, self.run, self.name, self.alone = problem, run, name, alone
        self.rng = np.random.default_rng(run.options.seed)
        self.random = random_state(run.options.seed)
        self.objective: int | None = None
        self.convergence = Convergence(problem, run)
        self._shortest = shortest_cycle(problem, run) if self.searches_cycle else 0

    @abstractmethod
    def costs(self, orders: Ints, cycle: int | None = None, tries: int = 0) -> Floats:
        """Each order's cost at a cycle time; by default the given one, or else its own shortest.

        A cost is in about stations, and from `INVALID` up for an order that gives no plan. `tries`
        is how many tasks a decoder may try to move across its stations' borders.
        """

    def keep(self, placement: Placement) -> None:
        """Offer the run the best plan that this decoder has met."""
        score = self.run.judge(placement)
        self.objective = int(score.objective)
        if self.alone:
            self.convergence.improve(score, placement)
        self.run.offer(placement, self.name)

    @property
    def searches_cycle(self) -> bool:
        """Whether the objective is the cycle time."""
        return self.problem.minimises_cycle

    @property
    def start(self) -> Ints | None:
        """The order to begin with, or None for random ones."""
        plan = self.run.plan
        return None if self.alone or plan is None else order_of(self.problem, plan.station)

    @property
    def finished(self) -> bool:
        return self.run.expired if self.alone else self.run.done

    def slices(self, count: int, tasks_each: int) -> Iterator[slice]:
        """Split `count` individuals into short jobs, and stop early if the time runs out."""
        step = max(1, _TASKS_A_SLICE // tasks_each)
        for first in range(0, count, step):
            if first and self.run.expired:
                return
            yield slice(first, first + step)

    def log(self, costs: Floats | None = None, **more: float | None) -> None:
        """Mark the end of an iteration. Of a population's `costs`, those with a plan count."""
        if not self.alone:
            return
        if costs is not None:
            more = population_figures(costs[costs < INVALID]) | more
        self.convergence.log(**more)

    def by_deadline(self, order: Ints) -> Ints:
        """The order with the tasks whose last station comes soonest first."""
        latest = span(self.problem, self.problem.horizon).latest
        return order[np.argsort(latest[order], kind="stable")]

    def urgent_orders(self, count: int) -> Ints:
        """Up to `count` orders with the nearest deadlines first, for restricted lines."""
        return np.tile(self.by_deadline(np.arange(self.problem.size)), (max(count, 1), 1))

    def cycles(self, cycle: int | None) -> tuple[int, int]:
        """The shortest and the longest cycle time at which `costs` should look for a plan."""
        longest = self.problem.longest_cycle
        if cycle is not None or not self.searches_cycle:
            return (longest, longest) if cycle is None else (cycle, cycle)
        high = longest if self.objective is None else min(longest, 2 * self.objective)
        return min(self._shortest, high), high


DecoderFor = Callable[[Problem, BalanceRun, str, bool], Decoder]
"""A subclass, or anything else that makes a decoder from the arguments of `Decoder`."""


class CutDecoder(Decoder):
    """Cuts an order into stations, each as full as it can be."""

    def __init__(self, problem: Problem, run: BalanceRun, name: str, alone: bool) -> None:
        super().__init__(problem, run, name, alone)
        self._limits = station_limits(problem, problem.longest_cycle)
        size, stations = problem.size, problem.horizon
        self._cutter = Cutter(
            latest=span(problem, stations).latest,
            task_work=problem.work.astype(np.float64),
            plan=np.empty(size, np.int64),
            loads=np.empty((stations, self._limits.amounts.shape[1]), np.int64),
            work=np.empty(stations),
            ends=np.empty(stations, np.int64),
            elite=np.empty(size, np.int64),
            elite_score=np.full(2, np.inf),
        )
        self._work_a_unit = float(problem.cycle_unit / problem.work_unit)

    def costs(self, orders: Ints, cycle: int | None = None, tries: int = 0) -> Floats:
        problem, cutter = self.problem, self._cutter
        low, high = self.cycles(cycle)
        stations = 0 if problem.stations is None else problem.horizon
        full = max(low, 1) * self._work_a_unit
        # Neighbours can trade tasks across their border only where each has one and one operator.
        tries *= not problem.u_shaped and problem.max_operators == 1
        ratio, cap = problem.cycle_unit / problem.unit, problem.room(problem.longest_cycle)
        sizes = (stations, problem.times.shape[1], tries, full)
        cutting = Cutting(
            low, high, *sizes, problem.u_shaped, float(ratio), min(float(cap), 2.0**58)
        )
        costs, before = np.full(len(orders), np.inf), cutter.elite_score.tolist()
        for part in self.slices(len(orders), problem.size + tries):
            evaluate(self._limits, cutter, orders[part], costs[part], cutting, self.random)
        if cutter.elite_score.tolist() != before and problem.affords(
            cutter.elite, problem.longest_cycle, problem.horizon
        ):
            self.keep(Placement(cutter.elite.copy()))
        return costs

    def urgent_orders(self, count: int) -> Ints:
        problem = self.problem
        orders: list[Ints] = []
        cycle, within = roomy_cycle(problem), span(problem, problem.horizon)
        while not orders or (len(orders) < count and not self.run.expired):
            priority = self.rng.permutation(problem.size)
            stations = rough.greedy(problem, self.run, cycle, within, priority)
            orders.append(order_of(problem, stations))
        return np.array(orders)


def order_of(problem: Problem, plan: Stations) -> Ints:
    """The order in which a unit meets the tasks. On a plain line, its cut is no worse."""
    way = (
        np.where(problem.legs(plan), 2 * plan.max() + 1 - plan, plan) if problem.u_shaped else plan
    )
    return np.argsort(way, kind="stable")


def refuse_huge(problem: Problem, count: int, name: str) -> None:
    if count * problem.size > _MOST_GENES:
        most = _MOST_GENES // problem.size
        raise InputError(f"parameter {name} must be at most {most:,} on this line, not {count:,}")


def warm_up() -> None:
    filling.warm_up()
    problem, run = tiny_case()
    CutDecoder(problem, run, "", alone=False).costs(np.arange(problem.size)[None])
