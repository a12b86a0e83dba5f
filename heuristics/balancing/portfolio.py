"""The heuristics working together, for `auto` and `milp`.

Work is measured out in steps, not seconds, so equal seeds give equal plans while time lasts.
"""

from collections.abc import Iterator
from itertools import count, islice

from linebalance.core.balancing.problem import BalanceRun, Problem, Stations
from linebalance.heuristics.balancing import hoffmann, priority_rules
from linebalance.heuristics.balancing.local import levelling, repair
from linebalance.heuristics.balancing.narrowing import solve_narrower, straight, with_merged_groups
from linebalance.heuristics.balancing.orders import ga_sa, pso

_WARM_START_SHARE = 0.1
_WARM_START_ROUNDS = 4
_MOST_QUICK_STEPS = 2_000_000
_STEPS_A_TASK = 3_000
_WIDEST_BEAM = 40
_DEALING_A_SECOND, _LONGEST_ANNEALING = 30_000_000, 600.0
# Effort doubles in each of this many rounds; from then on, fresh starts do more good.
_DOUBLINGS = 5


@with_merged_groups
def construct(problem: Problem, run: BalanceRun) -> None:
    """Rules, then a little Hoffmann and local search. With no time left, one rule is tried."""
    steps = min(_MOST_QUICK_STEPS, problem.size**2)
    priority_rules.apply_rule(problem, run, "lcr", priority_rules.by_time(problem))
    if not run.done:
        priority_rules.apply_rule(problem, run, "rpw", priority_rules.by_weight(problem))
    if not run.done:
        hoffmann.solve(problem, run, hoffmann.QUICK)
    if run.plan is None:
        repair.first_plan(problem, run, steps)
    repair.improve(problem, run, steps)
    if problem.u_shaped and not run.done:
        solve_narrower(problem, straight(problem), run, construct)


@with_merged_groups
def warm_start(problem: Problem, run: BalanceRun) -> None:
    """A good plan for an exact method to start from, in a small share of the time."""
    construct(problem, run)
    if run.plan is None:
        find_plan(problem, run.within(run.remaining / 2), _WARM_START_ROUNDS)
    brief = run.within(_WARM_START_SHARE * run.remaining)
    repair.improve(problem, brief, _STEPS_A_TASK * problem.size)
    if not brief.done:
        hoffmann.solve(problem, brief)
    _metaheuristics(problem, brief, 10)


@with_merged_groups
def keep_improving(problem: Problem, run: BalanceRun) -> None:
    """Local search, `ga-sa` and `pso` in turn from the best plan, until the run is done."""
    if run.plan is None:
        construct(problem, run)
    find_plan(problem, run)
    for number, (effort, seeded) in enumerate(_rounds(run)):
        repair.improve(problem, seeded, effort * _STEPS_A_TASK * problem.size)
        if number == 1 and not run.done:
            hoffmann.solve(problem, run.within(run.remaining / 4))
        _metaheuristics(problem, seeded, effort)


@with_merged_groups
def anneal(problem: Problem, run: BalanceRun) -> None:
    """Deal pairs of stations out afresh, cooling at a pace that suits the time left."""
    steps = int(min(run.remaining, _LONGEST_ANNEALING) * _DEALING_A_SECOND)
    repair.improve(problem, run, steps, annealing=True)


def mend(problem: Problem, rough: Stations, run: BalanceRun) -> bool:
    """Anneal a plan that overloads some stations. True if that gave the run a plan."""
    steps = int(min(run.remaining, _LONGEST_ANNEALING) * _DEALING_A_SECOND)
    limits = (problem.longest_cycle, problem.horizon)
    repair.mend_rough_plan(problem, run, rough, *limits, steps, annealing=True)
    return run.plan is not None


@with_merged_groups
def find_plan(problem: Problem, run: BalanceRun, rounds: int | None = None) -> None:
    """Look for any plan, with ever wider beams and longer repairs."""
    for number, (effort, seeded) in enumerate(islice(_rounds(run), rounds)):
        if run.plan is not None:
            return
        width = min(_WIDEST_BEAM, 2 * effort) if number else 0
        repair.first_plan(problem, seeded, effort * _STEPS_A_TASK * problem.size, width)


def warm_up() -> None:
    for module in (priority_rules, levelling, repair, ga_sa, pso):
        module.warm_up()


def _rounds(run: BalanceRun) -> Iterator[tuple[int, BalanceRun]]:
    """A growing effort and a view of the run with a new seed, until the run is done."""
    for number in count():
        if run.done:
            return
        yield 2 ** min(number, _DOUBLINGS), run.within(seed=(run.options.seed + number) % 2**63)


def _metaheuristics(problem: Problem, run: BalanceRun, iterations: int) -> None:
    for improve in (ga_sa.improve, pso.improve):
        if not run.done:
            improve(problem, run, iterations)
