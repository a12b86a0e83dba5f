"""The inside of a child process, and the framing of its messages."""

import os
import pickle
import queue
import shutil
import signal
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import IO, Any

GREETING = b"\0linebalance child\0"
READY, MESSAGE, RETURNED, RAISED = "ready", "message", "returned", "raised"
CANCEL = b""

_HEADER = 8
_scratch: str | None = None


class Channel:
    """A job's line to its caller."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self._pipe = pipe
        self._lock = threading.Lock()
        self.cancelled = False
        """Set when the caller has had enough. A job that returns promptly keeps its child."""

    def send(self, message: Any) -> None:
        self._post(MESSAGE, message)

    def _post(self, kind: str, value: Any) -> None:
        frame = pickle.dumps((kind, value))
        with self._lock:
            write_frame(self._pipe, frame)


def scratch() -> str:
    """A folder for temporary files. In a child it is removed when the child is killed."""
    if _scratch is None:
        return tempfile.gettempdir()
    os.makedirs(_scratch, mode=0o700, exist_ok=True)
    return _scratch


def write_frame(pipe: IO[bytes], frame: bytes) -> None:
    rest = memoryview(len(frame).to_bytes(_HEADER, "little") + frame)
    while rest:
        rest = rest[pipe.write(rest) :]


def read_frame(pipe: IO[bytes]) -> bytes:
    return read_exactly(pipe, int.from_bytes(read_exactly(pipe, _HEADER), "little"))


def read_exactly(pipe: IO[bytes], size: int) -> bytes:
    data = bytearray()
    while len(data) < size:
        part = pipe.read(min(size - len(data), 1 << 20))
        if not part:
            raise EOFError
        data += part
    return bytes(data)


def main(lifeline: int, folder: str, modules: list[str]) -> None:
    """Import `modules`, then run jobs until the parent goes."""
    global _scratch
    _scratch = folder
    requests, replies = _private(0, "rb"), _private(1, "wb")
    replies.write(GREETING)
    _die_with_parent(lifeline)
    channel = Channel(replies)
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, jobs, channel), daemon=True).start()
    _answer(channel, READY, lambda: _import(modules))
    while True:
        _answer(channel, RETURNED, lambda: _run(jobs.get(), channel))


def _private(descriptor: int, mode: str) -> IO[bytes]:
    """Take over a standard stream, so that nothing a library prints or reads can touch it."""
    pipe = open(os.dup(descriptor), mode, buffering=0)  # noqa: SIM115
    os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    return pipe


def _die_with_parent(lifeline: int) -> None:
    """Have the kernel kill this process group, even if compiled code never lets `_listen` run."""
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def _listen(requests: IO[bytes], jobs: "queue.SimpleQueue[bytes]", channel: Channel) -> None:
    with suppress(EOFError, OSError):
        while True:
            frame = read_frame(requests)
            channel.cancelled = frame == CANCEL
            if frame != CANCEL:
                jobs.put(frame)
    if _scratch is not None:
        shutil.rmtree(_scratch, ignore_errors=True)
    if sys.platform == "win32":
        kill_descendants(os.getpid())
    else:
        os.killpg(0, signal.SIGKILL)
    os._exit(1)


def kill_descendants(pid: int) -> None:
    """Windows has no process group to kill, and would leave a solver such as CBC running."""
    import psutil

    with suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                process.kill()


def _import(modules: list[str]) -> None:
    for module in modules:
        import_module(module)


def _run(frame: bytes, channel: Channel) -> Any:
    target, arguments = pickle.loads(frame)
    module, function = target.split(":")
    return getattr(import_module(module), function)(channel, *arguments)


def _answer(channel: Channel, kind: str, work: Callable[[], Any]) -> None:
    try:
        channel._post(kind, work())
    except Exception as error:
        trace = traceback.format_exc()
        try:
            pickle.loads(pickle.dumps(error))
        except Exception:
            error = RuntimeError(f"{type(error).__name__}: {error}")
        error.add_note(f"In the child process:\n{trace}")
        channel._post(RAISED, error)
