"""`set_homework`: a sheet and a problem file for each student, and the teacher's key."""

import warnings
from collections.abc import Iterable
from math import ceil
from pathlib import Path

import pandas as pd

from linebalance.benchmarks.generate import LARGEST_SEED, share, whole
from linebalance.core.errors import InputError, counted
from linebalance.core.files import PathLike, check_not_in_use, make_folder, write_text
from linebalance.formats.documents.syntax import write_document
from linebalance.formats.writing import write_table
from linebalance.heuristics.balancing.priority_rules import RANKINGS
from linebalance.homework.exercises import Specification, exercises
from linebalance.homework.key import key_page, worked
from linebalance.homework.roster import file_stem, students_of
from linebalance.homework.sheet import sheet_page

KEY_TABLE, KEY_PAGE, SHEETS, PROBLEMS = "key.csv", "key.html", "sheets", "problems"

_MOST_TASKS, _LONGEST_CYCLE = 50, 10_000
_TASKS_A_STATION = 2.75


def set_homework(
    students: int | PathLike | Iterable[str],
    out: PathLike,
    *,
    tasks: int = 10,
    beat: Iterable[str] = ("lcr", "kw", "rpw"),
    seed: int = 0,
    stations: int | None = None,
    cycle_time: int = 30,
    order_strength: float = 0.5,
) -> pd.DataFrame:
    """Give each student a different line to balance. Equal arguments give equal files.

    Parameters
    ----------
    students
        Their number, their names, or a file that lists them.
    out
        The folder for ``sheets/NAME.html``, ``problems/NAME.toml``, ``key.html`` and ``key.csv``.
    beat
        The priority rules that must miss the optimum on every line.
    tasks, stations, cycle_time, order_strength
        What all the lines share. `stations` is their optimum, by default 4 for 10 tasks.

    Returns
    -------
    pandas.DataFrame
        The rows of ``key.csv``: `student`, `optimum`, and each rule's stations.

    Raises
    ------
    InputError
        If such lines are too rare. The message says what to loosen, and nothing is written.
    """
    names, folder = students_of(students), Path(out)
    tasks = whole(tasks, "tasks", 2, _MOST_TASKS)
    stations = max(2, round(tasks / _TASKS_A_STATION)) if stations is None else stations
    stations = whole(stations, "stations", 2, tasks)
    shortest = 2 * ceil(tasks / stations)
    wanted = Specification(
        tasks=tasks,
        stations=stations,
        cycle_time=whole(cycle_time, "the cycle time", shortest, _LONGEST_CYCLE),
        order_strength=share(order_strength, "the order strength"),
        beat=_rules(beat),
        seed=whole(seed, "the seed", 0, LARGEST_SEED),
    )
    drawn = zip(names, exercises(wanted, len(names)), strict=True)
    answers = [worked(name, exercise, wanted.beat) for name, exercise in drawn]

    for each in (folder / SHEETS, folder / PROBLEMS):
        make_folder(each)
    check_not_in_use(folder / KEY_TABLE)
    for answer in answers:
        line, stem = answer.best.line, file_stem(answer.student)
        write_document(line.to_dict(), folder / PROBLEMS / f"{stem}.toml")
        write_text(folder / SHEETS / f"{stem}.html", sheet_page(answer.student, line))
    table = pd.DataFrame([answer.row for answer in answers])
    write_text(folder / KEY_PAGE, key_page(answers, wanted))
    write_table(table, folder / KEY_TABLE)
    _warn_of_old_sheets(folder / SHEETS, len(names))
    return table


def _rules(beat: Iterable[str]) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(beat.split(",") if isinstance(beat, str) else beat))
    for name in names:
        if name not in RANKINGS:
            raise InputError(f"{name!r} is no priority rule; choose from {', '.join(RANKINGS)}")
    return names


def _warn_of_old_sheets(folder: Path, written: int) -> None:
    if (old := len(list(folder.glob("*.html"))) - written) > 0:
        said = f"{folder} also holds {counted(old, 'older sheet')}, which the key does not cover"
        warnings.warn(said, stacklevel=3)
