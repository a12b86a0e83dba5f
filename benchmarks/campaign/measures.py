"""The figures that compare a campaign's methods."""

import numpy as np
import pandas as pd

from linebalance.benchmarks.campaign.rows import FAILED, PROVEN, Row, to_frame
from linebalance.benchmarks.campaign.verdicts import slack

SHIFT = 1.0
FACTORS = (1, 2, 4, 10, 100, 1000)
# Below this many seconds, times differ only by noise.
_SHORTEST = 0.001


def scored(rows: list[Row]) -> pd.DataFrame:
    """The runs, each with its problem's best plan and bound, and how it compares with them."""
    runs = to_frame(rows)
    runs["case"] = [str(row.problem_key) for row in rows]
    runs["proven"] = runs.status.isin(PROVEN) & (runs.flag == "")
    runs["failed"] = runs.status.isin(FAILED)
    runs["charged"] = runs.seconds.mask(runs.failed & np.isfinite(runs.time_limit), runs.time_limit)

    def best(values: pd.Series, how: str) -> pd.Series:
        return values.groupby(runs.case).transform(how)

    best_plan = best(runs.objective, "min")
    runs["reference"] = _snapped(runs.upper, best_plan).fillna(best_plan)
    # A bound that some plan refutes proves nothing.
    ceiling = np.fmin(best_plan, runs.reference)
    bounds = [runs.bound, _snapped(runs.lower, best_plan)]
    runs["best_bound"] = best(np.fmax(*(bound.mask(bound > ceiling) for bound in bounds)), "max")
    runs["reference_gap"] = _share(runs.objective - runs.reference, runs.reference)
    runs["proven_gap"] = _share(runs.objective - runs.best_bound, runs.objective)

    proof = runs.seconds.clip(lower=_SHORTEST).where(runs.proven)
    runs["ratio"] = proof / proof.groupby([runs.case, runs.seed]).transform("min")
    return runs


def by_method(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per method, in the order of their first runs."""
    more = runs.assign(flagged=runs.flag != "", at_reference=runs.reference_gap <= 0)
    table = more.groupby("method", sort=False).agg(
        runs=("seed", "size"),
        plans=("objective", "count"),
        proven=("proven", "sum"),
        at_reference=("at_reference", "sum"),
        failed=("failed", "sum"),
        flagged=("flagged", "sum"),
        objective_sum=("objective", lambda values: values.sum(min_count=1)),
        reference_gap=("reference_gap", "mean"),
        proven_gap=("proven_gap", "mean"),
        total_seconds=("charged", "sum"),
        sgm_seconds=("charged", shifted_geometric_mean),
    )
    return table.reset_index()


def by_problem(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per problem and method: its best plan over the seeds, and that plan's proven gap."""
    table = runs.groupby(["case", "method"], sort=False).agg(
        objective=("objective", "min"),
        best_bound=("best_bound", "max"),
        proven_gap=("proven_gap", "min"),
        mean_seconds=("charged", "mean"),
    )
    return table.reset_index().rename(columns={"case": "problem"})


def profile(runs: pd.DataFrame) -> pd.DataFrame:
    """The share of each method's runs proven within a factor of the fastest proof's time."""
    within = {f"within {factor}x": runs.ratio <= factor for factor in FACTORS}
    shares = pd.DataFrame({"method": runs.method, **within, "at all": runs.proven})
    return shares.groupby("method", sort=False).mean().reset_index()


def shifted_geometric_mean(seconds: pd.Series) -> float:
    return float(SHIFT * np.expm1(np.log1p(seconds / SHIFT).mean()))


def _snapped(reference: pd.Series, plan: pd.Series) -> pd.Series:
    """A rounded reference stands for the plan that rounds to it."""
    return reference.mask(
        (reference - plan).abs() <= reference.map(slack, na_action="ignore"), plan
    )


def _share(part: pd.Series, whole: pd.Series) -> pd.Series:
    return (part / whole).mask(part == 0, 0.0)
