"""A Rich console that reads no markup and splits no word. `--help` never imports it."""

import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.control import Control
from rich.segment import ControlType
from rich.table import Table
from rich.text import Text

# In characters.
_WIDTH_IN_A_FILE, NARROWEST_TEXT, GUTTER = 120, 20, 2


class _Column(NamedTuple):
    """Its header and cells, the least width that splits no word, and the width that wraps none."""

    cells: Sequence[Text]
    numeric: bool
    least: int
    most: int


class Screen(Console):
    def __init__(self, stderr: bool = False) -> None:
        super().__init__(stderr=stderr, markup=False, emoji=False, highlight=False)
        self.has_an_edge = self.is_terminal or "COLUMNS" in os.environ
        if not self.has_an_edge:
            self.width = _WIDTH_IN_A_FILE

    def overwrite(self, line: Text | str, end: str = "\n") -> None:
        """Print in place of the line of progress, if a terminal shows one."""
        with self:
            if self.is_interactive:
                self.control(Control(ControlType.CARRIAGE_RETURN, (ControlType.ERASE_IN_LINE, 2)))
            self.print(line, end=end, soft_wrap=True)

    def say(self, sentence: Text) -> None:
        """Break a long sentence between words. In a file or a pipe it stays on one line."""
        self.print(sentence, soft_wrap=not self.has_an_edge)

    def say_after(self, lines: str, sentence: Text) -> None:
        """Print a branch of a tree after the `lines` that lead to it, which go on if it wraps."""
        rows: Sequence[Text] = [sentence]
        if self.has_an_edge:
            rows = list(sentence.wrap(self, max(NARROWEST_TEXT, self.width - len(lines))))
        onward = lines.translate(str.maketrans("├+└`─-", "│|    "))
        for place, row in enumerate(rows):
            self.print(Text(onward if place else lines) + row, soft_wrap=True)

    def print_table(self, rows: Sequence[Sequence[Text]], figures: Sequence[bool]) -> None:
        """The first row is the headers. Columns that do not fit continue in a table below."""
        columns = [_measure(*each) for each in zip(zip(*rows, strict=True), figures, strict=True)]
        room = self.width
        for place, block in enumerate(_blocks(columns, room)):
            widths = _widths(block, room)
            table = Table(
                box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0, 0, 1), pad_edge=False
            )
            for column, width in zip(block, widths, strict=True):
                flush: JustifyMethod = "right" if column.numeric else "left"
                table.add_column(column.cells[0], justify=flush, width=width, overflow="fold")
            for row in zip(*(column.cells[1:] for column in block), strict=True):
                table.add_row(*row)
            if place:
                self.line()
            # A word that is longer than the screen runs over, so that it can still be copied.
            self.width = max(room, _span(widths) + GUTTER)
            self.print(table)
        self.width = room


def _measure(cells: Sequence[Text], numeric: bool) -> _Column:
    """A figure keeps its unit beside it, and a drawing (`no_wrap`) its shape."""
    header, *body = cells
    lines = [line for cell in body for line in cell.plain.split("\n")]
    widest = max(map(cell_len, lines), default=0)
    words = (word for text in (header.plain, *lines) for word in text.split())
    whole = numeric or any(cell.no_wrap for cell in body)
    least = max([1, widest if whole else min(widest, NARROWEST_TEXT), *map(cell_len, words)])
    return _Column(cells, numeric, least, max(least, widest, cell_len(header.plain)))


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + GUTTER * (len(widths) - 1)


def _blocks(columns: list[_Column], room: int) -> Iterator[list[_Column]]:
    """Runs of columns that fit. Each starts with the one or two that name the rows."""
    least = [column.least for column in columns]
    two = len(columns) > 2 and not (columns[0].numeric or columns[1].numeric)
    names = columns[: 2 if two and _span([*least[:2], max(least[2:])]) <= room else 1]
    block = columns[: len(names) + 1]
    for column in columns[len(block) :]:
        if _span([each.least for each in (*block, column)]) > room:
            yield block
            block = list(names)
        block.append(column)
    yield block


def _widths(block: list[_Column], room: int) -> list[int]:
    """Share out the spare room, first to the columns that need least of it."""
    widths = [column.least for column in block]
    spare = max(0, room - _span(widths))
    order = sorted(range(len(block)), key=lambda i: block[i].most - block[i].least)
    waiting = [i for i in order if block[i].most > block[i].least]
    for served, i in enumerate(waiting):
        extra = block[i].most - widths[i]
        if not block[i].numeric or extra > spare:
            extra = min(extra, spare // (len(waiting) - served))
        widths[i] += extra
        spare -= extra
    return widths
