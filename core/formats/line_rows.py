"""Telling the tasks in a table from headings, notes and totals. In doubt, a row is a task."""

import re
from collections.abc import Sequence
from fractions import Fraction

from linebalance.core.formats.cells import Row, as_text, is_numeric
from linebalance.core.formats.headers import is_one_of, mentions
from linebalance.core.formats.line_precedence import count_known
from linebalance.core.formats.table import Table, Values
from linebalance.core.formats.task_lists import TaskIds, is_none
from linebalance.core.formats.vocabulary import TOTAL

_NOTE = re.compile(r"[*#※]\D|(notes?|source|remarks?|hinweis|nota|注|备注)\s*[:：]", re.IGNORECASE)
_FEWEST_TO_SUM = 3
_ROUNDING = Fraction(1, 200)


def _shape(name: str) -> str:
    """OP10 and OP7 have one shape, as have A and BC, and any two longer words or phrases."""
    if re.fullmatch(r"[^\W\d]{1,2}", name) and name.isascii():
        return "letters"
    return "code" if re.fullmatch(r"(\S{0,12} )?\S{0,12}\d\S{0,3}|\d\S*", name) else "words"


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

    def skip_notes(self) -> None:
        """Leave out headings between the tasks and remarks under them."""
        table = self.table
        timed = [row for row in table.rows if self._name(row) and self._is_timed(row)]
        known = TaskIds(map(self._name, timed))
        self._restore_tasks(known)
        sure = [*_first_block(timed), *filter(self._is_linked, timed)]
        shapes = {_shape(self._name(row)) for row in sure}
        tasks = [row for row in timed if _shape(self._name(row)) in shapes]
        last = max((row.number for row in tasks), default=0)
        totals = [row.number for row in table.skipped if row.number > last]
        end = _first_block([row for row in table.rows if row.number >= last])
        if not tasks:
            return

        def is_note(row: Row) -> bool:
            name, below = self._name(row), row.number > last
            foreign = not name or _shape(name) not in shapes or bool(_NOTE.match(name))
            if self._is_linked(row) and (not below or self._names_tasks(row, known)):
                return False
            if self._is_timed(row):
                return foreign and row.number > min(totals, default=row.number)
            if row.number > end[-1].number and _shape(name) == "words":
                return True
            return foreign and (below or all(row.cell(index) == "" for index in self.times))

        table.skip(filter(is_note, table.rows))
        self._loose = [row for row in table.rows if row.number > end[-1].number]

    def _names_tasks(self, row: Row, known: TaskIds) -> bool:
        return count_known([row.cell(index) for index in self.links], known) > 0

    def _restore_tasks(self, known: TaskIds) -> None:
        """A row called Total that has predecessors is a task."""
        table = self.table
        for row in list(table.skipped):
            if is_one_of(self._name(row), TOTAL) and self._names_tasks(row, known):
                if _shape(self._name(row)) not in set(map(_shape, known.ids)):
                    raise table.error("this row looks like a total, but names other tasks", row)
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
                cause = f"{self._name(row)!r} stands apart from the tasks, and is not named as they"
                raise table.error(f"{cause} are; move it up if it is a task, else delete it", row)

    def _looks_like_sum(self, columns: list[Values]) -> bool:
        *others, last = self.table.rows
        name = self._name(last)
        labelled = any(mentions(as_text(cell), TOTAL) for cell in last.cells)
        foreign = not name or _shape(name) not in {_shape(self._name(row)) for row in others}
        if self._is_linked(last) or not (labelled or foreign):
            return False
        sums = [(sum(filter(None, values[:-1])), values[-1] or 0) for values in columns]
        return all(abs(total - given) <= _ROUNDING * total for total, given in sums)


def _first_block(rows: Sequence[Row]) -> Sequence[Row]:
    """The rows up to the first gap."""
    for count in range(1, len(rows)):
        if rows[count].number > rows[count - 1].number + 1:
            return rows[:count]
    return rows
