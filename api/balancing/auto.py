"""`auto` and `search`: the methods working together on one run."""

from concurrent.futures import ThreadPoolExecutor

from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.heuristics.balancing import portfolio
from linebalance.heuristics.balancing.levelling import even_out
from linebalance.search.balancing import driver

# The search closes most problems within this many seconds, before anything else is worth starting.
_HEAD_START = 0.25
_SHORTEST_TURN = 2.0
# The share of the time for the MILP or the metaheuristics. Side constraints blunt the search's
# dominance rules, so the others matter more there.
_SHARE_IF_PLAIN, _SHARE_IF_CONSTRAINED = 0.1, 0.3


def solve(problem: Problem, run: BalanceRun) -> None:
    """Quick heuristics, then the search, with the MILP or the metaheuristics beside it."""
    search = driver.Search(problem)
    try:
        _construct(problem, run)
        if run.cores > 1:
            search.work(run.within(_HEAD_START))
            _on_two_cores(problem, run, search)
        else:
            _on_one_core(problem, run, search)
        # The search leaves time over only at its memory limit.
        _second_opinion(problem, run)
    finally:
        if run.plan is not None:
            even_out(problem, run)


def search_alone(problem: Problem, run: BalanceRun) -> None:
    """The search, from the quick heuristics' plan."""
    _construct(problem, run)
    driver.solve(problem, run)


def warm_up() -> None:
    portfolio.warm_up()
    driver.warm_up()


def _construct(problem: Problem, run: BalanceRun) -> None:
    if run.options.warm_start and not run.closed:
        portfolio.construct(problem, run)


def _turn(problem: Problem, run: BalanceRun) -> float:
    share = _SHARE_IF_PLAIN if problem.plain else _SHARE_IF_CONSTRAINED
    return min(run.remaining, 3600) * share


def _on_one_core(problem: Problem, run: BalanceRun, search: driver.Search) -> None:
    turn = _turn(problem, run)
    if run.plan is None or turn >= _SHORTEST_TURN:
        search.work(run.within(turn))
        _second_opinion(problem, run.within(turn))
    search.work(run)


def _on_two_cores(problem: Problem, run: BalanceRun, search: driver.Search) -> None:
    if run.done:
        return
    half = run.within(memory_limit=run.options.memory_limit / 2, threads=max(1, run.cores - 1))

    def beside() -> None:
        turn = 2 * _turn(problem, run)
        if run.plan is None or turn >= _SHORTEST_TURN:
            _second_opinion(problem, half.within(turn))
        search.work(half)

    with ThreadPoolExecutor(1) as pool:
        try:
            other = pool.submit(beside)
            search.work(half)
        finally:
            half.stop()
    other.result()


def _second_opinion(problem: Problem, run: BalanceRun) -> None:
    """The MILP where it could help in the time given, and the metaheuristics elsewhere."""
    if run.done:
        return
    from linebalance.milp.balancing import driver as milp

    if milp.worth_trying(problem, run):
        if run.options.warm_start:
            portfolio.warm_start(problem, run)
        if not run.done:
            milp.solve(problem, run)
    else:
        run.note(
            "The MILP would be too large to help in the time given, "
            "so auto stayed with the heuristics and the search."
        )
        portfolio.keep_improving(problem, run)
