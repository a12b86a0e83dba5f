"""The result of solving a model."""

from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np
import pyomo.core as pyo

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.checker import completed, measure
from linebalance.core.balancing.plan import Plan
from linebalance.core.errors import InputError, counted
from linebalance.core.result import Result, outcome
from linebalance.core.sequencing import evaluator
from linebalance.milp.balancing.codec import Codec
from linebalance.modelling.session import Session
from linebalance.sequencing.result import SequenceResult

METHOD = "solve_model"


@dataclass(frozen=True, kw_only=True)
class ModelResult(Result):
    """What `solve_model` found. Its status, objective and bound are about the model as it stands.

    For a builder's model it is a `BalanceResult` or a `SequenceResult` too, with their figures,
    plots and report.

    Attributes
    ----------
    assignment, sequence
        The plan of a balancing or a sequencing model.
    found_by
        A heuristic, perhaps "mended"; "start"; "re-solving"; or a solver.
    rejected_by
        The rows that the given start breaks.
    added
        The names of the constraints that a user has added to a balancing model.
    objective_name, maximised
        The objective's name, unless it is the stations or the cycle time as built; and its sense.
    rows, columns, nodes
        The model's size, and the nodes of HiGHS's search in it.
    """

    assignment: dict[str, int] | None = field(default=None, repr=False)
    sequence: list[str] | None = field(default=None, repr=False)
    rejected_by: tuple[str, ...] = ()
    added: tuple[str, ...] = field(default=(), repr=False)
    objective_name: str | None = field(default=None, repr=False)
    maximised: bool = field(default=False, repr=False)
    rows: int = field(default=0, repr=False)
    columns: int = field(default=0, repr=False)
    nodes: int | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values."""
        plain = ("objective_name", "maximised", "rows", "columns", "nodes")
        lists = {"rejected_by": list(self.rejected_by), "added": list(self.added)}
        return super().to_dict() | lists | {key: getattr(self, key) for key in plain}


@dataclass(frozen=True, kw_only=True, repr=False)
class BalanceModelResult(ModelResult, BalanceResult):
    """The result of a balancing model."""

    def certificate(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError("a certificate cannot hold a model; certify check(line, result) instead")


@dataclass(frozen=True, kw_only=True, repr=False)
class SequenceModelResult(ModelResult, SequenceResult):
    """The result of a sequencing model."""


def result_of(session: Session, rejected_by: tuple[str, ...]) -> ModelResult:
    """The result of a finished session, whose best solution is in the model's variables."""
    run, model = session.run, session.model
    codec: Any = getattr(model, "codec", None)
    first = session.own and codec.first_objective
    if run.infeasible and session.codec and codec.goal.budget is None:
        stations = counted(codec.stations.layout.stations, "station")
        run.note(f"The model has {stations}, and says nothing about a plan with more.")
    active = model.component_data_objects(pyo.Objective, active=True)
    fields: dict[str, Any] = outcome(run) | {
        "problem": codec.goal.kind if first else "model",
        "method": METHOD,
        "rejected_by": rejected_by,
        "added": _added(session),
        "objective_name": None if first else next((each.name for each in active), "none"),
        "maximised": run.unit < 0,
        "rows": len(session.rows),
        "columns": int((session.program.lower != session.program.upper).sum()),
        "nodes": session.nodes,
    }
    if codec is None or session.relax:
        return ModelResult(**fields)
    read = {} if run.plan is None else codec.read(model)
    if isinstance(codec, Codec):
        return BalanceModelResult(**fields, **_of_a_line(codec, read))
    figures = evaluator.measure(codec.mix, read["sequence"]) if read else None
    return SequenceModelResult(**fields, **read, mix=codec.mix, figures=figures)


def _of_a_line(codec: Codec, read: dict[str, Any]) -> dict[str, Any]:
    line, goal = codec.line, codec.goal
    if not read:
        return {"line": line, "goal": goal}
    order = read.get("order") and tuple(map(tuple, read["order"]))
    staff: dict[str, Any] = {k: tuple(read[k]) for k in ("operators", "workers") if read.get(k)}
    plan = completed(line, Plan(read["assignment"], read.get("legs"), order=order, **staff), goal)
    solved = {"assignment": dict(plan.assignment), "plan": plan}
    return {"line": line, "goal": goal, "figures": measure(line, plan, goal), **solved}


def _added(session: Session) -> tuple[str, ...]:
    if not session.changes:
        return ()
    rows = (session.rows[row] for row in np.flatnonzero(session.changes.added))
    columns = (session.variables[n] for n in np.flatnonzero(session.changes.narrowed))
    names = [row.parent_component().name for row in rows]
    return tuple(dict.fromkeys(names + [f"bounds on {v.parent_component().name}" for v in columns]))
