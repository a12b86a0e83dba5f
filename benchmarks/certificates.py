"""A certificate for each problem of a campaign, from the best plan and bound of all its runs."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from linebalance.benchmarks.campaign.cases import Case, short_hash
from linebalance.benchmarks.campaign.rows import FAILED, ProblemKey, Row
from linebalance.certifying.certify import Claim, is_saved, refuse, write_claim
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.errors import InputError, counted, located
from linebalance.core.files import PathLike, make_folder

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
        if row.status not in FAILED:
            runs[row.problem_key].append(row)
    saved: list[Saved] = []
    for case, name in zip(cases, _names(cases), strict=True):
        progress(len(saved), len(cases))
        path = Path(folder) / name
        saved.append(Saved(str(case.key), path, *_save(case, runs[case.key], path, seconds)))
    return saved


def summary(saved: Sequence[Saved], folder: PathLike) -> list[str]:
    """A sentence for each problem that fell short, and one for them all."""
    count = Counter(each.outcome for each in saved)
    return [
        *(f"{each.problem}: {each.why}" for each in saved if each.outcome != "whole"),
        f"{folder} has certificates for {len(saved) - count['none']:,} of "
        f"{counted(len(saved), 'problem')}, {count['whole']:,} of them for the runs' whole bound.",
    ]


def _save(case: Case, runs: list[Row], path: Path, seconds: float) -> tuple[str, str]:
    claim = _claim(case, runs)
    if is_saved(claim, path):
        return "whole", "It was saved before."
    try:
        certified = write_claim(claim, path, seconds)
    except InputError as error:
        return "none", f"No certificate was saved: {error}."
    if certified.interrupted:
        raise KeyboardInterrupt
    return "whole" if certified.complete else "short", certified.sentence


def _claim(case: Case, runs: list[Row]) -> Claim:
    line = case.parcel.problem
    goal = choose_goal(line, **vars(case.goal))
    planned = [row for row in runs if row.plan and row.objective is not None]
    if not planned:
        refuted = any(row.status == "infeasible" for row in runs)
        return Claim(line, goal, "infeasible" if refuted else "unknown", None, None)
    best = min(planned, key=lambda row: (row.objective, row.status != "optimal"))
    bound = max(row.bound or 0 for row in runs)
    return Claim(line, goal, best.status, json.loads(best.plan), bound)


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
