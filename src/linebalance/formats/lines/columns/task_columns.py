"""A table whose rows are known to be tasks, and what has been read from its columns so far."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from linebalance.core.errors import InputError
from linebalance.formats.cells.grid import (
    UNCOMPUTED,
    SheetRow,
    StoredZero,
    column_letter,
    fault_in,
    is_numeric,
)
from linebalance.formats.lines.task_references import is_none
from linebalance.formats.tables.table import Table, Values, places

# A spoilt cell in these columns does not stop the reading.
_FORGIVING = ("name", "sd", "variance", "wage", "attributes")


@dataclass
class TaskColumns:
    """`owners` has each row's task, and `unit` is that of the line's times.

    A reader adds each column that it takes to `used`, a value for each task to `fields` under the
    name of a `Task` field, and what is about the whole line to `keys`.
    """

    table: Table
    owners: list[str]
    unit: str
    used: list[tuple[str, int]]
    keys: dict[str, Any]
    fields: dict[str, list[Any]] = field(default_factory=dict)

    @property
    def unused(self) -> list[int]:
        return self.table.besides(index for _, index in self.used)

    def take(self, role: str, index: int, values: list[Any]) -> None:
        """Keep a column's values for the `Task` field that is named as its role is."""
        self.used.append((role, index))
        self.fields[role] = values

    def take_figures(
        self, role: str, read: Callable[[Table, int], Values], unread: str = "taken to be 0"
    ) -> None:
        """Keep the figures of an optional column, as `read` gives them.

        Its header may mean something else, so unless the user has named the column, what cannot
        be read is left out with a warning.
        """
        table, is_named = self.table, role in self.table.layout.named
        found = [index for index in table.candidates(role) if table.cells(index)]
        try:
            index = table.only(role, [i for i in found if table.matches[i].exact] or found)
            if index is not None:
                self.take(role, index, self._figures(role, index, read, is_named, unread))
        except InputError as error:
            if is_named:
                raise
            cause = str(error).removeprefix(table.source).lstrip(",: ")
            table.warnings.append(f"no {role} is read ({cause})")

    def _figures(
        self, role: str, index: int, read: Callable[[Table, int], Values], is_named: bool, fate: str
    ) -> Values:
        """A cell such as n/a is blank. One cell of words does not cost the others their figures."""
        table = self.table
        given = [row for row in table.rows if _is_given(table.text(row, index))]
        readable = [row for row in given if re.search(r"\d", table.text(row, index))]
        readable = [row for row in readable if not fault_in(row.shown(index))]
        if is_named or not readable:
            readable = given
        part = table.part(readable)
        values = dict(zip((row.number for row in readable), read(part, index), strict=True))
        for row in readable:
            if (values[row.number] or 0) < 0:
                raise table.error(f"the {role} is negative", row)
        table.notes += part.notes
        table.warnings += part.warnings
        if unread := [row for row in given if row.number not in values]:
            table.warnings.append(
                f"{table.label(index)} has no number in {places(unread)}, so the {role} there is "
                f"{fate}"
            )
        return [values.get(row.number) for row in table.rows]

    def check_cells(self) -> None:
        """Refuse a spoilt cell among those that were read, and warn of doubtful ones."""
        table = self.table
        for role, index in self.used:
            for row in () if role in _FORGIVING else table.rows:
                if fault := fault_in(row.shown(index)):
                    raise table.error(f"{table.label(index)}: {fault}", row)
            if zeros := [row for row in table.rows if isinstance(row.shown(index), StoredZero)]:
                table.warnings.append(
                    f"{table.label(index)} has a formula with the value 0 in {places(zeros)}, "
                    "which may never have been computed; open the workbook and save it again"
                )
        if hidden := [row for row in table.rows if row.hidden]:
            table.warnings.append(f"hidden rows are read as tasks too: {places(hidden)}")

    def by_header(self, ids: int | None) -> dict[str, dict[str, Any]]:
        """Every column that says something about a task, by its header and the task."""
        table = self.table
        columns: dict[str, dict[str, Any]] = {}
        for index in table.besides([]):
            letter = column_letter(index)
            header = " ".join(table.headers[index].split()) or f"Column {letter}"
            if header in columns:
                header = f"{header} ({letter})"
            cells = self.owners if index == ids else [_computed(row, index) for row in table.rows]
            columns[header] = dict(zip(self.owners, cells, strict=True))
        return columns


def _is_given(text: str) -> bool:
    return is_numeric(text) or not is_none(text)


def _computed(row: SheetRow, index: int) -> Any:
    return "" if row.shown(index) == UNCOMPUTED else row.shown(index)
