"""Numbers and times as people write them: decimal commas, thousands marks, units and clocks."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from linebalance.core.numbers import exact
from linebalance.formats.cells.grid import Cell, as_text, fault_in
from linebalance.formats.tables.column_choice import Unsettled
from linebalance.formats.tables.header_words import unit_named

SECONDS = {
    "s": Fraction(1),
    "min": Fraction(60),
    "h": Fraction(3600),
    "days": Fraction(86400),
    "ms": Fraction(1, 1000),
    "cmin": Fraction(3, 5),
    "TMU": Fraction(36, 1000),
}

_LONGEST = 60
_SIGNS = str.maketrans({"−": "-", "٫": ".", "’": "'", "′": "'", "″": '"', "”": '"'})
_SHORT_UNITS = {"m": "min", "'": "min", '"': "s", "''": "s", "d": "days"}
_DOUBTFUL = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])(?:\d{2,3}\1)*\d{3}(?:(?!\1)[.,]\d*)?")
_PIECES = re.compile(r"(?<=\d) ?(?:units?|pcs?\.?|pieces|stück|stk\.?|[台件个個])$", re.IGNORECASE)
_PLAIN = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?")
_CLOCK = re.compile(r"(?:(?:(\d+) days?,? )?(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)")
_PART = re.compile(r"""([-+]?[.,]?\d(?:[\d.,]| (?=\d{3}))*) ?([^\d\s.,+-]+)\.? ?""")


class Duration(NamedTuple):
    """`unit` is None for a bare number."""

    value: Fraction
    unit: str | None


class NumberReader:
    """Reads the cells of one column, whose clear cases settle the likes of 1,250 and 1.250.

    `decimal` is the mark that the user named. `point_is_usual` says that a point is decimal where
    nothing in the column tells. What had to be assumed gathers in `notes`.
    """

    def __init__(self, cells: Iterable[Cell], decimal: str | None, point_is_usual: bool) -> None:
        self.notes: dict[str, None] = {}
        self._point_is_usual = point_is_usual
        if decimal:
            self._marks = {"," if decimal == "comma" else "."}
        else:
            self._marks = {_decimal_mark(cell) for cell in cells if isinstance(cell, str)} - {""}

    def number(self, cell: Cell) -> Fraction:
        """Raises ValueError with the cause."""
        if isinstance(cell, int | float | Fraction):
            return exact(cell)
        if fault := fault_in(cell):
            raise ValueError(fault)
        text = _normal(as_text(cell))
        if len(text) > _LONGEST or not isinstance(cell, str):
            raise ValueError(f"{text[:_LONGEST]!r} is not a number")
        grouped, doubtful = _GROUPED.fullmatch(text), _DOUBTFUL.fullmatch(text)
        if grouped and not (doubtful and self._is_decimal(doubtful[1], text)):
            text = text.replace(grouped[1], "")
            self.notes[f"{grouped[1]!r} marks thousands"] = None
        if not _PLAIN.fullmatch(text):
            raise ValueError(f"{text!r} is not a number")
        if "," in text:
            self.notes["decimal commas"] = None
        return exact(text.replace(",", "."))

    def _is_decimal(self, mark: str, text: str) -> bool:
        if len(self._marks) == 1:
            return mark in self._marks
        if not self._marks and mark == "." and self._point_is_usual:
            return True
        raise Unsettled(f"{text} may have a decimal or a thousands mark", "decimal")

    def duration(self, cell: Cell, unit: str | None) -> Duration:
        """A time, with its own unit if it names one. `unit` is that of its column."""
        if isinstance(cell, datetime.timedelta):
            self.notes["time cells, read as h:mm:ss"] = None
            # A workbook holds a fraction of a day, which is good to a millisecond.
            return Duration(Fraction(round(cell / datetime.timedelta(milliseconds=1)), 1000), "s")
        if isinstance(cell, datetime.date):
            raise ValueError(f"{cell} is a date; a spreadsheet may have mistaken a number for one")
        text = _normal(cell) if isinstance(cell, str) and len(cell) <= _LONGEST else ""
        if ":" in text and (clock := self._clock(text, unit)):
            return clock
        return self._with_units(text.removeprefix("PT")) or Duration(self.number(cell), unit)

    def _clock(self, text: str, unit: str | None) -> Duration | None:
        clock = _CLOCK.match(text)
        suffix = text[clock.end() :].strip() if clock else ""
        if not clock or (suffix and not unit_named(suffix)):
            return None
        days, hours, minutes, seconds = (exact(p.replace(",", ".")) for p in clock.groups("0"))
        total = ((days * 24 + hours) * 60 + minutes) * 60 + seconds
        if clock[2] is None:
            in_hours = (unit_named(suffix) or unit) == "h"
            self.notes[f"the likes of 1:30 read as {'h:mm' if in_hours else 'm:ss'}"] = None
            total *= 60 if in_hours else 1
        return Duration(total, "s")

    def _with_units(self, text: str) -> Duration | None:
        """The likes of "12 s" and "1 min 30 s"."""
        parts, at = [], 0
        while part := _PART.match(text, at):
            unit = _SHORT_UNITS.get(part[2].lower()) or unit_named(part[2])
            if unit is None:
                return None
            parts.append(Duration(self.number(part[1]), unit))
            at = part.end()
        if not parts or at < len(text) or (len(parts) > 1 and "-" in text):
            return None
        seconds = sum((value * SECONDS[str(unit)] for value, unit in parts), Fraction(0))
        return parts[0] if len(parts) == 1 else Duration(seconds, "s")


def without_pieces(cell: Cell) -> Cell:
    """The 200 of "200 pcs"."""
    return _PIECES.sub("", cell) if isinstance(cell, str) else cell


def count_decimal(counts: Iterable[Cell], others: Iterable[Cell]) -> str | None:
    """The decimal mark, by its name, where 1,200 or 1.200 stands among counts of things.

    A count is whole, so that is a thousands mark. Only for the likes of 4.000 do the `others` tell.
    """
    texts = [_normal(as_text(cell)) for cell in counts if cell != ""]
    doubtful = {found[1] for text in texts if (found := _DOUBTFUL.fullmatch(text))}
    if len(doubtful) != 1 or any(map(_decimal_mark, texts)):
        return None
    marks = {_decimal_mark(cell) for cell in others if isinstance(cell, str)} - {""}
    # A number format may have given every count three decimals.
    formatted = all(re.fullmatch(r"\d+[.,]000", text) for text in texts)
    if len(marks) != 1 and formatted:
        return None
    decimal = marks if len(marks) == 1 and formatted else {".", ","} - doubtful
    return "comma" if decimal == {","} else "point"


def _normal(text: str) -> str:
    return unicodedata.normalize("NFKC", text.translate(_SIGNS)).removeprefix("'")


def _decimal_mark(cell: str) -> str:
    """The decimal mark that a cell proves, if any."""
    found = re.match(r"[-+]?[\d.,' ]*\d", _normal(cell[:_LONGEST]))
    text = found.group() if found else ""
    if _DOUBTFUL.fullmatch(text):
        return ""
    if grouped := _GROUPED.fullmatch(text):
        implied = {".": ",", ",": "."}.get(grouped[1])
        return implied or _decimal_mark("0" + text.replace(grouped[1], ""))
    return next((mark for mark in ".," if mark in text), "") if _PLAIN.fullmatch(text) else ""
