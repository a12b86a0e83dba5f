"""The question and the verdict for a result of `solve_model`, which are about the user's model."""

from typing import Any

from linebalance.modelling.result import ModelResult
from linebalance.views.wording import amount, counted, distinct, one_line, percent, shortlist

_LISTED = 4


def is_model(result: object) -> bool:
    return isinstance(result, ModelResult)


def question(result: Any, terms: str) -> str:
    """For a balancing model. `terms` is what sets its line apart from a simple one."""
    line, goal = result.line, result.goal
    size = counted(goal.budget, "operator" if goal.operators else "station")
    cycle = f"a cycle time of {amount(goal.cycle_time, line.unit)}"
    if result.objective_name is not None:
        limits = [size] * bool(goal.budget) + [cycle] * (goal.cycle_time is not None)
        asked = f"the {_sense(result)} {_named(result)} within {' and '.join(limits)}"
    elif goal.budget is None:
        asked = f"the fewest {_counts(result)}s for {cycle}"
    else:
        asked = f"the shortest cycle time for {size}"
    added = f", with {shortlist(result.added, _LISTED)} added to the model" * bool(result.added)
    return f"{counted(len(line.tasks), 'task')}, {asked}{terms}{added}"


def verdict(result: Any) -> str:
    if result.status == "infeasible":
        return "Infeasible: it is proven that this model has no solution."
    best, bound = (_spelled(result, shown) for shown in distinct(result.objective, result.bound))
    if result.status == "optimal":
        return f"Proven best for this model: {best}. No solution of it is better."
    limit = "" if result.bound is None else f" No solution of it is better than {bound}"
    if result.status == "unknown":
        said = "No solution of this model was found, which does not prove that there is none."
        return f"{said}{limit and limit + '.'}"
    gap = limit and f"{limit} (gap {percent(result.gap)})."
    return f"Valid, but not proven best for this model: {best}.{gap}"


def _spelled(result: Any, shown: str) -> str:
    if result.objective_name is not None:
        return f"{_named(result)} = {shown}"
    if result.goal.budget is None:
        return f"{shown} {_counts(result)}{'s' * (shown != '1')}"
    return f"a cycle time of {shown} {result.line.unit}".rstrip()


def _counts(result: Any) -> str:
    return "operator" if result.line.max_operators > 1 else "station"


def _sense(result: Any) -> str:
    return "greatest" if result.maximised else "least"


def _named(result: Any) -> str:
    name = one_line(result.objective_name)
    return name if name == "objective" else f"objective {name}"
