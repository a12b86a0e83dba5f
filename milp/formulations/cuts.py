"""Rows that every plan keeps, and that tell a solver what the bounds know."""

from typing import Any

from linebalance.milp.balancing.stations import Rows, Stations, progress

FAMILIES = ("packing", "progress")


def add_cuts(s: Stations, used: Any = None) -> None:
    """The families that the layout's formulation has on. `used[k]` is 1 for a station in use."""
    layout = s.layout
    if "packing" in layout.formulation.cuts:
        s.add(packing(s, used))
    if "progress" in layout.formulation.cuts:
        s.add(progress(s, {**layout.times, **layout.resources, **layout.weights}))


def packing(s: Stations, used: Any) -> Rows:
    """Σ w(i) x(i,k) ≤ W u(k), for each set of weights and each station."""
    for name, measure in s.layout.weights.items():
        weights = measure.coefficients
        for k in s.numbers:
            yield (name, k), s.total(weights, k) <= measure.limit * (1 if used is None else used[k])
