"""What the spreadsheet library does not tell: a workbook's unpacked size, and its faulty cells.

The library reads an error such as #REF!, and a formula that was never computed, as an empty cell,
and knows no merged cells in ods. Among predecessors, each of these would lose an arc.
"""

import io
import posixpath
import re
import struct
import zipfile
import zlib
from collections import defaultdict
from dataclasses import dataclass, field
from xml.etree import ElementTree

from linebalance.core.errors import located
from linebalance.formats.cells.grid import UNCOMPUTED
from linebalance.formats.cells.sources import MAX_BYTES, SIZE_LIMIT

At = tuple[int, int]

ZIP = b"PK\x03\x04"

_ERROR = re.compile(rb'<c ([^<>]*\bt="e"[^<>]*)>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)')
_UNCOMPUTED = re.compile(rb"<c ([^<>]*)><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>")
_REFERENCE = re.compile(rb'\br="([A-Z]{1,3})(\d{1,7})"')
# In xls: the start of a worksheet, an error constant, and a formula whose result is an error.
_XLS_RECORD = re.compile(
    rb"\x09\x08\x10\x00\x00\x06\x10\x00"
    rb"|\x05\x02\x08\x00(...\x00)..[\x00\x07\x0f\x17\x1d\x24\x2a]\x01"
    rb"|\x06\x00..(...\x00)..\x02\x00[\x00\x07\x0f\x17\x1d\x24\x2a]...\xff\xff",
    re.DOTALL,
)
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ElementTree.ParseError),
    *(EOFError, LookupError, OSError, RuntimeError, ValueError),
)


@dataclass
class Extras:
    """A sheet's faulty cells with their text, and its merged ranges. Both count from 0."""

    faults: dict[At, str] = field(default_factory=dict)
    merged: list[tuple[At, At]] = field(default_factory=list)


def inspect_workbook(content: bytes, source: str) -> dict[str | int, Extras]:
    """Each sheet's extras, by name or else by index. Refuses what unpacks past the size limit."""
    if not content.startswith(ZIP):
        return _xls(content)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) <= MAX_BYTES:
                # This also refuses a member that is longer than it says.
                if archive.testzip() is not None:
                    raise zipfile.BadZipFile
                is_ods = "content.xml" in archive.namelist()
                return _ods(archive.read("content.xml")) if is_ods else _xlsx(archive)
    except _DAMAGE:
        raise located("the workbook is damaged; save it again", source) from None
    raise located(f"the workbook unpacks to more than {SIZE_LIMIT}", source)


def _xlsx(archive: zipfile.ZipFile) -> dict[str | int, Extras]:
    book, links, names = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", set(archive.namelist())
    if not {book, links} <= names:
        return {}
    targets = {
        link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/")
        for link in ElementTree.fromstring(archive.read(links))
    }
    parts = {
        targets[value]: sheet.get("name", "")
        for sheet in ElementTree.fromstring(archive.read(book)).iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and targets.get(value) in names
    }
    return {name: Extras(_xlsx_faults(archive.read(part))) for part, name in parts.items()}


def _xlsx_faults(xml: bytes) -> dict[At, str]:
    cells = [(cell, text.decode()) for cell, text in _ERROR.findall(xml)] if b'"e"' in xml else []
    if b"<f" in xml:
        cells += [(cell, UNCOMPUTED) for cell in _UNCOMPUTED.findall(xml) if b't="str"' not in cell]
    faults = {}
    for cell, text in cells:
        if reference := _REFERENCE.search(cell):
            column = 0
            for letter in reference[1]:
                column = 26 * column + letter - ord("A") + 1
            faults[int(reference[2]) - 1, column - 1] = text
    return faults


def _xls(content: bytes) -> dict[str | int, Extras]:
    sheets: dict[str | int, Extras] = defaultdict(Extras)
    index = -1
    for record in _XLS_RECORD.finditer(content):
        if cell := record[1] or record[2]:
            row, column = struct.unpack("<HH", cell)
            sheets[index].faults[row, column] = "#ERROR!"
        else:
            index += 1
    return sheets


def _ods(xml: bytes) -> dict[str | int, Extras]:
    if b'"error"' not in xml and b"rows-spanned" not in xml:
        return {}
    tables = ElementTree.fromstring(xml).iter(f"{_ODS}table")
    return {table.get(f"{_ODS}name", ""): _ods_sheet(table) for table in tables}


def _ods_sheet(table: ElementTree.Element) -> Extras:
    def count(element: ElementTree.Element, what: str) -> int:
        return int(element.get(f"{_ODS}number-{what}", 1))

    extras, top = Extras(), 0
    for row in table.iter(f"{_ODS}table-row"):
        left = 0
        for cell in row:
            if any(key.endswith("}value-type") and kind == "error" for key, kind in cell.items()):
                extras.faults[top, left] = "#ERROR!"
            if count(cell, "rows-spanned") > 1:
                extras.merged.append(((top, left), (top + count(cell, "rows-spanned") - 1, left)))
            left += count(cell, "columns-repeated")
        top += count(row, "rows-repeated")
    return extras
