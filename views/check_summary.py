"""The verdict on a checked plan."""

from html import escape

from linebalance.checking.result import CheckResult
from linebalance.views import wording


def verdict(result: CheckResult) -> str:
    if result.best is None:
        return f"The plan is invalid: {wording.counted(len(result.violations), 'violation')}."
    if result.status == "optimal":
        return "The plan is valid, and proven best."
    objective, best, bound = map(
        wording.number, (result.objective, result.best.objective, result.bound)
    )
    what = {"salbp-1": "station count", "salbp-2": "cycle time"}.get(result.problem, "objective")
    own = f"its {what} is {objective}"
    gap = f"a gap of {wording.percent(result.gap)}"
    if result.best.status == "optimal":
        return f"The plan is valid, but not the best: {own} and the optimum is {best}, {gap}."
    if result.best.objective != result.objective:
        own = f"not the best: {own}, another plan reaches {best}"
    else:
        own = f"not proven best: {own}"
    limit = "" if result.bound is None else f", and none can beat {bound}, {gap}"
    return f"The plan is valid, but {own}{limit}."


def html_summary(result: CheckResult) -> str:
    items = "".join(f"<li>{escape(wording.one_line(v))}</li>" for v in result.violations)
    details = result.plan._repr_html_() if result.valid else f"<ul>{items}</ul>"
    return f"<div><p><strong>{escape(result.verdict)}</strong></p>{details}</div>"
