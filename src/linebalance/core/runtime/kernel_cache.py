"""Compiled kernels on disk. A cache that is damaged or cannot be written only costs time."""

import hashlib
import os
import platform
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
import platformdirs

from linebalance.core.files import can_write_in
from linebalance.core.runtime.compilation import loading

_IMPORT = re.compile(rb"^from (linebalance[\w.]+) import", re.MULTILINE)


def attach(kernel: Any) -> None:
    """Give a kernel a cache in the user's cache folder, if there can be one."""
    # A later Numba may change its private names in any way. The kernel then keeps no cache.
    with suppress(Exception):
        folder = _folder(kernel.py_func.__module__)
        if folder is None:
            return
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            kernel._cache = _cache_class()(kernel.py_func, folder)
        finally:
            numba.config.CACHE_DIR = users_folder


@cache
def _cache_class() -> type:
    from numba.core.caching import FunctionCache, IndexDataCacheFile

    class ForgivingCache(FunctionCache):
        def __init__(self, function: Callable[..., Any], folder: Path) -> None:
            super().__init__(function)
            # The folder's name stands for the source, so every install of it can share the files.
            name = self._impl.filename_base
            self._cache_file = IndexDataCacheFile(str(folder), name, folder.name)

        def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
            try:
                with loading():
                    return super().load_overload(*arguments, **keywords)
            except Exception:  # Unpickling a damaged file can raise anything.
                with suppress(Exception):
                    self.flush()
                return None

        def save_overload(self, *arguments: Any, **keywords: Any) -> None:
            with suppress(Exception):
                super().save_overload(*arguments, **keywords)

    return ForgivingCache


@cache
def _folder(module: str) -> Path | None:
    root = os.environ.get("LINEBALANCE_CACHE") or platformdirs.user_cache_dir("linebalance")
    folder = Path(root, _fingerprint(module))
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if can_write_in(folder) else None


def _fingerprint(module: str) -> str:
    """Hash a module and all that it imports from us: Numba watches only a kernel's own file."""
    modules = [module]
    for name in modules:
        imported = {match.decode() for match in _IMPORT.findall(_source(name))}
        modules.extend(sorted(imported.difference(modules)))
    target = f"{numba.__version__} {_processor()}".encode()
    return hashlib.sha256(b"".join(map(_source, modules)) + target).hexdigest()[:16]


@cache
def _source(module: str) -> bytes:
    origin = getattr(import_module(module), "__file__", None)
    return Path(origin).read_bytes() if origin else b""


@cache
def _processor() -> str:
    """Machines that share a home folder must not be handed each other's machine code."""
    from numba.core.codegen import get_host_cpu_features

    name = numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    return f"{platform.machine()} {name} {numba.config.CPU_FEATURES or get_host_cpu_features()}"
