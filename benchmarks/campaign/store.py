"""The campaign file: a CSV with one line per run, only ever appended to."""

import csv
import io
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from typing import Any

from linebalance.benchmarks.campaign.rows import COLUMNS, FORMAT, FORMAT_COLUMNS, Row
from linebalance.core.errors import located
from linebalance.core.files import PathLike, check_writable

_FORMATS = {",".join(names).encode(): number for number, names in FORMAT_COLUMNS.items()}
_HEADER = ",".join(COLUMNS).encode()
_BOM = b"\xef\xbb\xbf"
# A spreadsheet runs a cell that starts like a formula, so such text is saved behind an apostrophe.
_GUARDED = ("=", "+", "-", "@", "\t", "'")
_SYNC_SECONDS = 1.0
_LONGEST_CELL = 2**30


def is_campaign(path: PathLike) -> bool:
    """Whether a file starts with the header of a campaign, of any format."""
    try:
        with open(path, "rb") as file:
            header = file.readline(4096).removeprefix(_BOM).strip().split(b",")
    except OSError:
        return False
    return {b"method", b"seed", b"status", b"format"} <= set(header)


def read_rows(path: PathLike) -> list[Row]:
    """The finished runs of a campaign, which may still be going on."""
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise located(f"cannot read: {error.strerror}", str(path)) from None
    return _parse(content, str(path))[0]


class Store:
    """A campaign file that is open, and locked against other campaigns. It keeps its `format`."""

    def __init__(self, file: io.FileIO, source: str) -> None:
        self._file, self._source = file, source
        file.seek(0)
        content = file.readall()
        self.rows, self._whole, self.format = _parse(content, source)
        self._owed = b"" if content[: self._whole].endswith(b"\n") else b"\n"
        if not self._whole:
            self._owed = _HEADER + b"\n"
        self._torn = self._whole < len(content)
        self._synced = monotonic()

    def append(self, row: Row) -> None:
        """Hand a row to the operating system, where it outlives this process."""
        data, self._owed = self._owed + _line(row, self.format), b""
        try:
            if self._torn:
                self._file.truncate(self._whole)
                self._torn = False
            while data:
                data = data[self._file.write(data) :]
            if monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = monotonic()
        except OSError as error:
            cause = f"cannot write: {error.strerror}; the earlier rows are safe"
            raise located(cause, self._source) from None


@contextmanager
def opened(path: PathLike) -> Iterator[Store]:
    """Open or create a campaign file. The lock ends with this process, however that ends."""
    if Path(path).suffix.lower() != ".csv":
        raise located("a campaign is saved as .csv", str(path))
    check_writable(path)
    try:
        file = io.FileIO(path, "a+")
    except OSError as error:
        raise located(f"cannot write: {error.strerror}", str(path)) from None
    with file:
        if not _lock(file):
            raise located("another campaign is writing this file", str(path))
        yield Store(file, str(path))


def _lock(file: io.FileIO) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            # Windows' locks bar readers too, so lock a byte that no row will reach.
            file.seek(2**40)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # Some network file systems have no locks.
    return True


def _line(row: Row, format: int) -> bytes:
    text, values = io.StringIO(), vars(row) | {"format": format}
    cells = (_cell(values[name]) for name in FORMAT_COLUMNS[format])
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue().encode(errors="backslashreplace")


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return "'" + one_line(value) if value.startswith(_GUARDED) else one_line(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def one_line(text: str) -> str:
    """Text as a campaign file keeps it."""
    return " ".join(text.splitlines()).encode(errors="backslashreplace").decode()


def _parse(content: bytes, source: str) -> tuple[list[Row], int, int]:
    """The rows, the bytes that they and the header take, and the format.

    Any more bytes are a torn last line.
    """
    if any(header.startswith(content) for header in _FORMATS):
        return [], 0, FORMAT
    header, *lines = content.removeprefix(_BOM).split(b"\n")
    if not (format := _FORMATS.get(header.rstrip())):
        later = header.rstrip().endswith(b",format")
        cause = "its columns were changed, or come from a later release" if later else ""
        raise located(cause or "not a campaign file; it was left as it is", source)
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    rows = []
    for number, line in enumerate(lines, 2):
        try:
            rows += [_row(line, FORMAT_COLUMNS[format])] if line.strip() else []
        except (ValueError, csv.Error) as error:
            if number == len(lines) + 1:
                return rows, len(content) - len(line), format
            cause = f"{error}; delete the line to redo its run"
            raise located(cause, source, f"line {number}") from None
        if rows and rows[-1].format > format:
            cause = f"format {rows[-1].format} needs a later release of linebalance"
            raise located(cause, source, f"line {number}")
    return rows, len(content), format


def _row(line: bytes, columns: list[str]) -> Row:
    (cells,) = csv.reader([line.decode().rstrip("\r")], strict=True)
    if len(cells) != len(columns):
        raise ValueError(f"{len(cells)} cells under {len(columns)} columns")
    return Row(**{name: _value(name, cell) for name, cell in zip(columns, cells, strict=True)})


def _value(column: str, cell: str) -> Any:
    kind = COLUMNS[column]
    if kind is str:
        return cell.removeprefix("'")
    if not cell and kind in (int | None, float | None):
        return None
    try:
        if kind is bool:
            return {"true": True, "false": False}[cell.lower()]
        if kind in (int, int | None) or cell.isdigit():
            return int(cell)
        if not math.isnan(float(cell)):
            return float(cell)
    except (KeyError, ValueError):
        pass
    raise ValueError(f"{column} cannot be {cell[:40]!r}")
