"""`auto` and `search`: the methods working together on one run."""

from concurrent.futures import ThreadPoolExecutor

from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.heuristics.balancing import portfolio
from linebalance.heuristics.balancing.local.levelling import even_out
from linebalance.milp.balancing import driver as milp
from linebalance.search.balancing import driver

# The search closes most problems within this many seconds, before anything else is worth starting.
_FIRST_TURN = 0.25
# The heuristics' turn, as a multiple of the search's. It grows while they improve the plan.
_FIRST_RATIO, _LEAST_RATIO, _MOST_RATIO = 0.5, 1 / 16, 3.0
_ANNEALING = 1.0
_SEED_STEP = 1000
# The MILP's share of the time. Side constraints blunt the search's rules, so it matters more there.
_MILP_IF_PLAIN, _MILP_IF_CONSTRAINED = 0.1, 0.25
_MILP_LEAST_SECONDS, _MILP_MOST_SECONDS = 2.0, 600.0


def solve(problem: Problem, run: BalanceRun) -> None:
    """Quick heuristics, then the search in turn with the metaheuristics and the MILP."""
    search = driver.Search(problem)
    try:
        _construct(problem, run)
        search.work(run, _FIRST_TURN)
        share = _MILP_IF_PLAIN if problem.plain else _MILP_IF_CONSTRAINED
        milp_seconds = min(share * run.remaining, _MILP_MOST_SECONDS)
        if run.cores > 1 and not run.done:
            asked_milp = _on_two_cores(problem, run, search, 2 * milp_seconds)
        else:
            asked_milp = _take_turns(problem, run, search, milp_seconds, milp_after=milp_seconds)
    finally:
        if run.plan is not None:
            driver.share_less(problem, run)
            even_out(problem, run)
    if not (run.closed or asked_milp or run.record.interrupted):
        run.note(
            "The MILP is too large to help in the time given, "
            "so auto stayed with the heuristics and the search."
        )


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


def _on_two_cores(
    problem: Problem, run: BalanceRun, search: driver.Search, milp_seconds: float
) -> bool:
    """This thread only searches; the other takes turns, and searches from the other end."""
    half = run.within(memory_limit=run.options.memory_limit / 2, threads=1)
    with ThreadPoolExecutor(1) as pool:
        try:
            other = pool.submit(_take_turns, problem, half, search, milp_seconds, 0.0)
            search.work(half)
            if not half.done:
                other.result()  # the search stopped short, so let the others use the time
        finally:
            half.stop()
    return other.result()


def _take_turns(
    problem: Problem, run: BalanceRun, search: driver.Search, milp_seconds: float, milp_after: float
) -> bool:
    """Ever longer turns for the heuristics and the search. True if the MILP had one too."""
    turn, ratio, seed, asked_milp = _FIRST_TURN, _FIRST_RATIO, run.options.seed, None
    while not (run.done or search.out_of_memory):
        before, seed = run.objective, (seed + _SEED_STEP) % 2**63
        if run.options.warm_start:
            seconds = ratio * min(turn, run.remaining / (1 + ratio) + _FIRST_TURN)
            portfolio.keep_improving(problem, run.within(seconds, seed=seed))
        helped = run.plan is None or run.objective != before
        ratio = min(2 * ratio, _MOST_RATIO) if helped else max(ratio / 3, _LEAST_RATIO)
        if run.options.warm_start and not (problem.plain or run.done):
            seconds = min(_ANNEALING * turn, run.remaining / 2)
            portfolio.anneal(problem, run.within(1.5 * seconds, seed=seed), seconds)
        if asked_milp is None and run.elapsed >= milp_after:
            asked_milp = _try_milp(problem, run.within(milp_seconds))
        search.work(run, turn)
        turn *= 2
    if not run.done:
        asked_milp = _try_milp(problem, run) or asked_milp
        portfolio.keep_improving(problem, run)
    return bool(asked_milp)


def _try_milp(problem: Problem, run: BalanceRun) -> bool:
    if (
        run.closed
        or problem.line.line_types
        or run.remaining < _MILP_LEAST_SECONDS
        or not milp.worth_trying(problem, run)
    ):
        return False
    milp.solve(problem, run)
    return True
