"""The figures that compare a campaign's methods."""

import json

import numpy as np
import pandas as pd

from linebalance.benchmarks.campaign.names import method_labels, short_names
from linebalance.benchmarks.campaign.rows import FAILED, PROVEN, Row, to_frame
from linebalance.benchmarks.campaign.verdicts import slack

SHIFT = 1.0
FACTORS = (1, 2, 4, 10, 100, 1000)
# Below this many seconds, times differ only by noise.
_SHORTEST = 0.001
_SECOND = ("second_objective", "second_bound", "second_proven")


def scored(rows: list[Row]) -> pd.DataFrame:
    """The runs, each with its problem's reference and best bound, and how it compares with them.

    The best bound is one that a run proved. A suite's `lower` is only somebody's word.
    """
    runs = to_frame(rows)
    runs["base_method"], runs["method"] = runs.method, method_labels(rows)
    runs["overran"] = [row.overran for row in rows]
    runs["case"] = [str(row.problem_key) for row in rows]
    names = short_names(row.problem_key for row in rows)
    runs["name"] = [names[row.problem_key] for row in rows]
    runs["proven"] = runs.status.isin(PROVEN) & (runs.flag == "")
    runs["failed"] = runs.status.isin(FAILED)
    runs["charged"] = runs.seconds.mask(runs.failed & np.isfinite(runs.time_limit), runs.time_limit)

    def best(values: pd.Series, how: str) -> pd.Series:
        return values.groupby(runs.case).transform(how)

    best_plan = best(runs.objective, "min")
    runs["reference"] = _snapped(runs.upper, best_plan).fillna(best_plan)
    # A bound that some plan refutes proves nothing.
    ceiling = np.fmin(best_plan, runs.reference)
    runs["best_bound"] = best(runs.bound.mask(runs.bound > ceiling), "max")
    runs["second_proven"] &= runs.flag == ""
    runs["reference_gap"] = _share(runs.objective - runs.reference, runs.reference)
    runs["proven_gap"] = _share(runs.objective - runs.best_bound, runs.objective)

    proof = runs.seconds.clip(lower=_SHORTEST).where(runs.proven)
    runs["ratio"] = proof / proof.groupby([runs.case, runs.seed]).transform("min")
    return runs


def by_method(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per method, in the order of their first runs."""
    more = runs.assign(flagged=runs.flag != "", at_reference=runs.reference_gap <= 0)
    second = {
        "second_proven": ("second_proven", "sum"),
        "second_sum": ("second_objective", _sum),
        "second_bound_sum": ("second_bound", _sum),
    }
    table = more.groupby("method", sort=False).agg(
        runs=("seed", "size"),
        plans=("objective", "count"),
        proven=("proven", "sum"),
        at_reference=("at_reference", "sum"),
        failed=("failed", "sum"),
        flagged=("flagged", "sum"),
        overran=("overran", "sum"),
        objective_sum=("objective", _sum),
        reference_gap=("reference_gap", "mean"),
        proven_gap=("proven_gap", "mean"),
        total_seconds=("charged", "sum"),
        sgm_seconds=("charged", shifted_geometric_mean),
        seconds_to_best=("seconds_to_best", "mean"),
        **second if (runs.second != "").any() else {},
    )
    return table.reset_index()


def by_problem(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per problem and method: its best plan over the seeds, and that plan's proven gap."""
    ranked = runs.sort_values(
        ["objective", "second_objective", "second_bound"], ascending=[True, True, False]
    )
    over_seeds = {"mean": ("objective", "mean"), "mean_sd": ("objective", "std")}
    table = ranked.groupby(["case", "method"]).agg(
        objective=("objective", "min"),
        best_bound=("best_bound", "max"),
        proven_gap=("proven_gap", "min"),
        reference=("reference", "min"),
        reference_gap=("reference_gap", "min"),
        **over_seeds if runs.seed.nunique() > 1 else {},
        mean_seconds=("charged", "mean"),
        **{name: (name, "first") for name in _SECOND if (runs.second != "").any()},
        name=("name", "first"),
    )
    table = table.reindex(pd.MultiIndex.from_frame(runs[["case", "method"]].drop_duplicates()))
    return table.reset_index().rename(columns={"case": "problem"})


def references(runs: pd.DataFrame) -> pd.DataFrame:
    """A suite's table, with the best bound and plan of each problem's uncontradicted runs."""
    sound = runs.flag.eq("").groupby(runs.case).transform("all")
    found = runs.assign(lower=runs.bound.where(sound), upper=runs.objective.where(sound))
    own = dict.fromkeys(("file", "cycle_time", "stations", "operators", "keys"), "first")
    table = found.groupby("case", sort=False).agg(own | {"lower": "max", "upper": "min"})
    keys = pd.DataFrame([json.loads(text or "{}") for text in table.pop("keys")], dtype=object)
    table = table.reset_index(drop=True).join(keys)
    return table.drop(columns=[n for n in table if n in own and table[n].isna().all()])


def profile(runs: pd.DataFrame) -> pd.DataFrame:
    """The share of each method's runs proven within a factor of the fastest proof's time."""
    within = {f"within {factor}x": runs.ratio <= factor for factor in FACTORS}
    shares = pd.DataFrame({"method": runs.method, **within, "at all": runs.proven})
    return shares.groupby("method", sort=False).mean().reset_index()


def shifted_geometric_mean(seconds: pd.Series) -> float:
    return float(SHIFT * np.expm1(np.log1p(seconds / SHIFT).mean()))


def _sum(values: pd.Series) -> float:
    return values.sum(min_count=1)


def _snapped(reference: pd.Series, plan: pd.Series) -> pd.Series:
    """A rounded reference stands for the plan that rounds to it."""
    return reference.mask(
        (reference - plan).abs() <= reference.map(slack, na_action="ignore"), plan
    )


def _share(part: pd.Series, whole: pd.Series) -> pd.Series:
    return (part / whole.abs()).mask(part == 0, 0.0)
