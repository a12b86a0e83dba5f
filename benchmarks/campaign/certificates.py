"""Which of a campaign's runs save a certificate, and under what name."""

import dataclasses
import re
from pathlib import Path, PurePosixPath

from linebalance.benchmarks.campaign.cases import Case, short_hash
from linebalance.benchmarks.campaign.job import Job
from linebalance.benchmarks.campaign.rows import ProblemKey
from linebalance.certifying.certify import refuse
from linebalance.core.files import make_folder
from linebalance.core.options import Options

_LONGEST_NAME = 80


def certifying(jobs: list[Job], cases: list[Case], folder: Path, seconds: float) -> list[Job]:
    """The jobs, with a certificate asked of each problem's first. Refuses what none can cover."""
    seconds = Options(seconds).time_limit
    for case in cases:
        refuse(case.parcel.problem, "smooth" if jobs[0].settings.smooth else None)
    make_folder(folder)
    seen: set[ProblemKey] = set()
    asked = []
    for job in jobs:
        if (key := job.row.problem_key) not in seen:
            seen.add(key)
            row = dataclasses.replace(job.row, certificate=_name(key))
            place = folder.absolute() / row.certificate
            job = dataclasses.replace(job, row=row, certificate=(place, seconds))
        asked.append(job)
    return asked


def _name(key: ProblemKey) -> str:
    """The file's own name and its goal. A hash tells apart the problems that share those."""
    goal = zip(("c", "m", "o"), (key.cycle_time, key.stations, key.operators), strict=True)
    stem = PurePosixPath(key.file.replace("\\", "/")).stem[:_LONGEST_NAME]
    words = [stem, *(f"{letter}{value:.10g}" for letter, value in goal if value is not None)]
    name = "-".join([*words, short_hash(repr(tuple(key)).encode())[:8]])
    return re.sub(r"[^\w.=-]+", "_", name).lstrip(".-") + ".json"
