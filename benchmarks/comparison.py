"""`compare`: several methods on one problem."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any, Unpack

import pandas as pd

from linebalance.balancing.methods import MethodChoice
from linebalance.balancing.solve import admitted
from linebalance.benchmarks.campaign.parameters import Named, shared_out
from linebalance.benchmarks.standings import Contender, standings
from linebalance.core.balancing.goal import choose_goal, refuse_long_tasks
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import refuse_missing
from linebalance.core.errors import InputError
from linebalance.core.keywords import ProblemKeywords
from linebalance.core.numbers import Number
from linebalance.core.options import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Options
from linebalance.core.sequencing.mix import Mix
from linebalance.milp.remote import check_solver
from linebalance.problems import Solver, settle, solver_for
from linebalance.views.sequence_summary import units_meant
from linebalance.views.studies import Comparison, question_facts
from linebalance.views.verdicts import conditions, limits

DEFAULT_SEEDS = 5


def compare(
    problem: Line | Mix,
    methods: Iterable[MethodChoice] | Mapping[str, MethodChoice] | None = None,
    *,
    seeds: int | Iterable[int] = DEFAULT_SEEDS,
    cycle_time: Number | None = None,
    stations: int | None = None,
    volume_limit: Number | None = None,
    boundaries: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    threads: int | None = None,
    solver: str = "highs",
    warm_start: bool = True,
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    parameters: Mapping[str, Any] | None = None,
    progress: Callable[[str], None] | None = None,
    formulations: Iterable[str] | bool = False,
    **keys: Unpack[ProblemKeywords],
) -> pd.DataFrame:
    """Run methods on one problem, and give each one's gap to the best bound that any proved.

    Parameters
    ----------
    methods
        Names, "module:function" or callables, or a mapping from labels to those. By default, every
        heuristic and ``auto``.
    seeds
        The seeds, or how many from 0. A method with no randomness runs once, and so does an exact
        method that ends with a proof.
    time_limit
        Wall seconds for each run. Ctrl-C ends the comparison with the runs so far.
    parameters
        As for `bench`: ``{"t0": 1}`` for the methods that have it, and ``{"mine.t0": 1}`` or
        ``{"mine": {"t0": 1}}`` for one.
    progress
        Called with a phrase before each run.
    cycle_time, stations, volume_limit, boundaries, threads, solver, warm_start, memory_limit
        As for `balance` and `sequence`.
    formulations
        Names of MILP formulations, or True for each with and without its cuts, to compare in place
        of methods. The table then has their rows, columns, LP bound, nodes and time.
    **keys
        Other keys of a line or a mix, as for `balance` and `sequence`.

    Returns
    -------
    pandas.DataFrame
        A row per method. ``attrs`` has the shared ``bound``, and each run under ``runs``.
    """
    problem = settle(problem, cycle_time, stations, volume_limit, boundaries, **keys)
    if isinstance(problem, Line):
        refuse_missing(problem, choose_goal(problem))
        refuse_long_tasks(problem, choose_goal(problem))
    question = question_facts(problem)
    settings: dict[str, Any] = {
        "time_limit": time_limit,
        "threads": threads,
        "solver": solver,
        "warm_start": warm_start,
        "memory_limit": memory_limit,
    }
    check_solver(solver)
    family, rounds = solver_for(problem), _seeds(seeds)
    if formulations is not False:
        from linebalance.benchmarks.formulations import compare_formulations

        if methods is not None or parameters:
            raise InputError("compare either formulations or methods, not both")
        options = Options(seed=rounds[0], **settings)
        return compare_formulations(problem, formulations, options, progress)
    contenders = _contenders(problem, family, methods, parameters or {}, Options(**settings))

    interrupted = False
    try:
        # Seed by seed, so that an early end leaves every method about as far along.
        for seed in rounds:
            for contender in (contender for contender in contenders if not contender.finished):
                if progress is not None:
                    progress(f"{contender.label}, seed {seed}")
                _run(contender, problem, family, seed=seed, **settings)
    except KeyboardInterrupt:
        interrupted = True

    name = problem.name or problem.source or "one problem"
    table = Comparison.of(
        standings(contenders),
        title=f"Methods compared on {name}{_about(problem)}",
        time_limit=time_limit,
        interrupted=interrupted,
        **question,
    )
    if interrupted:
        table.attrs["notes"].append("Stopped by Ctrl-C: the table holds the runs so far.")
    return table


def _about(problem: Line | Mix) -> str:
    """For the title: which units a mix's objective is for, or which plans a line's is."""
    if isinstance(problem, Mix):
        return f", for {units_meant(problem)}"
    limited = "" if problem.minimize is None else limits(problem, choose_goal(problem))
    return limited + conditions(problem)


def _seeds(seeds: int | Iterable[int]) -> list[int]:
    if not isinstance(seeds, Integral | Iterable):
        raise InputError(f"seeds must be a count or a list of seeds, not {seeds!r}")
    chosen = list(dict.fromkeys(seeds) if isinstance(seeds, Iterable) else range(seeds))
    if not chosen:
        raise InputError("a comparison needs at least one seed")
    return [Options(seed=seed).seed for seed in chosen]


def _contenders(
    problem: Line | Mix,
    family: Solver,
    methods: Iterable[MethodChoice] | Mapping[str, MethodChoice] | None,
    parameters: Mapping[str, Any],
    options: Options,
) -> list[Contender]:
    if methods is None:
        methods = [*(name for name, row in family.methods.items() if not row.exact), "auto"]
    elif isinstance(methods, str) or callable(methods):
        methods = [methods]
    pairs = methods.items() if isinstance(methods, Mapping) else ((None, m) for m in methods)

    resolved = [(label, family.resolve(choice)) for label, choice in pairs]
    named = [Named(row.name if label is None else str(label), row) for label, row in resolved]

    contenders: dict[str, Contender] = {}
    for (name, method), own in zip(named, shared_out(parameters, named), strict=True):
        if name in contenders:
            raise InputError(f"two methods are called {name}")
        contender = contenders[name] = Contender(name, method, own)
        method.admit(replace(options, parameters=contender.parameters))
        try:
            if isinstance(problem, Line):
                admitted(problem, method, options, choose_goal(problem))
        except InputError as error:
            contender.refusal = str(error)
    if not contenders:
        raise InputError("a comparison needs at least one method")
    return list(contenders.values())


def _run(contender: Contender, problem: Line | Mix, family: Solver, **settings: Any) -> None:
    family.prepare(contender.method)
    try:
        result = family.solve(
            problem, method=contender.method, parameters=contender.parameters, **settings
        )
    except InputError as error:
        if contender.method not in family.methods.values():
            contender.failure = str(error)
        elif " cannot " in str(error):
            contender.refusal = str(error)
        else:
            raise
        return
    contender.results.append(result)
    if result.interrupted:
        raise KeyboardInterrupt
