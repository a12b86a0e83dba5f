"""What a workbook's other sheets are about. One that could change the answer is not passed over."""

from collections.abc import Sequence

from linebalance.formats.cells.grid import Sheet, SheetRow, as_text, is_numeric
from linebalance.formats.lines.arcs.pair_cells import holds_pair, pair_columns
from linebalance.formats.lines.task_references import TaskIds
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.column_choice import ColumnRoles
from linebalance.formats.tables.header_row import find_header
from linebalance.formats.tables.header_words import mentions
from linebalance.formats.tables.table import Table

GROUPS = f"{words.TOGETHER}|{words.APART}"
WHERE_GROUPS_GO = "groups go in the columns Together and Apart beside the tasks"
_RESTRICTIONS = (
    f"{words.RESTRICTION}|{words.EXCLUDED_STATIONS}|allowed|eligib*|zoning|pinned|fixed tasks"
)
# What a sheet may be about that pairs tasks, and holds no arcs.
NOT_ARCS = f"{words.SETUP}|{GROUPS}|{_RESTRICTIONS}"
_WHERE_RULES_GO = (
    "rules go beside the tasks, in the columns Apart, Together, Allowed stations, "
    "Excluded stations and Pinned"
)
_SAMPLED_ROWS, _SAMPLED_COLUMNS = 200, 50


def check_unused_sheets(table: Table, ids: TaskIds, sheets: Sequence[Sheet], found: bool) -> None:
    """Sheets that gave no arcs. With precedence `found` elsewhere, a refusal becomes a warning."""
    for sheet in sheets:
        if is_line(sheet, table.layout):
            continue
        if not is_about(sheet, NOT_ARCS):
            _check_for_arcs(table, ids, sheet, found)
        elif _has_data(sheet, ids):
            table.warnings.append(f"sheet {sheet.name} is not used; {_way_to_use(sheet)}")


def _way_to_use(sheet: Sheet) -> str:
    if is_about(sheet, words.SETUP):
        flag = "--backward-setups" if mentions(sheet.name, words.BACKWARD) else "--setups"
        return f'{flag} "{sheet.name}" would read it'
    return WHERE_GROUPS_GO if is_about(sheet, GROUPS) else _WHERE_RULES_GO


def _check_for_arcs(table: Table, ids: TaskIds, sheet: Sheet, found: bool) -> None:
    name, pairs_tasks = f"sheet {sheet.name}", holds_pairs(sheet, ids)
    has_content = _has_data(sheet, ids) or len(sheet.rows) > 2
    if pairs_tasks and (not found or pair_columns(sheet.rows, ids.names)):
        is_refused = not found
        cause = (
            f"{name} names tasks, and may hold their precedence; "
            f'say so with --precedence "{sheet.name}", or --precedence none'
        )
    elif has_content and mentions(sheet.name, words.ARC_SHEET):
        is_refused = not found and mentions(sheet.name, f"arc|arcs|{words.PREDECESSORS}")
        cause = (
            f"{name} is named for precedence, but no arcs can be read from it; give it the "
            "columns From and To, or pass over it with --precedence none"
        )
    elif _lists_only_tasks(sheet, ids):
        is_refused = False
        cause = (
            f'{name} pairs tasks, and is not used; --precedence "{sheet.name}" reads it as arcs, '
            f"and {_WHERE_RULES_GO}"
        )
    else:
        return
    if is_refused:
        raise table.error(cause)
    table.warnings.append(cause)


def _has_data(sheet: Sheet, ids: TaskIds) -> bool:
    """Whether it has a task, or several figures."""
    rows = sheet.rows[:_SAMPLED_ROWS]
    cells = [cell for row in rows for cell in row.cells[:_SAMPLED_COLUMNS] if cell != ""]
    has_task = any(ids.names(cell) or holds_pair(cell, ids.names) for cell in cells)
    return has_task or sum(map(is_numeric, cells)) > 1


def _lists_only_tasks(sheet: Sheet, ids: TaskIds) -> bool:
    """Whether every row under a header starts with two tasks, and has no other figure."""

    def is_group(row: SheetRow) -> bool:
        cells = [cell for cell in row.cells if cell != ""]
        starts_with_a_pair = len(cells) > 1 and cells[0] != cells[1]
        starts_with_a_pair = starts_with_a_pair and all(map(ids.names, cells[:2]))
        return starts_with_a_pair and all(ids.names(c) or not is_numeric(c) for c in cells)

    rows = sheet.rows[1:_SAMPLED_ROWS] or sheet.rows
    is_a_plan = is_about(sheet, f"{words.STATION}|stations|moves")
    return bool(rows) and not is_a_plan and all(map(is_group, rows))


def is_line(sheet: Sheet, layout: ColumnRoles) -> bool:
    """A sheet with times of its own keeps its precedence to itself."""
    if is_about(sheet, words.SETUP):
        return False
    return find_header(sheet.rows, ColumnRoles(layout.roles), ("task", "time")) is not None


def is_about(sheet: Sheet, subject: str) -> bool:
    """Whether a sheet's name has one of some words, or its first row has and speaks of no arcs."""
    if mentions(sheet.name, subject):
        return True
    first_row = [as_text(cell) for row in sheet.rows[:1] for cell in row.cells[:6]]
    speaks_of_arcs = any(mentions(text, words.PREDECESSORS) for text in (sheet.name, *first_row))
    return not speaks_of_arcs and any(mentions(text, subject) for text in first_row)


def holds_pairs(sheet: Sheet, ids: TaskIds) -> bool:
    """Whether a third of its rows name two tasks, in two cells or in one."""

    def has_pair(row: SheetRow) -> bool:
        in_two_cells = sum(map(ids.names, row.cells)) > 1
        return in_two_cells or any(holds_pair(cell, ids.names) for cell in row.cells)

    return sum(map(has_pair, sheet.rows)) >= max(1, len(sheet.rows) / 3)
