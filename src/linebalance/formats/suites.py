"""A suite of problems: a table of files with their goals and reference bounds, or a folder."""

import difflib
import os
import re
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from linebalance.core.balancing.rules.table import LINE_KEYS
from linebalance.core.balancing.validation import station_number
from linebalance.core.errors import InputError, located
from linebalance.core.files import PathLike
from linebalance.core.numbers import amount
from linebalance.formats.cells import workbooks
from linebalance.formats.cells.grid import SheetRow
from linebalance.formats.cells.loading import kind_of
from linebalance.formats.cells.sources import is_path, read_bytes
from linebalance.formats.documents import syntax
from linebalance.formats.tables.column_choice import Columns
from linebalance.formats.tables.finding import read_table
from linebalance.formats.tables.table import Table

if TYPE_CHECKING:
    import pandas as pd

_PROBLEM_SUFFIXES = (".alb", ".in2", ".csv", ".tsv", *syntax.SUFFIXES, *workbooks.SUFFIXES)
# These columns go to `SuiteRow.others`, though a header such as min_stations mentions a role.
_OTHER_KEYS = [key.name for key in LINE_KEYS if key.name not in ("cycle_time", "stations")]
_ROLES = {
    "file": "file|filename|path|=instance|=problem|datei|fichier|archivo|arquivo|файл|文件",
    "lower": "lower|lower bound|lb|untere schranke|下界",
    "upper": "upper|upper bound|ub|best known|obere schranke|上界",
    "_key": "|".join(f"={name}" for name in _OTHER_KEYS),
    "cycle_time": "cycle time|=cycle|c|ct|takt*|zykluszeit|temps de cycle|节拍",
    "stations": "stations|=station|m|workstations|stationen|工位数",
}


class SuiteRow(NamedTuple):
    """`file` is as the suite spells it, and `path` is where to open it.

    `others` holds the row's remaining cells that are not blank, as (header, text).
    """

    file: str
    path: Path
    cycle_time: Fraction | None = None
    stations: int | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None
    others: tuple[tuple[str, str], ...] = ()


def read_suite(
    path: "PathLike | pd.DataFrame",
    *,
    sheet: str | int | None = None,
    columns: Columns = None,
    encoding: str | None = None,
) -> list[SuiteRow]:
    """The problems of a suite file, or those in a folder and the folders under it.

    A file's paths are relative to it, and a DataFrame's to the current folder.
    """
    if is_path(path) and os.path.isdir(path):
        return _folder(Path(path))
    table = read_table(path, _ROLES, ("file",), sheet=sheet, columns=columns, encoding=encoding)
    if not table.rows:
        raise table.error("the suite has no problems")
    for index in table.unused:
        # A misspelt goal would quietly run another problem than the one meant.
        meant = difflib.get_close_matches(table.headers[index].lower(), list(_ROLES), 1, 0.8)
        if meant and meant[0] not in table.columns and index not in table.candidates("_key"):
            raise table.error(f"the column {table.label(index)} is unknown; is it {meant[0]}?")
    folder = Path(path).parent if is_path(path) else Path()
    numbers = {role: table.numbers(i, role) for role, i in table.columns.items() if role != "file"}
    headed = [(table.headers[i], i) for i in table.unused if table.headers[i]]
    return [
        _row(table, row, folder, {role: each[at] for role, each in numbers.items()})._replace(
            others=tuple((header, text) for header, i in headed if (text := table.text(row, i)))
        )
        for at, row in enumerate(table.rows)
    ]


def _row(
    table: Table, row: SheetRow, folder: Path, numbers: dict[str, Fraction | None]
) -> SuiteRow:
    where = (table.source, row.place)
    file = table.text(row, table.columns["file"])
    path = folder / file.replace("\\", "/")
    if not os.path.isfile(path):
        raise located(f"there is no file {path}" if file else "the file is missing", *where)
    given = {
        role: amount(number, role, *where, positive=role == "cycle_time")
        for role, number in numbers.items()
        if number is not None
    }
    if "lower" in given and "upper" in given and given["lower"] > given["upper"]:
        raise located("lower is above upper", *where)
    stations = (
        station_number(given["stations"], "stations", *where) if "stations" in given else None
    )
    return SuiteRow(
        file, path, given.get("cycle_time"), stations, given.get("lower"), given.get("upper")
    )


def _folder(folder: Path) -> list[SuiteRow]:
    rows = []
    for path in folder.rglob("*"):
        inside = path.relative_to(folder)
        hidden = any(part.startswith((".", "~$")) for part in inside.parts)
        if not hidden and path.is_file() and _is_problem(path):
            rows.append(SuiteRow(inside.as_posix(), path))
    if not rows:
        raise located(f"the folder has no {', '.join(_PROBLEM_SUFFIXES)} file", str(folder))
    return in_natural_order(rows)


def in_natural_order(rows: list[SuiteRow]) -> list[SuiteRow]:
    return sorted(rows, key=lambda row: _padded(row.file))


def _padded(name: str) -> str:
    """A sort key under which n2 comes before n10."""
    return re.sub(r"\d+", lambda digits: digits.group().zfill(20), name)


def _is_problem(path: Path) -> bool:
    """Public sets also keep problems as .txt or with no suffix, where only the content tells."""
    if path.suffix.lower() in (".txt", ""):
        with suppress(InputError):
            return kind_of(read_bytes(path), str(path)) in ("alb", "in2", "workers")
    return path.suffix.lower() in _PROBLEM_SUFFIXES and not _lists_files(path)


def _lists_files(path: Path) -> bool:
    """Whether a file is itself a suite, or a campaign's results."""
    with suppress(OSError), path.open("rb") as file:
        return re.match(rb'(\xef\xbb\xbf)?"?file"?[,;\t]', file.read(20)) is not None
    return False
