"""Lower bounds, and proofs of infeasibility that need no search."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from linebalance.core.balancing.bounding.patterns import packing_for
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.packing import Packing
from linebalance.core.balancing.preprocess import Tightened, tighten, too_late
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.task import Task
from linebalance.core.balancing.weights import stations_for

NAME = "bounds"

BY_PACKING = "even split into fractions, the tasks pack no more tightly"
_BY_WORK = "the total work needs that much, even with no idle time"
_BY_LONG_TASKS = "some station must take several of the longest tasks"
_BY_CONTENT = "the tasks pack no more tightly, given what cannot share a station"
_BY_WINDOWS = "precedence and restrictions keep some tasks that far down the line"
_TOO_CROWDED = "at any shorter cycle time, some stations could not hold the tasks confined to them"

# The cheap bounds may use this share of the time, and always this many seconds.
_SHARE, _GRACE = 0.1, 0.1


def stations_needed(
    problem: Problem, cycle: int, hurried: Callable[[], bool] = lambda: False
) -> int | None:
    """A lower bound on the stations at a cycle time, or None if no plan can exist there."""
    tight = tighten(problem, cycle)
    if tight.possible and hurried():
        return _by_content(tight) if _by_content(tight) <= problem.horizon else None
    if not tight.possible or tight.earliest is None:
        return None
    least = max(_by_content(tight), int(tight.earliest.max()) + 1)
    needed = first_unrefuted(
        least, problem.horizon, lambda count: not hurried() and tight.windows(count) is None
    )
    return needed if needed <= problem.horizon else None


def prove_cheaply(problem: Problem, run: BalanceRun) -> None:
    """Give the run the best cheap bound, or a cheap proof that there is no plan."""
    stations, until = problem.horizon, run.elapsed + max(_GRACE, _SHARE * run.remaining)

    def hurried() -> bool:
        return run.elapsed > until or too_late(problem, run.remaining)

    def refuted(cycle: int) -> bool:
        if hurried() and cycle < problem.longest_cycle:
            return False
        tight = tighten(problem, cycle)
        if not tight.possible or hurried():
            return not tight.possible
        return _by_content(tight) > stations or tight.windows(stations) is None

    if problem.stations is not None:
        least, why = shortest_cycle(problem, stations)
        _prove_cycle(problem, run, least, refuted, why, _TOO_CROWDED)
    elif needed := stations_needed(problem, problem.longest_cycle, hurried):
        run.prove(needed, NAME, _why_stations(problem, needed))
    else:
        run.prove_infeasible(NAME)


def prove_by_packing(problem: Problem, run: BalanceRun) -> None:
    """Raise the run's bound by the packing LP, which is worth its time once a gap remains."""
    everything = np.ones(problem.size, np.bool_)

    def needed(cycle: int, enough: int) -> int:
        packing = None if run.done else packing_for(tighten(problem, cycle))
        weights = packing.weights(everything, enough, lambda: run.done) if packing else None
        return 0 if weights is None else stations_for(weights)

    known, stations = int(run.bound or 0), problem.horizon
    if problem.stations is None:
        run.prove(needed(problem.longest_cycle, known), NAME, BY_PACKING)
    else:
        _prove_cycle(problem, run, known, lambda c: needed(c, stations) > stations, "", BY_PACKING)


def warm_up() -> None:
    line = Line(tuple(Task(name, Fraction(2)) for name in "abc"))
    problem = build_problem(line, Goal(Fraction(4)))
    stations_needed(problem, 2)
    Packing(problem.work, 2).weights(np.ones(3, np.bool_), 0, lambda: False)


def _by_content(tight: Tightened) -> int:
    by_amount = int((-(-tight.amounts.sum(axis=0) // tight.capacity)).max())
    return max(1, by_amount, stations_for(tight.weights))


def _why_stations(problem: Problem, needed: int) -> str:
    total = int(problem.times.sum(axis=0).max())
    if total > (needed - 1) * problem.room(problem.longest_cycle):
        return _BY_WORK
    by_content = _by_content(tighten(problem, problem.longest_cycle)) >= needed
    return _BY_CONTENT if by_content else _BY_WINDOWS


def shortest_cycle(problem: Problem, stations: int) -> tuple[int, str]:
    """Of the k x stations + 1 longest tasks, some station has k + 1."""
    longest = np.sort(problem.times, axis=0)[::-1].cumsum(axis=0)
    longest = np.vstack([np.zeros_like(longest[:1]), longest])
    ends = np.arange(1, problem.size + 1, stations)
    crowded = longest[ends] - longest[ends - 1 - np.arange(len(ends))]
    alone = problem.cycle_for(int(crowded[0].max()), problem.max_operators)
    if timing := problem.timing:
        alone = timing.cycle(max(problem.needs(np.arange(problem.size))), timing.max_operators)
    bounds = (
        (problem.cycle_for(int(longest[-1].max()), stations), _BY_WORK),
        (alone, "the longest task alone takes that long"),
        (problem.cycle_for(int(crowded.max()), problem.max_operators), _BY_LONG_TASKS),
    )
    return max(bounds, key=lambda bound: bound[0])


def _prove_cycle(
    problem: Problem,
    run: BalanceRun,
    least: int,
    refuted: Callable[[int], bool],
    why_least: str,
    why_refuted: str,
) -> None:
    cycle = first_unrefuted(least, problem.longest_cycle, refuted)
    if cycle > problem.longest_cycle:
        run.prove_infeasible(NAME)
    else:
        run.prove(cycle, NAME, why_least if cycle == least else why_refuted)


def first_unrefuted(low: int, high: int, refuted: Callable[[int], bool]) -> int:
    """One more than the highest value found refuted, or `low`: refuting one refutes all below."""
    step = 1
    while low <= high:
        trial = min(low + step - 1, (low + high) // 2)
        if refuted(trial):
            low, step = trial + 1, step * 4
        else:
            high = trial - 1
    return low
