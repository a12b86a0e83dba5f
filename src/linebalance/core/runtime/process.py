"""One child process, as its parent sees it."""

import os
import pickle
import queue
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from math import inf
from time import perf_counter
from typing import IO, Any, cast

from linebalance.core.runtime import serving

Modules = tuple[str, ...]

_POLL = 0.01
# A cancelled job has this long to return: in a hurry, and else about what a new child would take.
_GRACE, _LONG_GRACE = 0.04, 0.4
_BOOT = (
    "import ast, sys; sys.path[:], *rest = ast.literal_eval(sys.argv.pop()); "
    "from linebalance.core.runtime.serving import main; main(*rest)"
)


class Stopped(Exception):
    """The caller stopped a job before it returned."""


class Crashed(RuntimeError):
    """A child died."""


class Child:
    """One process. Making it does not block: `modules` are imported in the background."""

    def __init__(self, modules: Modules = ()) -> None:
        self.modules = modules
        self._ready = False
        self._replies: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._scratch = os.path.join(tempfile.gettempdir(), f"linebalance-{secrets.token_hex(8)}")
        theirs, ours = os.pipe()
        self._lifeline = open(ours, "wb", buffering=0)  # noqa: SIM115
        try:
            self._process = _spawn(theirs, self._scratch, modules)
        finally:
            os.close(theirs)
        self._requests = cast(IO[bytes], self._process.stdin)
        everyone.add(self)
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return not self._lifeline.closed and self._process.poll() is None

    def wait_until_ready(self, stop: Callable[[], bool] = lambda: False) -> None:
        """Wait for the imports. Raises `Stopped` if `stop()` comes first; they then go on."""
        while not self._ready:
            if reply := self._reply():
                kind, error = reply
                if kind == serving.RAISED:
                    self.kill()
                    raise error
                self._ready = True
            elif stop():
                raise Stopped

    def call(
        self,
        target: str,
        *arguments: Any,
        receive: Callable[[Any], object] = lambda message: None,
        stop: Callable[[], bool] = lambda: False,
        hurry: Callable[[], bool] = lambda: True,
        grace: float = _LONG_GRACE,
    ) -> Any:
        """Return what a job returns, or raise what it raises, passing its messages to `receive`.

        Once `stop()` is true the job is cancelled. If it does not return within `grace` seconds
        (at once, if `hurry()`), the child is killed and `Stopped` is raised. Ctrl-C, or an error in
        `receive`, kills it too.
        """
        self.wait_until_ready(stop)
        frame = pickle.dumps((target, arguments))
        try:
            self._write(frame)
            kind, value = self._follow(receive, stop, lambda: _GRACE if hurry() else grace)
        except BaseException:
            self.kill()
            raise
        if kind == serving.RAISED:
            raise value
        return value

    def kill(self) -> None:
        """End the process and any that it started."""
        if self._process.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                if sys.platform == "win32":
                    serving.kill_descendants(self.pid)
                    self._process.kill()
                else:
                    os.killpg(self.pid, signal.SIGKILL)
            self._process.wait()
        self.let_go()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _follow(
        self, receive: Callable[[Any], object], stop: Callable[[], bool], grace: Callable[[], float]
    ) -> tuple[str, Any]:
        cancelled = inf
        while perf_counter() < cancelled + grace():
            if reply := self._reply():
                kind, value = reply
                if kind != serving.MESSAGE:
                    return reply
                receive(value)
            if cancelled == inf and stop():
                self._write(serving.CANCEL)
                cancelled = perf_counter()
        raise Stopped

    def _write(self, frame: bytes) -> None:
        with suppress(OSError):  # `_reply` reports the death
            serving.write_frame(self._requests, frame)

    def _reply(self) -> tuple[str, Any] | None:
        try:
            frame = self._replies.get(timeout=_POLL)
        except queue.Empty:
            return None
        if frame is None:
            self._replies.put(None)
            self.kill()
            raise Crashed(f"the child process ended with code {self._process.returncode}")
        reply: tuple[str, Any] = pickle.loads(frame)
        return reply

    def _listen(self) -> None:
        with cast(IO[bytes], self._process.stdout) as pipe, suppress(EOFError, OSError):
            seen = b""
            while not seen.endswith(serving.GREETING):  # a site hook may have printed first
                seen += serving.read_exactly(pipe, 1)
            while True:
                self._replies.put(serving.read_frame(pipe))
        self._replies.put(None)

    def let_go(self) -> None:
        """Close this process's ends of the pipes."""
        self._lifeline.close()
        self._requests.close()


def _spawn(lifeline: int, scratch: str, modules: Modules) -> "subprocess.Popen[bytes]":
    # The user's own folder goes last, so that no file there can stand in for a library.
    own = {os.getcwd(), os.path.dirname(os.path.abspath(sys.argv[0] if sys.argv else ""))}
    path = sorted((os.path.abspath(entry) for entry in sys.path), key=own.__contains__)
    detached: dict[str, Any] = {"start_new_session": True, "pass_fds": [lifeline]}
    if sys.platform == "win32":
        detached = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _BOOT, ascii((path, lifeline, scratch, list(modules)))],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        bufsize=0,
        **detached,
    )


everyone: "weakref.WeakSet[Child]" = weakref.WeakSet()
