"""A plan as a solution of a model: its objective there, or the rows that it breaks."""

import dataclasses
from collections.abc import Mapping
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

import pyomo.core as pyo

from linebalance.core.errors import InputError
from linebalance.core.options import Options
from linebalance.core.result import Result, relative_gap
from linebalance.core.runtime.compilation import working_time
from linebalance.core.sequencing import evaluator
from linebalance.milp.remote import check_solver, start_solver
from linebalance.milp.users.components import all_of
from linebalance.modelling.reporting import result_of
from linebalance.modelling.result import ModelCheckResult, ModelResult
from linebalance.modelling.session import ModelSession
from linebalance.modelling.solve import plan_for, refuse_unfit, solve_model
from linebalance.modelling.starts import culprits, fix_plan, try_start

AUTHOR = "the plan's author"

# However short the limit for the bound is, a plan gets this long for its own other variables.
_LEAST_SECONDS = 5.0
_NO_BOUND: dict[str, Any] = dict.fromkeys(("bound", "gap", "proved_by", "argument"))


class Scored(NamedTuple):
    """`result` has no bound, and no objective if there are `violations` or the time ran out."""

    result: ModelResult
    violations: list[str]


def score(model: Any, plan: Any, options: Options) -> Scored:
    """Fix a plan in a builder's model, and leave the best values for the rest in its variables."""
    check_solver(options.solver)
    start_solver()
    options = dataclasses.replace(options, time_limit=max(options.time_limit, _LEAST_SECONDS))
    session = ModelSession(model, options, {}, False, working_time())
    refuse_unfit(session, has_plan=True)
    plan = plan_for(session, plan)
    try:
        violations = _violations(session, plan)
    except KeyboardInterrupt:
        violations = []
        session.run.interrupt()
    finally:
        session.leave_best()
    if session.run.plan is not None and not session.run.closed:
        session.run.note("Other values for the plan's other variables may give a better objective.")
    result = result_of(session) if not violations else _invalid(session, plan)
    status = "unknown" if result.objective is None else "feasible"
    found_by = None if result.objective is None else AUTHOR
    result = dataclasses.replace(result, status=status, found_by=found_by, **_NO_BOUND)  # type: ignore[arg-type]
    return Scored(result, violations)


def check_on_model(
    model: Any, plan: Any, options: Options, keys: Mapping[str, Any]
) -> ModelCheckResult:
    """`check` for a model. The plan's solution is what stays in its variables."""
    for name in (name for name, value in keys.items() if value is not None):
        raise InputError(f"a model already holds its question, so check takes no {name} with it")
    started = working_time()
    own, violations = score(model, plan, options)
    best: Any = None
    if own.objective is None and not violations:
        violations = ["no values were found for the model's other variables within the time limit"]
    elif not violations:
        held = [(variable, variable.value) for variable in all_of(model, pyo.Var)]
        best = solve_model(
            model,
            start=own,
            time_limit=max(0.0, options.time_limit - (working_time() - started)),
            solver=options.solver,
            threads=options.threads,
            seed=options.seed,
        )
        for variable, value in held:
            variable.set_value(value, skip_validation=True)
        own = _against(own, best)
    own = dataclasses.replace(own, seconds=round(working_time() - started, 6))
    shared = {field.name: getattr(own, field.name) for field in dataclasses.fields(Result)}
    as_result: Any = own
    return ModelCheckResult(
        valid=not violations, violations=violations, plan=as_result, best=best, **shared
    )


def _violations(session: ModelSession, plan: Any) -> list[str]:
    codec = session.model.codec
    own = codec.violations(plan) if session.codec else evaluator.violations(codec.mix, plan)
    if own:
        return list(own)
    if said := session.statement.contradiction():
        return [said]
    fixed = fix_plan(session, plan)
    broken = fixed.broken
    if not broken:
        try_start(session, plan, AUTHOR)
        if session.finish(fixed.program).bound < inf or session.run.plan is not None:
            return []
        broken = culprits(session, fixed) or ["the model's rows"]
    return [f"the plan breaks {name}" for name in broken]


def _invalid(session: ModelSession, plan: Any) -> ModelResult:
    """A result that holds the plan as it was given, and no figures."""
    session.run.record.infeasible_by = None
    result = dataclasses.replace(result_of(session), notes=(), trace=())
    if session.codec is None:
        return result
    return dataclasses.replace(result, assignment=dict(getattr(plan, "assignment", plan)))


def _against(own: ModelResult, best: ModelResult) -> ModelResult:
    """A valid plan's result, with the bound of the solve that started from it."""
    assert own.objective is not None
    sense = -1 if own.maximised else 1
    objective, bound = sense * Fraction(own.objective), best.bound
    if best.status == "infeasible" or (bound is not None and sense * Fraction(bound) > objective):
        return own  # the plan outranks any claim
    optimal = best.status == "optimal" and best.objective == own.objective
    return dataclasses.replace(
        own,
        status="optimal" if optimal else "feasible",
        bound=bound,
        gap=None if bound is None else relative_gap(objective, sense * Fraction(bound)),
        proved_by=best.proved_by,
        interrupted=best.interrupted,
        notes=tuple(dict.fromkeys(own.notes + best.notes)),
        trace=best.trace,
        argument=best.argument,
        settings=best.settings,
    )
