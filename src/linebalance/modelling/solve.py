"""`solve_model`: a Pyomo model, perhaps with a user's constraints and objective."""

import dataclasses
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.problem import Problem
from linebalance.core.errors import InputError, first_few
from linebalance.core.options import DEFAULT_TIME_LIMIT, Options
from linebalance.core.runtime.compilation import working_time
from linebalance.formats.plans.any_plan import as_plan, as_sequence
from linebalance.milp.balancing.codec import Codec
from linebalance.milp.remote import check_solver, start_solver
from linebalance.milp.settings import HIGHS
from linebalance.modelling.candidates import balancing_candidates, sequencing_candidates
from linebalance.modelling.helping import Helper
from linebalance.modelling.reporting import result_of
from linebalance.modelling.result import ModelResult as ModelResult
from linebalance.modelling.session import ModelSession
from linebalance.modelling.starts import try_start

_CANDIDATES_SHARE = 0.1


def solve_model(
    model: Any,
    *,
    start: Any = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    solver: str = HIGHS,
    threads: int | None = None,
    seed: int = 0,
    relax: bool = False,
    options: Mapping[str, Any] | None = None,
    warm_start: bool = True,
    shrink: bool = True,
) -> ModelResult:
    """Solve a linear Pyomo model, and leave the best solution in its variables.

    Parameters
    ----------
    model
        From one of our builders, with any constraints added, or any other linear model.
    start
        A plan to start from, as for `balance` or `sequence`. If it breaks an added constraint,
        the result names the row, and the plan is mended. Without one, values already in the
        variables are the start.
    time_limit
        Wall seconds. At the limit, or on Ctrl-C, the best so far is returned.
    solver
        Any MILP solver that Pyomo finds.
    threads, seed
        For the solver. The default is one thread.
    relax
        Solve the linear relaxation, whose objective shows a formulation's strength.
    options
        HiGHS options, by name.
    warm_start
        False leaves the solver without the heuristics' plans, mending and re-solving.
    shrink
        False leaves it without our bounds, and without the smaller models that they allow.

    Raises
    ------
    InputError
        For an invalid start, an unknown solver or option, or anything in the model that
        cannot be honoured, such as a row that is not linear.
    """
    started = working_time()
    given = Options(time_limit, seed, threads, solver, warm_start)
    _check(solver, options)
    start_solver()
    session = ModelSession(model, given, options or {}, relax, started)
    refuse_unfit(session, start is not None)
    rejected: list[str] | None = None
    try:
        if not relax and (said := session.statement.contradiction()):
            session.run.prove_infeasible("bounds")
            session.run.note(f"There is no solution: {said}.")
        elif start is not None:
            start = plan_for(session, start)
            rejected = _offer_start(session, start)
        elif session.program.admits(session.program.start):
            session.offer(session.program.start, "start")
        _solve(session, None if rejected is None else start, warm_start, shrink, not options)
    except KeyboardInterrupt:
        session.run.interrupt()
    finally:
        session.leave_best()
    return result_of(session, tuple(rejected or ()))


def refuse_unfit(session: ModelSession, has_plan: bool) -> None:
    """Refuse a model that cannot take a plan, or whose numbers are too large for a solver."""
    if has_plan and getattr(session.model, "codec", None) is None:
        raise InputError("only a builder's model takes a plan; set the variables' values")
    if any(built.codec and not built.codec.provable for built in session.statement.built):
        raise InputError(
            "this model has too many digits to solve safely; build it with rounded=True"
        )


def plan_for(session: ModelSession, plan: Any) -> Any:
    """A plan in any form, as the model's codec takes it."""
    codec = session.model.codec
    if not isinstance(codec, Codec):
        return as_sequence(plan)
    plan = as_plan(plan, codec.line)
    return dict(plan.assignment) if codec.straight else plan


def _check(solver: str, options: Any) -> None:
    if options and solver != HIGHS:
        raise InputError(f"options are for {HIGHS} only, not {solver}")
    if options:
        from linebalance.milp.highs import check_options

        check_options(options)
    check_solver(solver)


def _offer_start(session: ModelSession, start: Any) -> list[str] | None:
    rejected = try_start(session, start, "start", explain=True)
    if rejected:
        session.run.note(f"The start was rejected: it breaks {first_few(rejected)}.")
    elif rejected is not None:
        session.run.note("The start was not used: no values were found for the other variables.")
    return rejected


def _solve(session: ModelSession, start: Any, warm_start: bool, shrink: bool, trials: bool) -> None:
    codec, changes, run = session.codec, session.changes, session.run
    for built in session.statement.built:
        if built.changes.removed:
            run.note(_on_removal(built.changes.removed, built.keeps_assumptions))
    whole = changes is not None and not changes.removed
    is_plain = codec is not None and codec.straight and codec.line.minimize is None
    if codec and changes and whole and is_plain and (warm_start or shrink):
        if not run.done:
            helper = Helper(session, codec, changes, _problem(codec))
            helper.solve(start, warm_start, shrink, trials)
        return
    if whole and warm_start and not run.done:
        _try_candidates(session)
    if not run.done:
        session.finish()


def _on_removal(removed: list[str], keeps_assumptions: bool) -> str:
    said = f"The model's own {first_few(removed)} has been taken out or loosened, so the solver got"
    if not keeps_assumptions:
        return f"{said} no help."
    return (
        f"{said} no help. Its windows, cuts and bounds still assume the line's own rules, so "
        "nothing is proven. Build such a model on assignment_model."
    )


def _try_candidates(session: ModelSession) -> None:
    """For the other line types and for sequencing, the heuristics' plans are only starts."""
    seconds = _CANDIDATES_SHARE * session.run.remaining
    if session.codec:
        problem = _problem(session.codec)
        for found, by in balancing_candidates(problem, session.run.apart(problem.judge, seconds)):
            with suppress(InputError):  # it has more stations than the model
                try_start(session, problem.plan(found), by)
    else:
        for order, by in sequencing_candidates(
            session.model.codec.mix, session.run.within(seconds)
        ):
            try_start(session, order, by)


def _problem(codec: Codec) -> Problem:
    """The model's line without the rules that tie stations together, which only the model keeps."""
    line, goal = codec.line, codec.goal
    tasks = [dataclasses.replace(task, pinned=False) for task in line.tasks]
    if goal == Goal():
        goal = goal.with_budget(line, codec.stations.layout.stations)
    return build_problem(line.replace(tasks=tasks, max_moves=None, then=None, minimize=None), goal)
