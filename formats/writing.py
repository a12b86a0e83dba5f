"""Writing tables and results as CSV, xlsx or JSON. Text stays text: no cell becomes a formula."""

import csv
import io
import math
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linebalance.core.errors import located
from linebalance.core.files import PathLike, check_writable, replacing, write_text
from linebalance.core.numbers import plain
from linebalance.formats.cells.delimited import escape
from linebalance.formats.documents.syntax import to_json

if TYPE_CHECKING:
    import pandas as pd

Value = str | int | float | bool | None
Grid = Sequence[Sequence[Value]]

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_SUFFIXES = (*_SEPARATORS, ".xlsx", ".json")
_WIDEST_COLUMN = 50


def check_output(path: PathLike) -> str:
    """Refuse a destination that cannot take a table or a result. Returns its suffix."""
    suffix = Path(path).suffix.lower()
    if suffix not in _SUFFIXES:
        raise located("cannot write: the name must end in .csv, .tsv, .xlsx or .json", str(path))
    check_writable(path)
    return suffix


def write_result(result: Any, path: PathLike) -> None:
    """Write `result.to_dict()` as JSON, or `result.to_frame()` as a table.

    A workbook gets a second sheet with the result's single figures.
    """
    suffix = check_output(path)
    if suffix == ".json":
        write_text(path, to_json(result.to_dict()))
    elif suffix == ".xlsx":
        items = result.to_dict().items()
        figures = [[key, _value(value)] for key, value in items if isinstance(value, Value)]
        _write_workbook(
            {"Plan": _grid(result.to_frame()), "Summary": [["key", "value"], *figures]}, path
        )
    else:
        write_table(result.to_frame(), path)


def write_table(frame: "pd.DataFrame", path: PathLike) -> None:
    """Write a frame's columns, and its index if that has a name. JSON is a list of records."""
    suffix, grid = check_output(path), _grid(frame)
    if suffix == ".json":
        write_text(path, to_json([dict(zip(grid[0], row, strict=True)) for row in grid[1:]]))
    elif suffix == ".xlsx":
        _write_workbook({"Table": grid}, path)
    else:
        write_text(path, _delimited(grid, _SEPARATORS[suffix]))


def _grid(frame: "pd.DataFrame") -> Grid:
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


def _write_workbook(sheets: dict[str, Grid], path: PathLike) -> None:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        for name, grid in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for column, values in enumerate(zip(*grid, strict=True)):
                width = max(len(str(value)) for value in values) + 2
                sheet.set_column(column, column, min(width, _WIDEST_COLUMN))
                for row, value in enumerate(values):
                    if _write_cell(sheet, (row, column), value, text if row else bold):
                        raise located("cannot write: too much for a workbook; use .csv", str(path))
    with replacing(path) as draft:
        draft.write_bytes(buffer.getvalue())


def _write_cell(sheet: Any, at: tuple[int, int], value: Value, text_style: Any) -> int:
    """Returns the library's status, which is 0 if the value fitted."""
    if not isinstance(value, str):
        return int(sheet.write(*at, value))
    if value.startswith("<r>") and value.endswith("</r>"):
        # The library would take this for its own markup, unless it comes in pieces.
        return int(sheet.write_rich_string(*at, value[0], value[1], value[2:], text_style))
    return int(sheet.write_string(*at, value, text_style)) if value else 0
