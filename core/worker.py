"""Jobs in a process that can be killed, because compiled solvers overrun and ignore Ctrl-C.

A job is a function ``job(channel, *arguments)``, named as "module:function" so that the caller
need not import it. `call` runs one on an idle worker, and keeps that worker for the next job.
A worker is a fresh interpreter: it never imports the user's script, and it prints nothing.
"""

import atexit
import os
from typing import Any

from linebalance.core.worker_child import Channel as Channel
from linebalance.core.worker_process import Crashed as Crashed
from linebalance.core.worker_process import Modules, everyone
from linebalance.core.worker_process import Stopped as Stopped
from linebalance.core.worker_process import Worker as Worker

_idle: dict[Modules, Worker] = {}
_wanted: set[Modules] = set()


def call(modules: Modules, target: str, *arguments: Any, **how: Any) -> Any:
    """`Worker.call` on the idle worker that has imported `modules`, or on a new one."""
    worker = _take(modules)
    try:
        return worker.call(target, *arguments, **how)
    finally:
        _keep(worker)


def start_ahead(modules: Modules) -> None:
    """Have a worker import `modules` for a later `call`. This does not block."""
    _wanted.add(modules)
    _keep(_take(modules))


def wait_until_ready() -> None:
    """Block until a worker is ready for each `start_ahead` so far, replacing any killed."""
    for modules in list(_wanted):
        worker = _take(modules)
        try:
            worker.wait_until_ready()
        finally:
            _keep(worker)


@atexit.register
def kill_all() -> None:
    for worker in list(everyone):
        worker.kill()


def _take(modules: Modules) -> Worker:
    worker = _idle.pop(modules, None)
    if worker is not None and worker.alive:
        return worker
    if worker is not None:
        worker.kill()
    return Worker(modules)


def _keep(worker: Worker) -> None:
    if not worker.alive or _idle.setdefault(worker.modules, worker) is not worker:
        worker.kill()


def _disown() -> None:
    """After a fork, the workers belong to the other process."""
    for worker in list(everyone):
        worker.let_go()
    everyone.clear()
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)
