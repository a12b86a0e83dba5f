"""A table that has been found: its header, its rows, and their values."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from linebalance.core.errors import InputError, located
from linebalance.formats.cells.grid import Cell, Sheet, SheetRow, as_text, column_letter
from linebalance.formats.tables.column_choice import ColumnRoles
from linebalance.formats.tables.header_words import Match, header_unit, unit_named
from linebalance.formats.tables.quantities import (
    SECONDS,
    Duration,
    NumberReader,
    count_decimal,
    without_pieces,
)

T = TypeVar("T")
Values = list[Fraction | None]

_LISTED = 6
_DASHES = frozenset(("", "-", "–", "—", "/"))


@dataclass
class Table:
    """Rows under a header. What a reader assumes or leaves out, it adds to `notes` and `skipped`.

    A doubt that could change the answer goes to `warnings`. `heading` holds the header's own rows,
    `above` those before it, and `matches` the role that each header suggests.
    `headers` has "" for each column past the `header_width` cells of the header itself.
    `used` has each role that was read, with its column, once the `account` has been given.
    """

    sheet: Sheet
    layout: ColumnRoles
    headers: list[str]
    matches: dict[int, Match]
    rows: list[SheetRow]
    header_width: int
    above: list[SheetRow] = field(default_factory=list)
    skipped: list[SheetRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    heading: list[SheetRow] = field(default_factory=list)
    used: list[tuple[str, int]] = field(default_factory=list)

    @property
    def source(self) -> str:
        return self.sheet.source

    def error(self, cause: str, row: SheetRow | None = None) -> InputError:
        sheet = f"sheet {self.sheet.name}" if self.sheet.name else ""
        return located(cause, self.source, row.place if row else sheet)

    def label(self, index: int) -> str:
        """A column as messages name it."""
        header = self.headers[index] if index < len(self.headers) else ""
        return f'"{" ".join(header.split())[:60]}"' if header else f"column {column_letter(index)}"

    def option(self, role: str, index: int) -> str:
        """The option that gives a column a role, beside the others where several may have it."""
        several = role in ("ignore", "predecessors", "successors")
        indexes = sorted({index, *(self.candidates(role) if several else ())})
        header = self.headers[index]
        plain = not set(header) & set('\n="$`\\!') and not header.isdigit() and header != "none"
        usable = header and self.headers.count(header) == 1 and plain and len(indexes) == 1
        numbers = "+".join(str(each + 1) for each in indexes)
        return self.layout.option(**{role: header if usable else numbers})

    def cells(self, index: int) -> list[Cell]:
        """What a column shows, less its blanks."""
        return [cell for row in self.rows if (cell := row.shown(index)) != ""]

    def part(self, rows: Iterable[SheetRow]) -> "Table":
        """Some rows as a table of their own, whose notes and warnings go nowhere."""
        return replace(self, rows=list(rows), notes=[], warnings=[])

    def release(self, index: int) -> None:
        """Take from a column the role that its header suggested."""
        self.matches[index] = Match("_released", False)

    def spread(self, indexes: Sequence[int]) -> None:
        """Give a cell that is merged across some columns of one kind to each of them."""
        for number, row in enumerate(self.rows):
            starts = {i: j for i, j in row.across.items() if i in indexes and j in indexes}
            if starts:
                cells = tuple(row.cell(starts.get(i, i)) for i in range(len(row.cells)))
                down = {i: row.merged[j] for i, j in starts.items() if j in row.merged}
                self.rows[number] = replace(row, cells=cells, merged={**row.merged, **down})

    def candidates(self, role: str) -> list[int]:
        return sorted(index for index, match in self.matches.items() if match.role == role)

    def column(self, role: str) -> int | None:
        """The one column with a role. A header that is the role's word beats one that has it."""
        found = self.candidates(role)
        return self.only(role, [index for index in found if self.matches[index].exact] or found)

    def only(self, role: str, indexes: Sequence[int], hint: str = "") -> int | None:
        """The first of some columns, which must not differ."""
        if len({tuple(row.cell(index) for row in self.rows) for index in indexes}) > 1:
            labels, option = listed(map(self.label, indexes)), self.option(role, indexes[-1])
            raise self.error(f"{labels} could each be the {role}; choose one, as in {option}{hint}")
        return indexes[0] if indexes else None

    @cached_property
    def columns(self) -> dict[str, int]:
        """Each role that the table has, with its column."""
        found = {role: self.column(role) for role in self.layout.roles if role[0] != "_"}
        return {role: index for role, index in found.items() if index is not None}

    @property
    def unused(self) -> list[int]:
        return self.besides(self.columns.values())

    def besides(self, used: Iterable[int]) -> list[int]:
        """The other columns that hold anything."""
        others = sorted(set(range(len(self.headers))).difference(used))
        return [index for index in others if any(row.cell(index) != "" for row in self.rows)]

    def text(self, row: SheetRow, index: int | None) -> str:
        return "" if index is None else as_text(row.shown(index))

    def texts(self, index: int) -> list[str]:
        """What a column shows in each row."""
        return [self.text(row, index) for row in self.rows]

    def skip(self, rows: Iterable[SheetRow]) -> None:
        """Leave rows out, and say so in the account."""
        gone = {row.number: row for row in rows}
        self.skipped += gone.values()
        self.rows = [row for row in self.rows if row.number not in gone]

    def numbers(self, index: int, what: str | Callable[[SheetRow], str]) -> Values:
        """A column's numbers, with None for a blank or a dash. Messages call a value `what`."""
        reader = self._reader([index])
        values = [self._read(row, index, what, reader.number) for row in self.rows]
        self.notes += reader.notes
        return values

    def counts(
        self,
        index: int,
        what: str | Callable[[SheetRow], str],
        among: Iterable[Cell],
        others: Iterable[Cell],
    ) -> Values:
        """Like `numbers`, for whole ones that stand `among` their like, beside `others`."""
        among = list(map(without_pieces, among))
        decimal = self.layout.settings.get("decimal") or count_decimal(among, others)
        reader = NumberReader(among, decimal, self.sheet.separator != ";")
        values = [
            self._read(row, index, what, lambda cell: reader.number(without_pieces(cell)))
            for row in self.rows
        ]
        self.notes += reader.notes
        return values

    def times(
        self,
        indexes: Sequence[int],
        what: str | Callable[[SheetRow], str] = "a time",
        unit_column: int | None = None,
    ) -> tuple[list[Values], str]:
        """Columns of times in one unit: the headers', else the one that the cells name, else s."""
        self.spread(indexes)
        reader, stated = self._reader(indexes), self.layout.settings.get("unit")
        units = [stated or header_unit(self.headers[index]) for index in indexes]

        def read(row: SheetRow, index: int, unit: str | None) -> Duration | None:
            unit = unit_named(self.text(row, unit_column)) or unit
            return self._read(row, index, what, lambda cell: reader.duration(cell, unit))

        columns = [
            [read(row, index, unit) for row in self.rows]
            for index, unit in zip(indexes, units, strict=True)
        ]
        self.notes += reader.notes
        unit = self._common_unit(columns, {unit for unit in units if unit})
        return [[time and _convert(time, unit) for time in column] for column in columns], unit

    def _common_unit(self, columns: list[list[Duration | None]], stated: set[str]) -> str:
        if len(stated) > 1:
            cause = f"the headers name different units ({listed(sorted(stated))})"
            raise self.error(
                f"{cause}; if that is not meant, say so with {self.layout.option(unit='s')}"
            )
        named = {time.unit for column in columns for time in column if time and time.unit}
        for column in columns if named else []:
            for row, time in zip(self.rows, column, strict=True):
                if time and time.value and not time.unit:
                    cause, option = (
                        "this time has no unit, but others have",
                        self.layout.option(unit="s"),
                    )
                    raise self.error(f"{cause}; give it with {option} or the like", row)
        units = stated or named
        return "s" if len(units) > 1 else next(iter(units), "")

    def _reader(self, indexes: Sequence[int]) -> NumberReader:
        cells = (row.cell(index) for index in indexes for row in self.rows)
        return NumberReader(cells, self.layout.settings.get("decimal"), self.sheet.separator != ";")

    def _read(
        self,
        row: SheetRow,
        index: int,
        what: str | Callable[[SheetRow], str],
        read: Callable[[Cell], T],
    ) -> T | None:
        try:
            value = None if row.shown(index) in _DASHES else read(row.shown(index))
        except ValueError as error:
            cause = self.layout.explained(error)
            raise self.error(f"{what(row) if callable(what) else what}: {cause}", row) from None
        if value is not None and index in row.merged:
            self.warnings.append(
                f"a cell of {self.label(index)} is merged over several rows, and counts in full "
                "for each of them"
            )
        return value

    def account(self, used: Iterable[tuple[str, int]] | None = None) -> list[str]:
        """How the table was understood, given each role that was `used` and its column."""
        self.used = pairs = list(self.columns.items() if used is None else used)
        taken = [*(index for _, index in pairs), *self.candidates("_matrix")]
        unused = listed(map(self.label, self.besides(taken)))
        skipped = places(sorted((*self.above, *self.skipped), key=lambda row: row.number))
        return [
            *filter(None, self.sheet.notes),
            ", ".join(f"{role} = {self.label(index)}" for role, index in pairs),
            *([f"not used: {unused}"] if unused else []),
            *([f"skipped as titles, totals or notes: {skipped}"] if skipped else []),
            *dict.fromkeys(self.notes),
        ]


def _convert(time: Duration, unit: str) -> Fraction:
    return time.value * SECONDS[time.unit] / SECONDS[unit] if time.unit else time.value


def places(rows: Iterable[SheetRow]) -> str:
    return listed(row.place.rpartition(", ")[2] for row in rows)


def listed(items: Iterable[str]) -> str:
    """The first few items, and a count of the rest."""
    every = list(items)
    if len(every) > _LISTED + 1:
        every[_LISTED:] = [f"{len(every) - _LISTED:,} more"]
    return " and ".join(filter(None, (", ".join(every[:-1]), *every[-1:])))
