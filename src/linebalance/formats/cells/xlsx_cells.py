"""The cells of an xlsx file that hold no real value, found in its XML."""

import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from linebalance.formats.cells.grid import UNCOMPUTED, Cell, StoredZero

At = tuple[int, int]

_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,7})")
# A large sheet is followed cell by cell only if it may have a formula, an error or a hidden row.
_LARGE = 5_000_000
_OF_INTEREST = (b"</f>", b"<f ", b"<f>", b"<f/", b":f>", b'"e"', b"'e'", b"hidden", b"\x00")


@dataclass
class SheetExtras:
    """What stands in a sheet's faulty cells, its merged ranges, and its hidden rows, from 0."""

    faults: dict[At, Cell] = field(default_factory=dict)
    merged: list[tuple[At, At]] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)


class _Worksheet:
    """Follows a worksheet's XML, whatever its prefixes, quotes, spacing and encoding."""

    def __init__(self, xml: bytes) -> None:
        self.extras = SheetExtras()
        self.zeros: list[At] = []
        self.blanks: list[At] = []
        self.computed = False
        self._row = self._column = -1
        self._kind, self._value, self._in_value, self._formula = "", "", False, False
        if len(xml) > _LARGE and not any(mark in xml for mark in _OF_INTEREST):
            return
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.Parse(xml, True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        self._in_value = tag in ("v", "t")
        self._formula |= tag == "f"
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in ("1", "true"):
                self.extras.hidden.add(self._row)
        elif tag == "c":
            self._kind, self._value, self._formula = attributes.get("t", "n"), "", False
            self._column += 1
            if reference := _REFERENCE.fullmatch(attributes.get("r", "")):
                letters = enumerate(reversed(reference[1].upper()))
                self._column = sum((ord(letter) - 64) * 26**k for k, letter in letters) - 1
                self._row = int(reference[2]) - 1

    def _text(self, text: str) -> None:
        if self._in_value:
            self._value += text

    def _end(self, name: str) -> None:
        self._in_value = False
        if name.rpartition(" ")[2] != "c":
            return
        at, value = (self._row, self._column), self._value.strip()
        if self._kind == "e":
            self.extras.faults[at] = value or "#ERROR!"
        elif self._formula and not value and self._kind != "str":
            self.extras.faults[at] = UNCOMPUTED
        elif self._formula and value in ("", "0", "0.0"):
            (self.zeros if value else self.blanks).append(at)
        elif self._formula:
            self.computed = True


def xlsx_extras(archive: zipfile.ZipFile) -> dict[str | int, SheetExtras]:
    """Each sheet's extras, by its name."""
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members.keys():
        return {}
    book = ElementTree.fromstring(archive.read(members["xl/workbook.xml"]))
    targets = {}
    for link in ElementTree.fromstring(archive.read(members["xl/_rels/workbook.xml.rels"])):
        target = link.get("Target", "").lower()
        path = target if target.startswith("xl/") else posixpath.join("/xl", target)
        targets[link.get("Id")] = posixpath.normpath(path).lstrip("/")
    parts = {
        members[targets[value]]: sheet.get("name", "")
        for sheet in book.iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and targets.get(value) in members
    }
    sheets = {name: _Worksheet(archive.read(part)) for part, name in parts.items()}
    stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in book.iterfind(".//{*}calcPr"))
    _mark_placeholders(list(sheets.values()), stale, "xl/calcchain.xml" in members)
    return {name: sheet.extras for name, sheet in sheets.items()}


def _mark_placeholders(sheets: list[_Worksheet], stale: bool, chained: bool) -> None:
    """Libraries that write formulas store 0 for each, and ask for the workbook to be computed.

    `stale` is that request, and `chained` the trace that Excel leaves when it has computed one.
    """
    all_zero = sum(len(sheet.zeros) for sheet in sheets) > 1 and not chained
    never = (stale or all_zero) and not any(sheet.computed for sheet in sheets)
    for sheet in sheets:
        if never:
            sheet.extras.faults |= dict.fromkeys(sheet.zeros + sheet.blanks * stale, UNCOMPUTED)
        elif stale:
            sheet.extras.faults |= dict.fromkeys(sheet.zeros, StoredZero())
