"""The question that a balance answers, and how well its answer is proven."""

from linebalance.balancing.result import BalanceResult
from linebalance.views import model_verdicts
from linebalance.views.wording import amount, counted, distinct, joined, number, percent, sentence

_SMALL_DENOMINATOR = 1000
_RULES = {
    "volume_limit": "the volume limit",
    "attribute_limits": "the attribute limits",
    "together": "the groups",
    "apart": "the groups",
    "station_accepts": "the station restrictions",
    "task stations": "the station restrictions",
}


def minimised(result: BalanceResult) -> str:
    """What the first objective counts: "station", "operator" or "cycle time"."""
    if result.goal.kind == "salbp-2":
        return "cycle time"
    return "operator" if result.line.max_operators > 1 else "station"


def question(result: BalanceResult) -> str:
    if model_verdicts.is_model(result):
        return model_verdicts.question(result, conditions(result))
    line, goal = result.line, result.goal
    cycle = amount(goal.cycle_time, line.unit)
    cap = [f"a cycle time of at most {cycle}"] if goal.budget and goal.cycle_time else []
    if goal.kind == "salbp-1":
        asked = f"the fewest {minimised(result)}s for a cycle time of {cycle}"
    else:
        size = (goal.operators, "operator") if goal.operators else (goal.stations, "station")
        asked = f"the shortest cycle time for {counted(*size)}"
    asked += conditions(result) + ("" if line.line_types else f" ({goal.kind.upper()})")
    rules = [*dict.fromkeys(_RULES[name] for name in line.constraints if name in _RULES), *cap]
    kept = f", keeping to {joined(rules)}" if rules else ""
    return f"{counted(len(line.tasks), 'task')}, {asked}{kept}"


def conditions(result: BalanceResult) -> str:
    """What sets the line apart from a simple one, as in " on a U-line with at most 3 moves"."""
    line, terms = result.line, []
    if (models := len(line.models)) > 1 and line.model_load == "each":
        terms.append(f"each of {models} models within the cycle time")
    elif models > 1:
        terms.append(f"the loads of {models} models averaged by demand")
    if line.max_operators > 1:
        terms.append(f"at most {line.max_operators} operators a station")
    if line.machines_per_station is not None:
        terms.append(f"at most {counted(line.machines_per_station, 'machine type')} a station")
    if line.confidence is not None:
        terms.append(f"each station on time at {percent(float(line.confidence))} confidence")
    elif line.safety_factor is not None:
        terms.append(f"a safety factor of {number(line.safety_factor)}")
    if line.workers:
        terms.append(f"the times of {counted(len(line.workers), 'named worker')}")
    if line.setups or line.backward_setups:
        terms.append("setup times")
    if line.max_moves is not None:
        terms.append(f"at most {counted(line.max_moves, 'task')} moved")
    return (" on a U-line" if line.layout == "u" else "") + (
        f" with {joined(terms)}" if terms else ""
    )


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
    best, bound = _objectives(result)
    if result.status == "optimal":
        what = minimised(result)
        better = "a shorter cycle time" if what == "cycle time" else f"fewer {what}s"
        return f"Proven best: {best}{_exactly(result)}. {granted(f'no plan has {better}')}"
    gap = "" if result.gap is None else f" (gap {percent(result.gap)})"
    needs = "" if result.bound is None else " " + granted(f"any plan needs {bound} or more{gap}")
    if result.status == "unknown":
        return f"No plan was found, which does not prove that there is none.{needs}"
    return f"Valid, but not proven best: {best}{_exactly(result)}.{needs}"


def second_verdict(result: BalanceResult) -> str | None:
    """The same for the objective that chooses among equally good plans."""
    if result.second in (None, "smooth"):
        return _smoothing(result)
    if result.second_objective is None:
        return None
    own, least = distinct(result.second_objective, result.second_bound)
    if result.second == "moves":
        claim, better = "fewest moves", "moves fewer tasks"
        own, limit = counted(result.second_objective, "task"), f"moves {least} or more"
    else:
        claim, better = "least overload", "overloads its stations less"
        own, limit = _timed(result, own), f"has {_timed(result, least)} or more"
        own += " a unit"
    if result.second_proven:
        return f"Proven {claim}: {own}. No equally good plan {better}."
    needs = f" Any equally good plan {limit}." if result.second_bound else ""
    return f"Not proven {claim}: {own}.{needs}"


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


def _smoothing(result: BalanceResult) -> str | None:
    if result.smoothing_proven:
        return "Proven smoothest: no equally good plan has more even loads."
    if result.smoothing_bound is None:
        return None
    least = number(result.smoothing_bound, 3)
    return f"Not proven smoothest: an equally good plan has a smoothness index of {least} or more."


def _objectives(result: BalanceResult) -> list[str]:
    values = (result.objective, result.bound)
    if minimised(result) != "cycle time":
        return [counted(value, minimised(result)) for value in values]
    return [f"a cycle time of {_timed(result, shown)}" for shown in distinct(*values)]


def _exactly(result: BalanceResult) -> str:
    """A load shared by three has no decimal form, and the rounded one may be too short for it."""
    if result.figures is None or result.line.max_operators == 1:
        return ""
    value = result.figures.objective
    rounded = float(number(value)) != float(value)
    return f" (exactly {value})" if rounded and value.denominator < _SMALL_DENOMINATOR else ""


def _timed(result: BalanceResult, shown: str) -> str:
    return f"{shown} {result.line.unit}".rstrip()
