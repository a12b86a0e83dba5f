"""Finding the table in a file: its sheet, its header, and the rows that belong to it."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

from linebalance.core.errors import InputError, located
from linebalance.formats.cells.delimited import SPACES
from linebalance.formats.cells.grid import Sheet, SheetRow, as_text, is_numeric
from linebalance.formats.cells.loading import SheetChoice, choose_sheets, read_sheets
from linebalance.formats.tables.blocks import stacked
from linebalance.formats.tables.column_choice import (
    ColumnRoles,
    Columns,
    chosen,
    make_layout,
    position,
)
from linebalance.formats.tables.header_row import find_header
from linebalance.formats.tables.header_words import Roles, is_one_of, mentions
from linebalance.formats.tables.table import Table as Table
from linebalance.formats.tables.table import listed, places
from linebalance.formats.tables.vocabulary import TOTAL

_MOST_ROWS_ACROSS = 240


class _NoSuchColumn(InputError):
    """A table of so many `rows` lacks a column that the user has named."""

    def __init__(self, message: str, rows: int = 0) -> None:
        super().__init__(message)
        self.rows = rows


def read_table(
    origin: Any,
    roles: Roles,
    required: Sequence[str],
    *,
    sheet: SheetChoice = None,
    columns: Columns = None,
    encoding: str | None = None,
) -> Table:
    """The one table in a file or DataFrame that has the `required` roles.

    `roles` gives each role's header words, as in `vocabulary`. The first required role is the one
    that names a row.
    """
    layout = make_layout(roles, columns)
    sheets = read_sheets(origin, layout.score, sheet, encoding)
    source = sheets[0].source if sheets else str(origin)
    required = [role for role in required if layout.named.get(role) != ""] or required
    table = find_table(choose_sheets(sheets, sheet, source), layout, [required], source)
    check_widths(table)
    return table


def find_table(
    sheets: Sequence[Sheet],
    layout: ColumnRoles,
    forms: Sequence[Sequence[str]],
    source: str,
    last_forms: Sequence[Sequence[str]] = (),
) -> Table:
    """The one table that has all the roles of a form. Earlier forms are preferred.

    Each form is tried upright and then across, and all that before the `last_forms`.
    """
    bare = None
    for found in _readings(sheets, layout, forms, last_forms):
        filled = [table for table in found if _has_numbers(table)]
        filled = [table for table in filled if not table.sheet.hidden] or filled
        if len(filled) > 1:
            names, first = listed(table.sheet.name for table in filled), filled[0].sheet.name
            cause = f'sheets {names} each hold a table; choose one, as in --sheet "{first}"'
            if "predecessors" in layout.roles:
                demands = ",".join(f"{table.sheet.name}=1" for table in filled)
                cause += f'; if they are models, give their demands, as in --models "{demands}"'
            raise located(cause, source)
        if filled:
            return filled[0]
        bare = bare or max(found, key=lambda table: len(table.rows), default=None)
    if bare is None:
        raise _not_found(sheets, layout, forms[0], source)
    return bare


def _has_numbers(table: Table) -> bool:
    """A header over no numbers may be a title or a legend, so a better reading is sought."""
    wanted = table.candidates("time") or table.candidates("demand")
    numbers = (is_numeric(row.cell(index)) for row in table.rows for index in wanted)
    return any(numbers) if wanted else bool(table.rows)


def _readings(
    sheets: Sequence[Sheet],
    layout: ColumnRoles,
    forms: Sequence[Sequence[str]],
    last_forms: Sequence[Sequence[str]],
) -> Iterator[list[Table]]:
    """The tables that each way of reading finds, the likeliest way first."""

    def upright(required: Sequence[str]) -> list[Table]:
        return _in_each(sheets, lambda sheet: table_in(sheet, layout, required))

    def across(required: Sequence[str]) -> list[Table]:
        return _in_each(sheets, lambda sheet: _across(sheet, layout, required))

    headed = False
    for found in chain(map(upright, forms), map(across, forms)):
        headed |= bool(found)
        yield found
    for required in () if headed else last_forms:
        both = [upright(required)]
        # Numbers in a header are more likely the data of a table that runs across.
        if not both[0] or _numbers_in_header(both[0]):
            with suppress(InputError):
                both = sorted([*both, across(required)], key=_numbers_in_header)
        yield from ([table for table in found if _has_numbers(table)] for found in both)


def _in_each(sheets: Sequence[Sheet], find: Callable[[Sheet], Table | None]) -> list[Table]:
    """A column that the user names need only be on the sheet that is meant."""
    tables, lacking = [], []
    for sheet in sheets:
        try:
            if table := find(sheet):
                tables.append(table)
        except _NoSuchColumn as error:
            lacking.append(error)
    if lacking and not any(map(_has_numbers, tables)):
        raise max(lacking, key=lambda error: error.rows)
    return tables


def _numbers_in_header(tables: Sequence[Table]) -> int:
    return sum(is_numeric(label) for table in tables for label in table.headers)


def _across(sheet: Sheet, layout: ColumnRoles, required: Sequence[str]) -> Table | None:
    """A table whose header runs down a column. Short rows above it are titles and settings."""
    rows = sheet.rows
    if len(rows) > _MOST_ROWS_ACROSS:
        return None
    widths = [sum(cell != "" for cell in row.cells) for row in rows]
    start = next((k for k, width in enumerate(widths) if width > 2 or width == max(widths)), 0)
    for k, row in enumerate(rows[start:], start):
        label = as_text(next((cell for cell in row.cells if cell != ""), ""))
        match = layout.matches([label]).get(0)
        if match and match.role in required and 2 * widths[k] > max(widths[: k + 1]):
            # A row just above that is as long, such as the ids or the names, belongs to the table.
            start = k
            while start and widths[start - 1] >= max(3, widths[k] - 1):
                start -= 1
            break
    if any(map(position, layout.named.values())):
        start = 0
    table = table_in(replace(sheet, rows=rows[start:]).transposed(), layout, required)
    if table and start:
        table.notes.append(f"skipped as titles or settings: {places(rows[:start])}")
    return table


def table_in(sheet: Sheet, layout: ColumnRoles, required: Sequence[str]) -> Table | None:
    """The sheet's table, less its totals, comments and repeats of the header."""
    header = find_header(sheet.rows, layout, required)
    if header is None:
        return None
    rows = list(sheet.rows[header.end :])
    width = max((len(row.cells) for row in rows), default=0)
    labels = header.labels + [""] * (width - len(header.labels))
    matches = {i: match for i, match in layout.matches(header.labels).items() if i < len(labels)}
    table = Table(sheet, layout, labels, matches, rows, len(header.labels) or width)
    table.above = list(sheet.rows[: header.start])
    table.heading = list(sheet.rows[header.start : header.end])
    table.warnings += sheet.warnings
    if not all(table.candidates(role) for role in required):
        return None
    for role, wanted in layout.named.items():
        if wanted and not table.candidates(role):
            known = listed(table.label(index) for index, label in enumerate(labels) if label)
            cause = f"--columns: there is no column {wanted!r} among {known}"
            raise _NoSuchColumn(str(table.error(cause)), len(rows))
    repeats = {row.cells for row in table.heading}
    table.skip(row for row in rows if row.cells in repeats)
    if (whole := stacked(table, required)) is not table:
        check_widths(table)
        table = whole
    keys = table.candidates(required[0]) if required[0] != "time" else []
    table.skip(row for row in table.rows if _is_aside(row, keys))
    return table


def is_comment(row: SheetRow) -> bool:
    return as_text(row.cell(0)).startswith(("# ", "//"))


def _is_aside(row: SheetRow, keys: Sequence[int]) -> bool:
    """Whether a row is a total or a comment."""
    if is_comment(row):
        return True
    names = [as_text(row.cell(index)) for index in keys if row.cell(index) != ""]
    if names:
        return all(not name[0].isdigit() and is_one_of(name, TOTAL) for name in names)
    texts = (cell for cell in row.cells if isinstance(cell, str))
    return any(is_one_of(text, TOTAL) or mentions(text, TOTAL) for text in texts)


def check_widths(table: Table, open_ended: bool = False) -> None:
    """Refuse a line of text whose cells have slipped out of their columns.

    With `open_ended`, the last column is a list that may run on.
    """
    separator, width = table.sheet.separator, table.header_width
    if not separator or not table.rows:
        return
    usual = Counter(len(row.cells) for row in table.rows).most_common(1)[0][0]
    for row in table.rows:
        count = len(row.cells)
        spills = any(cell != "" for cell in row.cells[width:])
        shifted = count > max(width, usual) and row.cell(width - 1) != ""
        if (spills or shifted) and not open_ended:
            cause = f"{count} cells stand under {width} headers"
            raise table.error(f"{cause}; put quotes around a cell that holds {separator!r}", row)
        short = separator == SPACES and count < width and not _ends_in_a_list(table, count)
        if short and not _only_last_is_missing(row, width):
            raise table.error("a cell is missing, and spaces do not show which; write - in it", row)


def _ends_in_a_list(table: Table, count: int) -> bool:
    """Whether a row of so many cells stops within a list of tasks that takes the last columns."""
    lists = table.candidates("predecessors") or table.candidates("successors")
    later = range(min(lists, default=count), table.header_width)
    own = all(i in lists or (not table.headers[i] and i not in table.matches) for i in later)
    return bool(lists) and min(lists) < count and own


def _only_last_is_missing(row: SheetRow, width: int) -> bool:
    """The cell before the gap must be the only number that could have slipped into its place."""
    return len(row.cells) == width - 1 and not any(map(is_numeric, row.cells[1:-1]))


def _not_found(
    sheets: Sequence[Sheet], layout: ColumnRoles, required: Sequence[str], source: str
) -> InputError:
    rows = [row for sheet in sheets for row in sheet.rows[:50]]
    if not rows:
        return located("there is no table: every cell is empty", source)

    def labels(row: SheetRow) -> list[str]:
        return [as_text(cell) for cell in row.cells]

    def likeness(row: SheetRow) -> tuple[int, int]:
        words = sum(cell != "" and not is_numeric(cell) for cell in row.cells)
        return (layout.score(labels(row)) if words > 1 else 0), words

    best = max(rows, key=likeness)
    seen = listed(repr(label[:40]) for label in labels(best) if label)
    for wanted in filter(None, layout.named.values()):
        if not chosen(labels(best), wanted):
            cause = f"--columns: there is no column {wanted!r} among {seen}"
            return located(cause, source, best.place)
    found = {match.role for match in layout.matches(labels(best)).values()}
    missing = [role for role in required if role not in found] or required
    example = layout.option(**dict.fromkeys(missing, "..."))
    cause = f"found no {' or '.join(missing)} column among {seen}"
    hint = f"give headers, letters or numbers with {example}"
    if missing == ["model"]:
        hint += f", or number the rows with {layout.option(model='none')}"
    if not all(label.isascii() for label in labels(best)) and sheets[0].separator:
        hint += ", or --encoding if the headers look garbled"
    return located(f"{cause}; {hint}", source, best.place)
