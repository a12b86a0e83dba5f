"""The methods on two-sided lines and on lines with cobots."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

from linebalance.balancing.methods import METHODS
from linebalance.core.balancing.bounds import NAME as BOUNDS
from linebalance.core.balancing.bounds import first_unrefuted
from linebalance.core.balancing.hands.bounds import Relaxation, relaxation
from linebalance.core.balancing.hands.bounds import prove_cheaply as prove_cheaply
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.errors import InputError
from linebalance.core.method import Method
from linebalance.core.runtime.scheduler import Pace, Partner, Scheduler
from linebalance.heuristics.balancing.orders import ga_sa, lists, pso
from linebalance.heuristics.hands.decoding import HandsDecoder
from linebalance.milp.balancing import driver as milp
from linebalance.search.hands.driver import HandsSearch, OpenValues

_PACE = Pace(first=0.2, growth=1.5, decay=2.0)
_MILP_START_SAMPLES, _SAMPLING_SHARE = 200, 0.05


def solve(problem: Problem, run: BalanceRun, method: Method) -> None:
    """Run the method. Peers and users' own methods run as they are."""
    ours = method.name in METHODS and METHODS[method.name].solve == method.solve
    if run.options.explain:
        run.note("No steps are recorded on a line with two hands at a station.")
    (_METHODS[method.name] if ours else method.load())(problem, run)


def minimise(choice: Choice, run: BalanceRun, method: Method) -> None:
    """The fewest operators of a two-sided line, which is the only sum that these lines take."""
    if not method.exact:
        cause = f"method {method.name} cannot minimise the operators of a two-sided line"
        raise InputError(f"{cause}; use auto, milp or search")
    problem = choice.problem
    most = choice.most(choice.cost)

    def limits(operators: int) -> Relaxation:
        return relaxation(_with_operators(problem, operators), choice.cycle, choice.stations)

    ample = 2 * min(problem.size, choice.stations)
    values = OpenValues(problem, limits, ample if most is None else min(ample, most))
    least = first_unrefuted(1, values.ceiling, lambda value: not limits(value).holds_the_work)
    if least > values.ceiling:
        run.prove_infeasible(BOUNDS)
        return
    run.prove(least, BOUNDS, "fewer operators could not hold the work, even with no waits")
    if method.may_search:
        _sweep(values, run, with_partner=method.name == "auto")
    else:
        milp.minimise(choice, run)


@lru_cache(maxsize=8)
def _with_operators(problem: Problem, operators: int) -> Problem:
    assert problem.hands is not None
    return replace(problem, hands=replace(problem.hands, prices=(1, 1), budget=operators))


def _search(problem: Problem, run: BalanceRun, with_partner: bool = False) -> None:
    _construct(problem, run)
    values = OpenValues(
        problem, lambda value: relaxation(problem, *problem.limits(value)), problem.ceiling
    )
    _sweep(values, run, with_partner)


def _sweep(values: OpenValues, run: BalanceRun, with_partner: bool) -> None:
    """The exact search, perhaps in turns with narrow sweeps in many rankings."""
    search = run.kept("search", lambda: HandsSearch(values, run.options))
    if not (with_partner and run.options.warm_start):
        search.work(run)
        return
    search.work(run, _PACE.first)
    varied = run.kept("varied", lambda: HandsSearch(values, run.options, proving=False))
    partner = Partner(varied.work, 1.0, least_ratio=0.5, whole_steps=True)
    run.kept(Scheduler, lambda: Scheduler(search, [partner], _PACE)).work(run)
    varied.work(run)


def _milp(problem: Problem, run: BalanceRun) -> None:
    """From the heuristics' plan. It never calls the search."""
    _construct(problem, run, _MILP_START_SAMPLES)
    milp.solve(problem, run)


def _construct(problem: Problem, run: BalanceRun, samples: int = 0) -> None:
    """Give a run that has no plan that of ranked positional weights, and of some random lists."""
    if run.options.warm_start and run.plan is None and not run.closed:
        lists.apply_rule(problem, run, "rpw", HandsDecoder)
        sampler, brief = (
            HandsDecoder(problem, run, "comsoal", False),
            run.within(_SAMPLING_SHARE * run.remaining),
        )
        for _ in range(samples):
            if not brief.done:
                sampler.costs(sampler.rng.permutation(problem.size)[None])


_METHODS: dict[str, Callable[[Problem, BalanceRun], None]] = {
    "auto": partial(_search, with_partner=True),
    "search": _search,
    "milp": _milp,
    **{name: partial(lists.apply_rule, name=name, decoder=HandsDecoder) for name in lists.RULES},
    "comsoal": partial(lists.sample, decoder=HandsDecoder),
    "ga-sa": partial(ga_sa.solve, decoder=HandsDecoder),
    "pso": partial(pso.solve, decoder=HandsDecoder),
}
