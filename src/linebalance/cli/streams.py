"""Standard output and error, made to take any text and to outlast a full disk or their reader."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO

from linebalance.core.errors import located

# Writing to a pipe that nobody reads gives EPIPE, and on Windows EINVAL.
_READER_LEFT = (errno.EPIPE, errno.EINVAL)


@contextmanager
def tolerant() -> Iterator[None]:
    with redirect_stdout(_prepared(sys.stdout)), redirect_stderr(_prepared(sys.stderr)):
        yield


def check_output() -> None:
    """Raise `InputError` if something that was printed is lost, unless its reader had enough."""
    if isinstance(sys.stdout, _Guarded):
        sys.stdout.flush()
        if sys.stdout.failure:
            raise located(f"cannot write: {sys.stdout.failure}", "standard output")


def _prepared(stream: TextIO | None) -> Any:
    if stream is None or stream.closed:
        # This also takes the free descriptor, which a file that we save would otherwise get.
        return _Closed(open(os.devnull, "w", encoding="utf-8", errors="replace"))
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    # Windows gives files and pipes the local code page, which lacks most of the world's names.
    narrow = sys.platform == "win32" and not stream.isatty()
    encoding = "utf-8" if narrow and not os.environ.get("PYTHONIOENCODING") else None
    stream.reconfigure(encoding=encoding, errors="backslashreplace")
    return stream if stream.isatty() else _Guarded(stream)


class _Guarded:
    """A stream that goes quiet when it fails, so that the command still saves its files."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failure = ""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._even_if_it_fails():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._even_if_it_fails():
            self._stream.flush()

    @contextmanager
    def _even_if_it_fails(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno not in _READER_LEFT:
                self.failure = error.strerror or str(error)
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


class _Closed(_Guarded):
    """Stands in for a stream that was closed before the command began."""

    def write(self, text: str) -> int:
        if text:
            self.failure = "it is closed"
        return super().write(text)
