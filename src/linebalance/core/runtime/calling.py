"""Running a user's code: where its output goes, and where it failed."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from pathlib import Path

_STDOUT, _STDERR = 1, 2
_NOT_THE_USERS = (
    f"{Path(__file__).parents[2]}{os.sep}",
    f"{Path(os.__file__).parent}{os.sep}",
    "<frozen",
)


def failure(error: BaseException) -> tuple[str, str]:
    """What went wrong, and the last file and line of the user's that it passed, if any."""
    frames = traceback.extract_tb(error.__traceback__)
    foreign = [frame for frame in frames if not frame.filename.startswith(_NOT_THE_USERS)]
    own = [frame for frame in foreign if "site-packages" not in frame.filename] or foreign
    what = f"{type(error).__name__}: {error}"
    if not own or isinstance(error, SyntaxError):
        return what, ""
    return what, f"{Path(own[-1].filename).name}, line {own[-1].lineno}"


@contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Compiled code and child processes write to the descriptor, so that is turned as well."""
    with ExitStack() as stack:
        with suppress(OSError, AttributeError):
            sys.stdout.flush()
            saved = os.dup(_STDOUT)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, _STDOUT)
            stack.callback(sys.stdout.flush)
            os.dup2(_STDERR, _STDOUT)
        with redirect_stdout(sys.stderr):
            yield
