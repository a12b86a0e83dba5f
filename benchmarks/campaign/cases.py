"""A campaign's problems, read and checked before anything runs."""

import codecs
import hashlib
import json
import os
import pickle
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

from linebalance.benchmarks.campaign.rows import ProblemKey
from linebalance.benchmarks.campaign.store import one_line
from linebalance.core.balancing.goal import Goal, choose_goal, refuse_long_tasks
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError, located
from linebalance.core.numbers import Number, plain
from linebalance.core.sequencing.mix import Mix
from linebalance.formats.problems import read_problem
from linebalance.formats.suites import read_suite

Kind = Literal["balancing", "sequencing"]

_PROBLEM_FILES = {".alb", ".in2", ".toml", ".json"}
# How a summary's tables start. One that was saved among the problems is not one of them.
_SUMMARIES = (b"method,runs,", b"method,within ", b"problem,method,")


class Parcel(NamedTuple):
    """A line or a mix, ready to send, and a hash of what it was read from."""

    problem: Any
    pickled: bytes
    hash: str


@dataclass(frozen=True)
class Case:
    """A problem with its goal, and the reference's bounds on its optimum."""

    file: str
    parcel: Parcel
    goal: Goal
    lower: Fraction | None = None
    upper: Fraction | None = None

    @property
    def kind(self) -> Kind:
        return "balancing" if isinstance(self.parcel.problem, Line) else "sequencing"

    @property
    def key(self) -> ProblemKey:
        return ProblemKey(one_line(self.file), _plain(self.goal.cycle_time), self.goal.stations)

    def columns(self) -> dict[str, Any]:
        """What a row says about its problem. Raises `InputError` if the goal does not suit it."""
        problem = self.parcel.problem
        if isinstance(problem, Line):
            goal = choose_goal(problem, self.goal.cycle_time, self.goal.stations)
            refuse_long_tasks(problem, goal)
            kind, size = goal.kind, len(problem.tasks)
        elif self.goal != Goal():
            raise located("a sequencing problem takes no cycle time or stations", self.file)
        else:
            kind, size = "sequencing", problem.units
        return self.key._asdict() | {
            "problem": kind,
            "size": size,
            "lower": _plain(self.lower),
            "upper": _plain(self.upper),
            "problem_hash": self.parcel.hash,
        }


def load_cases(suite: Any, cycle_time: Number | None, stations: int | None) -> list[Case]:
    """The distinct problems of a suite. The goal is for the lines that the suite gives none."""
    given = cycle_time is not None or stations is not None
    cases: dict[ProblemKey, Case] = {}
    for case in _cases(suite):
        if given and case.kind == "balancing" and case.goal == Goal():
            goal = choose_goal(case.parcel.problem, cycle_time, stations)
            case = Case(case.file, case.parcel, goal)  # Any reference was for the file's own goal.
        if cases.setdefault(case.key, case).parcel.hash != case.parcel.hash:
            raise InputError(f"two different problems are called {case.file}")
    if not cases:
        raise InputError("the suite has no problems")
    return list(cases.values())


def short_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _cases(suite: Any) -> Iterable[Case]:
    if isinstance(suite, Mapping):
        return [_case(problem, str(name)) for name, problem in suite.items()]
    if isinstance(suite, str | os.PathLike):
        return _at(Path(suite))
    if hasattr(suite, "columns"):
        return _listed(suite)
    problems = suite if isinstance(suite, Iterable) else [suite]
    return [_case(problem, _name(problem, number)) for number, problem in enumerate(problems, 1)]


def _at(path: Path) -> list[Case]:
    """A folder, a suite or a single problem. A table is a suite if it has a column of files."""
    if path.suffix.lower() in _PROBLEM_FILES and not path.is_dir():
        return [_case(path, path.name)]
    try:
        return _listed(path)
    except InputError as error:
        if "found no file column" not in str(error):
            raise
    try:
        return [_case(path, path.name)]
    except InputError as error:
        raise InputError(f"{error} (read as one problem: a suite needs a column file)") from None


def _listed(suite: Any) -> list[Case]:
    rows, read = read_suite(suite), cache(_read)
    if isinstance(suite, Path) and suite.is_dir():
        rows = [row for row in rows if not _is_output(row.path)]
    return [
        Case(row.file, read(row.path), Goal(row.cycle_time, row.stations), row.lower, row.upper)
        for row in rows
    ]


def _is_output(path: Path) -> bool:
    """Whether a file is a summary, or a campaign that has no rows yet."""
    with suppress(OSError), path.open("rb") as file:
        start = file.read(64).removeprefix(codecs.BOM_UTF8)
        return path.suffix.lower() == ".csv" and (not start or start.startswith(_SUMMARIES))
    return False


def _name(problem: Any, number: int) -> str:
    if isinstance(problem, str | os.PathLike):
        return os.fspath(problem)
    return getattr(problem, "name", "") or f"problem {number}"


def _case(problem: Any, name: str) -> Case:
    if isinstance(problem, str | os.PathLike):
        return Case(name, _read(Path(problem)), Goal())
    if not isinstance(problem, Line | Mix):
        raise InputError(f"{name} must be a Line, a Mix or a path, not {type(problem).__name__}")
    content = json.dumps(problem.to_dict(), sort_keys=True, default=str).encode()
    return Case(name, Parcel(problem, pickle.dumps(problem), short_hash(content)), Goal())


def _read(path: Path) -> Parcel:
    problem = read_problem(path)
    content = path.read_bytes().replace(b"\r\n", b"\n")
    return Parcel(problem, pickle.dumps(problem), short_hash(content))


def _plain(value: Fraction | None) -> float | None:
    return None if value is None else plain(value)
