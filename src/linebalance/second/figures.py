"""The result's keys for a second objective. The values are the checker's."""

from fractions import Fraction
from math import sqrt
from typing import Any

from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import SECOND_OBJECTIVES
from linebalance.core.balancing.plan import Plan
from linebalance.core.errors import InvalidPlan
from linebalance.core.numbers import plain


def second_keys(
    line: Line, plan: Plan, figures: Figures, bound: Fraction | None, first_proven: bool
) -> dict[str, Any]:
    """A second objective is proven only where the first is."""
    value = SECOND_OBJECTIVES[line.then or ""].value(line, plan, figures)
    if bound is not None and bound > value:
        raise InvalidPlan(f"the checker's {line.then} of {value} is below the bound {bound}")
    proven = first_proven and bound == value
    keys = {
        "second_objective": plain(value),
        "second_bound": None if bound is None else plain(bound),
        "second_proven": proven,
    }
    if line.then == "smooth" and bound is not None:
        index = sqrt(max(Fraction(0), figures.squared_idle - (value - bound)))
        keys |= {"smoothing_proven": proven, "smoothing_bound": index}
    return keys
