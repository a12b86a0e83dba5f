"""Standard output and error, made to take any text and to outlast their reader."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO

# Writing to a pipe that nobody reads gives EPIPE, and on Windows EINVAL.
_READER_LEFT = (errno.EPIPE, errno.EINVAL)


@contextmanager
def tolerant() -> Iterator[None]:
    with redirect_stdout(_prepared(sys.stdout)), redirect_stderr(_prepared(sys.stderr)):
        yield


def _prepared(stream: TextIO) -> Any:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    # Windows gives files and pipes the local code page, which lacks most of the world's names.
    narrow = sys.platform == "win32" and not stream.isatty()
    encoding = "utf-8" if narrow and not os.environ.get("PYTHONIOENCODING") else None
    stream.reconfigure(encoding=encoding, errors="backslashreplace")
    return stream if stream.isatty() else _Pipe(stream)


class _Pipe:
    """A stream whose reader may leave, as `head` does. The command still saves its files."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._even_if_unread():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._even_if_unread():
            self._stream.flush()

    @contextmanager
    def _even_if_unread(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno not in _READER_LEFT:
                raise
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
