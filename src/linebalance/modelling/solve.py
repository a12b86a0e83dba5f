"""`solve_model`: a Pyomo model, perhaps with a user's constraints and objective."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.problem import Problem
from linebalance.core.errors import InputError, first_few
from linebalance.core.options import DEFAULT_TIME_LIMIT, Options
from linebalance.core.runtime.compilation import working_time
from linebalance.formats.plans.any_plan import as_plan, as_sequence
from linebalance.milp.balancing.codec import Codec
from linebalance.milp.remote import check_solver, start_solver
from linebalance.milp.settings import HIGHS
from linebalance.modelling.drafts import balancing_drafts, sequencing_drafts
from linebalance.modelling.helping import Helper
from linebalance.modelling.result import ModelResult as ModelResult
from linebalance.modelling.result import result_of
from linebalance.modelling.session import Session
from linebalance.modelling.starts import try_start

_DRAFTS_SHARE = 0.1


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
        For an invalid start, an unknown solver or option, or a model that is not linear.
    """
    started = working_time()
    given = Options(time_limit, seed, threads, solver, warm_start)
    _check(model, start, solver, relax, options)
    start_solver()
    session = Session(model, given, options or {}, relax, started)
    rejected: list[str] | None = None
    try:
        if start is not None:
            start = _as_plan(model.codec, start)
            rejected = _offer_start(session, start)
        elif session.program.admits(session.program.start):
            session.offer(session.program.start, "start")
        _solve(session, None if rejected is None else start, warm_start, shrink, not options)
    except KeyboardInterrupt:
        session.run.interrupt()
    finally:
        session.hold(session.run.plan and session.run.plan.values)
    return result_of(session, tuple(rejected or ()))


def _check(model: Any, start: Any, solver: str, relax: bool, options: Any) -> None:
    if not hasattr(model, "component_data_objects"):
        raise InputError(f"expected a Pyomo model, not {type(model).__name__}")
    if options and solver != HIGHS:
        raise InputError(f"options are for {HIGHS} only, not {solver}")
    if options:
        from linebalance.milp.highs import check_options

        check_options(options)
    check_solver(solver)
    codec = getattr(model, "codec", None)
    if start is not None and codec is None:
        raise InputError("only a builder's model takes a start; set the variables' values")
    if isinstance(codec, Codec) and not (relax or codec.provable):
        raise InputError(
            "this model has too many digits to solve safely; build it with rounded=True"
        )


def _as_plan(codec: Any, start: Any) -> Any:
    if not isinstance(codec, Codec):
        return as_sequence(start)
    plan = as_plan(start, codec.line)
    return dict(plan.assignment) if codec.straight else plan


def _offer_start(session: Session, start: Any) -> list[str] | None:
    rejected = try_start(session, start, "start", explain=True)
    if rejected:
        session.run.note(f"The start was rejected: it breaks {first_few(rejected)}.")
    elif rejected is not None:
        session.run.note("The start was not used: no values were found for the other variables.")
    return rejected


def _solve(session: Session, start: Any, warm_start: bool, shrink: bool, trials: bool) -> None:
    codec, changes, run = session.codec, session.changes, session.run
    if changes and changes.removed:
        run.note(
            f"The model's own {first_few(changes.removed)} has been taken out or loosened, so the "
            "solver got no help. Any windows and cuts in it still assume the line's own rules."
        )
    elif codec and changes and codec.straight and (warm_start or shrink):
        if not run.done:
            helper = Helper(session, codec, changes, _problem(codec))
            helper.solve(start, warm_start, shrink, trials)
        return
    elif warm_start and not (session.relax or run.done):
        _try_drafts(session, getattr(session.model, "codec", None))
    if not run.done:
        session.finish()


def _try_drafts(session: Session, codec: Any) -> None:
    """For the other line types and for sequencing, the heuristics' plans are only starts."""
    seconds = _DRAFTS_SHARE * session.run.remaining
    if isinstance(codec, Codec):
        problem = _problem(codec)
        for draft, by in balancing_drafts(problem, session.run.apart(problem.judge, seconds)):
            with suppress(InputError):  # it has more stations than the model
                try_start(session, problem.plan(draft), by)
    elif codec is not None:
        for order, by in sequencing_drafts(codec.mix, session.run.within(seconds)):
            try_start(session, order, by)


def _problem(codec: Codec) -> Problem:
    return build_problem(codec.line.replace(max_moves=None, then=None), codec.goal)
