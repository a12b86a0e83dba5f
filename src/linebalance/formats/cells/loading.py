"""Any table file or DataFrame as sheets of located cells."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from linebalance.core.errors import located
from linebalance.formats.cells.delimited import HeaderScore, parse_text
from linebalance.formats.cells.frames import frame_sheet, is_frame, is_records, records_sheet
from linebalance.formats.cells.grid import Sheet
from linebalance.formats.cells.sources import read_bytes
from linebalance.formats.cells.workbooks import is_workbook, parse_workbook
from linebalance.formats.documents import syntax
from linebalance.formats.documents.nested import nested_sheets
from linebalance.formats.documents.syntax import parse_values

SheetChoice = str | int | None


def read_sheets(
    origin: Any, score: HeaderScore, sheet: SheetChoice = None, encoding: str | None = None
) -> list[Sheet]:
    """The sheets of a path, a DataFrame or a list of records. Sheets stay as they are."""
    if isinstance(origin, list) and origin and isinstance(origin[0], Sheet):
        return origin
    if is_frame(origin):
        return [frame_sheet(origin)]
    if is_records(origin):
        return [records_sheet(origin, "")]
    return parse_sheets(read_bytes(origin), str(origin), score, sheet, encoding)


def parse_sheets(
    content: bytes, source: str, score: HeaderScore, sheet: SheetChoice, encoding: str | None
) -> list[Sheet]:
    if is_workbook(content):
        return parse_workbook(content, source, sheet)
    if not holds_records(content) and Path(source).suffix.lower() != ".json":
        return [parse_text(content, source, encoding, score)]
    data = parse_values(content, source, encoding).data
    if is_records(data) and not (len(data) == 1 and any(map(is_records, data[0].values()))):
        return [records_sheet(data, source)]
    if sheets := nested_sheets({"": data}, source)[0]:
        return sheets
    raise located("expected a list of objects, one for each row", source)


def find_sheet(sheets: Sequence[Sheet], wanted: str | int) -> Sheet | None:
    """The sheet of that name, whatever its case, else the one of that number, from 1."""
    text = str(wanted).strip()
    named = [sheet for sheet in sheets if sheet.name]
    for sheet in named:
        if sheet.name.strip().casefold() == text.casefold():
            return sheet
    return next((sheet for number, sheet in enumerate(named, 1) if str(number) == text), None)


def choose_sheets(sheets: Sequence[Sheet], wanted: SheetChoice, source: str) -> Sequence[Sheet]:
    """All the sheets, or the one that the user wants."""
    if wanted is None:
        return sheets
    if chosen := find_sheet(sheets, wanted):
        return [chosen]
    names = ", ".join(sheet.name for sheet in sheets if sheet.name)
    known = f"its sheets are {names}" if names else "--sheet is for workbooks"
    raise located(f"there is no sheet {wanted!r}" + (f"; {known}" if sheets else ""), source)


Kind = Literal["document", "table", "alb", "in2", "workers"]

_BY_SUFFIX: dict[str, Kind] = {".alb": "alb", ".in2": "in2", ".csv": "table", ".tsv": "table"}
_BY_CONTENT: dict[Kind, bytes] = {
    "alb": rb"(?i)<(number of \w+|cycle time|task times)>",
    "document": rb'\{\s*"|(#.*\n\s*)*(\[\[\w+]]|(?!sep=)\w+ *= *["\'\d\[{])',
    "in2": rb"\d+\s+(\d[\d.]*[ \t]*[\r\n]\s*)+-?\d+,-?\d+\s",
    "workers": rb"(?i)\d+[ \t]*[\r\n]\s*(\d[\d.]*|inf)([ \t]+(\d[\d.]*|inf))+[ \t]*[\r\n]",
}


def kind_of(content: bytes, source: str) -> Kind:
    suffix = Path(source).suffix.lower()
    if is_workbook(content) or holds_records(content):
        return "table"
    if suffix in syntax.SUFFIXES:
        return "document"
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    head = _head(content)
    return next((kind for kind, start in _BY_CONTENT.items() if re.match(start, head)), "table")


def holds_records(content: bytes) -> bool:
    """Whether this is a JSON list of objects, or an object to a line, which is a table."""
    return re.match(rb'\[\s*\{\s*"|\{\s*".*}[ \t]*[\r\n]\s*\{', _head(content)) is not None


def _head(content: bytes) -> bytes:
    """The start of the file, as ASCII whatever its encoding."""
    return content[:100_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
