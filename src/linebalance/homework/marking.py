"""`mark`: one table from a folder of hand-ins. No hand-in, however broken, stops it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from linebalance.core.balancing import checker
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError, counted, first_few, located
from linebalance.core.files import PathLike
from linebalance.core.result import relative_gap
from linebalance.formats.cells.grid import as_text
from linebalance.formats.documents.syntax import read_document
from linebalance.formats.plans.any_plan import as_plan
from linebalance.formats.problems import read_line
from linebalance.formats.writing import write_table
from linebalance.homework.roster import file_stem, first_sheet, likeness
from linebalance.homework.setting import KEY_TABLE, PROBLEMS
from linebalance.views.wording import one_line, sentence, shortlist

COLUMNS = ("student", "valid", "objective", "optimum", "gap", "remarks")

_LITTER = re.compile(r"(?i)\..*|~\$.*|thumbs\.db|desktop\.ini|__macosx")
# What a browser adds to the name of a file that is saved again.
_COPY = re.compile(r" ?\(\d+\)$")
_NO_PLANS = {".html", ".htm", ".pdf", ".docx", ".doc", ".zip", ".png", ".jpg", ".jpeg"}


class _Student(NamedTuple):
    name: str
    optimum: int
    line: Line


def mark(folder: PathLike, handins: PathLike, out: PathLike | None = None) -> pd.DataFrame:
    """Mark the plans that the students have handed in.

    Parameters
    ----------
    folder
        What `set_homework` wrote.
    handins
        A folder with a plan named after each student, in any form that `check` takes.
    out
        A .csv, .tsv, .xlsx or .json file to save the table in.

    Returns
    -------
    pandas.DataFrame
        `student`, `valid`, `objective`, `optimum`, `gap` and `remarks`. After the students comes a
        row for each file that is named after none of them.
    """
    students = {likeness(file_stem(each.name)): each for each in _students(Path(folder))}
    handed: dict[str, list[Path]] = defaultdict(list)
    strays: dict[Path, _Student | None] = {}
    for path in _files(Path(handins), out):
        spellings = (likeness(file_stem(each)) for each in (path.stem, _COPY.sub("", path.stem)))
        if owner := next((each for each in spellings if each in students), None):
            handed[owner].append(path)
        else:
            strays[path] = _likely_owner(path, students)
    rows = []
    for key, student in students.items():
        perhaps = [path.name for path, owner in strays.items() if owner is student]
        marks, remarks = _marked(student, handed[key]) if handed[key] else ({}, _missing(perhaps))
        rows.append(_row(student.name, remarks, optimum=student.optimum, **marks))
    rows += [_row(path.stem, _misnamed(path, owner)) for path, owner in strays.items()]
    kinds = {"objective": "Int64", "optimum": "Int64", "gap": float}
    table = pd.DataFrame(rows, columns=COLUMNS).astype(kinds)
    if out is not None:
        write_table(table, out)
    return table


def _row(student: str, remarks: Iterable[str], **marks: Any) -> dict[str, Any]:
    return {"student": one_line(student), "valid": False, **marks, "remarks": " ".join(remarks)}


def _students(folder: Path) -> list[_Student]:
    key = folder / KEY_TABLE
    if not key.is_file():
        cause = f"there is no {KEY_TABLE}; give the folder that `linebalance homework` wrote"
        raise located(cause, str(folder))
    rows, students = first_sheet(key).rows, []
    if not rows or rows[0].cells[:2] != ("student", "optimum"):
        raise located("the first two columns must be student and optimum", str(key))
    for row in rows[1:]:
        name, optimum = as_text(row.cell(0)), as_text(row.cell(1))
        if not optimum.isdecimal():
            raise located(
                f"the optimum must be a whole number, not {optimum!r}", str(key), row.place
            )
        line = read_line(folder / PROBLEMS / f"{file_stem(name)}.toml")
        students.append(_Student(name, int(optimum), line))
    return students


def _files(folder: Path, out: PathLike | None) -> list[Path]:
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise located(f"cannot read this folder: {error.strerror}", str(folder)) from None
    is_saved_here = out is not None and Path(out).resolve().parent == folder.resolve()
    marks = Path(out).name if out and is_saved_here else None
    return [path for path in paths if not _LITTER.fullmatch(path.name) and path.name != marks]


def _marked(student: _Student, paths: Sequence[Path]) -> tuple[dict[str, Any], list[str]]:
    """Of several files, the latest that could be a plan counts."""
    path = max(paths, key=_precedence)
    try:
        marks, remarks = _judged(student, path)
    except InputError as error:
        cause = str(error).replace(str(path), path.name)
        marks, remarks = {}, [sentence(f"Unreadable: {cause}")]
    except Exception as error:
        # Whatever a library raises over one student's file, the others must still be marked.
        marks, remarks = {}, [sentence(f"Unreadable: {path.name}: {type(error).__name__}")]
    if (signed := _signature(path)) not in (None, student.name):
        remarks.append(sentence(f"It was saved from the sheet of {signed}"))
    if others := [each.name for each in paths if each != path]:
        remarks.append(f"Marked {one_line(path.name)}, and not {shortlist(others, 5)}.")
    return marks, remarks


def _precedence(path: Path) -> tuple[bool, float, int]:
    could_be_plan = path.is_file() and path.suffix.lower() not in _NO_PLANS
    return could_be_plan, path.stat().st_mtime if could_be_plan else 0.0, len(path.name)


def _judged(student: _Student, path: Path) -> tuple[dict[str, Any], list[str]]:
    if not path.is_file():
        raise located("this is not a file", path.name)
    if path.suffix.lower() in _NO_PLANS:
        raise located("this kind of file holds no plan; the sheet's button saves one", path.name)
    line, goal = student.line, choose_goal(student.line)
    plan = checker.completed(line, as_plan(path, line), goal)
    if broken := checker.violations(line, plan, goal):
        return {}, [sentence(f"Invalid: {first_few(broken)}")]
    stations = max(plan.assignment.values())
    more, empty = stations - student.optimum, stations - len(set(plan.assignment.values()))
    remarks = [f"{counted(more, 'station')} more than the optimum." if more else "Optimal."]
    if more < 0:
        remarks = ["Better than the key, so the key or the problem has been changed."]
    if empty:
        remarks.append(f"That counts {counted(empty, 'empty station')}.")
    gap = round(relative_gap(stations, student.optimum), 4)
    return {"valid": True, "objective": stations, "gap": gap}, remarks


def _signature(path: Path) -> str | None:
    """The student whose sheet saved the file, if one did."""
    with suppress(InputError, AttributeError):
        if path.suffix.lower() == ".json" and path.is_file():
            signed = read_document(path).get("student")
            return signed if isinstance(signed, str) else None
    return None


def _likely_owner(path: Path, students: Mapping[str, _Student]) -> _Student | None:
    stem = likeness(file_stem(_signature(path) or "") or path.stem)
    named = [key for key in students if f" {key} " in f" {stem} "]
    likely = sorted(named, key=len, reverse=True) or get_close_matches(stem, students, 2, 0.8)
    return students[likely[0]] if named or len(likely) == 1 else None


def _missing(perhaps: Sequence[str]) -> list[str]:
    hint = [f"Is it {shortlist(perhaps, 5)}?"] if perhaps else []
    return ["Missing: no hand-in has this name.", *hint]


def _misnamed(path: Path, owner: _Student | None) -> list[str]:
    said = [f"Misnamed: {one_line(path.name)} is named after no student."]
    if owner is not None:
        name = one_line(file_stem(owner.name) + path.suffix)
        said.append(f"If it is from {owner.name}, rename it {name}.")
    return said
