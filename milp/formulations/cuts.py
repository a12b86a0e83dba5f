"""Rows that every plan keeps, and that tell a solver what the bounds know."""

from collections.abc import Callable, Mapping
from typing import Any

from linebalance.milp.balancing.base import Rows, Stations
from linebalance.milp.balancing.layout import MOST_IDLE, Usage

FAMILIES = ("packing", "progress")


def add_cuts(s: Stations, used: Callable[[int], Any]) -> None:
    """The families that the layout's formulation has on. `used(k)` is 1 for a station in use."""
    layout = s.layout
    if "packing" in layout.formulation.cuts:
        s.add(packing(s, used))
    if "progress" in layout.formulation.cuts:
        s.add(progress(s, {**layout.times, **layout.resources, **layout.weights}))


def packing(s: Stations, used: Callable[[int], Any]) -> Rows:
    """Σ w(i) x(i,k) ≤ W u(k), for each set of weights and each station."""
    for name, measure in s.layout.weights.items():
        weights = measure.coefficients
        for k in s.numbers:
            yield (name, k), s.total(weights, k) <= measure.limit * used(k)


def progress(s: Stations, measures: Mapping[str, Usage]) -> Rows:
    """The first k stations hold all that the rest cannot, and no more than they can."""
    for name, measure in measures.items():
        amounts, limit = measure.coefficients, measure.limit
        idle = measure.spare(s.layout.stations)
        if not 0 <= idle <= MOST_IDLE * limit:
            continue
        for k in s.numbers[1:-2]:
            yield (name, k), s.within(k * limit - idle, s.done(amounts, k), k * limit)
