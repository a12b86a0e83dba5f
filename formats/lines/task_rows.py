"""Telling the tasks in a table from headings, notes and totals. In doubt, a row is a task."""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from linebalance.formats.cells.grid import Row, as_text, is_numeric
from linebalance.formats.lines.task_references import TaskIds, count_known, is_none
from linebalance.formats.tables.header_words import is_one_of, mentions
from linebalance.formats.tables.table import Table, Values
from linebalance.formats.tables.vocabulary import TOTAL

_NOTE = re.compile(r"[*#※]\D|(notes?|source|remarks?|hinweis|nota|注|备注)\s*[:：]", re.IGNORECASE)
_FEWEST_TO_SUM = 3
_ROUNDING = Fraction(1, 200)


def _shape(name: str) -> str:
    """OP10 and OP7 have one shape, as have A and BC, and any two longer words or phrases."""
    if re.fullmatch(r"[^\W\d]{1,2}", name) and name.isascii():
        return "letters"
    return "code" if re.fullmatch(r"(\S{0,12} )?\S{0,12}\d\S{0,3}|\d\S*", name) else "words"


def _is_date(text: str) -> bool:
    return re.match(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}", text) is not None


class TaskRows:
    """A table with its columns of ids, of times, and of `links` to other tasks."""

    def __init__(self, table: Table, ids: int, times: Sequence[int], links: Sequence[int]) -> None:
        self.table, self.ids, self.times, self.links = table, ids, times, links
        self._loose: list[Row] = []

    def _name(self, row: Row) -> str:
        return as_text(row.cell(self.ids))

    def _is_timed(self, row: Row) -> bool:
        return any(is_numeric(row.cell(index)) for index in self.times)

    def _is_linked(self, row: Row) -> bool:
        return not all(is_none(as_text(row.cell(index))) for index in self.links)

    def _is_marked(self, row: Row) -> bool:
        """Whether a row has links, says that it has none, or is named in another's."""
        return any(row.cell(index) != "" for index in self.links) or self._is_named(row)

    def _is_named(self, row: Row) -> bool:
        name = self._name(row).casefold()
        return bool(name) and _shape(name) != "code" and name in self._link_text

    @cached_property
    def _link_text(self) -> str:
        cells = (row.cell(index) for row in self.table.rows for index in self.links)
        return "\n".join(map(as_text, cells)).casefold()

    def _is_stray(self, rows: Sequence[Row]) -> bool:
        """Whether linked tasks with codes for ids end in a row of words, such as "Shifts, 2"."""
        shapes = [_shape(self._name(row)) for row in rows]
        coded = len(rows) > _FEWEST_TO_SUM and set(shapes[:-1]) == {"code"}
        return coded and shapes[-1] == "words" and any(map(self._is_linked, rows))

    def skip_notes(self) -> None:
        """Leave out headings between the tasks and remarks under them."""
        table = self.table
        timed = [row for row in table.rows if self._name(row) and self._is_timed(row)]
        known = TaskIds(map(self._name, timed))
        self._restore_tasks(known)
        block = _first_block(timed)
        sure = [*block[: -1 if self._is_stray(block) else None], *filter(self._is_marked, timed)]
        shapes = {_shape(self._name(row)) for row in sure}
        tasks = [row for row in timed if _shape(self._name(row)) in shapes]
        last = max((row.number for row in tasks), default=0)
        totals = [row.number for row in table.skipped if row.number > last]
        end = _first_block([row for row in table.rows if row.number >= last])
        stems = {re.sub(r"\d+", "", self._name(row)) for row in tasks}
        if not tasks:
            return

        def is_note(row: Row) -> bool:
            name, below = self._name(row), row.number > last
            foreign = not name or _shape(name) not in shapes or bool(_NOTE.match(name))
            if self._is_linked(row) and (not below or self._names_tasks(row, known)):
                return False
            if name in known.ids and not self._is_timed(row):
                return False
            if self._is_timed(row):
                return foreign and row.number > min(totals, default=row.number)
            unlike = " " in name and re.sub(r"\d+", "", name) not in stems
            if row.number > end[-1].number and (
                unlike or _shape(name) == "words" or _is_date(name)
            ):
                return True
            return foreign and (below or all(row.cell(index) == "" for index in self.times))

        table.skip(filter(is_note, table.rows))
        self._loose = [row for row in table.rows if row.number > last]

    def _names_tasks(self, row: Row, known: TaskIds) -> bool:
        return count_known([row.cell(index) for index in self.links], known) > 0

    def _restore_tasks(self, known: TaskIds) -> None:
        """A row called Total that is linked to tasks is a task."""
        table = self.table
        for row in list(table.skipped):
            is_total = not self._name(row) or is_one_of(self._name(row), TOTAL)
            comment = as_text(row.cells[0]).startswith(("# ", "//"))
            if is_total and not comment and (self._names_tasks(row, known) or self._is_named(row)):
                if _shape(self._name(row)) not in set(map(_shape, known.ids)):
                    raise table.error("this row looks like a total, but is linked to tasks", row)
                table.skipped.remove(row)
                table.rows = sorted([*table.rows, row], key=lambda each: each.number)

    def skip_sum(self, columns: list[Values]) -> None:
        """Leave out a last row that adds up the others, even under a label that we do not know."""
        table = self.table
        if len(table.rows) > _FEWEST_TO_SUM and self._looks_like_sum(columns):
            table.skip(table.rows[-1:])
            for values in columns:
                values.pop()
        for row in self._loose:
            if self._name(row) and self._is_timed(row) and row in table.rows:
                cause = (
                    f"{self._name(row)!r} stands apart from the tasks, and is not named like them"
                )
                fix = "if it is a task, give it predecessors (- for none), else delete the row"
                raise table.error(f"{cause}; {fix}", row)

    def _looks_like_sum(self, columns: list[Values]) -> bool:
        *others, last = self.table.rows
        name = self._name(last)
        labelled = any(mentions(as_text(cell), TOTAL) for cell in last.cells)
        foreign = not name or _shape(name) not in {_shape(self._name(row)) for row in others}
        if self._is_linked(last) or not (labelled or foreign):
            return False
        sums = [
            (sum(filter(None, values[:-1]), Fraction(0)), values[-1] or 0) for values in columns
        ]
        return all(abs(total - given) <= _ROUNDING * total for total, given in sums)


def _first_block(rows: Sequence[Row]) -> Sequence[Row]:
    """The rows up to the first gap."""
    for count in range(1, len(rows)):
        if rows[count].number > rows[count - 1].number + 1:
            return rows[:count]
    return rows
