"""Results on standard output, all else on standard error. Text is never read as markup."""

import io
import json
import math
import os
import sys
import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.control import Control
from rich.segment import ControlType
from rich.table import Table
from rich.text import Text

from linebalance import wording

if TYPE_CHECKING:
    import pandas as pd

NO_PLAN, BAD_INPUT, INTERRUPTED = 1, 2, 130

STATUS_STYLES = {
    "optimal": "bold green",
    "feasible": "bold yellow",
    "infeasible": "bold red",
    "unknown": "bold red",
}

# In characters.
_WIDTH_IN_A_FILE, _NARROWEST_TEXT, _LONGEST_WORD, _GUTTER = 120, 20, 32, 2


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """The reader has left, as `head` does. The command still saves its files."""
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())


def console(stderr: bool = False) -> Console:
    made = _Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not made.is_terminal and "COLUMNS" not in os.environ:
        made.width = _WIDTH_IN_A_FILE
    return made


def tolerate_any_text() -> None:
    """Have the streams spell out what their encoding lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def has_unicode() -> bool:
    return _encoding().lower().startswith("utf")


def _encoding() -> str:
    return getattr(sys.stdout, "encoding", None) or "utf-8"


def text(value: object, style: str = "") -> Text:
    """Any text, made safe for the terminal."""
    spelled = wording.printable(value).encode(_encoding(), "backslashreplace").decode(_encoding())
    return Text(spelled, style)


def say(sentence: object = "", style: str = "") -> None:
    """Print a line of the result."""
    console().print(
        sentence if isinstance(sentence, Text) else text(sentence, style), soft_wrap=True
    )


def tell(sentence: object, style: str = "dim") -> None:
    """Print a line on standard error."""
    screen = console(stderr=True)
    with screen:
        clear_line(screen)
        screen.print(text(sentence, style), soft_wrap=True)


def clear_line(screen: Console) -> None:
    """Remove the line of progress, on a terminal."""
    if screen.is_interactive:
        screen.control(Control(ControlType.CARRIAGE_RETURN, (ControlType.ERASE_IN_LINE, 2)))


def complain(sentence: object) -> None:
    tell(sentence, "red")


@contextmanager
def warnings_as_hints() -> Iterator[None]:
    """Show a warning as a sentence, without the line of code that gave it."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: tell(f"Note: {message}", "yellow")
        yield


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[Any]], right: Collection[str] = ()
) -> None:
    """Print rows of values or of Rich texts. The columns named in `right` are set flush right."""
    cells = [[v if isinstance(v, Text) else text(wording.cell(v)) for v in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    narrowest = 0
    for place, header in enumerate(headers):
        title = text(wording.one_line(header))
        lines = [
            line
            for cell in (title, *(row[place] for row in cells))
            for line in cell.plain.split("\n")
        ]
        width = max(map(cell_len, lines))
        figures = header in right
        whole = (
            figures
            or width <= _NARROWEST_TEXT
            or (width <= _LONGEST_WORD and not any(" " in line for line in lines))
        )
        narrowest += _GUTTER + (width if whole else _NARROWEST_TEXT)
        table.add_column(
            title, justify="right" if figures else "left", overflow="fold", no_wrap=whole
        )
    for row in cells:
        table.add_row(*row)
    # Only sentences wrap. A table that still does not fit runs over, and loses nothing.
    screen = console()
    screen.width = max(screen.width, narrowest)
    screen.print(table)


def print_frame(frame: "pd.DataFrame", title: str = "", percent: Collection[str] = ()) -> None:
    """Print a table without its index. The columns named in `percent` hold fractions."""
    if title:
        say(title, "bold")
    right = [str(name) for name in frame.select_dtypes("number").columns]
    shown = frame.astype(object).where(frame.notna(), None)
    for name in frame.columns.intersection(list(percent)):
        shown[name] = [wording.percent(share) for share in shown[name]]
    print_table(list(map(str, frame.columns)), shown.itertuples(index=False, name=None), right)


def print_json(value: Any) -> None:
    """Print a result, a table (an object per row) or plain values as strict JSON."""
    console().out(json.dumps(_plain(value), indent=2, allow_nan=False))


def _plain(value: Any) -> Any:
    if hasattr(value, "columns"):
        return _plain(value.astype(object).where(value.notna(), None).to_dict("records"))
    if hasattr(value, "to_dict"):
        return _plain(value.to_dict())
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
