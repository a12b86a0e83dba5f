"""`sequence`: from a mix to a checked launch order and a proven bound."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from linebalance.balancing.result import BalanceResult
from linebalance.core.errors import InputError, InvalidPlan, refuse_start
from linebalance.core.numbers import plain
from linebalance.core.options import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Options
from linebalance.core.result import outcome
from linebalance.core.runtime.compilation import working_time
from linebalance.core.runtime.run import Run, TracePoint
from linebalance.core.sequencing.bounds import prove_cheaply
from linebalance.core.sequencing.evaluator import Figures, measure, violations
from linebalance.core.sequencing.front import SequenceFront
from linebalance.core.sequencing.mix import Mix
from linebalance.core.sequencing.problem import Plan, Problem, SequenceRun, build_problem
from linebalance.milp.remote import check_solver
from linebalance.sequencing.methods import METHODS, MethodChoice, resolve
from linebalance.sequencing.repeating import start_from_repeats
from linebalance.sequencing.result import ParetoPoint, SequenceResult

# With `pareto`, the method gets this share of the time and the front gets the rest.
_SHARE_BEFORE_FRONT = 0.5
# The evaluator's pace. Its time is set aside, and a partial front is thinned to fit the limit.
_CELLS_A_SECOND = 2_000_000
_FEWEST_POINTS = 2


def sequence(
    mix: Mix | BalanceResult,
    *,
    method: MethodChoice = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    threads: int | None = None,
    start: Any = None,
    boundaries: str | None = None,
    pareto: bool = False,
    solver: str = "highs",
    warm_start: bool = True,
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    parameters: Mapping[str, Any] | None = None,
    progress: Callable[[TracePoint], None] | None = None,
    whole_plan: bool | None = None,
) -> SequenceResult:
    """Find the order in which to launch one minimum part set, or the whole plan.

    Parameters
    ----------
    mix
        The models and the line, or the result of balancing a line with models (see
        `Mix.from_balance`). The result then keeps that balance, and saves it with the sequence.
    method
        A method's name, or your own heuristic as a callable or "module:function".
    time_limit
        Wall seconds for the whole solve. At the limit, or on Ctrl-C, the best so far is returned.
    seed
        Seeds the stochastic methods.
    threads
        The most threads to use. None allows all cores.
    start
        A sequence to start from: a list of model ids, a result, a table or a file. For the whole
        plan it may be one part set, which is then repeated.
    boundaries
        "open" or "closed", to replace the mix's own.
    pareto
        Also find the front of utility time against part smoothing.
    solver
        Any MILP solver that Pyomo finds.
    warm_start
        False leaves the exact methods without the heuristics' sequences.
    memory_limit
        The most that the search may store, in MB.
    parameters
        A metaheuristic's parameters, by name.
    progress
        Called at each improvement of the sequence or the bound.
    whole_plan
        True sequences all units as one, in place of a part set that repeats. None leaves the
        mix's own choice.

    Returns
    -------
    SequenceResult

    Raises
    ------
    InputError
        For an invalid start, a bad option, or a whole plan of over 10,000 units.
    """
    started = working_time()
    balance = mix if isinstance(mix, BalanceResult) else None
    mix = as_mix(mix, boundaries=boundaries, whole_plan=whole_plan)
    options = Options(
        time_limit, seed, threads, solver, warm_start, memory_limit, False, parameters or {}
    )
    chosen = resolve(method)
    chosen.admit(options)
    check_solver(solver)
    problem = build_problem(mix)
    run: SequenceRun = Run(problem.judge, options, problem.unit, progress, started)
    run.show_as(lambda still: _result(problem, still, chosen.name, None))
    if start is not None:
        run.offer(_starting_plan(problem, start), "start")

    front = SequenceFront() if pareto else None
    try:
        solve = chosen.load()
        checks = _check_seconds(problem) * (2 + _FEWEST_POINTS if pareto else 1)
        work = run.within(max(run.remaining - checks, run.remaining / 2))
        if chosen.cheap_bound:
            prove_cheaply(problem, work)
        if mix.whole_plan and chosen in METHODS.values():
            start_from_repeats(problem, work, chosen)
        solve(problem, work.within(work.remaining * _SHARE_BEFORE_FRONT) if pareto else work)
        if front is not None:
            from linebalance.sequencing.pareto import find_front

            find_front(problem, work, front, share_plans=chosen.name in ("auto", "search"))
    except KeyboardInterrupt:
        run.interrupt()
    return replace(_result(problem, run, chosen.name, front), balance=balance)


def as_mix(given: Mix | BalanceResult, **keys: Any) -> Mix:
    mix = Mix.from_balance(given) if isinstance(given, BalanceResult) else given
    if not isinstance(mix, Mix):
        raise InputError(
            f"expected a Mix or a BalanceResult, not {type(mix).__name__}; "
            "use read_mix for a file, and balance for a line"
        )
    keys = {key: value for key, value in keys.items() if value is not None}
    return mix.replace(**keys) if keys else mix


def _check_seconds(problem: Problem) -> float:
    return problem.units * (problem.mix.stations + problem.uses.shape[1]) / _CELLS_A_SECOND


def _spare_seconds(run: SequenceRun) -> float:
    return max(0.3, run.elapsed / 30)


def _starting_plan(problem: Problem, start: Any) -> Plan:
    from linebalance.formats.plans.any_plan import as_sequence

    order = as_sequence(start)
    if problem.mix.whole_plan and order:
        repeated = order * (problem.units // len(order))
        order = order if violations(problem.mix, repeated) else repeated
    refuse_start(violations(problem.mix, order))
    return problem.plan(order)


def _result(
    problem: Problem, run: SequenceRun, method: str, front: SequenceFront | None
) -> SequenceResult:
    order = figures = points = None
    if run.plan is not None:
        order, figures = _checked(problem, run.plan)
    if front is not None:
        if not front.complete:
            front.thin(max(_FEWEST_POINTS, int(_spare_seconds(run) / _check_seconds(problem))))
        if run.plan is not None:
            front.add(problem.costs(run.plan), run.plan)
        if not front.complete:
            run.note(
                "The Pareto front is partial: other sequences may add to it or beat its points."
            )
        points = tuple(
            ParetoPoint(plain(found.utility_time), plain(found.part_smoothing), models)
            for models, found in (_checked(problem, plan) for plan in front.plans)
        )
    return SequenceResult(
        problem="sequencing",
        method=method,
        mix=problem.mix,
        sequence=order,
        figures=figures,
        pareto=points,
        pareto_complete=None if front is None else front.complete,
        **outcome(run),
    )


def _checked(problem: Problem, plan: Plan) -> tuple[list[str], Figures]:
    order = problem.sequence(plan)
    broken = violations(problem.mix, order)
    figures = measure(problem.mix, order)
    if broken or figures.objective != problem.judge(plan).objective * problem.unit:
        raise InvalidPlan(f"the evaluator rejects a sequence or its objective: {broken}")
    return order, figures
