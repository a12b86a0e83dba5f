"""What a zipped workbook shows before it is opened: its size, and cells that have no value."""

import io
import posixpath
import re
import zipfile
import zlib
from xml.etree import ElementTree

from linebalance.core.errors import located
from linebalance.core.formats.sources import MAX_BYTES, SIZE_LIMIT

Faults = dict[tuple[int, int], str]

_ERROR = re.compile(rb'<c ([^<>]*\bt="e"[^<>]*)>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)')
_UNCOMPUTED = re.compile(rb"<c ([^<>]*)><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>")
_REFERENCE = re.compile(rb'\br="([A-Z]{1,3})(\d{1,7})"')
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ElementTree.ParseError),
    *(EOFError, LookupError, OSError, RuntimeError, ValueError),
)


def inspect_archive(content: bytes, source: str) -> dict[str, Faults]:
    """Refuse a workbook that unpacks past the limit; else find each sheet's faulty cells.

    The spreadsheet library reads an error such as #REF!, and a formula that was never computed,
    as an empty cell. Among predecessors that would lose an arc.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) <= MAX_BYTES:
                # This also refuses a member that is longer than it says.
                if archive.testzip() is not None:
                    raise zipfile.BadZipFile
                parts = _sheet_parts(archive)
                found = {part: _faults(archive.read(part)) for part in set(parts.values())}
                return {name: found[part] for name, part in parts.items()}
    except _DAMAGE:
        raise located("the workbook is damaged; save it again", source) from None
    raise located(f"the workbook unpacks to more than {SIZE_LIMIT}", source)


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    book, links, names = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", set(archive.namelist())
    if not {book, links} <= names:
        return {}
    targets = {
        link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/")
        for link in ElementTree.fromstring(archive.read(links))
    }
    return {
        sheet.get("name", ""): targets[value]
        for sheet in ElementTree.fromstring(archive.read(book)).iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and targets.get(value) in names
    }


def _faults(xml: bytes) -> Faults:
    cells = [(cell, text.decode()) for cell, text in _ERROR.findall(xml)] if b'"e"' in xml else []
    if b"<f" in xml:
        uncomputed = (cell for cell in _UNCOMPUTED.findall(xml) if b't="str"' not in cell)
        cells += [(cell, "#UNCOMPUTED-FORMULA") for cell in uncomputed]
    faults = {}
    for cell, text in cells:
        if reference := _REFERENCE.search(cell):
            column = 0
            for letter in reference[1]:
                column = 26 * column + letter - ord("A") + 1
            faults[int(reference[2]) - 1, column - 1] = text
    return faults
