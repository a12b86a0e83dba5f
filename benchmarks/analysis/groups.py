"""A paper's figures: means and deviations over the seeds by group, and paired tests."""

import re
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

_TEST_COLUMNS = ("measure", "method", "against", "problems", "better", "equal", "worse", "p")
# Means over seeds that differ by less than this differ only by rounding.
_DECIMALS = 12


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


def paired_tests(runs: pd.DataFrame) -> pd.DataFrame:
    """Wilcoxon's signed-rank test for each two methods, on the problems that both have run.

    A problem counts once, with its mean over the seeds. A run without a plan has the worst gap.
    """
    worst = runs.reference_gap.replace(np.inf, np.nan).abs().max()
    missing = np.nan_to_num(2 * runs.seed.nunique() * worst) + 1
    gaps = runs.reference_gap.where(np.isfinite(runs.reference_gap), missing)
    rows = []
    for measure, values in (("gap to ref.", gaps), ("seconds", runs.charged)):
        means = values.groupby([runs.case, runs.method]).mean().unstack()
        for first, second in combinations(runs.method.unique(), 2):
            apart = (means[first] - means[second]).dropna().round(_DECIMALS).to_numpy()
            counts = (int((np.sign(apart) == sign).sum()) for sign in (-1, 0, 1))
            if len(apart):
                rows.append((measure, first, second, len(apart), *counts, _p_value(apart)))
    table = pd.DataFrame(rows, columns=_TEST_COLUMNS).astype({"p": float})
    return table.assign(holm_p=table.groupby("measure").p.transform(_holm))


def _p_value(differences: np.ndarray) -> float:
    from scipy.stats import wilcoxon

    unequal = differences[differences != 0]
    return float(wilcoxon(unequal).pvalue) if len(unequal) > 1 else 1.0


def _holm(p: pd.Series) -> pd.Series:
    """Holm's correction for making several tests at once."""
    return (p.sort_values() * np.arange(len(p), 0, -1)).cummax().clip(upper=1).reindex(p.index)


def _text(value: Any) -> str:
    if value in (None, ""):
        return "-"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _naturally(name: str) -> list[Any]:
    """A sort key under which 50 comes before 100, and 0.25 before 0.5."""
    parts = re.split(r"(\d+(?:\.\d+)?)", name.casefold())
    return [[float(part) if place % 2 else part for place, part in enumerate(parts)], name]
