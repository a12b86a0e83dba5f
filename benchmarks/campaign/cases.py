"""A campaign's problems, read and checked before anything runs."""

import codecs
import dataclasses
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

from linebalance.balancing.question import with_keys, without_spare_figures
from linebalance.benchmarks.campaign import keys as keying
from linebalance.benchmarks.campaign.rows import ProblemKey
from linebalance.benchmarks.campaign.shipping import by_value
from linebalance.benchmarks.campaign.store import one_line
from linebalance.benchmarks.named import catalogue, shelf
from linebalance.core.balancing.goal import Goal, choose_goal, refuse_long_tasks
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import first_objective
from linebalance.core.errors import InputError, located
from linebalance.core.numbers import plain
from linebalance.core.sequencing.mix import Mix
from linebalance.formats.problems import read_problem
from linebalance.formats.suites import SuiteRow, read_suite

Kind = Literal["balancing", "sequencing"]

_PROBLEM_FILES = {".alb", ".in2", ".toml", ".json"}
# How a summary's tables start. One that was saved among the problems is not one of them.
_SUMMARIES = (
    *(b"method,runs,", b"method,within ", b"method,problems,", b"group,", b"measure,"),
    *(b"problem,method,", b"problem,size,order_strength,"),
)


class Parcel(NamedTuple):
    """A line or a mix, ready to send, and a hash of what it was read from.

    `source` is its file, or else a line's keys in JSON. `earlier_hash` is what a line's hash was
    when a table's spare columns were not read.
    """

    problem: Any
    pickled: bytes
    hash: str
    source: str = ""
    earlier_hash: str = ""

    @property
    def hashes(self) -> tuple[str, ...]:
        return (self.hash, self.earlier_hash) if self.earlier_hash else (self.hash,)


@dataclass(frozen=True)
class Case:
    """A problem with its goal, and the reference's bounds on its optimum.

    `keys` are those that replace the file's own, and `labels` the suite's other columns.
    """

    file: str
    parcel: Parcel
    goal: Goal
    lower: Fraction | None = None
    upper: Fraction | None = None
    keys: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    labels: Mapping[str, str] = dataclasses.field(default_factory=dict)

    @property
    def kind(self) -> Kind:
        return "balancing" if isinstance(self.parcel.problem, Line) else "sequencing"

    @property
    def key(self) -> ProblemKey:
        goal = (_plain(self.goal.cycle_time), self.goal.stations, self.goal.operators)
        return ProblemKey(one_line(self.file), *goal, _as_json(self.keys))

    def columns(self) -> dict[str, Any]:
        """What a row says about its problem. Raises `InputError` if the goal does not suit it."""
        problem = self.parcel.problem
        if "model" in self.keys:  # which alone says what the goal is, and what fits
            kind, size = "model", len(problem.tasks) if isinstance(problem, Line) else problem.units
        elif isinstance(problem, Line):
            goal = choose_goal(problem, **vars(self.goal))
            refuse_long_tasks(problem, goal)
            kind, size = first_objective(problem, goal).kind, len(problem.tasks)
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
            "labels": _as_json(self.labels),
            "order_strength": round(problem.order_strength, 6)
            if isinstance(problem, Line)
            else None,
            "source": self.parcel.source,
        }


def load_cases(suite: Any, keys: Mapping[str, Any], sample: slice = slice(None)) -> list[Case]:
    """The distinct problems in a sample of a suite. `keys` hold where the suite gives none."""
    keys = {key: value for key, value in keys.items() if value is not None}
    named = _named(suite)
    listed = _listed(shelf.rows_of(named)[sample]) if named else _cases(suite, sample)
    keying.refuse_unused(keys, [case.parcel.problem for case in listed])
    cases: dict[ProblemKey, Case] = {}
    for case in (_asked(case, keys) for case in listed):
        # Our references are for the problems as the suite asks them.
        if named and case.keys.keys() - {"then", *dict(named.keys)}:
            case = dataclasses.replace(case, lower=None, upper=None)
        if cases.setdefault(case.key, case).parcel.hash != case.parcel.hash:
            raise InputError(f"two different problems are called {case.file}")
    if not cases:
        where = f" from number {sample.start + 1} on" if sample.start else ""
        raise InputError(f"the suite has no problems{where}")
    return list(cases.values())


def suite_columns(suite: Path | None) -> list[str]:
    """The headers that a suite has beside its files, goals and references."""
    if named := _named(suite):
        return [key for key, _ in named.keys]
    with suppress(InputError):
        rows = read_suite(suite) if suite else []
        return [header for row in rows for header, _ in row.others]
    return []


def short_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _named(suite: Any) -> catalogue.Suite | None:
    """The named suite that is meant, unless a file or a folder has its name."""
    if not isinstance(suite, str | os.PathLike) or os.path.lexists(suite):
        return None
    name = os.fspath(suite)
    return (
        catalogue.look_up(name) if name == Path(name).stem and catalogue.resembles(name) else None
    )


def _asked(case: Case, given: Mapping[str, Any]) -> Case:
    """The case with the suite's keys and the call's applied to its problem and its goal."""
    own = case.parcel.problem
    shared, keys = keying.suited(given, own), keying.suited(case.keys, own)
    wanted = {key: shared.pop(key) for key in keying.GOALS if key in shared}
    listed = {key: keys.pop(key) for key in keying.GOALS if key in keys}
    listed |= {key: value for key, value in vars(case.goal).items() if value is not None}
    problem, changed = keying.applied(own, shared, keys)
    goal = case.goal
    if isinstance(problem, Line):
        goal = with_keys(problem, **listed or wanted)[1] or Goal()
    if wanted and not listed:  # Any reference was for the file's own goal.
        case = dataclasses.replace(case, lower=None, upper=None)
    parcel = (
        case.parcel._replace(problem=problem, pickled=_packed(problem)) if changed else case.parcel
    )
    if changed and parcel.earlier_hash and _asked_of_tasks(problem) != _asked_of_tasks(own):
        parcel = parcel._replace(earlier_hash="")  # It leaves out figures that now matter.
    return dataclasses.replace(case, parcel=parcel, goal=goal, keys=changed)


def _asked_of_tasks(line: Any) -> list[set[str]]:
    """For each task, which of its keys and attributes the question uses. Pins are in the keys."""
    tasks = without_spare_figures(line)["tasks"]
    return [{*task, *task.get("attributes", ())} - {"pinned"} for task in tasks]


def _cases(suite: Any, sample: slice) -> list[Case]:
    if isinstance(suite, Mapping):
        return [_case(problem, str(name)) for name, problem in list(suite.items())[sample]]
    if isinstance(suite, str | os.PathLike):
        return _at(Path(suite), sample)
    if hasattr(suite, "columns"):
        return _listed(read_suite(suite)[sample])
    problems = list(enumerate(suite if isinstance(suite, Iterable) else [suite], 1))
    return [_case(problem, _name(problem, number)) for number, problem in problems[sample]]


def _at(path: Path, sample: slice) -> list[Case]:
    """A folder, a suite or a single problem. A table is a suite if it has a column of files."""
    if path.is_dir():
        return _listed([row for row in read_suite(path) if not _is_output(row.path)][sample])
    if path.suffix.lower() in _PROBLEM_FILES:
        return [_case(path, path.name)][sample]
    try:
        return _listed(read_suite(path)[sample])
    except InputError as error:
        if "found no file column" not in str(error):
            raise
    try:
        return [_case(path, path.name)][sample]
    except InputError as error:
        raise InputError(f"{error} (read as one problem: a suite needs a column file)") from None


def _listed(rows: Iterable[SuiteRow]) -> list[Case]:
    cases, read = [], cache(read_parcel)
    for row in rows:
        goal, others = Goal(row.cycle_time, row.stations), keying.from_columns(row.others, row.file)
        cases.append(Case(row.file, read(row.path), goal, row.lower, row.upper, *others))
    return cases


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
        return Case(name, read_parcel(Path(problem)), Goal())
    if not isinstance(problem, Line | Mix):
        raise InputError(f"{name} must be a Line, a Mix or a path, not {type(problem).__name__}")
    return Case(name, parcel_of(problem), Goal())


def parcel_of(problem: Line | Mix) -> Parcel:
    keys = json.dumps(problem.to_dict(), sort_keys=True, default=str)
    if not isinstance(problem, Line):
        return Parcel(problem, _packed(problem), short_hash(keys.encode()))
    if problem.variant is not None:
        return Parcel(
            problem, _packed(problem), short_hash((keys + problem.variant.digest).encode())
        )
    earlier = json.dumps(without_spare_figures(problem), sort_keys=True, default=str)
    return Parcel(
        problem, _packed(problem), short_hash(keys.encode()), keys, short_hash(earlier.encode())
    )


def read_parcel(path: Path) -> Parcel:
    problem = read_problem(path)
    content = path.read_bytes().replace(b"\r\n", b"\n")
    return Parcel(problem, _packed(problem), short_hash(content), str(path.resolve()))


def _packed(problem: Line | Mix) -> bytes:
    if isinstance(problem, Line) and problem.variant is not None:
        return by_value(problem, problem.variant.label, remote=False, role="variant")
    return pickle.dumps(problem)


def _as_json(values: Mapping[str, Any]) -> str:
    return json.dumps(values, sort_keys=True) if values else ""


def _plain(value: Fraction | None) -> float | None:
    return None if value is None else plain(value)
