"""The verdict on a checked plan."""

from linebalance.balancing.result import BalanceResult
from linebalance.checking.result import CheckResult
from linebalance.views import verdicts, wording
from linebalance.views.model_verdicts import is_model
from linebalance.views.sequence_summary import units_meant


def verdict(result: CheckResult) -> str:
    if result.best is None:
        return f"The plan is invalid: {wording.counted(len(result.violations), 'violation')}."
    what = "objective"
    if result.plan.problem == "model":
        terms = " for this model"
    elif isinstance(result.plan, BalanceResult):
        words = result.plan.minimised.words
        what = f"{words.label.removesuffix('s')} count" if words.kind == "count" else words.label
        terms = " for this model" if is_model(result.plan) else verdicts.terms_of(result.plan)
    else:
        terms = f" for {units_meant(result.plan.mix)}"
    if result.status == "optimal":
        return f"The plan is valid, and proven best{terms}."
    objective, best, bound = wording.distinct(result.objective, result.best.objective, result.bound)
    own = f"{terms}: its {what} is {objective}"
    gap = f"a gap of {wording.percent(result.gap)}"
    if result.best.status == "optimal":
        return f"The plan is valid, but not the best{own} and the optimum is {best}, {gap}."
    if result.best.objective not in (None, result.objective):
        own = f"not the best{own}, another plan reaches {best}"
    else:
        own = f"not proven best{own}"
    limit = "" if result.bound is None else f", and none can beat {bound}, {gap}"
    return f"The plan is valid, but {own}{limit}."
