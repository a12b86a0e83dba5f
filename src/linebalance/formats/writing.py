"""Writing tables and results as CSV, xlsx or JSON. Text stays text: no cell becomes a formula."""

import csv
import io
import math
import textwrap
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linebalance.core.errors import located
from linebalance.core.files import PathLike, check_writable, replacing, write_text
from linebalance.core.numbers import plain
from linebalance.formats.cells.delimited import escape
from linebalance.formats.cells.grid import MAX_CELLS
from linebalance.formats.documents.syntax import to_json

if TYPE_CHECKING:
    import pandas as pd

Value = str | int | float | bool | None
Grid = Sequence[Sequence[Value]]

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_SUFFIXES = (*_SEPARATORS, ".xlsx", ".json")
# This leaves room for a workbook's other sheets.
_MOST_CELLS = MAX_CELLS * 4 // 5
_WIDEST_COLUMN, _WIDEST_HEADER = 70, 14
# In points.
_LINE_HEIGHT, _TALLEST_ROW = 15, 409
_DATE_FORMATS = {
    datetime: "yyyy-mm-dd hh:mm",
    date: "yyyy-mm-dd",
    time: "hh:mm:ss",
    timedelta: "[h]:mm:ss",
}


@dataclass(frozen=True)
class OutputSheet:
    """A worksheet. The first row of `grid` is its headers.

    Attributes
    ----------
    formats
        Excel's number format for some columns, by their place.
    marked, ruled
        The rows of `grid` that are coloured, and those with a line above them.
    filtered
        Whether the headers get Excel's buttons to sort and filter.
    draw
        Adds charts, given XlsxWriter's workbook and worksheet.
    """

    name: str
    grid: Sequence[Sequence[Any]]
    formats: Mapping[int, str] = field(default_factory=dict)
    marked: Collection[int] = ()
    ruled: Collection[int] = ()
    filtered: bool = False
    draw: Callable[[Any, Any], None] | None = None


def check_output(path: PathLike) -> str:
    """Refuse a destination that cannot take a table or a result. Returns its suffix."""
    suffix = Path(path).suffix.lower()
    if suffix not in _SUFFIXES:
        raise located("cannot write: the name must end in .csv, .tsv, .xlsx or .json", str(path))
    check_writable(path)
    return suffix


def write_result(result: Any, path: PathLike) -> None:
    """Write `result.to_dict()` as JSON, or `result.to_frame()` as a bare table."""
    suffix = check_output(path)
    if suffix == ".json":
        write_text(path, to_json(result.to_dict()))
    elif suffix == ".xlsx":
        write_sheets([OutputSheet("Plan", grid_of(result.to_frame()))], path)
    else:
        write_grid(_readable(grid_of(result.to_frame()), path), path)


def _readable(grid: Sequence[Sequence[Any]], path: PathLike) -> Sequence[Sequence[Any]]:
    """As many columns as can be read again. A plan stands in the first few."""
    width = _MOST_CELLS // max(1, len(grid))
    if not grid or len(grid[0]) <= width:
        return grid
    warnings.warn(
        f"{path} has only the first {width:,} of {len(grid[0]):,} columns, since a larger table "
        "could not be read again; to_frame() in Python gives them all",
        stacklevel=2,
    )
    return [row[:width] for row in grid]


def write_table(frame: "pd.DataFrame", path: PathLike) -> None:
    """Write a frame's columns, and its index if that has a name. JSON is a list of records."""
    suffix, grid = check_output(path), grid_of(frame)
    if suffix == ".json":
        write_text(path, to_json([dict(zip(grid[0], row, strict=True)) for row in grid[1:]]))
    elif suffix == ".xlsx":
        write_sheets([OutputSheet("Table", grid)], path)
    else:
        write_grid(grid, path)


def write_grid(grid: Grid, path: PathLike) -> None:
    """Write rows as a .csv or .tsv file."""
    write_text(path, _delimited(grid, _SEPARATORS[Path(path).suffix.lower()]))


def grid_of(frame: "pd.DataFrame") -> Grid:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    return [[str(label) for label in frame.columns], *([*map(_value, row)] for row in rows)]


def _value(value: Any) -> Value:
    value = value.item() if getattr(value, "ndim", None) == 0 else value
    if isinstance(value, Fraction):
        return plain(value)
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    return value if isinstance(value, Value) else str(value)


def _delimited(grid: Grid, separator: str) -> str:
    buffer = io.StringIO()
    rows = ([escape(value) if isinstance(value, str) else value for value in row] for row in grid)
    csv.writer(buffer, delimiter=separator).writerows(rows)
    text = buffer.getvalue()
    # Excel takes a file for UTF-8 only if it is marked; other readers prefer no mark.
    return text if text.isascii() else f"\ufeff{text}"


def write_sheets(sheets: Sequence[OutputSheet], path: PathLike) -> None:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "remove_timezone": True}) as book:
        style = cache(lambda **properties: book.add_format(properties))
        for whole in sheets:
            content = replace(whole, grid=_readable(whole.grid, path))
            sheet = book.add_worksheet(content.name)
            if not _fill(sheet, content, style):
                raise located("cannot write: too much for a workbook; use .csv", str(path))
            sheet.freeze_panes(1, 0)
            sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            sheet.repeat_rows(0)
            if content.filtered:
                sheet.autofilter(0, 0, len(content.grid) - 1, len(content.grid[0]) - 1)
            if content.draw:
                content.draw(book, sheet)
    with replacing(path) as temporary:
        temporary.write_bytes(buffer.getvalue())


def _fill(sheet: Any, content: OutputSheet, style: Callable[..., Any]) -> bool:
    """Returns whether every value fitted."""
    lines: dict[int, int] = {}
    for column, (header, *cells) in enumerate(zip(*content.grid, strict=True)):
        values = [header, *(c if type(c) in _DATE_FORMATS else _value(c) for c in cells)]
        titled = max([min(_width(header), _WIDEST_HEADER), *map(_width, header.split())])
        width = min(max([titled + 2 * content.filtered, *map(_width, values[1:])]), _WIDEST_COLUMN)
        sheet.set_column(column, column, max(1, width) + 4)
        words = any(isinstance(value, str) and value for value in values[1:])
        shared = {"align": "left" if words else "right", "indent": 1, "valign": "top"}
        for row, value in enumerate(values):
            shown = "@" if isinstance(value, str) else content.formats.get(column, "General")
            own = {"num_format": _DATE_FORMATS.get(type(value), shown), **shared}
            if isinstance(value, str) and _width(value) > width:
                # Excel shows a long cell of the format "@" as a row of hashes.
                own |= {"text_wrap": True, "num_format": "General"}
                lines[row] = max(lines.get(row, 1), len(textwrap.wrap(value, max(1, width))))
            if row == 0 or row in content.marked:
                own |= {"bg_color": "#fdf3dc" if row else "#eef1f4", "bold": not row}
            if _write_cell(
                sheet, (row, column), value, style(top=int(row in content.ruled), **own)
            ):
                return False
    for row, count in lines.items():
        sheet.set_row(row, min(_TALLEST_ROW, _LINE_HEIGHT * count + 2))
    return True


def _width(value: Any) -> int:
    """In characters, a Chinese one counting as two."""
    text = f"{value:.6g}" if isinstance(value, float) else str(value or "")
    return len(text) + sum(character > "\u2e7f" for character in text)


def _write_cell(sheet: Any, at: tuple[int, int], value: Any, style: Any) -> int:
    """Returns the library's status, which is 0 if the value fitted."""
    if not isinstance(value, str) or not value:
        return int(sheet.write(*at, value, style))
    if value.startswith("<r>") and value.endswith("</r>"):
        # The library would take this for its own markup, unless it comes in pieces.
        return int(sheet.write_rich_string(*at, value[0], value[1], value[2:], style))
    return int(sheet.write_string(*at, value, style))
