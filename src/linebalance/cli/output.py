"""Results on standard output, all else on standard error. Text is never read as markup."""

import json
import math
import sys
import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from numbers import Integral
from typing import TYPE_CHECKING, Any

from linebalance.cli import signals
from linebalance.views import wording

if TYPE_CHECKING:
    import pandas as pd
    from rich.text import Text

    from linebalance.cli.screen import Screen

NO_PLAN, BAD_INPUT, INTERRUPTED = 1, 2, signals.INTERRUPTED

STATUS_STYLES = {
    "optimal": "bold green",
    "feasible": "bold yellow",
    "infeasible": "bold red",
    "unknown": "bold red",
}


def console(stderr: bool = False) -> "Screen":
    from linebalance.cli.screen import Screen

    return Screen(stderr)


def has_unicode() -> bool:
    return _encoding().lower().startswith("utf")


def _encoding() -> str:
    return sys.stdout.encoding or "utf-8"


def text(value: object, style: str = "") -> "Text":
    """Any text, made safe for the terminal. What this function returned passes unchanged."""
    from rich.text import Text

    if isinstance(value, Text):
        return value
    spelled = wording.printable(value).encode(_encoding(), "backslashreplace").decode(_encoding())
    return Text(spelled, style)


def say(sentence: object = "", style: str = "") -> None:
    """Print a line of the result."""
    console().say(text(sentence, style))


def tell(sentence: object, style: str = "dim") -> None:
    """Print a line on standard error."""
    console(stderr=True).overwrite(text(sentence, style))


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
    from rich.text import Text

    cells = [
        [value if isinstance(value, Text) else text(wording.cell(value)) for value in row]
        for row in (headers, *rows)
    ]
    console().print_table(cells, [header in right for header in headers])


def print_json(value: Any) -> None:
    """Print plain values as strict JSON."""
    console().out(json.dumps(_plain(value), indent=2, allow_nan=False))


def print_records(table: "pd.DataFrame") -> None:
    """Print a table as JSON, with an object for each row."""
    print_json(table.astype(object).where(table.notna(), None).to_dict("records"))


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
