"""Make a named suite's table of reference values from a finished campaign on it.

Run it in a clone: python -m linebalance.benchmarks.named.references SUITE RUNS.csv
"""

import argparse
import json
from collections import defaultdict
from math import isclose
from pathlib import Path

from linebalance.benchmarks.campaign.cases import Case, load_cases
from linebalance.benchmarks.campaign.rows import FAILED, ProblemKey, Row
from linebalance.benchmarks.campaign.store import read_rows
from linebalance.benchmarks.campaign.verdicts import flagged
from linebalance.benchmarks.named import catalogue
from linebalance.benchmarks.peers import PEERS
from linebalance.core.balancing.checker import completed, violations
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.objectives.table import figures_of
from linebalance.core.errors import InputError, counted, first_few, located
from linebalance.core.files import PathLike, write_text
from linebalance.formats.plans.any_plan import as_plan

LEAST_SECONDS = 10.0


def write_references(suite: str, campaign: PathLike, out: PathLike | None = None) -> str:
    """Save each problem's best bound and checked plan's value, and say how many are closed.

    Raises `InputError` unless every problem has a run of our own methods that ended with a proof
    or had `LEAST_SECONDS`, and no run is contradicted.
    """
    cases, source = load_cases(catalogue.look_up(suite).name, {}), str(campaign)
    runs: dict[ProblemKey, list[Row]] = defaultdict(list)
    for row in flagged(read_rows(campaign)):
        if row.flag:
            raise located(f"{row.method} on {row.problem_key}: {row.flag}", source)
        if row.status not in FAILED and row.method not in PEERS and not row.method_hash:
            runs[row.problem_key].append(row)
    if missing := [case.file for case in cases if not _is_finished(case, runs[case.key])]:
        problems = counted(len(missing), "problem")
        cause = f"it has no proof and no run of {LEAST_SECONDS:g} s for {problems}"
        raise located(f"{cause} of {suite}: {first_few(missing)}", source)
    values = {case.file: _values(case, runs[case.key], source) for case in cases}
    cells = ([file, *("" if v is None else str(v) for v in pair)] for file, pair in values.items())
    path = Path(out or Path(__file__).resolve().with_name(f"{suite}.csv"))
    write_text(path, "".join(f"{','.join(row)}\n" for row in [["file", "lower", "upper"], *cells]))
    closed = sum(upper is not None and lower == upper for lower, upper in values.values())
    return f"Saved {path}: {closed:,} of the {len(cases):,} problems of {suite} are closed."


def _is_finished(case: Case, runs: list[Row]) -> bool:
    return all(row.problem_hash == case.parcel.hash for row in runs) and any(
        row.time_limit >= LEAST_SECONDS or row.status == "optimal" for row in runs
    )


def _values(case: Case, runs: list[Row], source: str) -> tuple[float | None, float | None]:
    lower = max((row.bound for row in runs if row.bound is not None), default=None)
    plans = [(row.objective, place) for place, row in enumerate(runs) if row.objective is not None]
    if not plans:
        return lower, None
    upper, place = min(plans)
    line, best = case.parcel.problem, runs[place]
    goal = choose_goal(line, **vars(case.goal))
    given = {"assignment": json.loads(best.plan), **json.loads(best.plan_parts or "{}")}
    plan = completed(line, as_plan(given, line), goal)
    if violations(line, plan, goal) or not isclose(figures_of(line, plan, goal).objective, upper):
        raise located(f"the checker rejects the plan of {best.method} for {case.file}", source)
    return lower, upper


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("suite", help="a named suite, which must have been fetched")
    parser.add_argument("campaign", help="the file that bench saved")
    parser.add_argument("--out", help="where to save it, if not among the shipped tables")
    try:
        print(write_references(**vars(parser.parse_args())))
    except InputError as error:
        parser.exit(2, f"Error: {error}\n")


if __name__ == "__main__":
    main()
