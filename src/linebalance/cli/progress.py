"""How a long solve is going, on standard error."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from math import isfinite
from typing import TYPE_CHECKING

from linebalance.cli import output
from linebalance.core.runtime.compilation import announce_with, working_time
from linebalance.core.runtime.run import TracePoint
from linebalance.views import wording

if TYPE_CHECKING:
    from linebalance.cli.screen import Screen

COMPILING = "Compiling inner loops that this problem needs: once, outside the time limit."

# In seconds. A solve that ends within the first wait shows nothing.
_FIRST_WAIT, _REDRAW = 0.7, 0.2
_FIRST_LINE, _LONGEST_SILENCE = 5.0, 60.0


@contextmanager
def solving(time_limit: float, objective: str = "best") -> Iterator[Callable[[TracePoint], None]]:
    """Show time, best plan, bound and gap. Yields the `progress` callback for a solve."""
    latest = [TracePoint(0.0, None, None)]
    limit = f" of {wording.number(time_limit)}" if isfinite(time_limit) else ""

    def update(point: TracePoint) -> None:
        latest[0] = point

    with showing(lambda seconds: f"{seconds:.0f}{limit} s: {_standing(latest[0], objective)}"):
        yield update


@contextmanager
def working(first: str = "working") -> Iterator[Callable[[str], None]]:
    """Show the time and a phrase. Yields the function that replaces the phrase."""
    latest = [first]

    def update(phrase: str) -> None:
        latest[0] = phrase

    with showing(lambda seconds: f"{seconds:.0f} s: {latest[0]}"):
        yield update


@contextmanager
def showing(describe: Callable[[float], str]) -> Iterator[None]:
    """Keep a line up to date on a terminal; elsewhere, print it ever more rarely.

    Meanwhile compilation is announced, and what a user's method prints goes to standard error.
    """
    console, started, ended = output.console(stderr=True), working_time(), threading.Event()
    watch = _redraw if console.is_interactive else _log
    watcher = threading.Thread(
        target=watch, args=(console, describe, lambda: working_time() - started, ended), daemon=True
    )
    announce_with(lambda: output.tell(COMPILING))
    try:
        with redirect_stdout(sys.stderr):
            watcher.start()
            try:
                yield
            finally:
                ended.set()
                watcher.join()
    finally:
        announce_with(None)


def _standing(point: TracePoint, objective: str) -> str:
    best, bound = point.objective, point.bound
    parts = ["no plan yet" if best is None else f"{objective} {wording.number(best)}"]
    if bound is not None:
        parts.append(f"bound {wording.number(bound)}")
        if best:
            parts.append(f"gap {wording.percent((best - bound) / best)}")
    return ", ".join(parts)


def _redraw(
    console: "Screen",
    describe: Callable[[float], str],
    elapsed: Callable[[], float],
    ended: threading.Event,
) -> None:
    while not ended.wait(_REDRAW):
        if elapsed() >= _FIRST_WAIT:
            line = output.text(wording.one_line(describe(elapsed())))
            line.truncate(console.width - 1)
            console.overwrite(line, end="")
    console.overwrite("", end="")


def _log(
    console: "Screen",
    describe: Callable[[float], str],
    elapsed: Callable[[], float],
    ended: threading.Event,
) -> None:
    due = _FIRST_LINE
    while not ended.wait(max(_REDRAW, due - elapsed())):
        if elapsed() >= due:
            console.overwrite(output.text(describe(elapsed())))
            due += min(due, _LONGEST_SILENCE)
