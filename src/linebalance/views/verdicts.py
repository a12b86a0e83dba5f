"""The question that a balance answers, and how well its answer is proven."""

from typing import Any

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.goal import GOAL_KEYS, Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Objective, Words
from linebalance.core.balancing.objectives.idle import IDLE
from linebalance.core.balancing.objectives.smooth import SMOOTH
from linebalance.core.balancing.objectives.table import objective_named, second_objective
from linebalance.core.balancing.rules.table import rules_of
from linebalance.core.balancing.rules.variant import stations_considered
from linebalance.views import model_verdicts
from linebalance.views.wording import (
    amount,
    counted,
    distinct,
    joined,
    number,
    pace,
    percent,
    sentence,
)

_SMALL_DENOMINATOR = 1000


def question(result: BalanceResult) -> str:
    line, goal = result.line, result.goal
    if model_verdicts.is_model(result):
        return model_verdicts.question(result, conditions(line))
    asked, caps = f"the {result.minimised.words.best}", []
    if line.minimize is not None:
        asked += limits(line, goal)
    elif goal.budget is None:
        asked += f" for a cycle time of {pace(goal.cycle_time, line.unit)}"
    else:
        asked += f" for {_size(goal)}"
        if goal.cycle_time is not None:
            caps.append(f"a cycle time of at most {pace(goal.cycle_time, line.unit)}")
    asked += conditions(line)
    if not line.line_types and result.problem.startswith("salbp"):
        asked += f" ({result.problem.upper()})"
    second = second_objective(line)
    then = "" if second is None else f", and then the {second.words.best}"
    return f"{counted(len(line.tasks), 'task')}, {asked}{kept(line, *caps)}{then}"


def limits(line: Line, goal: Goal) -> str:
    """A goal that only limits the plans, as in " within 15 stations and a cycle time of 60 s"."""
    given = [] if goal.budget is None else [_size(goal)]
    if goal.cycle_time is not None:
        given.append(f"a cycle time of {pace(goal.cycle_time, line.unit)}")
    return f" within {joined(given)}" if given else ""


def _size(goal: Goal) -> str:
    return counted(goal.budget, "operator" if goal.operators else "station")


def conditions(line: Line) -> str:
    """What sets the line apart from a simple one, as in " on a U-line with at most 3 moves"."""
    rules = rules_of(line)
    terms = [term for rule in rules if (term := rule.condition(line))]
    if len(line.models) > 1 and line.model_load != "each":
        terms.insert(0, f"the loads of {len(line.models)} models averaged by demand")
    if line.min_stations and IDLE.name in (line.minimize, line.then):
        terms.append(f"at least {counted(line.min_stations, 'station')} counted")
    place = "".join(f" {rule.place}" for rule in rules if rule.place)
    return f"{place} with {joined(terms)}" if terms else place


def kept(line: Line, *others: str) -> str:
    """The kinds of constraint in force, as in ", keeping to the groups"."""
    rules = [*dict.fromkeys(rule.kept for rule in rules_of(line) if rule.kept), *others]
    return f", keeping to {joined(rules)}" if rules else ""


def terms_of(result: BalanceResult) -> str:
    """All that a claim about this result rests on. Under `minimize`, that includes the limits."""
    line = result.line
    given = Goal() if line.minimize is None else result.goal
    if stations := stations_considered(result.notes):
        given = Goal(given.cycle_time, stations)
    return limits(line, given) + conditions(line)


def verdict(result: BalanceResult) -> str:
    """Whether the plan is proven best, in plain words."""
    if model_verdicts.is_model(result):
        return model_verdicts.verdict(result)
    if result.assignment is not None and result.objective is None:
        return "This plan is not valid."
    terms = terms_of(result)

    def granted(claim: str) -> str:
        return sentence(f"{terms}, {claim}" if terms else claim)

    if result.status == "infeasible":
        return f"Infeasible: it is proven that no plan{terms} meets all the constraints."
    words = result.minimised.words
    bound = _values(result.line, words, result.objective, result.bound)[1]
    best = reached(result.line, words, result.objective, result.bound) + _exactly(result)
    if result.status == "optimal":
        return f"Proven best: {best}. {granted(f'no plan {words.better}')}"
    gap = "" if result.gap is None else f" (gap {percent(result.gap)})"
    needs = ""
    if result.bound is not None:
        needs = " " + granted(f"any plan {_filled(words.needs, bound)}{gap}")
    if result.status == "unknown":
        return f"No plan was found, which does not prove that there is none.{needs}"
    return f"Valid, but not proven best: {best}.{needs}"


def reached(line: Line, words: Words, value: float | None, *others: float | None) -> str:
    """A value that says what it is: "6 moves", "a cost of 90". It looks like none of `others`."""
    if words.kind == "count":
        return counted(value, words.label.removesuffix("s"))
    return _filled(words.reached, _values(line, words, value, *others)[0])


def _filled(phrase: str, value: str) -> str:
    """An attribute's name in the phrase may have braces of its own, which `format` would read."""
    return value.join(phrase.rsplit("{}", 1))


def second_verdict(result: BalanceResult) -> str | None:
    """The same for the objective that chooses among equally good plans."""
    # Plans that differ in their stations or cycle time have no common bound on the index.
    index_is_bounded = result.smoothing_bound is not None and result.minimize in GOAL_KEYS
    if result.smoothing_proven or index_is_bounded:
        return _smoothing(result)
    if result.second is None or result.second_objective is None:
        return None
    words = objective_named(result.second, result.line).words
    own, least = _values(result.line, words, result.second_objective, result.second_bound)
    own = f"{own} {words.per}".rstrip()
    if result.second_proven:
        return f"Proven {words.best}: {own}. No equally good plan {words.better}."
    needs = f" Any equally good plan {_filled(words.needs, least)}." if result.second_bound else ""
    return f"Not proven {words.best}: {own}.{needs}"


def second_in_brief(result: BalanceResult) -> str | None:
    """As in "11 moves, proven fewest"."""
    if result.second is None or result.second_objective is None:
        return None
    line, second = result.line, objective_named(result.second, result.line)
    proof, words = "proven" if result.second_proven else "not proven", second.words
    if second is SMOOTH:
        return f"{proof} smoothest"
    return f"{in_brief(line, words, result.second_objective)}, {proof} {words.best.split()[0]}"


def in_brief(line: Line, words: Words, value: float) -> str:
    """As in "11 moves" or "overload 2.5 s"."""
    if words.kind == "count":
        return reached(line, words, value)
    return f"{words.label} {amount(value, unit_of(line, words), 2)}"


def unit_of(line: Line, words: Words) -> str:
    return line.unit if words.kind == "time" else ""


def objective_facts(line: Line, objective: Objective) -> dict[str, Any]:
    """What an axis or a column needs: the objective's `label`, its `unit`, and if it `counts`."""
    words = objective.words
    counts = words.kind == "count"
    unit = words.label if counts else unit_of(line, words)
    return {"label": words.label, "unit": unit, "counts": counts}


def _smoothing(result: BalanceResult) -> str:
    if result.smoothing_proven:
        return "Proven smoothest: no equally good plan has more even loads."
    least = number(result.smoothing_bound, 3)
    return f"Not proven smoothest: an equally good plan has a smoothness index of {least} or more."


def _values(line: Line, words: Words, *values: float | None) -> list[str]:
    """Values of one objective, each with its noun or its unit."""
    if words.kind == "count":
        return [counted(value, words.counts) for value in values]
    return [f"{shown} {unit_of(line, words)}".rstrip() for shown in distinct(*values)]


def _exactly(result: BalanceResult) -> str:
    """A load shared by three has no decimal form, and the rounded one may be too short for it."""
    if result.figures is None or max(result.figures.operators) == 1:
        return ""
    value = result.figures.objective
    rounded = float(number(value)) != float(value)
    return f" (exactly {value})" if rounded and value.denominator < _SMALL_DENOMINATOR else ""
