"""`auto` and `search`: the methods working together on one run."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

from linebalance.core.balancing.preprocess import too_late
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.heuristics.balancing import portfolio
from linebalance.heuristics.balancing.local.levelling import even_out
from linebalance.heuristics.balancing.narrowing import solve_narrower, straight
from linebalance.milp.balancing import driver as milp
from linebalance.search.balancing import driver

# The search closes most problems within this many seconds, before anything else is worth starting.
_FIRST_TURN = 0.25
# Another method's turn is a multiple of the search's, which grows while that method helps.
_LEAST_RATIO, _MOST_RATIO = 1 / 16, 3.0
_SEED_STEP = 1000
# A straight line is quicker to search, and its plan is a U-line's too.
_STRAIGHT_SHARE = 0.15
# Restrictions and groups blunt the search's rules, so there the MILP is tried early. Elsewhere
# it waits for as long as its first turn will last: a share of the time, if that is long enough.
_EARLY_MILP_SECONDS, _LATE_MILP_SECONDS, _MOST_MILP_SECONDS = 1.0, 2.0, 600.0
_LATE_MILP_SHARE = 0.1


@dataclass
class _Partner:
    """A method that takes turns with the search. It saves its time up for a turn of `least`."""

    solve: Callable[[BalanceRun], None]
    ratio: float
    least_ratio: float = _LEAST_RATIO
    least: float = 0.0
    saved: float = 0.0

    def take_turn(self, run: BalanceRun, turn: float) -> None:
        self.saved += self.ratio * min(turn, run.remaining / (1 + self.ratio) + _FIRST_TURN)
        if run.done or self.saved < self.least or run.remaining < self.least:
            return
        before = run.objective, run.bound
        self.solve(run.within(self.saved))
        self.saved, self.least = 0.0, 2 * self.least
        if (run.objective, run.bound) != before or (run.plan is None and not self.least):
            self.ratio = min(2 * self.ratio, _MOST_RATIO)
        else:
            self.ratio = max(self.ratio / 3, self.least_ratio)


def solve(problem: Problem, run: BalanceRun) -> None:
    """Quick heuristics, then the search in turn with the metaheuristics and the MILP."""
    search = driver.Search(problem)
    try:
        _construct(problem, run)
        search.work(run, _FIRST_TURN)
        if problem.u_shaped and not run.done:
            share = run.within(_STRAIGHT_SHARE * run.remaining)
            solve_narrower(problem, straight(problem), share, solve)
        if run.cores > 1 and not run.done:
            _on_two_cores(problem, run, search)
        else:
            _take_turns(problem, run, search)
    finally:
        if run.plan is not None:
            driver.share_less(problem, run)
            even_out(problem, run)


def search_alone(problem: Problem, run: BalanceRun) -> None:
    """The search, from the quick heuristics' plan."""
    _construct(problem, run)
    driver.solve(problem, run)
    driver.share_less(problem, run)


def warm_up() -> None:
    portfolio.warm_up()
    driver.warm_up()


def _construct(problem: Problem, run: BalanceRun) -> None:
    if run.options.warm_start and not run.closed:
        portfolio.construct(problem, run)


def _on_two_cores(problem: Problem, run: BalanceRun, search: driver.Search) -> None:
    """This thread only searches; the other takes turns, and searches from the other end."""
    half = run.within(memory_limit=run.options.memory_limit / 2, threads=1)
    with ThreadPoolExecutor(1) as pool:
        try:
            other = pool.submit(_take_turns, problem, half, search, alone=False)
            search.work(half)
            if not half.done:
                other.result()  # the search stopped short, so let the others use the time
        finally:
            half.stop()
    other.result()


def _take_turns(
    problem: Problem, run: BalanceRun, search: driver.Search, alone: bool = True
) -> None:
    """Ever longer turns for the search, and for each partner by how much it has helped."""
    turn, seed, partners = _FIRST_TURN, run.options.seed, _partners(problem, run, alone)
    while not (run.done or search.out_of_memory):
        seed = (seed + _SEED_STEP) % 2**63
        for partner in partners:
            partner.take_turn(run.within(seed=seed), turn)
        search.work(run, turn)
        turn *= 2
    if not run.done:
        _try_milp(problem, run)
        portfolio.keep_improving(problem, run)


def _partners(problem: Problem, run: BalanceRun, alone: bool) -> list[_Partner]:
    partners = []
    if run.options.warm_start:
        partners.append(_Partner(partial(portfolio.keep_improving, problem), 0.5))
        if not problem.plain:
            partners.append(_Partner(partial(portfolio.anneal, problem), 1.5, least_ratio=1.0))
    if problem.line.line_types:
        return partners
    seconds = min(_LATE_MILP_SHARE * run.remaining * (1 if alone else 2), _MOST_MILP_SECONDS)
    try_milp = partial(_try_milp, problem)
    if problem.rules.zoned or problem.rules.apart:
        seconds = max(_EARLY_MILP_SECONDS, seconds / 10)
        partners.insert(1, _Partner(try_milp, 0.25, least=seconds, saved=seconds))
    elif seconds >= _LATE_MILP_SECONDS:
        partners.append(_Partner(try_milp, 0.5, least=seconds, saved=0.0 if alone else seconds))
    return partners


def _try_milp(problem: Problem, run: BalanceRun) -> None:
    if problem.line.line_types:
        return
    if milp.worth_trying(problem, run):
        milp.solve(problem, run)
    elif not too_late(problem, run.remaining) and milp.obstacle(problem, run) == "too large":
        run.note("The MILP is too large, so auto stayed with the heuristics and the search.")
