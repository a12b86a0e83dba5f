"""The rows of a form that nobody filled in, though they have an id or zeros."""

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from linebalance.formats.cells.grid import Cell, SheetRow, fault_in, is_numeric
from linebalance.formats.lines.rows.task_rows import NEARLY_ALL, TaskRows
from linebalance.formats.lines.task_references import is_none
from linebalance.formats.tables.table import places

# So many spare rows are no slip.
_SURELY_SPARE = 5


def skip_spare_rows(rows: TaskRows) -> None:
    table = rows.table
    idle = [row for row in table.rows if rows.is_idle(row)]
    busy = [row for row in table.rows if rows.is_timed(row) and not rows.is_idle(row)]
    if not idle or not busy:
        return
    form = _Form(rows, idle, busy)
    spare = [row for row in form.wordless if form.is_spare(row)]
    with_ids = [row for row in spare if rows.name(row)]
    has_evidence = form.is_described or rows.references or len(with_ids) >= _SURELY_SPARE
    if with_ids and not has_evidence:
        table.warnings.append(f"left out as spare, with an id and no time: {places(with_ids)}")
    table.skip(spare)


class _Form:
    """A table that has `busy` rows, with work in them, and `idle` ones."""

    def __init__(self, rows: TaskRows, idle: Sequence[SheetRow], busy: Sequence[SheetRow]) -> None:
        self._rows = rows
        self._last_busy = busy[-1].number
        self._is_linked = any(map(rows.has_links, busy))

        labels = [] if rows.labels is None else [rows.labels]
        others = rows.table.besides([*rows.times, *rows.links, *labels])
        self.is_described = any(_describes(index, busy) for index in others)
        worded = {row.number for index in others for row in _with_own_words(index, idle, busy)}
        self.wordless = [row for row in idle if row.number not in worded]

        # The rows that have only an id such as J4, and those of them that end the table.
        numbered = [r.number for r in rows.table.rows if rows.name(r) and rows.shape(r) != "words"]
        self._only_numbered = {row.number for row in self.wordless}.intersection(numbered)
        self._ending = set(takewhile(self._only_numbered.__contains__, reversed(numbered)))

    def is_spare(self, row: SheetRow) -> bool:
        rows = self._rows
        if not rows.name(row):
            return True
        if rows.labels is None:
            return row.number > self._last_busy
        if row.number not in self._only_numbered:
            return False
        if self._is_linked and rows.is_referred_to(row):
            return False
        if self.is_described:
            return row.number in self._ending or not rows.is_timed(row)
        if row.number not in self._ending or len(self._ending) == 1:
            return False
        is_blank = all(row.cell(index) == "" for index in (*rows.times, *rows.links))
        is_spoilt = any(fault_in(row.cell(index)) for index in rows.times)
        is_filler = self._is_linked and len(self._ending) > 2 and not is_spoilt
        return is_blank or is_filler


def _words_in(index: int, rows: Sequence[SheetRow]) -> list[Cell]:
    cells = (row.cell(index) for row in rows)
    texts = (cell for cell in cells if isinstance(cell, str))
    return [text for text in texts if not (is_none(text) or is_numeric(text) or fault_in(text))]


def _describes(index: int, busy: Sequence[SheetRow]) -> bool:
    """Whether a column has words for nearly every task, and not the same ones for all."""
    words = _words_in(index, busy)
    return len(words) > NEARLY_ALL * len(busy) and len(set(words)) > 1


def _with_own_words(
    index: int, idle: Sequence[SheetRow], busy: Sequence[SheetRow]
) -> list[SheetRow]:
    """The idle rows in which somebody has typed. A form may have "Select..." ready in every row."""
    of_tasks, of_idle = set(_words_in(index, busy)), Counter(_words_in(index, idle))
    ready = {text for text, count in of_idle.items() if count > 2 and text not in of_tasks}
    if len(of_tasks) == 1:
        ready |= of_tasks
    typed = of_idle.keys() - ready
    return [row for row in idle if row.cell(index) in typed]
