"""The methods on lines with named workers or setups."""

from collections.abc import Callable
from functools import partial

from linebalance.balancing.methods import METHODS
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.staffing.relaxation import prove_cheaply as prove_cheaply
from linebalance.core.errors import InputError
from linebalance.core.method import Method
from linebalance.core.runtime.scheduler import Pace, Partner, Scheduler
from linebalance.heuristics.balancing.orders import ga_sa, lists, pso
from linebalance.heuristics.staffed.annealing import Annealer
from linebalance.heuristics.staffed.decoding import StaffedDecoder
from linebalance.milp.balancing import driver as milp
from linebalance.search.staffed.driver import StaffedSearch

# The search closes most small problems within this many seconds, before annealing starts.
_PACE = Pace(first=0.2, growth=1.5, decay=2.0, follows_search=True)
# On longer lines the search's first sweep alone could take all the time.
_MOST_TASKS_SEARCHED_FIRST = 500
_MILP_START_SHARE, _LONGEST_MILP_START = 0.05, 5.0


def solve(problem: Problem, run: BalanceRun, method: Method) -> None:
    """Run the method. Peers and users' own methods run as they are."""
    ours = method.name in METHODS and METHODS[method.name].solve == method.solve
    if ours and method.name not in _METHODS:
        raise InputError(
            f"method {method.name} cannot honour {', '.join(problem.line.line_types)}; "
            f"use one of {', '.join(_METHODS)}"
        )
    if run.options.explain:
        run.note(f"No steps are recorded on a line with {problem.line.line_types[0]}.")
    (_METHODS[method.name] if ours else method.load())(problem, run)


def _auto(problem: Problem, run: BalanceRun) -> None:
    """The search and annealing: in turns, or side by side."""
    search = _begun(problem, run)
    if not run.options.warm_start:
        search.work(run)
        return
    annealer = run.kept(Annealer, lambda: Annealer(problem, run.options))
    anneal = Partner(annealer.work, 0.5, whole_steps=True)
    run.kept(Scheduler, lambda: Scheduler(search, [anneal], _PACE)).work(run)
    annealer.work(run)
    annealer.level(run)


def _search(problem: Problem, run: BalanceRun) -> None:
    _begun(problem, run).work(run)


def _begun(problem: Problem, run: BalanceRun) -> StaffedSearch:
    """The search after its first turn. If that was too short for a plan, a rule supplies one."""
    search = run.kept("search", lambda: StaffedSearch(problem, run.options))
    if run.plan is None and problem.size > _MOST_TASKS_SEARCHED_FIRST:
        _construct(problem, run)
    search.work(run, _PACE.first)
    if run.plan is None:
        _construct(problem, run)
    return search


def _milp(problem: Problem, run: BalanceRun) -> None:
    """From the heuristics' plan. It never calls the search."""
    _construct(problem, run)
    if run.options.warm_start and not run.done:
        seconds = min(_MILP_START_SHARE * run.remaining, _LONGEST_MILP_START, problem.size**2 / 1e4)
        Annealer(problem, run.options).work(run, seconds)
    milp.solve(problem, run)


def _construct(problem: Problem, run: BalanceRun) -> None:
    if run.options.warm_start and not run.closed:
        lists.apply_rule(problem, run, "rpw", StaffedDecoder)


_METHODS: dict[str, Callable[[Problem, BalanceRun], None]] = {
    "auto": _auto,
    "search": _search,
    "milp": _milp,
    **{name: partial(lists.apply_rule, name=name, decoder=StaffedDecoder) for name in lists.RULES},
    "comsoal": partial(lists.sample, decoder=StaffedDecoder),
    "ga-sa": partial(ga_sa.solve, decoder=StaffedDecoder),
    "pso": partial(pso.solve, decoder=StaffedDecoder),
}
