"""Finding the table in a file: its sheet, its header, and the rows that belong to it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from linebalance.core.errors import InputError, located
from linebalance.formats.cells.delimited import SPACES
from linebalance.formats.cells.grid import Row, Sheet, as_text, is_numeric
from linebalance.formats.cells.loading import SheetChoice, choose_sheets, read_sheets
from linebalance.formats.tables.column_choice import (
    Columns,
    Layout,
    labelled,
    make_layout,
    position,
)
from linebalance.formats.tables.header_row import find_header
from linebalance.formats.tables.header_words import Roles, is_one_of, mentions
from linebalance.formats.tables.table import Table as Table
from linebalance.formats.tables.table import listed
from linebalance.formats.tables.vocabulary import TOTAL

_MOST_ROWS_ACROSS = 30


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
    table = find_table(choose_sheets(sheets, sheet, source), layout, [required], source)
    check_widths(table)
    return table


def find_table(
    sheets: Sequence[Sheet], layout: Layout, forms: Sequence[Sequence[str]], source: str
) -> Table:
    """The one table that has all the roles of a form. Earlier forms are preferred."""
    for group in (sheets, _across(sheets)):
        turned = list(group)
        for required in forms:
            found = [table for sheet in turned if (table := table_in(sheet, layout, required))]
            found = [table for table in found if table.rows] or found
            found = [table for table in found if not table.sheet.hidden] or found
            if len(found) > 1:
                names = listed(table.sheet.name for table in found)
                raise located(f"sheets {names} each hold a table; choose one with --sheet", source)
            if found:
                return found[0]
    raise _not_found(sheets, layout, forms[0], source)


def _across(sheets: Sequence[Sheet]) -> Iterable[Sheet]:
    return (sheet.transposed() for sheet in sheets if len(sheet.rows) <= _MOST_ROWS_ACROSS)


def table_in(sheet: Sheet, layout: Layout, required: Sequence[str]) -> Table | None:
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
    if not all(table.candidates(role) for role in required):
        return None
    for role, wanted in layout.named.items():
        if wanted and not table.candidates(role):
            known = listed(table.label(index) for index, label in enumerate(labels) if label)
            raise table.error(f"--columns: there is no column {wanted!r} among {known}")
    repeats = {row.cells for row in sheet.rows[header.start : header.end]}
    keys = table.candidates(required[0])
    table.skip(row for row in rows if row.cells in repeats or _is_aside(row, keys))
    return table


def _is_aside(row: Row, keys: Sequence[int]) -> bool:
    """Whether a row is a total or a comment."""
    if as_text(row.cells[0]).startswith(("# ", "//")):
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
        if separator == SPACES and count < width and not _only_last_is_missing(row, width):
            raise table.error("a cell is missing, and spaces do not show which; write - in it", row)


def _only_last_is_missing(row: Row, width: int) -> bool:
    """The cell before the gap must be the only number that could have slipped into its place."""
    return len(row.cells) == width - 1 and not any(map(is_numeric, row.cells[1:-1]))


def _not_found(
    sheets: Sequence[Sheet], layout: Layout, required: Sequence[str], source: str
) -> InputError:
    rows = [row for sheet in sheets for row in sheet.rows[:50]]
    if not rows:
        return located("there is no table: every cell is empty", source)

    def labels(row: Row) -> list[str]:
        return [as_text(cell) for cell in row.cells]

    def likeness(row: Row) -> tuple[int, int]:
        words = sum(cell != "" and not is_numeric(cell) for cell in row.cells)
        return (layout.score(labels(row)) if words > 1 else 0), words

    best = max(rows, key=likeness)
    seen = listed(repr(label[:40]) for label in labels(best) if label)
    for wanted in filter(None, layout.named.values()):
        if not labelled(labels(best), wanted) and not position(wanted):
            cause = f"--columns: there is no column {wanted!r} among {seen}"
            return located(cause, source, best.place)
    found = {match.role for match in layout.matches(labels(best)).values()}
    missing = [role for role in required if role not in found] or required
    example = ",".join(f"{role}=..." for role in missing)
    cause = f"found no {' or '.join(missing)} column among {seen}"
    hint = f'give headers, letters or numbers with --columns "{example}"'
    if not all(label.isascii() for label in labels(best)) and sheets[0].separator:
        hint += ", or --encoding if the headers look garbled"
    return located(f"{cause}; {hint}", source, best.place)
