"""Numba decorators, with a cache in the user's cache folder.

Kernels allocate nothing: their callers pass every array in. That lets them run without reference
counting, which makes a NamedTuple of arrays free to pass around and halves compilation.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from linebalance.core.runtime import compilation, kernel_cache
from linebalance.core.runtime.linking import LINK_ONLY

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        kernel_cache.attach(compiled)
    return cast(F, compiled)


def inner(function: F) -> F:
    """Compile a function that only other kernels call. Python cannot call it."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **LINK_ONLY, **_OPTIONS)(function))


def inline(function: F) -> F:
    """Like `inner`, but always inlined: for hot code, where passing many arrays would cost."""
    return cast(
        F,
        numba.njit(no_cpython_wrapper=True, forceinline=True, **LINK_ONLY, **_OPTIONS)(function),
    )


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
