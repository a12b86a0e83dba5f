"""Accounting for every cell of a task table.

A header only suggests a role, so a column whose cells speak against it loses that role. Once the
table is read, whatever is left over and could change the answer is refused or warned about.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from linebalance.formats.cells.grid import (
    UNCOMPUTED,
    Row,
    Sheet,
    StoredZero,
    as_text,
    column_letter,
    fault_in,
    is_numeric,
    natural_order,
)
from linebalance.formats.lines.arc_columns import has_whole_lists
from linebalance.formats.lines.pair_cells import has_arrow, holds_pair, pair_columns
from linebalance.formats.lines.task_references import TaskIds, count_known, is_none
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.column_choice import Layout
from linebalance.formats.tables.header_row import find_header
from linebalance.formats.tables.header_words import Match, bare, is_one_of, mentions
from linebalance.formats.tables.table import Table, places

_RESTRICTIONS = ("stations", "excluded_stations", "volume", "together", "apart")
_PER_TASK = (*_RESTRICTIONS, "station", "machine", "sd", "variance", "time")
_OF_THE_LINE = "limit|max|maximum|total|number|target|available|capacity|per station"
_NOT_TASKS = f"{words.STATION}|{words.TIME}|{words.MACHINE}|{words.WORKER}|date|revision|rev"
_OPPOSITE = {"together": "apart", "stations": "excluded_stations", "station": "excluded_stations"}
_EITHER_WAY = "following|follows|after|before|prior|precede|precedes|precedence*|for"
_MOSTLY_LINKS = 0.6
_FEWEST_ROWS = 3


def release_misleading_columns(table: Table) -> None:
    """Take the roles from settings, from other tables alongside, and from counts of arcs.

    A header that only mentions a role gets the one that all its words mean.
    """
    for index, (role, exact) in list(table.matches.items()):
        if role not in table.layout.named and _labels_settings(table, index):
            table.release(index)
        elif not exact and (meant := _worded(table.headers[index], role)) != role:
            table.matches[index] = Match(meant, False)
            if meant in table.layout.named:
                table.release(index)
    times = table.candidates("time")
    timed = [row for row in table.rows if any(is_numeric(row.cell(i)) for i in times[:1])]
    for index, (role, exact) in list(table.matches.items()):
        header = table.headers[index]
        if role in table.layout.named:
            continue
        if role in ("predecessors", "successors") and not exact:
            elsewhere = mentions(header, _NOT_TASKS) and not mentions(header, words.WORK)
            if elsewhere or _counts_a_list(table, index):
                table.release(index)
        elif role not in _PER_TASK or index in times[:1] or len(timed) < _FEWEST_ROWS:
            continue
        elif _stands_alongside(table, index, timed) or _is_setting(table, index, role):
            table.release(index)
            if role in _RESTRICTIONS:
                table.warnings.append(
                    f"{table.label(index)} seems to be about the line and not its tasks, and is "
                    f"not used; {table.option(role, index)} reads it, and "
                    f"{table.option('ignore', index)} confirms this"
                )


def _worded(header: str, role: str) -> str:
    """The role that a whole header means, as in "Not at station" and "Never together with"."""
    # What stands in brackets or after a comma is a remark.
    header = bare(header.partition(",")[0])
    if role == "station" and header.endswith((" with", " as")):
        role = "together"
    if mentions(header, words.NOT):
        return _OPPOSITE.get(role, role)
    return "stations" if role == "station" and mentions(header, words.MUST) else role


def _labels_settings(table: Table, index: int) -> bool:
    """Whether a header is the first of some labels, each with its figure to the right."""
    beside = "".join(table.headers[index + 1 : index + 2])
    if table.matches[index].role not in _PER_TASK or not is_numeric(beside):
        return False
    rows = [row for row in table.rows if row.cell(index) != ""]
    labelled = all(not is_numeric(r.cell(index)) and r.cell(index + 1) != "" for r in rows)
    return labelled and len(rows) < len(table.rows) - 1


def _stands_alongside(table: Table, index: int, timed: Sequence[Row]) -> bool:
    """Beyond an empty column, a list that starts at the top and has its own length."""
    first = min(table.candidates("time"))
    gutter = any(not table.headers[i] and not table.cells(i) for i in range(first, index))
    filled = [row for row in table.rows if row.shown(index) != ""]
    from_top = filled == table.rows[: len(filled)]
    return gutter and bool(filled) and from_top and abs(len(filled) - len(timed)) > 1


def _is_setting(table: Table, index: int, role: str) -> bool:
    """One figure, written once at the top or else in every row."""
    cells, header = table.cells(index), table.headers[index]
    once = len(cells) == 1 and table.rows[0].cell(index) != ""
    if len(set(cells)) != 1 or not (once or len(cells) >= len(table.rows) - 1):
        return False
    counted = as_text(cells[0]).isdecimal() and as_text(cells[0]) != "1"
    plural = role == "stations" and is_one_of(header, "stations") and counted
    # On its side, a table has its settings in the rows below it.
    below = once and table.sheet.turned and role in ("station", "volume")
    space = once and table.candidates("volume") == [index]
    worded = role in ("stations", "volume") and mentions(header, _OF_THE_LINE)
    return plural or below or space or worded


def _counts_a_list(table: Table, index: int) -> bool:
    """Whether a column such as "# predecessors" says how many tasks another one lists."""

    def length(text: str) -> str:
        return str(0 if is_none(text) else len(re.findall(r"[\w.]+", text)))

    counts = ["0" if is_none(text := table.text(row, index)) else text for row in table.rows]
    others = [i for i in table.candidates(table.matches[index].role) if i != index]
    headed = table.headers[index].startswith("#") or mentions(table.headers[index], "num|qty|nb")
    if others and headed and all(map(str.isdecimal, counts)):
        return True
    return any(counts == [length(table.text(row, i)) for row in table.rows] for i in others)


def check_list(table: Table, role: str, index: int, backward: bool) -> None:
    """Warn of a column of lists whose cells speak against the role that it was given."""
    label, confirm = table.label(index), table.option(role, index)
    if not table.headers[index] and has_whole_lists(table, index - 1):
        table.warnings.append(
            f"{label} has no header, and is read as more {role}; if it is not, give "
            f"{table.option('ignore', index)}, or else give it a header"
        )
    elif backward and mentions(table.headers[index], _EITHER_WAY):
        other = table.option("successors" if role == "predecessors" else "predecessors", index)
        table.warnings.append(
            f"{label} is read as {role}, but then every arc leads up the table; {other} turns "
            f"them round, and {confirm} confirms them"
        )


def check_unused_columns(table: Table, owners: list[str], unused: list[int], found: bool) -> None:
    """A column that names tasks is refused, or warned about if precedence was `found` elsewhere.

    It may name them by the ids, by another column that could have been the ids, or by their rows.
    """
    rivals = [index for index in unused if index in table.candidates("task")]
    keys = [owners, *([table.text(row, index) for row in table.rows] for index in rivals)]
    ids = TaskIds(owners)
    for index in unused:
        header, match = table.headers[index], table.matches.get(index)
        if is_one_of(header, f"{words.OTHER}|{words.TASK}") or (match and match.role == "ignore"):
            continue
        texts = [table.text(row, index) for row in table.rows]
        weight = max(_weight_as_links(texts, key, plain=match is None) for key in keys)
        filled = [Row(0, "", (text,)) for text in texts if text]
        paired = match is None and len(filled) == len(texts) and pair_columns(filled, ids.names)
        if paired or (weight and all(has_arrow(text) for text in texts if text)):
            weight, ways = 2, table.option("pairs", index)
        else:
            ways = f"{table.option('predecessors', index)}, the same with successors"
        cause = f"{table.label(index)} names tasks, and may hold their precedence"
        if weight > 1 and not found:
            way_out = table.layout.option(predecessors="none")
            raise table.error(f"{cause}; say which with {ways}, or {way_out}")
        if weight > found:
            way_out = table.option("ignore", index)
            table.warnings.append(f"{cause}, but is not used; say which with {ways}, or {way_out}")


def _weight_as_links(texts: list[str], owners: list[str], plain: bool) -> int:
    """2 if a column reads as precedence, 1 if it only might, and else 0.

    Most cells name tasks, and some name none, if only by a mark of the writer's own. Precedence
    names many different tasks, and none in its own row. A count repeats a few small numbers.
    """
    ids = TaskIds(owners)

    def names_tasks(text: str) -> bool:
        words_in = re.findall(r"[\w.]+", text)
        return bool(count_known([text], ids)) or (
            len(words_in) < 4 and any(map(ids.names, words_in))
        )

    given = Counter(text for text in texts if not is_none(text))
    linked = Counter({text: count for text, count in given.items() if names_tasks(text)})
    own_mark = max((given - linked).values(), default=0)
    others = given.total() - (own_mark if given.total() == len(texts) else 0)
    if not 0 < linked.total() < len(texts) or linked.total() < _MOSTLY_LINKS * others:
        return 0
    if not all(map(str.isdecimal, linked)):
        return 2
    # A task's predecessors are mostly all above it, and its successors all below.
    place = {owner: at for at, owner in enumerate(owners)}
    above = [place[text] < at for at, text in enumerate(texts) if text in place]
    if min(sum(above), len(above) - sum(above)) > max(1, len(above) / 5):
        return int(plain)
    if (
        not plain
        or (linked.total() == 1 and texts[0] in linked)
        or any(text == owner for text, owner in zip(texts, owners, strict=True))
    ):
        return 0
    return 2 if 2 * len(linked) > linked.total() else 1


def check_unused_sheets(table: Table, ids: TaskIds, sheets: Sequence[Sheet], found: bool) -> None:
    """Sheets that gave no arcs. With precedence `found` elsewhere, a refusal becomes a warning."""
    for sheet in sheets:
        name = f"sheet {sheet.name}"
        cells = [cell for row in sheet.rows[:200] for cell in row.cells[:50] if cell != ""]
        named = sum(ids.names(c) or holds_pair(c, ids.names) or is_numeric(c) for c in cells) > 1
        if is_line(sheet, table.layout):
            continue
        if is_about(sheet, words.SETUP):
            if named:
                flag = "--backward-setups" if mentions(sheet.name, words.BACKWARD) else "--setups"
                table.warnings.append(f'{name} is not used; {flag} "{sheet.name}" would read it')
        elif is_about(sheet, f"{words.TOGETHER}|{words.APART}"):
            if named:
                hint = "groups go in the columns Together and Apart beside the tasks"
                table.warnings.append(f"{name} is not used; {hint}")
        elif holds_pairs(sheet, ids) and (not found or pair_columns(sheet.rows, ids.names)):
            cause = (
                f"{name} names tasks, and may hold their precedence; "
                f'say so with --precedence "{sheet.name}", or --precedence none'
            )
            if not found:
                raise table.error(cause)
            table.warnings.append(cause)
        elif (named or len(sheet.rows) > 2) and mentions(sheet.name, words.ARC_SHEET):
            cause = (
                f"{name} is named for precedence, but no arcs can be read from it; give it the "
                "columns From and To, or pass over it with --precedence none"
            )
            if not found and mentions(sheet.name, f"arc|arcs|{words.PREDECESSORS}"):
                raise table.error(cause)
            table.warnings.append(cause)


def is_line(sheet: Sheet, layout: Layout) -> bool:
    """A sheet with times of its own keeps its precedence to itself."""
    if is_about(sheet, words.SETUP):
        return False
    return find_header(sheet.rows, Layout(layout.roles), ("task", "time")) is not None


def is_about(sheet: Sheet, subject: str) -> bool:
    """Whether a sheet's name or its first row has one of some words, and its name none for arcs."""
    first = [as_text(cell) for row in sheet.rows[:1] for cell in row.cells[:6]]
    if mentions(sheet.name, subject):
        return True
    for_arcs = mentions(sheet.name, words.PREDECESSORS) or any(
        mentions(t, words.PREDECESSORS) for t in first
    )
    return not for_arcs and any(mentions(text, subject) for text in first)


def holds_pairs(sheet: Sheet, ids: TaskIds) -> bool:
    def is_pair(row: Row) -> bool:
        return sum(map(ids.names, row.cells)) > 1 or any(
            holds_pair(c, ids.names) for c in row.cells
        )

    return sum(map(is_pair, sheet.rows)) >= max(1, len(sheet.rows) / 3)


def check_cells(table: Table, used: Sequence[tuple[str, int]], unused: Collection[int]) -> None:
    """Spoilt cells among those that were read, and other columns that bear on the answer."""
    for role, index in used:
        for row in table.rows if role != "name" else ():
            if fault := fault_in(row.shown(index)):
                raise table.error(f"{table.label(index)}: {fault}", row)
        if zeros := [row for row in table.rows if isinstance(row.shown(index), StoredZero)]:
            table.warnings.append(
                f"{table.label(index)} has a formula with the value 0 in {places(zeros)}, which "
                "may never have been computed; open the workbook and save it again"
            )
    _refuse_more_tasks(table, used, unused)
    if hidden := [row for row in table.rows if row.hidden]:
        table.warnings.append(f"hidden rows are read as tasks too: {places(hidden)}")
    for index in unused:
        header, texts = table.headers[index], set(map(as_text, table.cells(index)))
        if index in table.candidates("ignore"):
            continue
        confirm = f"{table.option('ignore', index)} confirms that"
        if is_one_of(header, words.FREQUENCY) and any(is_numeric(t) for t in texts - {"1"}):
            cause = f"{table.label(index)} is not used, so each time counts once for every unit"
            table.warnings.append(f"{cause}; {confirm}")
        elif dropped := [r for r in table.rows if is_one_of(table.text(r, index), words.DROPPED)]:
            cause = f"{table.label(index)} is not used, so {places(dropped)} is read as a task"
            table.warnings.append(f"{cause}; delete it, or {confirm}")
        elif is_one_of(header, "side|zone") and len(texts) > 1:
            cause = f"{table.label(index)} is not used, so any tasks may share a station"
            table.warnings.append(f"{cause}; {confirm}")


def _refuse_more_tasks(
    table: Table, used: Sequence[tuple[str, int]], unused: Collection[int]
) -> None:
    """Columns without a header may hold a further block: later ids, each with a time beside it."""
    ids, times = used[0][1], next((index for role, index in used if role.startswith("time")), 0)
    last = max((natural_order(table.text(row, ids)) for row in table.rows), default=[])
    stems = {re.sub(r"\d+|^[A-Z]$", "", table.text(row, ids)) for row in table.rows}
    rows = table.rows + table.skipped
    for index in unused:
        beside = index + times - ids
        if index in table.candidates("ignore") or beside not in unused:
            continue
        # Such a block may start in the header's own row.
        top = [table.headers[index]] if table.headers[index] else []
        timed = top + [as_text(row.cell(index)) for row in rows if is_numeric(row.cell(beside))]
        in_order = timed == sorted(timed, key=natural_order)
        if top and not (is_numeric(table.headers[beside]) and in_order):
            continue
        later = {
            n for n in timed if natural_order(n) > last and re.sub(r"\d+|^[A-Z]$", "", n) in stems
        }
        headers = (table.headers[ids], table.headers[times])
        headed = any((row.cell(index), row.cell(beside)) == headers for row in rows) and all(
            headers
        )
        if timed and (headed or len(later) == len(timed) > 1):
            raise table.error(
                f"{table.label(index)} seems to start more tasks; put the same headers over them "
                f"in the header's row, or give {table.option('ignore', index)}"
            )


def own_columns(table: Table, owners: Sequence[str], ids: int | None) -> dict[str, dict[str, Any]]:
    """Every column that says something about a task, by its header and the task."""
    columns: dict[str, dict[str, Any]] = {}
    for index in table.besides([]):
        letter = column_letter(index)
        header = " ".join(table.headers[index].split()) or f"Column {letter}"
        cells = owners if index == ids else [row.shown(index) for row in table.rows]
        columns[f"{header} ({letter})" if header in columns else header] = {
            owner: "" if cell == UNCOMPUTED else cell
            for owner, cell in zip(owners, cells, strict=True)
        }
    return columns
