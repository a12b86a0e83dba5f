"""`auto` and `search`: the methods working together on one run."""

from math import inf

from linebalance.core.runtime.scheduler import side_by_side
from linebalance.core.sequencing import fluid
from linebalance.core.sequencing.histories.bound import prove_by_histories
from linebalance.core.sequencing.problem import Problem, SequenceRun
from linebalance.heuristics.sequencing import annealing, goal_chasing
from linebalance.search.sequencing import driver

# The search closes most small part sets within this many seconds, or this share of the time.
_HEAD_START, _HEAD_SHARE = 0.5, 0.05
_LONGEST_HEAD = 2.0
# With no more nodes than this at a position, on average, the search may well reach a proof.
_NARROW_LATTICE = 200_000
# Shares of the time.
_SEARCH_SHARE, _SEARCH_IF_LONG, _SEARCH_IF_BEHIND = 0.85, 0.6, 0.05
_BOUNDS_IF_NARROW, _BOUNDS_IF_WIDE, _BOUNDS_IF_BEHIND = 0.04, 0.5, 0.2
# The bounds may take this much longer than their share, rather than lose their last step.
_OVERRUN = 1.4
_FIRST_SWEEPS = 3000
_LONGEST_TURN = 600.0
_MOST_UNITS_FOR_MILP = 50
# On longer part sets, annealing from scratch does not catch up with the search's sequence.
_MOST_UNITS_TO_MELT = 500


def solve(problem: Problem, run: SequenceRun) -> None:
    """The search where it can prove the optimum, and else the stronger bounds and annealing too."""
    search = driver.SequenceSearch(problem)
    if run.options.warm_start or not _narrow(problem):
        goal_chasing.solve(problem, run)
    _head_start(problem, run, search)
    if run.done:
        return
    if run.cores > 1:
        _on_two_cores(problem, run, search)
    else:
        _on_one_core(problem, run, search)
    if not run.closed and not _narrow(problem):
        run.note("A proof is out of reach at this size, so auto worked on narrowing the gap.")


def search_alone(problem: Problem, run: SequenceRun) -> None:
    """The search, from goal chasing's sequence."""
    if run.options.warm_start:
        goal_chasing.solve(problem, run)
    search = driver.SequenceSearch(problem)
    _head_start(problem, run, search)
    _bound(problem, run, search, run.remaining)
    search.work(run)


def warm_up() -> None:
    driver.warm_up()
    annealing.warm_up()
    fluid.warm_up()


def _narrow(problem: Problem) -> bool:
    return problem.nodes <= _NARROW_LATTICE * problem.units


def _head_start(problem: Problem, run: SequenceRun, search: driver.SequenceSearch) -> None:
    if _narrow(problem):
        seconds = max(min(_HEAD_START, run.remaining / 2), _HEAD_SHARE * run.remaining)
        search.work(run.within(seconds))
    elif not fluid.falls_behind(problem):
        # A good sequence early, in case the user stops the run during the bounds.
        search.work(run.within(min(_HEAD_SHARE * run.remaining, _LONGEST_HEAD)), for_proof=False)


def _bound(
    problem: Problem, run: SequenceRun, search: driver.SequenceSearch, seconds: float
) -> None:
    """The stronger bounds, within their share of `seconds`."""
    if run.done:
        return
    share = _BOUNDS_IF_BEHIND if fluid.falls_behind(problem) else _BOUNDS_IF_WIDE
    turn = run.within(seconds * (_BOUNDS_IF_NARROW if _narrow(problem) else share))
    counts = fluid.prove_by_fluid(problem, turn.within(0.8 * turn.remaining))
    if counts is not None and run.options.warm_start:
        run.offer(goal_chasing.follow(problem, counts), "fluid rounding")
    outlook = prove_by_histories(problem, run.within(_OVERRUN * turn.remaining), turn.remaining)
    if outlook is not None:
        search.look_ahead(outlook)


def _search(problem: Problem, run: SequenceRun, search: driver.SequenceSearch) -> None:
    """The search for its share of the time left, then the MILP if the search is stuck."""
    if _narrow(problem):
        search.work(run.within(_SEARCH_SHARE * run.remaining))
    else:
        share = _SEARCH_IF_LONG if problem.units > _MOST_UNITS_TO_MELT else _SEARCH_SHARE
        share = _SEARCH_IF_BEHIND if fluid.falls_behind(problem) else share
        search.work(run.within(share * run.remaining), for_proof=False)
    if search.stuck and problem.units <= _MOST_UNITS_FOR_MILP:
        from linebalance.milp.sequencing import driver as milp

        milp.solve(problem, run.within(run.remaining / 2))


def _anneal(problem: Problem, run: SequenceRun, search: driver.SequenceSearch) -> None:
    """Cool until the time is up, unless the search has seen every sequence."""
    if run.plan is None:
        goal_chasing.solve(problem, run)
    seed = run.options.seed
    if run.record.found_by == "search" and not search.finished:
        share = 0.5 if problem.units <= _MOST_UNITS_TO_MELT else 1.0
        turn = run.within(min(share * run.remaining, _LONGEST_TURN))
        annealing.improve(problem, turn, polish=True)
    while not run.done and not search.finished:
        turn = run.within(_LONGEST_TURN if run.remaining == inf else inf, seed=seed)
        annealing.improve(problem, turn)
        seed = (seed + 2) % 2**63


def _on_one_core(problem: Problem, run: SequenceRun, search: driver.SequenceSearch) -> None:
    _bound(problem, run, search, run.remaining)
    if _narrow(problem) and run.options.warm_start and not run.done:
        annealing.improve(problem, run.within(run.remaining / 20), _FIRST_SWEEPS)
    _search(problem, run, search)
    _anneal(problem, run, search)


def _on_two_cores(problem: Problem, run: SequenceRun, search: driver.SequenceSearch) -> None:
    memory = run.options.memory_limit
    aside = memory * (0.2 if _narrow(problem) else 0.6)
    if fluid.falls_behind(problem):
        # Annealing would take long to find the shape that this start has.
        _bound(problem, run, search, run.remaining / 6)

    def beside(both: SequenceRun) -> None:
        view = both.within(seed=run.options.seed ^ 1, memory_limit=aside)
        if _narrow(problem) or fluid.falls_behind(problem):
            _bound(problem, view, search, 1.5 * run.remaining)
        else:
            # These bounds end after the other core's search, so they guide one of their own.
            guided = driver.SequenceSearch(problem)
            _bound(problem, view, guided, 1.2 * run.remaining)
            guided.work(view.within(_SEARCH_SHARE * view.remaining), for_proof=False)
        _anneal(problem, view, search)

    def here(both: SequenceRun) -> None:
        _search(problem, both, search)
        _anneal(problem, both, search)
        both.stop()

    side_by_side(run.within(memory_limit=memory - aside), here, beside)
