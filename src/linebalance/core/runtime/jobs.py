"""Jobs in a process that can be killed, because compiled solvers overrun and ignore Ctrl-C.

A job is a function ``job(channel, *arguments)``, named as "module:function" so that the caller
need not import it. `call` runs one on an idle child, and keeps that child for the next job.
A child is a fresh interpreter: it never imports the user's script, and it prints nothing.
"""

import atexit
import os
from typing import Any

from linebalance.core.runtime.process import Child as Child
from linebalance.core.runtime.process import Crashed as Crashed
from linebalance.core.runtime.process import Modules, everyone
from linebalance.core.runtime.process import Stopped as Stopped
from linebalance.core.runtime.serving import Channel as Channel

_idle: dict[Modules, Child] = {}
_wanted: set[Modules] = set()


def call(modules: Modules, target: str, *arguments: Any, **how: Any) -> Any:
    """`Child.call` on the idle child that has imported `modules`, or on a new one."""
    child = _take(modules)
    try:
        return child.call(target, *arguments, **how)
    finally:
        _keep(child)


def start_ahead(modules: Modules) -> None:
    """Have a child import `modules` for a later `call`. This does not block."""
    _wanted.add(modules)
    _keep(_take(modules))


def wait_until_ready() -> None:
    """Block until a child is ready for each `start_ahead` so far, replacing any killed."""
    for modules in list(_wanted):
        child = _take(modules)
        try:
            child.wait_until_ready()
        finally:
            _keep(child)


@atexit.register
def kill_all() -> None:
    for child in list(everyone):
        child.kill()


def _take(modules: Modules) -> Child:
    child = _idle.pop(modules, None)
    if child is not None and child.alive:
        return child
    if child is not None:
        child.kill()
    return Child(modules)


def _keep(child: Child) -> None:
    if not child.alive or _idle.setdefault(child.modules, child) is not child:
        child.kill()


def _disown() -> None:
    """After a fork, the children belong to the other process."""
    for child in list(everyone):
        child.let_go()
    everyone.clear()
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)
