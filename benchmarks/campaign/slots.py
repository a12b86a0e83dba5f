"""Running jobs in processes on this machine, where a crash or a hang costs only its own run."""

import dataclasses
import queue
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from time import perf_counter

from linebalance.benchmarks.campaign.entrants import OURS
from linebalance.benchmarks.campaign.job import STARTED, Job, describe
from linebalance.benchmarks.campaign.rows import Row
from linebalance.core.errors import InputError
from linebalance.core.runtime import compilation
from linebalance.core.runtime.jobs import Child, Crashed, Stopped

_MODULE = "linebalance.benchmarks.campaign.job"
# Imports and compilation, on a slow and busy machine.
_PREPARATION_SECONDS = 600.0
# Our methods compile a few kernels only when a problem needs them, which their clock leaves out.
_LATE_COMPILATION_SECONDS = 60.0
_POLL = 0.2


class Slot:
    """Room for one run at a time. It keeps its processes between runs."""

    def __init__(self) -> None:
        self._children: dict[str, Child] = {}

    def run(self, job: Job, cancelled: Callable[[], bool]) -> Row:
        """The row of a run, however it ends. Raises `InputError` if its method cannot start."""
        asked, starts = perf_counter(), list[float]()
        so_far: list[Row] = []
        allowed = job.allowed
        allowed += _LATE_COMPILATION_SECONDS if job.entrant.process == OURS else 0

        def elapsed() -> float:
            return perf_counter() - starts[0] if starts else 0.0

        def stop() -> bool:
            stuck = not starts and perf_counter() - asked > _PREPARATION_SECONDS
            return stuck or elapsed() > allowed or cancelled()

        def receive(message: str | Row) -> None:
            if isinstance(message, Row):
                so_far[:] = [message]
            elif message == STARTED:
                starts.append(perf_counter())
            else:  # Let this process announce the other's compilation.
                compilation.begin()
                compilation.end()

        child = self._child(job.entrant.process)
        try:
            row: Row = child.call(f"{_MODULE}:perform", job, receive=receive, stop=stop)
        except Stopped:
            child.kill()
            cause = f"it was killed after {allowed:.3g} s" if starts else "it never became ready"
            row = job.ended("hung", cause, elapsed())
        except Crashed as error:
            row = job.ended("crashed", str(error), elapsed())
        except InputError:
            raise
        except Exception as error:
            row = job.ended("crashed", describe(error.with_traceback(None)), elapsed())
        return _with_best(row, so_far[0]) if so_far and row.status in ("hung", "crashed") else row

    def close(self) -> None:
        for child in self._children.values():
            child.kill()
        self._children.clear()

    def _child(self, process: str) -> Child:
        if process in self._children and not self._children[process].alive:
            self._children.pop(process).kill()
        if process not in self._children:
            self._children[process] = Child((_MODULE,))
        return self._children[process]


def _with_best(ended: Row, so_far: Row) -> Row:
    """A run keeps the best plan that it offered. One that was only late has not failed."""
    return dataclasses.replace(
        so_far,
        status=so_far.status if ended.status == "hung" else ended.status,
        message=f"{ended.message}; the best plan that it had offered is kept",
        seconds=ended.seconds,
        finished=ended.finished,
    )


def run_locally(jobs: Sequence[Job], at_once: int) -> Generator[Row, None, None]:
    """Yield each run's row as it ends. Closing the generator kills the runs under way."""
    waiting: queue.SimpleQueue[Job] = queue.SimpleQueue()
    ended: queue.SimpleQueue[Row | BaseException] = queue.SimpleQueue()
    cancelled = threading.Event()
    for job in jobs:
        waiting.put(job)

    def work() -> None:
        slot = Slot()
        try:
            with suppress(queue.Empty):
                while not cancelled.is_set():
                    ended.put(slot.run(waiting.get_nowait(), cancelled.is_set))
        except BaseException as error:
            ended.put(error)
        finally:
            slot.close()

    threads = [threading.Thread(target=work, daemon=True) for _ in jobs[:at_once]]
    try:
        for thread in threads:
            thread.start()
        for _ in jobs:
            yield _next(ended)
    finally:
        cancelled.set()
        for thread in threads:
            if thread.is_alive():
                thread.join()


def _next(ended: "queue.SimpleQueue[Row | BaseException]") -> Row:
    while True:
        with suppress(queue.Empty):  # On Windows, Ctrl-C cannot end an unlimited wait.
            outcome = ended.get(timeout=_POLL)
            if isinstance(outcome, BaseException):
                raise outcome
            return outcome
