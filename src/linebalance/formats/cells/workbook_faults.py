"""What the spreadsheet library does not tell: a workbook's unpacked size, and its faulty cells.

The library reads an error such as #REF!, and a formula that was never computed, as an empty cell,
and knows no merged cells in ods. Among predecessors, each of these would lose an arc.
"""

import io
import re
import struct
import zipfile
import zlib
from collections import defaultdict
from xml.etree import ElementTree
from xml.parsers import expat

from linebalance.core.errors import located
from linebalance.formats.cells.grid import MAX_CELLS, MAX_COLUMNS, UNCOMPUTED, fault_in
from linebalance.formats.cells.sources import MAX_BYTES, SIZE_LIMIT
from linebalance.formats.cells.xlsx_cells import SheetExtras, xlsx_extras

ZIP = b"PK\x03\x04"
# A workbook may unpack past the limit on files if it holds real cells, which pack far less well
# than padding does. This leaves room for as many cells as a table may have.
_MOST_PACKING, _MOST_UNPACKED = 50, 60 * MAX_CELLS

# In xls: the start of a worksheet, an error constant, and a formula whose result is an error, an
# empty text or anything else.
_XLS_RECORD = re.compile(
    rb"\x09\x08\x10\x00\x00\x06\x10\x00"
    rb"|\x05\x02\x08\x00(...\x00)..[\x00\x07\x0f\x17\x1d\x24\x2a]\x01"
    rb"|\x06\x00..(...\x00)..\x02\x00[\x00\x07\x0f\x17\x1d\x24\x2a]...\xff\xff"
    rb"|\x06\x00.\x00(...\x00)..\x03\x00{5}\xff\xff"
    rb"|(?=\x06\x00(.)\x00...\x00.{16}(.)\x00)",
    re.DOTALL,
)
# A formula's record is this much longer than its expression.
_FORMULA_HEAD = 22
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ElementTree.ParseError, expat.ExpatError),
    *(EOFError, LookupError, OSError, RuntimeError, ValueError),
)


def inspect_workbook(content: bytes, source: str) -> dict[str | int, SheetExtras]:
    """Each sheet's extras, by name or else by index. Refuses what unpacks past the size limit."""
    if not content.startswith(ZIP):
        return _xls(content)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            is_full_of_cells = unpacked <= min(_MOST_PACKING * len(content), _MOST_UNPACKED)
            if unpacked <= MAX_BYTES or is_full_of_cells:
                # This also refuses a member that is longer than it says.
                if archive.testzip() is not None:
                    raise zipfile.BadZipFile
                is_ods = "content.xml" in archive.namelist()
                return _ods(archive.read("content.xml")) if is_ods else xlsx_extras(archive)
    except _DAMAGE:
        raise located("the workbook is damaged; save it again", source) from None
    raise located(f"the workbook unpacks to more than {SIZE_LIMIT}", source)


def _xls(content: bytes) -> dict[str | int, SheetExtras]:
    sheets: dict[str | int, SheetExtras] = defaultdict(SheetExtras)
    index, blanks, computed = -1, [], False
    for record in _XLS_RECORD.finditer(content):
        if cell := record[1] or record[2]:
            sheets[index].faults[struct.unpack("<HH", cell)] = "#ERROR!"
        elif record[3]:
            blanks.append((index, struct.unpack("<HH", record[3])))
        elif record[4]:
            computed |= record[4][0] == record[5][0] + _FORMULA_HEAD
        else:
            index += 1
    # Libraries store an empty text for each formula.
    for index, at in [] if computed else blanks:
        sheets[index].faults[at] = UNCOMPUTED
    return sheets


def _ods(xml: bytes) -> dict[str | int, SheetExtras]:
    if not re.search(rb"error|s-spanned|formula", xml):
        return {}
    tables = ElementTree.fromstring(xml).iter(f"{_ODS}table")
    return {table.get(f"{_ODS}name", ""): _ods_sheet(table) for table in tables}


def _ods_fault(cell: ElementTree.Element) -> str:
    """Only some programs mark an error as one. The others store 0 or nothing, and show its text."""
    kinds = {kind for key, kind in cell.items() if key.endswith("}value-type")}
    if "error" not in kinds and not cell.get(f"{_ODS}formula"):
        return ""
    shown = "".join(text for part in cell.iterfind("{*}p") for text in part.itertext()).strip()
    if fault_in(shown):
        return shown
    if "error" in kinds:
        return "#ERROR!"
    zero = any(key.endswith("}value") and value in ("0", "0.0") for key, value in cell.items())
    return UNCOMPUTED if cell.find("{*}p") is None and (zero or not kinds) else ""


def _ods_sheet(table: ElementTree.Element) -> SheetExtras:
    def count(element: ElementTree.Element, what: str) -> int:
        return int(element.get(f"{_ODS}number-{what}", 1))

    extras, top = SheetExtras(), 0
    for row in table.iter(f"{_ODS}table-row"):
        left = 0
        for cell in row:
            if fault := _ods_fault(cell):
                for column in range(min(count(cell, "columns-repeated"), MAX_COLUMNS)):
                    extras.faults[top, left + column] = fault
            rows, columns = count(cell, "rows-spanned"), count(cell, "columns-spanned")
            if rows * columns > 1:
                extras.merged.append(((top, left), (top + rows - 1, left + columns - 1)))
            left += count(cell, "columns-repeated")
        top += count(row, "rows-repeated")
    return extras
