"""Lower bounds, and proofs of infeasibility that need no search."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.packing import Packing, worth_packing
from linebalance.core.balancing.preprocess import Tightened, tighten, too_late
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.weights import stations_for

NAME = "bounds"

# The cheap bounds may use this share of the time, and always this many seconds.
_SHARE, _GRACE = 0.1, 0.1


def stations_needed(
    problem: Problem, cycle: int, hurried: Callable[[], bool] = lambda: False
) -> int | None:
    """A lower bound on the stations at a cycle time, or None if no plan can exist there."""
    tight = tighten(problem, cycle)
    if tight.possible and hurried():
        return _by_content(tight)
    if not tight.possible or tight.earliest is None:
        return None
    least = max(_by_content(tight), int(tight.earliest.max()) + 1)
    needed = _first_unrefuted(
        least, problem.horizon, lambda count: not hurried() and tight.windows(count) is None
    )
    return needed if needed <= problem.horizon else None


def prove_cheaply(problem: Problem, run: BalanceRun) -> None:
    """Give the run the best cheap bound, or a cheap proof that there is no plan."""
    stations, until = problem.horizon, run.elapsed + max(_GRACE, _SHARE * run.remaining)

    def hurried() -> bool:
        return run.elapsed > until or too_late(problem, run.remaining)

    def refuted(cycle: int) -> bool:
        tight = tighten(problem, cycle)
        if not tight.possible or hurried():
            return not tight.possible
        return _by_content(tight) > stations or tight.windows(stations) is None

    if problem.stations is not None:
        _prove_cycle(problem, run, _shortest_cycle(problem, stations), refuted)
    elif needed := stations_needed(problem, problem.longest_cycle, hurried):
        run.prove(needed, NAME)
    else:
        run.prove_infeasible(NAME)


def prove_by_packing(problem: Problem, run: BalanceRun) -> None:
    """Raise the run's bound by the bin-packing LP, which is worth its time once a gap remains."""
    everything = np.ones(problem.size, np.bool_)

    def needed(cycle: int, enough: int) -> int:
        tight = tighten(problem, cycle)
        amounts, capacity = tight.amounts[:, tight.tightest], int(tight.capacity[tight.tightest])
        if run.done or not tight.possible or not worth_packing(amounts, capacity):
            return 0
        weights = Packing(amounts, capacity).weights(everything, enough, lambda: run.done)
        return 0 if weights is None else stations_for(weights)

    known, stations = int(run.bound or 0), problem.horizon
    if problem.stations is None:
        run.prove(needed(problem.longest_cycle, known), NAME)
    else:
        _prove_cycle(problem, run, known, lambda cycle: needed(cycle, stations) > stations)


def warm_up() -> None:
    line = Line(tuple(Task(name, Fraction(2)) for name in "abc"))
    problem = build_problem(line, Goal(Fraction(4)))
    stations_needed(problem, 2)
    Packing(problem.work, 2).weights(np.ones(3, np.bool_), 0, lambda: False)


def _by_content(tight: Tightened) -> int:
    by_amount = int((-(-tight.amounts.sum(axis=0) // tight.capacity)).max())
    return max(1, by_amount, stations_for(tight.weights))


def _shortest_cycle(problem: Problem, stations: int) -> int:
    """Of the k x stations + 1 longest tasks, some station has k + 1."""
    longest = np.sort(problem.times, axis=0)[::-1].cumsum(axis=0)
    longest = np.vstack([np.zeros_like(longest[:1]), longest])
    ends = np.arange(1, problem.size + 1, stations)
    crowded = longest[ends] - longest[ends - 1 - np.arange(len(ends))]
    return max(int(crowded.max()), -(-int(longest[-1].max()) // stations))


def _prove_cycle(
    problem: Problem, run: BalanceRun, least: int, refuted: Callable[[int], bool]
) -> None:
    cycle = _first_unrefuted(least, problem.longest_cycle, refuted)
    if cycle > problem.longest_cycle:
        run.prove_infeasible(NAME)
    else:
        run.prove(cycle, NAME)


def _first_unrefuted(low: int, high: int, refuted: Callable[[int], bool]) -> int:
    """One more than the highest value found refuted, or `low`: refuting one refutes all below."""
    step = 1
    while low <= high:
        trial = min(low + step - 1, (low + high) // 2)
        if refuted(trial):
            low, step = trial + 1, step * 4
        else:
            high = trial - 1
    return low
