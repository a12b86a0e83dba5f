"""From a finished session to its result."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.checker import completed
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.objectives.table import figures_of
from linebalance.core.balancing.plan import Plan
from linebalance.core.errors import counted, first_few
from linebalance.core.result import outcome
from linebalance.core.sequencing import evaluator
from linebalance.milp.balancing.codec import Codec
from linebalance.modelling.estimates import refuse_untrue
from linebalance.modelling.result import (
    AssignmentResult,
    BalanceModelResult,
    ModelResult,
    SequenceModelResult,
)
from linebalance.modelling.session import ModelSession

METHOD = "solve_model"


def result_of(session: ModelSession, rejected_by: tuple[str, ...] = ()) -> ModelResult:
    """The session's best solution is in the model's variables."""
    run, model, codec = session.run, session.model, session.codec
    refuse_untrue(session)
    _add_notes(session)
    first = codec is not None and session.own and codec.first_objective and not codec.line.minimize
    active = model.component_data_objects(pyo.Objective, active=True)
    fields: dict[str, Any] = outcome(run) | {
        "problem": codec.goal.kind if codec and first else "model",
        "method": METHOD,
        "rejected_by": rejected_by,
        "added": _added(session),
        "objective_name": None if first else next((each.name for each in active), "none"),
        "maximised": run.unit < 0,
        "rows": int((~session.statement.ties).sum()),
        "columns": int((session.program.lower != session.program.upper).sum()),
        "nodes": session.nodes,
    }
    if session.statement.top is None or not _has_whole_plans(session):
        return ModelResult(**fields)
    read = {} if run.plan is None else model.codec.read(model)
    if codec is None:
        figures = evaluator.measure(model.codec.mix, read["sequence"]) if read else None
        return SequenceModelResult(**fields, **read, mix=model.codec.mix, figures=figures)
    if codec.bare:
        plan = Plan(read["assignment"]) if read else None
        goal = Goal(stations=codec.stations.layout.stations)
        fields |= {"plan": plan, "assignment": read.get("assignment"), "values": _values(session)}
        return AssignmentResult(**fields, line=codec.line, goal=goal)
    return BalanceModelResult(**fields, **_of_a_line(codec, read))


def _has_whole_plans(session: ModelSession) -> bool:
    """Not if the user has relaxed the variables that place the tasks or the units."""
    placing = session.codec.stations.binaries if session.codec else session.model.x
    return all(variable.is_integer() or variable.fixed for variable in placing.values())


def _add_notes(session: ModelSession) -> None:
    run, codec, top = session.run, session.codec, session.statement.top
    if run.plan is None and not run.infeasible and (run.expired or not run.record.notes):
        cause = "Ctrl-C came" if run.record.interrupted else "The solver reached a limit"
        run.note(f"{cause} before a solution was found, or a proof that there is none.")
    if codec is None or top is None:
        return
    if run.infeasible and codec.goal.budget is None:
        stations = counted(codec.stations.layout.stations, "station")
        run.note(f"The model has {stations}, and says nothing about a plan with more.")
    if run.infeasible and top.cycle_is_used and top.pressure(top.cycle).up:
        run.note(
            "cycle_time is the largest load, so some station has just that. For a pace that "
            "lies above the loads, add a variable of your own."
        )
    if codec.bare and codec.left_out:
        run.note(f"Unless your rows keep it, the model leaves out: {first_few(codec.left_out)}.")


def _of_a_line(codec: Codec, read: dict[str, Any]) -> dict[str, Any]:
    line, goal = codec.line, codec.goal
    if not read:
        return {"line": line, "goal": goal}
    order = read.get("order") and tuple(map(tuple, read["order"]))
    staff: dict[str, Any] = {k: tuple(read[k]) for k in ("operators", "workers") if read.get(k)}
    staff |= {part: read.get(part) for part in ("sides", "modes", "starts")}
    plan = completed(line, Plan(read["assignment"], read.get("legs"), order=order, **staff), goal)
    solved = {"assignment": dict(plan.assignment), "plan": plan}
    return {"line": line, "goal": goal, "figures": figures_of(line, plan, goal), **solved}


def _added(session: ModelSession) -> tuple[str, ...]:
    if not session.changes:
        return ()
    narrowed = (session.variables[n] for n in np.flatnonzero(session.changes.narrowed))
    names = [f"bounds on {variable.parent_component().name}" for variable in narrowed]
    return tuple(dict.fromkeys(session.statement.families_of(session.changes.added) + names))


def _values(session: ModelSession) -> dict[str, float]:
    """The user's own variables that are not zero."""
    if session.run.plan is None or session.changes is None:
        return {}
    statement, values = session.statement, {}
    for variable in statement.given_variables:
        is_builders = session.changes.own[statement.column_of[id(variable)]]
        if not is_builders and (value := float(f"{variable.value or 0:.12g}")):
            values[variable.name] = int(value) if value.is_integer() else value
    return values
