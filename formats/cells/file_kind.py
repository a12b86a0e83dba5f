"""What kind of file this is: by its suffix where that is clear, else by its content."""

import re
from pathlib import Path
from typing import Literal

from linebalance.formats.cells.workbooks import is_workbook
from linebalance.formats.documents import syntax

Kind = Literal["document", "table", "alb", "in2"]

_BY_SUFFIX: dict[str, Kind] = {".alb": "alb", ".in2": "in2", ".csv": "table", ".tsv": "table"}
_BY_CONTENT: dict[Kind, bytes] = {
    "alb": rb"(?i)<(number of \w+|cycle time|task times)>",
    "document": rb'\{\s*"|(#.*\n\s*)*(\[\[\w+]]|(?!sep=)\w+ *= *["\'\d\[{])',
    "in2": rb"\d+\s+(\d[\d.]*[ \t]*[\r\n]\s*)+-?\d+,-?\d+\s",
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
    """Whether this is a JSON list of objects, which is a table."""
    return re.match(rb'\[\s*\{\s*"', _head(content)) is not None


def _head(content: bytes) -> bytes:
    """The start of the file, as ASCII whatever its encoding."""
    return content[:100_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
