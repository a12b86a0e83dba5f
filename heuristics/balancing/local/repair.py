"""Local search from a plan that overloads some stations to one that does not."""

from functools import partial

import numpy as np

from linebalance.core.arrays import Ints, RandomState
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, Stations, closed_up
from linebalance.core.balancing.station_rules import station_totals
from linebalance.core.rng import random_state
from linebalance.heuristics.balancing import drafts
from linebalance.heuristics.balancing.descent import descend, roomy_cycle
from linebalance.heuristics.balancing.local.levelling import arcs_of, lay_out
from linebalance.heuristics.balancing.local.repair_kernels import Journal, mend
from linebalance.heuristics.balancing.priority_rules import by_weight
from linebalance.heuristics.balancing.station_rules import limits_at
from linebalance.heuristics.balancing.tables import narrow_span, settled, span, tiny_case

NAME = "local search"

_SLICE = 300_000
_LONGEST_DRAG = 64


def first_plan(problem: Problem, run: BalanceRun, steps: int, width: int = 0) -> None:
    """Mend a draft for `steps`: a greedy one, or that of a beam of some `width`."""
    stations = problem.horizon
    within = None if run.done else narrow_span(problem, problem.longest_cycle, stations)
    if within is None:
        return
    if width:
        wish = drafts.beam(problem, run, problem.longest_cycle, within, width)
    else:
        wish = drafts.greedy(problem, run, roomy_cycle(problem), within, by_weight(problem))
    used = int(wish.max()) + 1
    if problem.stations is None:
        stations = min(stations, max(used, problem.rules.allowed.shape[1]) + problem.size // 50 + 2)
    wish = np.clip(wish * min(used, stations) // used, *within)
    random = random_state(run.options.seed)
    plan = _mended(problem, run, wish, problem.longest_cycle, stations, steps, random)
    if plan is not None:
        run.offer(Placement(plan), NAME)


def improve(problem: Problem, run: BalanceRun, steps: int) -> None:
    """Squeeze the run's plan into a better objective, for as long as `steps` a time mend it."""
    if run.plan is not None and not run.done:
        random = random_state(run.options.seed)
        descend(problem, run, NAME, partial(_squeezed, problem, run, steps, random))


def _squeezed(
    problem: Problem, run: BalanceRun, steps: int, random: RandomState, cycle: int, stations: int
) -> Stations | None:
    assert run.plan is not None
    wish = run.plan.station
    if wish.max() >= stations:
        # Merge the two lightest neighbours, among those past the last restricted station.
        loads = station_totals(wish, problem.work)
        first = min(problem.rules.allowed.shape[1], stations) - 1
        wish = wish - (wish > first + (loads[first:-1] + loads[first + 1 :]).argmin())
    return _mended(problem, run, wish, cycle, stations, steps, random)


def _mended(
    problem: Problem,
    run: BalanceRun,
    wish: Ints,
    cycle: int,
    stations: int,
    steps: int,
    random: RandomState,
) -> Stations | None:
    if problem.rules.zoned:
        reach = span(problem, stations)
        if not reach.possible:
            return None
        wish = settled(problem, np.minimum(wish, reach.latest))
    limits, arcs = limits_at(problem, cycle), arcs_of(problem)
    board = lay_out(problem, limits, np.minimum(wish, stations - 1), stations)
    board.weight[:] = 1.0
    journal = Journal(*np.empty((2, _LONGEST_DRAG), np.int64))
    for done in range(0, steps, _SLICE):
        mend(limits, arcs, board, journal, min(_SLICE, steps - done), random)
        if not board.excess.any():
            return closed_up(problem, board.plan[:-1])
        if run.done:
            break
    return None


def warm_up() -> None:
    first_plan(*tiny_case(), steps=1)
