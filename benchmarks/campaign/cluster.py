"""Running jobs on a Dask cluster. Each worker thread runs its jobs in a `Slot`, as we do here."""

import logging
import pickle
import secrets
import threading
import warnings
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from importlib.util import find_spec
from itertools import islice
from typing import Any

from linebalance.benchmarks.campaign.job import Job
from linebalance.benchmarks.campaign.rows import Row
from linebalance.benchmarks.campaign.slots import Slot
from linebalance.core.errors import InputError, located

_CONNECT_SECONDS = 10
# The runs handed to the scheduler at a time: this many, and this many more for each thread.
_AHEAD, _AHEAD_PER_THREAD = 256, 4
# A campaign that was killed cannot say goodbye, so its idle processes end by themselves.
_IDLE_SECONDS = 60.0


def run_on_cluster(jobs: Sequence[Job], address: str) -> Generator[Row, None, None]:
    """Yield each run's row as it ends. Dask gives a lost worker's runs to another."""
    if not jobs:
        return
    client, campaign = _connect(address), secrets.token_hex(8)
    try:
        yield from _ended(client, campaign, jobs)
    except (CancelledError, OSError):
        raise located("the scheduler was lost before the campaign ended", address) from None
    except ImportError as error:
        raise located(f"every worker needs linebalance installed: {error}", address) from None
    finally:
        _leave(client, campaign)


def _leave(client: Any, campaign: str) -> None:
    """End our runs on the workers. Dask would log a traceback if the scheduler has gone."""
    log = logging.getLogger("distributed.client")
    disabled, log.disabled = log.disabled, True
    try:
        with suppress(Exception):
            if client.status == "running":
                client.run(_remote("dismiss"), campaign, on_error="ignore")
        with suppress(Exception):
            client.close()
    finally:
        log.disabled = disabled


def _connect(address: str) -> Any:
    if find_spec("distributed") is None:
        extra = 'install linebalance with its extra: pip install ".[cluster]"'
        raise InputError(f"a scheduler needs the package distributed; {extra}")
    from distributed import Client

    if not isinstance(address, str) or not address.strip():
        raise InputError(f"the scheduler must be an address, as tcp://HOST:8786, not {address!r}")
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise located(f"no Dask scheduler answers: {error}", address) from None


def _ended(client: Any, campaign: str, jobs: Sequence[Job]) -> Generator[Row, None, None]:
    from distributed import KilledWorker, as_completed

    threads = sum(client.nthreads().values())
    if not threads:
        warnings.warn("the scheduler has no workers yet; waiting for some", stacklevel=2)
    task, waiting, sent = _remote("run_here"), enumerate(jobs), {}
    futures = as_completed(loop=client.loop)

    def send(count: int) -> None:
        for number, job in islice(waiting, count):
            key = f"linebalance-{campaign}-{number}"
            sent[key] = job
            futures.add(client.submit(task, campaign, pickle.dumps(job), key=key))

    send(_AHEAD + _AHEAD_PER_THREAD * threads)
    for future in futures:
        job = sent.pop(future.key)
        try:
            row = pickle.loads(future.result())
        except KilledWorker:
            row = job.ended("crashed", "each worker that took it died", 0, hardware="", versions="")
        future.release()
        yield row
        send(1)


def _remote(name: str) -> Callable[..., Any]:
    """A stand-in for a function below, which a scheduler can pass on without importing us."""
    module = __name__

    def call(*arguments: Any) -> Any:
        from importlib import import_module

        return getattr(import_module(module), name)(*arguments)

    return call


class _Crew:
    """The slots that one campaign has on one Dask worker."""

    def __init__(self) -> None:
        self.dismissed = False
        self._idle: dict[Slot, threading.Timer] = {}

    def run(self, job: Job) -> Row:
        try:
            slot, timer = self._idle.popitem()
            timer.cancel()
        except KeyError:
            slot = Slot()
        try:
            return slot.run(job, lambda: self.dismissed)
        finally:
            timer = threading.Timer(_IDLE_SECONDS, self._close, [slot])
            timer.daemon = True
            self._idle[slot] = timer
            timer.start()
            if self.dismissed:
                self._close(slot)

    def dismiss(self) -> None:
        self.dismissed = True
        for slot in list(self._idle):
            self._close(slot)

    def _close(self, slot: Slot) -> None:
        if timer := self._idle.pop(slot, None):
            timer.cancel()
            slot.close()


_crews: dict[str, _Crew] = {}


def run_here(campaign: str, job: bytes) -> bytes:
    crew = _crews.setdefault(campaign, _Crew())
    return b"" if crew.dismissed else pickle.dumps(crew.run(pickle.loads(job)))


def dismiss(campaign: str) -> None:
    _crews.setdefault(campaign, _Crew()).dismiss()
