"""The students' names, and the names of their files."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any

from linebalance.core.errors import InputError, located
from linebalance.core.files import PathLike
from linebalance.formats.cells.delimited import SPACES
from linebalance.formats.cells.encoding import decode
from linebalance.formats.cells.grid import Sheet, as_text, clean
from linebalance.formats.cells.loading import read_sheets
from linebalance.formats.cells.sources import is_path, read_bytes
from linebalance.views.wording import one_line

MOST_STUDENTS = 1000

_LONGEST_STEM = 120  # in bytes
_BARRED_IN_FILE_NAMES = re.compile(r'[<>:"/\\|?*]|^[.~]|\.$')
_DEVICES = re.compile(r"(?i)^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)")
_WHOLE_NAME = ("student", "name", "student name", "full name", "students", "names")
_FIRST_NAME, _LAST_NAME = ("first name", "given name"), ("last name", "surname", "family name")
_HEADERS = {*_WHOLE_NAME, *_FIRST_NAME, *_LAST_NAME}


def students_of(given: int | PathLike | Iterable[str]) -> list[str]:
    """The names for a count, in a file, or in a list. No two would share a file."""
    source = str(given) if is_path(given) else ""
    if isinstance(given, Integral):
        _check_count(count := int(given), source)
        return [f"student-{n:0{max(2, len(str(count)))}}" for n in range(1, count + 1)]
    if not source and not isinstance(given, Iterable):
        raise InputError(f"the students must be a count, a file or a list, not {given!r}")
    listed: Any = _names_in(source) if source else given
    names = [name for each in listed if (name := one_line(clean(str(each))))]
    _check_count(len(names), source)
    seen: dict[str, str] = {}
    for name in names:
        if (other := seen.get(key := likeness(file_stem(name)))) is not None:
            same = f"{name} is listed twice" if other == name else f"{other} and {name} are alike"
            raise located(f"{same}; each student needs a file name of their own", source)
        seen[key] = name
    return names


def file_stem(name: str) -> str:
    """The name, with "_" for whatever some system does not allow in a file's."""
    short = name.encode(errors="replace")[:_LONGEST_STEM].decode(errors="ignore").strip()
    return _DEVICES.sub(r"\1_", _BARRED_IN_FILE_NAMES.sub("_", short))


def likeness(stem: str) -> str:
    """What stays of a file's name when mail or another system has changed its case or spaces."""
    return re.sub(r"[\s_-]+", " ", unicodedata.normalize("NFKC", stem).casefold()).strip()


def first_sheet(path: PathLike) -> Sheet:
    sheets = read_sheets(path, lambda cells: sum(_header(cell) in _HEADERS for cell in cells))
    return sheets[0] if sheets else Sheet(str(path), ())


def _check_count(count: int, source: str) -> None:
    if not 1 <= count <= MOST_STUDENTS:
        raise located(f"a class has from 1 to {MOST_STUDENTS:,} students, not {count:,}", source)


def _header(cell: Any) -> str:
    return likeness(as_text(cell))


def _names_in(source: str) -> list[str]:
    """A text file has a name on each line. A table has them alone, or under a header."""
    sheet = None if Path(source).suffix.lower() in ("", ".txt") else first_sheet(source)
    if sheet is None or sheet.separator == SPACES:
        lines = decode(read_bytes(source), source)[0].strip().splitlines()
        lines = [re.sub(r'^"(.*)"$', r"\1", line.strip()) for line in lines]
        return lines[1:] if lines and _header(lines[0]) in _WHOLE_NAME else lines
    rows = sheet.rows
    headers = [_header(cell) for cell in rows[0].cells] if rows else []

    def column(words: Sequence[str]) -> list[int]:
        return [headers.index(word) for word in words if word in headers][:1]

    parts = column(_FIRST_NAME) + column(_LAST_NAME)
    if columns := parts if len(parts) == 2 else column(_WHOLE_NAME):
        return [" ".join(as_text(row.cell(index)) for index in columns) for row in rows[1:]]
    for row in rows:
        if any(cell != "" for cell in row.cells[1:]):
            cause = "there are several columns; head one Name, or list the names in a .txt file"
            raise located(cause, source, row.place)
    return [as_text(row.cell(0)) for row in rows]
