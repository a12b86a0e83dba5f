"""A Rich console that reads no markup and cuts no figure. `--help` never imports it."""

import os
from collections.abc import Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.control import Control
from rich.segment import ControlType
from rich.table import Table
from rich.text import Text

# In characters.
_WIDTH_IN_A_FILE, _NARROWEST_TEXT, _LONGEST_WORD, _GUTTER = 120, 20, 32, 2


class Screen(Console):
    def __init__(self, stderr: bool = False) -> None:
        super().__init__(stderr=stderr, markup=False, emoji=False, highlight=False)
        if not self.is_terminal and "COLUMNS" not in os.environ:
            self.width = _WIDTH_IN_A_FILE

    def on_broken_pipe(self) -> None:
        """The reader has left, as `head` does. The command still saves its files."""
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())

    def overwrite(self, line: Text | str, end: str = "\n") -> None:
        """Print in place of the line of progress, if a terminal shows one."""
        with self:
            if self.is_interactive:
                self.control(Control(ControlType.CARRIAGE_RETURN, (ControlType.ERASE_IN_LINE, 2)))
            self.print(line, end=end, soft_wrap=True)

    def print_table(self, rows: Sequence[Sequence[Text]], figures: Sequence[bool]) -> None:
        """The first row is the headers. Only sentences wrap; what still does not fit runs over."""
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        narrowest = 0
        for column, numeric in zip(zip(*rows, strict=True), figures, strict=True):
            lines = [line for cell in column for line in cell.plain.split("\n")]
            width = max(map(cell_len, lines))
            words = width <= _LONGEST_WORD and not any(" " in line for line in lines)
            whole = numeric or words or width <= _NARROWEST_TEXT
            narrowest += _GUTTER + (width if whole else _NARROWEST_TEXT)
            table.add_column(
                column[0], justify="right" if numeric else "left", overflow="fold", no_wrap=whole
            )
        for row in rows[1:]:
            table.add_row(*row)
        self.width = max(self.width, narrowest)
        self.print(table)
