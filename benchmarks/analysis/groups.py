"""Means and deviations over the seeds, for each group of problems or of parameters."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd


def by_group(
    runs: pd.DataFrame, traits: Sequence[Mapping[str, Any]], by: list[str]
) -> pd.DataFrame:
    """A row per group and method. Each seed gives a figure for the group; these are averaged."""
    names = [", ".join(_text(own.get(name)) for name in by) for own in traits]
    runs = runs.assign(group=names, at_reference=runs.reference_gap <= 0)
    seeds = runs.groupby(["group", "method", "seed"], sort=False).agg(
        plans=("objective", "count"),
        proven=("proven", "sum"),
        at_reference=("at_reference", "sum"),
        reference_gap=("reference_gap", "mean"),
        proven_gap=("proven_gap", "mean"),
        mean_seconds=("charged", "mean"),
    )
    over_seeds = seeds.groupby(["group", "method"], sort=False)
    table = over_seeds.mean()
    table.insert(0, "problems", runs.groupby(["group", "method"]).case.nunique())
    for name in ("reference_gap", "proven_gap", "mean_seconds") if runs.seed.nunique() > 1 else ():
        table.insert(list(table).index(name) + 1, f"{name}_sd", over_seeds[name].std())
    order = {name: place for place, name in enumerate(sorted(set(names), key=_naturally))}
    table = table.reset_index().sort_values("group", key=lambda g: g.map(order), kind="stable")
    return table.reset_index(drop=True)


def _text(value: Any) -> str:
    if value in (None, ""):
        return "-"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _naturally(name: str) -> list[Any]:
    """A sort key under which 50 comes before 100, and 0.25 before 0.5."""
    parts = re.split(r"(\d+(?:\.\d+)?)", name.casefold())
    return [[float(part) if place % 2 else part for place, part in enumerate(parts)], name]
