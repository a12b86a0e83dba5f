"""Whether methods differ, and by how much: Friedman's ranks, paired tests and effect sizes.

A problem counts once, with its mean over the seeds. A run without a plan has the worst gap.
"""

from collections.abc import Sequence
from itertools import combinations, product

import numpy as np
import pandas as pd

from linebalance.core.errors import InputError

_COUNTS = ("measure", "method", "against", "problems", "better", "equal", "worse")
_FIGURES = ("effect_size", "a12", "p")
_RANK_COLUMNS = ("method", "problems", "mean_rank", "best", "friedman", "p")
# Means over seeds that differ by less than this differ only by rounding.
_DECIMALS = 12
_FEWEST_FOR_FRIEDMAN = 3


def ranks(runs: pd.DataFrame) -> pd.DataFrame:
    """Each method's mean rank by its gap, on the problems that all have run. The best is first."""
    from scipy.stats import friedmanchisquare

    gaps = _means(runs, _gaps(runs)).dropna().round(_DECIMALS)
    if gaps.empty:
        return pd.DataFrame(columns=_RANK_COLUMNS)
    ranked = gaps.rank(axis="columns")
    statistic = p = np.nan
    if len(gaps.columns) >= _FEWEST_FOR_FRIEDMAN:
        all_tie = (gaps.nunique(axis="columns") == 1).all()
        statistic, p = (0.0, 1.0) if all_tie else friedmanchisquare(*gaps.to_numpy().T)
    best = gaps.eq(gaps.min(axis="columns"), axis="index").sum()
    rows = [(name, len(gaps), ranked[name].mean(), best[name], statistic, p) for name in gaps]
    table = pd.DataFrame(rows, columns=_RANK_COLUMNS)
    return table.sort_values("mean_rank", kind="stable", ignore_index=True)


def paired_tests(runs: pd.DataFrame, control: str | None = None) -> pd.DataFrame:
    """Wilcoxon's signed-rank test for each two methods, or for the control against each other."""
    pairs, rows = _pairs(runs, control), []
    for measure, values in (("gap to ref.", _gaps(runs)), ("seconds", runs.charged)):
        means = _means(runs, values)
        for pair in pairs:
            first, second = means[list(pair)].dropna().to_numpy().T
            if len(first):
                rows.append((measure, *pair, len(first), *_compared(first, second)))
    table = pd.DataFrame(rows, columns=[*_COUNTS, *_FIGURES]).astype(dict.fromkeys(_FIGURES, float))
    return table.assign(holm_p=table.groupby("measure").p.transform(_holm))


def controls(control: str, methods: Sequence[str], bases: Sequence[str]) -> list[str]:
    """The method that `control` names, or all the settings of a method that has a grid."""
    for names in (methods, bases, [base.rpartition(":")[2] for base in bases]):
        if found := [each for each, name in zip(methods, names, strict=True) if name == control]:
            return found
    raise InputError(f"the control {control} is not among the methods ({', '.join(methods)})")


def _pairs(runs: pd.DataFrame, control: str | None) -> list[tuple[str, str]]:
    distinct = runs.drop_duplicates("method")
    methods = list(distinct.method)
    chosen = methods if control is None else controls(control, methods, list(distinct.base_method))
    others = [name for name in methods if name not in chosen]
    return list(product(chosen, others)) or list(combinations(methods, 2))


def _gaps(runs: pd.DataFrame) -> pd.Series:
    worst = runs.reference_gap.replace(np.inf, np.nan).abs().max()
    missing = np.nan_to_num(2 * runs.seed.nunique() * worst) + 1
    return runs.reference_gap.where(np.isfinite(runs.reference_gap), missing)


def _means(runs: pd.DataFrame, values: pd.Series) -> pd.DataFrame:
    """A row per problem and a column per method."""
    return values.groupby([runs.case, runs.method]).mean().unstack()[runs.method.unique()]


def _compared(first: np.ndarray, second: np.ndarray) -> tuple[float, ...]:
    """How often the first is better, equal and worse; the two effect sizes; and the p-value."""
    from scipy.stats import mannwhitneyu, rankdata, wilcoxon

    apart = (first - second).round(_DECIMALS)
    counts = (int((np.sign(apart) == sign).sum()) for sign in (-1, 0, 1))
    unequal = apart[apart != 0]
    rank_biserial = (
        np.average(-np.sign(unequal), weights=rankdata(abs(unequal))) if len(unequal) else 0
    )
    wins = mannwhitneyu(
        second.round(_DECIMALS), first.round(_DECIMALS), method="asymptotic"
    ).statistic
    p = wilcoxon(unequal).pvalue if len(unequal) > 1 else 1.0
    return *counts, float(rank_biserial), float(wins) / len(apart) ** 2, float(p)


def _holm(p: pd.Series) -> pd.Series:
    """Holm's correction for making several tests at once."""
    return (p.sort_values() * np.arange(len(p), 0, -1)).cummax().clip(upper=1).reindex(p.index)
