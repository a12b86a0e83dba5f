"""`auto` and `search`: the methods working together on one run."""

from functools import partial

from linebalance.core.balancing.preprocess import too_late
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.runtime.scheduler import Partner, Scheduler
from linebalance.heuristics.balancing import portfolio
from linebalance.heuristics.balancing.local.levelling import even_out
from linebalance.heuristics.balancing.narrowing import solve_narrower, straight
from linebalance.milp.balancing import driver as milp
from linebalance.search.balancing import driver
from linebalance.search.balancing.mending import Mender, Reach, can_mend

# The search closes most problems within this many seconds, before anything else is worth starting.
_FIRST_TURN = 0.25
# A straight line is quicker to search, and its plan is a U-line's too.
_STRAIGHT_SHARE = 0.15
# Restrictions and groups blunt the search's rules, so there the MILP is tried early. Elsewhere
# it waits for as long as its first turn will last: a share of the time, if that is long enough.
_EARLY_MILP_SECONDS, _LATE_MILP_SECONDS, _MOST_MILP_SECONDS = 1.0, 2.0, 600.0
_LATE_MILP_SHARE = 0.1


def solve(problem: Problem, run: BalanceRun) -> None:
    """Quick heuristics, then the search in turn with the metaheuristics and the MILP."""
    search = run.kept("search", lambda: driver.Search(problem))
    try:
        run.kept("beginning", lambda: _construct(problem, run))
        if Scheduler not in run.record.kept:
            search.work(run, min(_FIRST_TURN, run.until_pause / 8))
        if problem.u_shaped and not run.paused:
            run.kept("straight", lambda: _solve_straight(problem, run))
        if not run.paused:
            run.kept(Scheduler, lambda: _scheduler(problem, run, search)).work(run)
        if not run.paused:  # the search has no more memory
            _try_milp(problem, run)
            portfolio.keep_improving(problem, run)
    finally:
        if run.plan is not None:
            driver.share_less(problem, run)
            even_out(problem, run)


def search_alone(problem: Problem, run: BalanceRun) -> None:
    """The search, from the quick heuristics' plan."""
    run.kept("beginning", lambda: _construct(problem, run))
    run.kept("search", lambda: driver.Search(problem)).work(run, run.until_pause)
    driver.share_less(problem, run)


def warm_up() -> None:
    portfolio.warm_up()
    driver.warm_up()


def _construct(problem: Problem, run: BalanceRun) -> None:
    if run.options.warm_start and not run.closed:
        portfolio.construct(problem, run)


def _solve_straight(problem: Problem, run: BalanceRun) -> None:
    share = run.within(min(_STRAIGHT_SHARE * run.remaining, run.until_pause))
    solve_narrower(problem, straight(problem), share, solve)


def _scheduler(problem: Problem, run: BalanceRun, search: driver.Search) -> Scheduler:
    return Scheduler(search, _partners(problem, run, run.cores == 1), two_threads=True)


def _partners(problem: Problem, run: BalanceRun, alone: bool) -> list[Partner]:
    partners = []
    if run.options.warm_start and run.record.rough_plan is not None and can_mend(problem):
        return _menders(problem, run)
    if run.options.warm_start:
        partners.append(Partner(partial(portfolio.keep_improving, problem), 0.5))
        if not problem.plain:
            partners.append(Partner(partial(portfolio.anneal, problem), 1.5, least_ratio=1.0))
    if problem.line.line_types:
        return partners
    seconds = min(_LATE_MILP_SHARE * run.remaining * (1 if alone else 2), _MOST_MILP_SECONDS)
    try_milp = partial(_try_milp, problem)
    if problem.rules.zoned or problem.rules.apart:
        seconds = max(_EARLY_MILP_SECONDS, seconds / 10)
        partners.insert(1, Partner(try_milp, 0.25, least=seconds, saved=seconds))
    elif seconds >= _LATE_MILP_SECONDS:
        partners.append(Partner(try_milp, 0.5, least=seconds, saved=0.0 if alone else seconds))
    return partners


def _menders(problem: Problem, run: BalanceRun) -> list[Partner]:
    """In a trial, a plan that only just misses is a better start than any that is built anew."""
    assert run.record.rough_plan is not None
    rough = run.record.rough_plan.station
    mender = Mender(problem, rough, run.options.seed, run.kept(Reach, Reach))
    return [
        Partner(mender.work, 2.0, least_ratio=0.5),
        Partner(partial(portfolio.mend, problem, rough), 0.5, least_ratio=0.25),
    ]


def _try_milp(problem: Problem, run: BalanceRun) -> None:
    if problem.line.line_types:
        return
    if milp.worth_trying(problem, run):
        milp.solve(problem, run)
    elif not too_late(problem, run.remaining) and milp.obstacle(problem, run) == "too large":
        run.note("The MILP is too large, so auto stayed with the heuristics and the search.")
