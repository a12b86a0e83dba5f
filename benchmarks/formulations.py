"""`compare --formulations`: one problem's model, written in several ways and solved unaided."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd
import pyomo.core as pyo

from linebalance.balancing.export import capped_model, quick_plan
from linebalance.balancing.methods import prepare
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import choose_goal, refuse_long_tasks
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError, located
from linebalance.core.formulation import FORMS, FORMULATED, formulation_named
from linebalance.core.options import Options
from linebalance.core.sequencing.mix import Mix
from linebalance.modelling.solve import solve_model
from linebalance.views.studies import FormulationComparison, question_facts

USUAL = tuple(f"{form}{switch}" for switch in ("+no-cuts", "") for form in FORMS)

_COUNTS = ("rows", "columns", "nodes")
_COLUMNS = ("formulation", "rows", "columns", "lp_bound", "objective", "bound", "nodes", "seconds")


def compare_formulations(
    line: Line | Mix,
    names: Iterable[str] | bool,
    options: Options,
    progress: Callable[[str], None] | None,
) -> pd.DataFrame:
    """A row per formulation. Each model is capped by the same heuristic's plan, its start."""
    if not isinstance(line, Line):
        raise located("the formulations are for balancing, not for sequencing", line.source)
    if unwritten := [name for name in line.constraints if name not in FORMULATED]:
        raise located(f"the formulations cannot honour {', '.join(unwritten)}", line.source)
    if line.minimize is not None:
        cause = f"the formulations cannot honour minimize ({line.minimize})"
        raise located(cause, line.source)
    chosen = _names(names)
    goal = choose_goal(line)
    refuse_long_tasks(line, goal)
    problem = build_problem(line, goal)
    prepare("milp")
    quick = quick_plan(problem)
    start = problem.plan(quick.plan).assignment if quick.plan and options.warm_start else None
    how = {key: getattr(options, key) for key in ("time_limit", "solver", "threads", "seed")}
    how |= {"warm_start": False, "shrink": False}

    rows: list[dict[str, Any]] = []
    notes = ["Stopped by Ctrl-C: the table holds the runs so far."]
    try:
        for name in chosen:
            if progress is not None:
                progress(name)
            try:
                model = capped_model(problem, int(quick.objective or 0), formulation=name)
            except InputError as error:
                rows.append({"formulation": name, "status": "refused", "note": str(error)})
            else:
                rows.append({"formulation": name, **_row(model, start, how)})
        notes = []
    except KeyboardInterrupt:
        pass

    frame = pd.DataFrame(rows, columns=[*_COLUMNS, "status", "note"])
    frame = frame.astype(dict.fromkeys(_COLUMNS[1:], float) | dict.fromkeys(_COUNTS, "Int64"))
    return FormulationComparison.of(
        frame,
        title=f"Formulations compared on {line.name or line.source or 'one problem'}",
        time_limit=options.time_limit,
        started=start is not None,
        interrupted=bool(notes),
        notes=notes,
        warnings=list(line.warnings),
        **question_facts(line),
    )


def _names(names: Iterable[str] | bool) -> list[str]:
    chosen = list(
        USUAL if isinstance(names, bool) else [names] if isinstance(names, str) else names
    )
    if not chosen:
        raise InputError("a comparison needs at least one formulation")
    for name in chosen:
        formulation_named(name)
    return list(dict.fromkeys(chosen))


def _row(model: Any, start: Any, how: dict[str, Any]) -> dict[str, Any]:
    prepare("milp")
    relaxed = solve_model(model, relax=True, **how)
    if relaxed.interrupted:
        raise KeyboardInterrupt
    for variable in model.component_data_objects(pyo.Var):
        variable.set_value(None)  # or a whole solution of the relaxation would be a start
    prepare("milp")
    result = solve_model(model, start=start, **how)
    if result.interrupted:
        raise KeyboardInterrupt
    kept = ("rows", "columns", "objective", "bound", "nodes", "seconds", "status")
    figures = {key: getattr(result, key) for key in kept}
    return figures | {"lp_bound": relaxed.bound, "note": " ".join(result.notes)}
