"""The question that a balance answers, and how well its answer is proven."""

from typing import Any

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Objective, Words
from linebalance.core.balancing.objectives.table import objective_named
from linebalance.core.balancing.rules.table import rules_of
from linebalance.views import model_verdicts
from linebalance.views.wording import amount, counted, distinct, joined, number, percent, sentence

_SMALL_DENOMINATOR = 1000


def question(result: BalanceResult) -> str:
    if model_verdicts.is_model(result):
        return model_verdicts.question(result, conditions(result))
    line, goal = result.line, result.goal
    cycle = amount(goal.cycle_time, line.unit)
    cap = [f"a cycle time of at most {cycle}"] if goal.budget and goal.cycle_time else []
    given = f"a cycle time of {cycle}"
    if goal.budget is not None:
        given = counted(goal.budget, "operator" if goal.operators else "station")
    asked = f"the {result.minimised.words.best} for {given}{conditions(result)}"
    if not line.line_types:
        asked += f" ({goal.kind.upper()})"
    rules = [*dict.fromkeys(rule.kept for rule in rules_of(line) if rule.kept), *cap]
    kept = f", keeping to {joined(rules)}" if rules else ""
    return f"{counted(len(line.tasks), 'task')}, {asked}{kept}"


def conditions(result: BalanceResult) -> str:
    """What sets the line apart from a simple one, as in " on a U-line with at most 3 moves"."""
    line, rules = result.line, rules_of(result.line)
    terms = [term for rule in rules if (term := rule.condition(line))]
    if len(line.models) > 1 and line.model_load != "each":
        terms.insert(0, f"the loads of {len(line.models)} models averaged by demand")
    place = "".join(f" {rule.place}" for rule in rules if rule.place)
    return f"{place} with {joined(terms)}" if terms else place


def verdict(result: BalanceResult) -> str:
    """Whether the plan is proven best, in plain words."""
    if model_verdicts.is_model(result):
        return model_verdicts.verdict(result)
    if result.assignment is not None and result.objective is None:
        return "This plan is not valid."
    terms = conditions(result)

    def granted(claim: str) -> str:
        return sentence(f"{terms}, {claim}" if terms else claim)

    if result.status == "infeasible":
        return f"Infeasible: it is proven that no plan{terms} meets all the constraints."
    words = result.minimised.words
    best, bound = _values(result, words, result.objective, result.bound)
    best = words.reached.format(best)
    if result.status == "optimal":
        return f"Proven best: {best}{_exactly(result)}. {granted(f'no plan {words.better}')}"
    gap = "" if result.gap is None else f" (gap {percent(result.gap)})"
    needs = ""
    if result.bound is not None:
        needs = " " + granted(f"any plan {words.needs.format(bound)}{gap}")
    if result.status == "unknown":
        return f"No plan was found, which does not prove that there is none.{needs}"
    return f"Valid, but not proven best: {best}{_exactly(result)}.{needs}"


def second_verdict(result: BalanceResult) -> str | None:
    """The same for the objective that chooses among equally good plans."""
    if result.second is None or result.second == "smooth":
        return _smoothing(result)
    if result.second_objective is None:
        return None
    words = objective_named(result.second, result.line).words
    own, least = _values(result, words, result.second_objective, result.second_bound)
    own = words.reached.format(own)
    if result.second_proven:
        return f"Proven {words.best}: {own}. No equally good plan {words.better}."
    needs = f" Any equally good plan {words.needs.format(least)}." if result.second_bound else ""
    return f"Not proven {words.best}: {own}.{needs}"


def second_in_brief(result: BalanceResult) -> str | None:
    """As in "11 moves, proven fewest"."""
    value, proof = result.second_objective, "proven" if result.second_proven else "not proven"
    if value is None:
        return None
    if result.second == "moves":
        return f"{counted(value, 'move')}, {proof} fewest"
    if result.second == "overload":
        return f"overload {amount(value, result.line.unit, 2)}, {proof} least"
    return f"{proof} smoothest"


def objective_facts(line: Line, objective: Objective) -> dict[str, Any]:
    """What an axis or a column needs: the objective's `label`, its `unit`, and if it `counts`."""
    words = objective.words
    unit = f"{words.counts}s" if words.counts else line.unit
    return {"label": words.label, "unit": unit, "counts": bool(words.counts)}


def _smoothing(result: BalanceResult) -> str | None:
    if result.smoothing_proven:
        return "Proven smoothest: no equally good plan has more even loads."
    if result.smoothing_bound is None:
        return None
    least = number(result.smoothing_bound, 3)
    return f"Not proven smoothest: an equally good plan has a smoothness index of {least} or more."


def _values(result: BalanceResult, words: Words, *values: float | None) -> list[str]:
    """Values of one objective, each with its noun or its unit."""
    if words.counts:
        return [counted(value, words.counts) for value in values]
    return [f"{shown} {result.line.unit}".rstrip() for shown in distinct(*values)]


def _exactly(result: BalanceResult) -> str:
    """A load shared by three has no decimal form, and the rounded one may be too short for it."""
    if result.figures is None or result.line.max_operators == 1:
        return ""
    value = result.figures.objective
    rounded = float(number(value)) != float(value)
    return f" (exactly {value})" if rounded and value.denominator < _SMALL_DENOMINATOR else ""
