"""Local search from a plan that overloads some stations to one that does not."""

from functools import partial
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Ints, RandomState
from linebalance.core.balancing.admission import station_limits
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, Stations, closed_up
from linebalance.core.balancing.station_rules import station_totals
from linebalance.core.rng import random_state
from linebalance.heuristics.balancing import rough
from linebalance.heuristics.balancing.descent import descend, roomy_cycle
from linebalance.heuristics.balancing.local.levelling import TOLL, arcs_of, lay_out
from linebalance.heuristics.balancing.local.regroup_kernels import MOST_DEALT, Deal, regroup
from linebalance.heuristics.balancing.local.repair_kernels import Journal, mend
from linebalance.heuristics.balancing.narrowing import solve_narrower, straight
from linebalance.heuristics.balancing.priority_rules import by_weight
from linebalance.heuristics.balancing.tables import narrow_span, settled, span, tiny_case

NAME = "local search"

_SLICE = 300_000
_LONGEST_DRAG = 64
# Annealing cools from one excess to the other, in stations, within this share of its steps.
_HOT, _COLD, _COOLING = 5e-3, 3e-5, 0.5
_SLIGHT_TOLL = 1e-5


class _Search(NamedTuple):
    steps: int
    random: RandomState
    annealing: bool = False


def first_plan(problem: Problem, run: BalanceRun, steps: int, width: int = 0) -> None:
    """Mend a rough plan for `steps`: a greedy one, or that of a beam of some `width`."""
    if problem.u_shaped:
        return solve_narrower(
            problem, straight(problem), run, partial(first_plan, steps=steps, width=width)
        )
    stations = problem.horizon
    within = None if run.done else narrow_span(problem, problem.longest_cycle, stations)
    if within is None:
        return
    if width:
        wish = rough.beam(problem, run, problem.longest_cycle, within, width)
    else:
        wish = rough.greedy(problem, run, roomy_cycle(problem), within, by_weight(problem))
    used = int(wish.max()) + 1
    if problem.stations is None:
        stations = min(stations, max(used, problem.rules.allowed.shape[1]) + problem.size // 50 + 2)
    wish = np.clip(wish * min(used, stations) // used, *within)
    search = _Search(steps, random_state(run.options.seed))
    cycle, most = problem.longest_cycle, problem.max_operators
    operators = [most if problem.stations is None else 1] * stations
    plan = _mended(problem, run, wish, wish, cycle, operators, search)
    if plan is not None:
        run.offer(Placement(plan), NAME)


def improve(problem: Problem, run: BalanceRun, steps: int, annealing: bool = False) -> None:
    """Squeeze the run's plan into a better objective, for as long as `steps` a time mend it.

    Annealing is slower than moves and swaps, and does better where stations are all but full.
    """
    if problem.u_shaped and problem.rules.zoned:
        again = partial(improve, steps=steps, annealing=annealing)
        solve_narrower(problem, straight(problem), run, again)
    elif run.plan is not None and not run.done:
        search = _Search(steps, random_state(run.options.seed), annealing)
        descend(problem, run, NAME, partial(_squeezed, problem, run, search))


def mend_rough_plan(
    problem: Problem,
    run: BalanceRun,
    wish: Ints,
    cycle: int,
    stations: int,
    steps: int,
    annealing: bool = False,
) -> None:
    """Offer a plan within both limits, made from a rough one that keeps precedence."""
    search = _Search(steps, random_state(run.options.seed), annealing)
    plan = _mended(problem, run, wish, wish, cycle, [1] * stations, search)
    if plan is not None:
        run.offer(Placement(plan), NAME)


def _squeezed(
    problem: Problem, run: BalanceRun, search: _Search, cycle: int, stations: int
) -> Stations | None:
    assert run.plan is not None
    wish = plan = run.plan.station
    operators = problem.staffing(run.plan)[1]
    loads = station_totals(wish, problem.work)
    if sum(operators) > stations and max(operators) > 1:
        # The shared station that could best do without an operator gives one up.
        left = np.array(operators) - 1
        operators[int(np.argmin(np.where(left > 0, loads / np.maximum(left, 1), np.inf)))] -= 1
    elif sum(operators) > stations:
        # Merge the two lightest neighbours, among those past the last restricted station.
        first = min(problem.rules.allowed.shape[1], stations) - 1
        wish = wish - (wish > first + (loads[first:-1] + loads[first + 1 :]).argmin())
        operators.pop()
    operators += [1] * (stations - sum(operators))
    return _mended(problem, run, plan, wish, cycle, operators, search)


def _mended(
    problem: Problem,
    run: BalanceRun,
    legs_from: Stations,
    wish: Ints,
    cycle: int,
    operators: list[int],
    search: _Search,
) -> Stations | None:
    stations = len(operators)
    if problem.rules.zoned:
        reach = span(problem, stations)
        if not reach.possible:
            return None
        wish = settled(problem, np.minimum(wish, reach.latest))
    limits, arcs = station_limits(problem, cycle), arcs_of(problem, legs_from)
    wish, toll = np.minimum(wish, stations - 1), _SLIGHT_TOLL if search.annealing else TOLL
    board = lay_out(problem, cycle, limits, arcs, wish, operators, toll=toll)
    board.weight[:] = 1.0
    journal = Journal(*np.empty((2, _LONGEST_DRAG), np.int64))
    tasks, was, goes, best = np.zeros((4, MOST_DEALT), np.int64)
    deal = Deal(tasks, was, goes, best, np.zeros(MOST_DEALT))
    random, rng = search.random, np.random.default_rng(search.random)
    for done in range(0, search.steps, _SLICE):
        steps = min(_SLICE, search.steps - done)
        if search.annealing:
            if problem.u_shaped:
                wanted_back = rng.random(problem.size) < rng.random() / 2
                arcs = arcs_of(problem, board.plan[:-1], wanted_back)
            heat = _HOT * (_COLD / _HOT) ** min(1.0, done / search.steps / _COOLING)
            regroup(limits, arcs, board, deal, heat, steps, random)
        else:
            mend(limits, arcs, board, journal, steps, random)
        if not board.excess.any():
            plan = closed_up(problem, board.plan[:-1])
            return plan if problem.affords(plan, cycle, sum(operators)) else None
        if run.done:
            break
    return None


def warm_up() -> None:
    first_plan(*tiny_case(), steps=1)
