"""A campaign's problems, read and checked before anything runs."""

import hashlib
import json
import os
import pickle
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

from linebalance.benchmarks.campaign.rows import ProblemKey
from linebalance.benchmarks.campaign.store import is_campaign, one_line
from linebalance.core.balancing.goal import Goal, choose_goal, refuse_long_tasks
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError, located
from linebalance.core.numbers import Number, plain

Kind = Literal["balancing", "sequencing"]

_PROBLEM_FILES = {".alb", ".in2", ".toml", ".json"}
_TABLE_FILES = {".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods"}
# A suite or a summary that lies among the problems is not one of them.
_OTHER_TABLES = (b"file,", b"method,runs,", b"method,within ", b"problem,method,")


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
    if hasattr(suite, "columns"):
        return _listed(suite)
    if isinstance(suite, str | os.PathLike):
        path = Path(suite)
        if path.is_dir():
            return _in_folder(path)
        return [_case(path, path.name)] if path.suffix.lower() in _PROBLEM_FILES else _listed(path)
    problems = suite if isinstance(suite, Iterable) else [suite]
    return [_case(problem, _name(problem, number)) for number, problem in enumerate(problems, 1)]


def _listed(suite: Any) -> list[Case]:
    from linebalance.core.formats.suites import read_suite

    read = cache(_read)
    return [
        Case(row.file, read(row.path), Goal(row.cycle_time, row.stations), row.lower, row.upper)
        for row in read_suite(suite)
    ]


def _in_folder(folder: Path) -> list[Case]:
    try:
        files = [path for path in sorted(folder.iterdir()) if _is_problem(path)]
    except OSError as error:
        raise located(f"cannot read: {error.strerror}", str(error.filename)) from None
    if not files:
        raise located("there are no problem files in this folder", str(folder))
    return [_case(path, path.name) for path in files]


def _is_problem(path: Path) -> bool:
    if path.name.startswith((".", "~$")) or path.name == "pyproject.toml" or not path.is_file():
        return False
    if path.suffix.lower() not in _TABLE_FILES:
        return path.suffix.lower() in _PROBLEM_FILES
    with path.open("rb") as file:
        start = file.read(64).removeprefix(b"\xef\xbb\xbf")
    return bool(start) and not start.startswith(_OTHER_TABLES) and not is_campaign(path)


def _name(problem: Any, number: int) -> str:
    if isinstance(problem, str | os.PathLike):
        return os.fspath(problem)
    return getattr(problem, "name", "") or f"problem {number}"


def _case(problem: Any, name: str) -> Case:
    if isinstance(problem, str | os.PathLike):
        return Case(name, _read(Path(problem)), Goal())
    if not isinstance(problem, Line):
        from linebalance.core.sequencing.mix import Mix

        if not isinstance(problem, Mix):
            raise InputError(
                f"{name} must be a Line, a Mix or a path, not {type(problem).__name__}"
            )
    content = json.dumps(problem.to_dict(), sort_keys=True, default=str).encode()
    return Case(name, Parcel(problem, pickle.dumps(problem), short_hash(content)), Goal())


def _read(path: Path) -> Parcel:
    from linebalance.core.formats.problems import read_problem

    problem = read_problem(path)
    content = path.read_bytes().replace(b"\r\n", b"\n")
    return Parcel(problem, pickle.dumps(problem), short_hash(content))


def _plain(value: Fraction | None) -> float | None:
    return None if value is None else plain(value)
