"""A certificate for each problem of a campaign, from the best plan and bound of all its runs."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from linebalance.benchmarks.campaign.cases import Case, short_hash
from linebalance.benchmarks.campaign.rows import FAILED, ProblemKey, Row
from linebalance.benchmarks.campaign.sources import line_case
from linebalance.benchmarks.campaign.store import read_rows
from linebalance.certifying.certify import Claim, is_saved, refuse, write_claim
from linebalance.core.balancing.checker import completed, violations
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.errors import InputError, counted, located
from linebalance.core.files import PathLike, make_folder
from linebalance.formats.plans.any_plan import as_plan

_LONGEST_STEM = 80


class Saved(NamedTuple):
    """What became of a problem. `outcome` is "whole", "short" or "none", and `why` explains it."""

    problem: str
    path: Path
    outcome: str
    why: str


def prepare(cases: Iterable[Case], smooth: bool, folder: PathLike) -> None:
    """Before any run: refuse a problem that no certificate covers, and make the folder."""
    for case in cases:
        if case.kind != "balancing":
            raise located("no certificate covers sequencing", case.file)
        refuse(case.parcel.problem, "smooth" if smooth else None)
    make_folder(folder)


def save_certificates(
    cases: Sequence[Case],
    rows: Iterable[Row],
    folder: PathLike,
    seconds: float,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Saved]:
    """Give each proof `seconds`, but keep a file that already claims as much. Ctrl-C is raised."""
    runs: dict[ProblemKey, list[Row]] = defaultdict(list)
    for row in rows:
        if row.status not in FAILED or row.plan:
            runs[row.problem_key].append(row)
    saved: list[Saved] = []
    for case, name in zip(cases, _names(cases), strict=True):
        progress(len(saved), len(cases))
        path = Path(folder) / name
        saved.append(Saved(str(case.key), path, *_save(case, runs[case.key], path, seconds)))
    return saved


def certify_saved(
    campaign: Path,
    folder: PathLike,
    seconds: float,
    problems: Path | None,
    progress: Callable[[int, int], None],
) -> list[Saved]:
    """The same for a saved campaign, whose problems are found again, perhaps under `problems`.

    A problem that is not found or not covered is passed over, unless they all are.
    """
    if problems is not None and not problems.is_dir():
        raise located("--problems takes a folder", str(problems))
    rows, cases, passed_over = read_rows(campaign), [], []
    located_rows = [row for row in rows if row.source]
    folders = [*filter(None, [problems]), campaign.parent, Path()]
    for key, row in {row.problem_key: row for row in rows}.items():
        try:
            if row.problem == "sequencing":
                raise InputError("no certificate covers sequencing")
            case = line_case(row, located_rows, folders)
            refuse(case.parcel.problem, "smooth" if row.smooth else None)
            cases.append(case)
        except InputError as error:
            passed_over.append(Saved(str(key), Path(folder), "none", _not_saved(error)))
    if passed_over and not cases:
        raise located(passed_over[0].why, str(campaign), passed_over[0].problem)
    make_folder(folder)
    return save_certificates(cases, rows, folder, seconds, progress) + passed_over


def summary(saved: Sequence[Saved], folder: PathLike) -> list[str]:
    """A sentence for each problem that fell short, and one for them all."""
    count = Counter(each.outcome for each in saved)
    return [
        *(f"{each.problem}: {each.why}" for each in saved if each.outcome != "whole"),
        f"{folder} has certificates for {len(saved) - count['none']:,} of "
        f"{counted(len(saved), 'problem')}, {count['whole']:,} of them for the runs' whole bound.",
    ]


def _save(case: Case, runs: list[Row], path: Path, seconds: float) -> tuple[str, str]:
    try:
        claim = _claim(case, runs)
        if is_saved(claim, path):
            return "whole", "It was saved before."
        certified = write_claim(claim, path, seconds)
    except InputError as error:
        return "none", _not_saved(error)
    if certified.interrupted:
        raise KeyboardInterrupt
    return "whole" if certified.complete else "short", certified.sentence


def _not_saved(error: InputError) -> str:
    return f"No certificate was saved: {error}."


def _claim(case: Case, runs: list[Row]) -> Claim:
    line = case.parcel.problem
    goal = choose_goal(line, **vars(case.goal))
    planned = [row for row in runs if row.plan and row.objective is not None]
    if not planned:
        refuted = any(row.status == "infeasible" for row in runs)
        return Claim(line, goal, "infeasible" if refuted else "unknown", None, None)
    best = min(planned, key=lambda row: (row.objective, row.status != "optimal"))
    bound = max(row.bound or 0 for row in runs)
    try:
        plan = as_plan(json.loads(best.plan), line)
    except ValueError:
        raise InputError(f"the plan of {best.method} cannot be read") from None
    if broken := violations(line, completed(line, plan, goal), goal):
        raise InputError(f"the plan of {best.method} is invalid: {broken[0]}")
    status = "optimal" if best.status == "optimal" else "feasible"
    return Claim(line, goal, status, dict(plan.assignment), bound)


def _names(cases: Sequence[Case]) -> list[str]:
    """Such as WEE-MAG-c47.json or BUXEY-m7.json, with a hash where two would be the same."""
    names = []
    for case in cases:
        key = case.key
        stem = re.sub(r"\.[A-Za-z]\w*$", "", re.split(r"[/\\]", key.file)[-1])
        name = re.sub(r"[^\w=.-]+", "_", stem).lstrip(".")[:_LONGEST_STEM] or "problem"
        name += "" if key.cycle_time is None else f"-c{key.cycle_time:.10g}"
        name += f"-m{case.goal.budget}" if case.goal.budget else ""
        names.append(name + ("-u" if case.parcel.problem.layout == "u" else ""))
    uses = Counter(name.casefold() for name in names)
    return [
        f"{name}-{short_hash(repr(tuple(case.key)).encode())}.json"
        if uses[name.casefold()] > 1
        else f"{name}.json"
        for case, name in zip(cases, names, strict=True)
    ]
