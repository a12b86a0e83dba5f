"""Cells, rows and sheets, whatever kind of file they came from."""

import datetime
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import zip_longest
from typing import Any

from linebalance.core.balancing.validation import MAX_TASKS
from linebalance.core.errors import InputError, located

Cell = str | int | float | Fraction | datetime.timedelta | datetime.date

MAX_ROWS = 100_000
MAX_COLUMNS = 16_384
MAX_CELLS = 5_000_000

# What stands in the cell of a formula that has no value yet.
UNCOMPUTED = "#UNCOMPUTED!"
NEVER_COMPUTED = "its formula was never computed; open the workbook and save it again"

_FAULT = re.compile(r"#(?:[A-ZÀ-ÿА-Я¡¿/0_-]{3,}[!?]|N/[AD]|NV|Н/Д|GETTING_DATA)|Err:\d{3}")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060"
_RULE = re.compile(r"[-–—=_:+| ]+")


class StoredZero(int):
    """The 0 of a formula in a workbook that waits to be computed, which may be a placeholder."""


@dataclass(frozen=True)
class SheetRow:
    """A row that is not blank.

    `number` counts from 1, blank rows included. `merged` holds the values that reach down into it
    from merged cells, by column. `across` gives the column at which a merged cell starts, for each
    further column that it covers.
    """

    number: int
    place: str
    cells: tuple[Cell, ...]
    merged: Mapping[int, Cell] = field(default_factory=dict)
    across: Mapping[int, int] = field(default_factory=dict)
    hidden: bool = False

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    def shown(self, index: int) -> Cell:
        """The value that a reader sees here: the cell's own, or that of a merged cell above."""
        return self.merged.get(index, self.cell(index))


@dataclass(frozen=True)
class Sheet:
    """The rows of a worksheet, a text file (which has a `separator`) or a DataFrame."""

    source: str
    rows: Sequence[SheetRow]
    name: str = ""
    notes: tuple[str, ...] = ()
    separator: str = ""
    hidden: bool = False
    turned: bool = False
    warnings: tuple[str, ...] = ()

    def transposed(self) -> "Sheet":
        """The sheet with its columns as rows."""
        prefix = f"sheet {self.name}, " if self.name else ""
        merged: dict[int, dict[int, Cell]] = defaultdict(dict)
        across: dict[int, dict[int, int]] = defaultdict(dict)
        for place, row in enumerate(self.rows):
            for index, start in row.across.items():
                merged[index][place] = row.shown(start)
            for index in row.merged if place else ():
                across[index][place] = across[index].get(place - 1, place - 1)
        columns = zip_longest(*(row.cells for row in self.rows), fillvalue="")
        rows = [
            SheetRow(at + 1, f"{prefix}column {column_letter(at)}", cells, merged[at], across[at])
            for at, cells in enumerate(columns)
            if not is_blank(cells)
        ]
        notes = (*self.notes, "read across")
        return replace(self, rows=rows, notes=notes, separator="", turned=True)


def clean(value: Any) -> Cell:
    """A value as a cell: text trimmed, whole numbers as ints, a time of day as a duration."""
    if isinstance(value, str):
        return value.strip().strip(_INVISIBLE).strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(datetime.date.min, value, None) - datetime.datetime.min
    return value if isinstance(value, Cell) else str(value)


def as_text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def is_blank(cells: Sequence[Cell]) -> bool:
    """Whether a row is empty, or holds only dashes and rules."""
    texts = [cell if isinstance(cell, str) else "0" for cell in cells if cell != ""]
    lone_mark = len(cells) == 1 and len(as_text(cells[0])) < 3
    return not texts or (not lone_mark and _RULE.fullmatch("".join(texts)) is not None)


def is_numeric(cell: Cell) -> bool:
    """Whether a cell starts as a number or a duration does."""
    if isinstance(cell, str):
        return re.match(r"[-+−]?[.,]?\d|PT\d", cell) is not None
    return not isinstance(cell, datetime.date)


def fault_in(cell: Cell) -> str:
    """What is wrong with a cell that holds an error or a bare formula, or else nothing."""
    if cell == UNCOMPUTED:
        return NEVER_COMPUTED
    if isinstance(cell, str) and re.match(r"=[A-Z$(]", cell):
        return f"it holds the formula {cell[:40]}, and not its value"
    return f"it holds the error {cell}" if isinstance(cell, str) and _FAULT.fullmatch(cell) else ""


def natural_order(text: str) -> list[tuple[int, str]]:
    """A sort key under which OP2 comes before OP10, and Z before AA."""
    parts = (part.lstrip("0") for part in re.split(r"(\d+)", text.casefold()))
    return [(len(part), part) for part in parts]


def column_letter(index: int) -> str:
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)


def too_large(*where: str) -> InputError:
    limits = f"{MAX_ROWS:,} rows or {MAX_CELLS:,} cells, and a line's is {MAX_TASKS:,} tasks"
    return located(f"the table is too large: the limit is {limits}", *where)
