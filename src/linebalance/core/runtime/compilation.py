"""The time that this process has spent compiling kernels, which no time limit counts."""

from collections.abc import Callable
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


_ledger = _Ledger()


def announce_with(announce: Callable[[], None] | None) -> None:
    """Have `announce` called once, before the first kernel is compiled."""
    _ledger.announce = announce


def begin() -> None:
    if _ledger.depth == 0:
        _ledger.since = perf_counter()
    _ledger.depth += 1
    announce, _ledger.announce = _ledger.announce, None
    if announce is not None:
        announce()


def end() -> None:
    # In this order, another thread never sees the clock run ahead.
    if _ledger.depth == 1:
        _ledger.total += perf_counter() - _ledger.since
    _ledger.depth -= 1


def working_time() -> float:
    """A clock, in seconds, that stands still during compilation."""
    return (_ledger.since if _ledger.depth else perf_counter()) - _ledger.total


@cache
def warm_up(module: str) -> None:
    """Compile or load a module's kernels, through its `warm_up` function if it has one."""
    getattr(import_module(module), "warm_up", lambda: None)()
