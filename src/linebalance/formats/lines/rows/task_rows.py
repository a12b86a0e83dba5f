"""What can be told of a row of a task table, before it is known to be a task.

The modules `spare_rows`, `note_rows` and `sum_rows` use this to leave out the rows that are none.
In doubt, a row is a task.
"""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import Literal

from linebalance.formats.cells.grid import Cell, SheetRow, as_text, fault_in, is_numeric
from linebalance.formats.lines.task_references import TaskIds, TaskLists, count_known, is_none
from linebalance.formats.tables.header_words import unit_named
from linebalance.formats.tables.table import Table

Shape = Literal["letters", "code", "words"]

# Fewer rows than this show no pattern.
FEWEST_ROWS = 3
MOST, NEARLY_ALL = 0.6, 0.8

_LETTERS = re.compile(r"[^\W\d]{1,2}")
_CODE = re.compile(r"(\S{0,12} )?\S{0,12}\d\S{0,3}|\d\S*")


@lru_cache(maxsize=30_000)
def shape(name: str) -> Shape:
    """OP10 and OP7 have one shape, as have A and BC, and any two longer words or phrases."""
    if _LETTERS.fullmatch(name) and name.isascii():
        return "letters"
    return "code" if _CODE.fullmatch(name) else "words"


def stem(name: str) -> str:
    """The OP of OP10."""
    return re.sub(r"\d+", "", name)


def distance(first: str, second: str) -> int | None:
    """How far apart two ids of one series are, or None if they are not of one."""
    if len(first) == len(second) == 1 and (first + second).isalpha():
        return abs(ord(first) - ord(second))
    one, other = _last_number(first), _last_number(second)
    if one and other and stem(first) == stem(second):
        return abs(one - other)
    return None


def _last_number(name: str) -> int:
    numbers = re.findall(r"\d+", name)
    return int(numbers[-1][-9:]) if numbers else 0


def follows_gap(rows: Sequence[SheetRow], at: int) -> bool:
    """Whether the file has other rows, or blank ones, between this row and the one before it."""
    return rows[at].number > rows[at - 1].number + 1


class TaskRows:
    """A table with its column of `labels`, and those of `times` and of `links` to other tasks.

    `references` are the cells, here or elsewhere, that should name tasks.
    """

    def __init__(
        self,
        table: Table,
        labels: int | None,
        times: Sequence[int],
        links: Sequence[int],
        references: Sequence[Cell],
    ) -> None:
        self.table = table
        self.labels = labels
        self.times = times
        self.links = links
        self.references = references

    def name(self, row: SheetRow) -> str:
        """Its label. In a table without labels, every row with a time or links has the same."""
        if self.labels is None:
            return "task" if self.is_timed(row) or self.has_links(row) else ""
        return as_text(row.cell(self.labels))

    def shape(self, row: SheetRow) -> Shape:
        return shape(self.name(row))

    def is_timed(self, row: SheetRow) -> bool:
        return any(is_numeric(row.cell(index)) for index in self.times)

    def has_links(self, row: SheetRow) -> bool:
        return not all(is_none(as_text(row.cell(index))) for index in self.links)

    def links_to(self, row: SheetRow, tasks: TaskIds) -> bool:
        return count_known([row.cell(index) for index in self.links], tasks) > 0

    def is_referred_to(self, row: SheetRow) -> bool:
        return self.name(row) in self.referred_to

    def is_in_precedence(self, row: SheetRow) -> bool:
        """Whether a row has links, says that it has none, or is named in another's."""
        return any(row.cell(index) != "" for index in self.links) or self.is_referred_to(row)

    def is_isolated(self, row: SheetRow) -> bool:
        """Whether a row is linked to no task. Beside a total, a unit such as "sec" is no link."""
        for index in self.links:
            text = as_text(row.cell(index))
            is_unit = len(text) > 1 and unit_named(text) is not None
            if not is_none(text) and not is_unit:
                return False
        return not self.is_referred_to(row)

    def is_idle(self, row: SheetRow) -> bool:
        """Whether a row has no links, and no time but 0 or a formula's error."""
        untimed = all(_is_no_time(row.shown(index)) for index in self.times)
        return untimed and not self.has_links(row)

    @cached_property
    def referred_to(self) -> set[str]:
        """The labels that the references name."""
        labels = map(self.name, self.table.rows + self.table.skipped)
        lists = TaskLists(TaskIds(filter(None, labels)), self.references, "list")
        named: set[str] = set()
        for cell in self.references:
            with suppress(ValueError):
                named.update(lists.read(cell))
        return named

    def usual_shape(self, rows: Sequence[SheetRow]) -> Shape | None:
        """That of most ids, if they are codes or letters."""
        if not rows:
            return None
        usual, count = Counter(map(self.shape, rows)).most_common(1)[0]
        is_common = count >= max(FEWEST_ROWS, MOST * len(rows))
        return usual if is_common and usual != "words" else None


def _is_no_time(cell: Cell) -> bool:
    is_zero_clock = re.fullmatch("[0:]+", str(cell)) is not None
    return is_none(as_text(cell)) or is_zero_clock or bool(fault_in(cell))
