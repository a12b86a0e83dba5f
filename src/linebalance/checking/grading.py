"""A plan that no method found, as a result, and how it stands against what a solve has proven."""

from dataclasses import fields, replace
from fractions import Fraction
from typing import Any

from linebalance.balancing.result import BalanceResult
from linebalance.checking.result import CheckResult
from linebalance.core.numbers import exact, plain
from linebalance.core.result import Result, relative_gap
from linebalance.sequencing.result import SequenceResult

Solved = BalanceResult | SequenceResult

# The fields of a `Result` of which nothing is known yet.
UNSOLVED: dict[str, Any] = {
    **dict.fromkeys(("objective", "bound", "gap", "found_by", "proved_by")),
    **{"method": "auto", "status": "unknown", "seconds": 0.0, "seed": 0},
}


def with_bound(own: Solved, best: Solved | None) -> Solved:
    """A valid plan's result, with the bound of a solve of the same question if that proves more."""
    assert own.figures is not None
    objective = own.figures.objective
    author = own.found_by or "the plan's author"
    own = replace(own, status="feasible", objective=plain(objective), found_by=author)
    if best is None or best.bound is None:
        return own
    is_weaker = own.bound is not None and best.bound < own.bound
    if is_weaker or best.bound > plain(objective):
        return own
    # A bound comes as a float, and only a plan that meets it has its exact value.
    optimum = best.figures.objective if best.status == "optimal" and best.figures else None
    optimal = objective == (exact(best.bound) if optimum is None else optimum)
    return replace(
        own,
        status="optimal" if optimal else "feasible",
        bound=best.bound,
        gap=0.0 if optimal else relative_gap(objective, Fraction(best.bound)),
        proved_by=best.proved_by,
        argument=best.argument,
    )


def check_result(own: Solved, violations: list[str], best: Solved | None) -> CheckResult:
    shared = {field.name: getattr(own, field.name) for field in fields(Result)}
    return CheckResult(valid=not violations, violations=violations, plan=own, best=best, **shared)
