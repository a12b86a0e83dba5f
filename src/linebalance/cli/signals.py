"""Ctrl-C and SIGTERM. Both raise `KeyboardInterrupt`, so that a command saves what it has."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

INTERRUPTED = 128 + signal.SIGINT

# In seconds. `timeout` and some schedulers send SIGTERM twice, which must not cut the saving short.
_ECHO = 2.0
_RETRY = 0.05


class Stop:
    """The handler of both signals. It remembers the last that came."""

    def __init__(self) -> None:
        self.signal: int | None = None
        self._when = 0.0

    @property
    def exit_code(self) -> int:
        return 128 + (self.signal or signal.SIGINT)

    def __call__(self, number: int, frame: Any) -> None:
        if number == self.signal == signal.SIGTERM and monotonic() - self._when < _ECHO:
            return
        self.signal, self._when = number, monotonic()
        raise KeyboardInterrupt

    def again(self) -> None:
        self._when = -_ECHO
        _thread.interrupt_main(signal.Signals(self.signal or signal.SIGINT))


@contextmanager
def interrupting(last_act: bool) -> Iterator[Stop]:
    """Handle the signals, but not one that the caller ignores or handles itself.

    After the process's `last_act`, they end it at once: Python would print a traceback.
    """
    stop, usual = Stop(), (signal.SIG_DFL, signal.default_int_handler)
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return
    numbers = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) in usual]
    before = {number: signal.signal(number, stop) for number in numbers}
    report = sys.unraisablehook

    def unraisable(lost: Any) -> None:
        """Python drops an interrupt that lands in a finaliser or in the compiler's callbacks."""
        if lost.exc_type is KeyboardInterrupt:
            threading.Timer(_RETRY, stop.again).start()
        else:
            report(lost)

    sys.unraisablehook = unraisable
    try:
        yield stop
    finally:
        sys.unraisablehook = report
        for number, handler in before.items():
            signal.signal(number, signal.SIG_DFL if last_act else handler)
