"""Numba decorators, with a cache in the user's cache folder.

Kernels allocate nothing: their callers pass every array in. That lets them run without reference
counting, which makes a NamedTuple of arrays free to pass around and halves compilation.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

from linebalance.core.runtime import compilation
from linebalance.core.runtime.linking import LINK_ONLY

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_IMPORT = re.compile(rb"^from (linebalance[\w.]+) import", re.MULTILINE)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    folder = _cache_root()
    if folder is not None and not numba.config.DISABLE_JIT:
        users_folder = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder / _fingerprint(function.__module__))
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = users_folder
    return cast(F, compiled)


def inner(function: F) -> F:
    """Compile a function that only other kernels call. Python cannot call it."""
    return cast(
        F, numba.njit(no_cpython_wrapper=True, pipeline_class=LINK_ONLY, **_OPTIONS)(function)
    )


def inline(function: F) -> F:
    """Like `inner`, but always inlined: for hot code, where passing many arrays would cost."""
    return cast(
        F,
        numba.njit(no_cpython_wrapper=True, pipeline_class=LINK_ONLY, forceinline=True, **_OPTIONS)(
            function
        ),
    )


@cache
def _cache_root() -> Path | None:
    chosen = os.environ.get("LINEBALANCE_CACHE") or platformdirs.user_cache_dir("linebalance")
    folder = Path(chosen)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


@cache
def _source(module: str) -> bytes:
    origin = getattr(import_module(module), "__file__", None)
    return Path(origin).read_bytes() if origin else b""


@cache
def _fingerprint(module: str) -> str:
    """Hash a module and all that it imports from us: Numba watches only a kernel's own file."""
    modules = [module]
    for name in modules:
        imported = {match.decode() for match in _IMPORT.findall(_source(name))}
        modules.extend(sorted(imported.difference(modules)))
    digest = hashlib.sha256(b"".join(map(_source, modules)) + numba.__version__.encode())
    return digest.hexdigest()[:16]


class _Listener(event.Listener):
    """Tells the clock when one of our kernels is compiling."""

    def on_start(self, started: Any) -> None:
        if self._ours(started):
            compilation.begin()

    def on_end(self, ended: Any) -> None:
        if self._ours(ended):
            compilation.end()

    @staticmethod
    def _ours(happening: Any) -> bool:
        return str(happening.data["dispatcher"].py_func.__module__).startswith("linebalance.")


event.register("numba:compile", _Listener())
