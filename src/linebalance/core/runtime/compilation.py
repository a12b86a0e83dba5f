"""The time that this process has spent compiling and loading code, which no time limit counts."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from time import perf_counter


@dataclass
class _Ledger:
    depth: int = 0
    since: float = 0.0
    total: float = 0.0
    announce: Callable[[], None] | None = None


_ledger, _lock = _Ledger(), threading.Lock()


def announce_with(announce: Callable[[], None] | None) -> None:
    """Have `announce` called once, before the first kernel is compiled."""
    _ledger.announce = announce


def begin() -> None:
    """Stop the clock for a compilation."""
    _stop_clock()
    announce, _ledger.announce = _ledger.announce, None
    if announce is not None:
        announce()


def _stop_clock() -> None:
    with _lock:
        if _ledger.depth == 0:
            _ledger.since = perf_counter()
        _ledger.depth += 1


def end() -> None:
    with _lock:
        # In this order, another thread never sees the clock run ahead.
        if _ledger.depth == 1:
            _ledger.total += perf_counter() - _ledger.since
        _ledger.depth -= 1


@contextmanager
def loading() -> Iterator[None]:
    """Stop the clock while code is imported, or read from the cache."""
    _stop_clock()
    try:
        yield
    finally:
        end()


def working_time() -> float:
    """A clock, in seconds, that stands still during compilation and loading."""
    return (_ledger.since if _ledger.depth else perf_counter()) - _ledger.total


@cache
def warm_up(module: str) -> None:
    """Compile or load a module's kernels, through its `warm_up` function if it has one."""
    getattr(import_module(module), "warm_up", lambda: None)()
