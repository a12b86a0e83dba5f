"""Headings between the tasks, and remarks under them."""

import re
from collections.abc import Sequence

from linebalance.formats.cells.grid import SheetRow, as_text, fault_in, is_numeric
from linebalance.formats.lines.rows.task_rows import FEWEST_ROWS, TaskRows, follows_gap, shape, stem
from linebalance.formats.lines.task_references import TaskIds
from linebalance.formats.tables.finding import is_comment
from linebalance.formats.tables.header_words import is_one_of
from linebalance.formats.tables.vocabulary import TOTAL

_NOTE = re.compile(r"[*#※]\D|(notes?|source|remarks?|hinweis|nota|注|备注)\s*[:：]", re.IGNORECASE)
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}")


def skip_notes(rows: TaskRows) -> list[SheetRow]:
    """Leave the notes out. Returns the rows that stay, though they are under the last sure task."""
    table = rows.table
    timed = [row for row in table.rows if rows.name(row) and rows.is_timed(row)]
    known = TaskIds(map(rows.name, timed))
    _restore_tasks(rows, known)
    tasks = _named_like_tasks(rows, timed)
    if not tasks:
        return []
    body = _Body(rows, tasks, known)
    for row in table.rows:
        if row.number < body.last and _is_header_in_another_order(rows, row):
            cause = "this header has its columns in another order than the first"
            raise table.error(f"{cause}; give both parts of the table one order", row)
    table.skip([row for row in table.rows if body.is_note(row)])
    return [row for row in table.rows if row.number > body.last]


class _Body:
    """The run of rows that are named like `tasks`, against which other rows are judged."""

    def __init__(self, rows: TaskRows, tasks: Sequence[SheetRow], known: TaskIds) -> None:
        table = rows.table
        self._rows, self._known = rows, known
        self._shapes = {rows.shape(row) for row in tasks}
        self._stems = {stem(rows.name(row)) for row in tasks}
        self.last = tasks[-1].number
        self._end = _up_to_a_gap([r for r in table.rows if r.number >= self.last])[-1].number
        totals = (r.number for r in table.skipped if r.number > self.last and not rows.is_idle(r))
        self._total = min(totals, default=None)

    def is_note(self, row: SheetRow) -> bool:
        rows, name = self._rows, self._rows.name(row)
        if self._must_stay(row):
            return False
        is_unlike_an_id = not name or shape(name) not in self._shapes or bool(_NOTE.match(name))
        if rows.is_timed(row):
            is_under_the_total = self._total is not None and row.number > self._total
            return is_unlike_an_id and is_under_the_total
        if row.number > self._end and self._is_prose(name):
            return True
        has_no_time_cell = all(row.cell(index) == "" for index in rows.times)
        return is_unlike_an_id and (row.number > self.last or has_no_time_cell)

    def _must_stay(self, row: SheetRow) -> bool:
        """Whether a row is a task, or a fault that the reader must name."""
        rows, name = self._rows, self._rows.name(row)
        if fault_in(name):
            return True
        if rows.is_referred_to(row) and shape(name) != "code":
            return True
        if rows.has_links(row) and (row.number <= self.last or rows.links_to(row, self._known)):
            return True
        repeats_a_task = name in self._known.ids and not rows.is_timed(row)
        return repeats_a_task

    def _is_prose(self, name: str) -> bool:
        is_phrase = " " in name and stem(name) not in self._stems
        return is_phrase or shape(name) == "words" or _DATE.match(name) is not None


def _named_like_tasks(rows: TaskRows, timed: Sequence[SheetRow]) -> list[SheetRow]:
    """The rows whose ids have a shape that a sure task has: one at the top, or in the arcs."""
    candidates = timed
    if usual := rows.usual_shape(timed):
        # A total may stand above the tasks, or between them.
        end = max(row.number for row in timed if rows.shape(row) == usual)
        candidates = [row for row in timed if row.number > end or rows.shape(row) == usual]
    top = _up_to_a_gap(candidates)
    if _ends_in_a_setting(rows, top):
        top = top[:-1]
    shapes = {rows.shape(row) for row in (*top, *filter(rows.is_in_precedence, timed))}
    return [row for row in timed if rows.shape(row) in shapes]


def _ends_in_a_setting(rows: TaskRows, block: Sequence[SheetRow]) -> bool:
    """Whether linked tasks with codes for ids end in a row of words, such as "Shifts, 2"."""
    if len(block) <= FEWEST_ROWS:
        return False
    *others, last = map(rows.shape, block)
    return set(others) == {"code"} and last == "words" and any(map(rows.has_links, block))


def _up_to_a_gap(rows: Sequence[SheetRow]) -> Sequence[SheetRow]:
    gaps = (at for at in range(1, len(rows)) if follows_gap(rows, at))
    return rows[: next(gaps, len(rows))]


def _restore_tasks(rows: TaskRows, known: TaskIds) -> None:
    """A row that passed for a total is a task if it is linked to tasks, or named like them."""
    table, shapes = rows.table, set(map(shape, known.ids))
    headers = [row.cells for row in table.heading]
    for row in list(table.skipped):
        if is_comment(row) or rows.is_idle(row) or row.cells in headers:
            continue
        is_named_alike = rows.shape(row) in shapes
        is_linked = rows.links_to(row, known) or rows.is_referred_to(row)
        if is_linked and not is_named_alike:
            raise table.error("this row looks like a total, but is linked to tasks", row)
        says_total = any(isinstance(cell, str) and is_one_of(cell, TOTAL) for cell in row.cells)
        has_id_and_time = bool(rows.name(row)) and rows.is_timed(row)
        if is_linked or (is_named_alike and has_id_and_time and not says_total):
            table.skipped.remove(row)
            table.rows = sorted([*table.rows, row], key=lambda each: each.number)


def _is_header_in_another_order(rows: TaskRows, row: SheetRow) -> bool:
    if any(map(is_numeric, row.cells)) or len(rows.times) > 1:
        return False
    matches = rows.table.layout.matches([as_text(cell) for cell in row.cells])
    roles = {index: match.role for index, match in matches.items() if match.exact}
    first = {index: match.role for index, match in rows.table.matches.items()}
    has_moved = any(first.get(index) != role for index, role in roles.items())
    return has_moved and {"task", "time"} <= set(roles.values())
