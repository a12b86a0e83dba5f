"""Pickling a user's heuristic so that a child process needs none of the user's files."""

import io
import os
import site
import sys
import sysconfig
from collections.abc import Callable
from functools import cache, cached_property, lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from linebalance.core.errors import InputError

_CACHED = type(cache(len))


def by_value(thing: Any, name: str, remote: bool, role: str = "method") -> bytes:
    """Pickle `thing` with all the code that it uses from modules that are not installed."""
    registered = cloudpickle.list_registry_pickle_by_value()
    modules = [module for module in _users_modules() if module.__name__ not in registered]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return _pickled(thing, f"{role} {name}")
    except InputError:
        if remote:
            raise
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
    # A process on this machine can import what cannot be copied.
    return _pickled(thing, f"{role} {name}")


class _Pickler(cloudpickle.Pickler):
    """Also copies what `functools` caches, which otherwise goes by name or not at all."""

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, cached_property):
            return cached_property, (thing.func,), {"attrname": thing.attrname}
        if isinstance(thing, _CACHED) and _is_copied(thing):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)


def _is_copied(function: Any) -> bool:
    copied = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
    return function.__module__ in copied or "<" in function.__qualname__


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


def _pickled(thing: Any, name: str) -> bytes:
    pickled = io.BytesIO()
    try:
        _Pickler(pickled).dump(thing)
    except Exception as error:
        advice = "put it in a module that child processes can import"
        raise InputError(f"{name} cannot be sent to a child process ({error}); {advice}") from None
    return pickled.getvalue()


def _users_modules() -> list[ModuleType]:
    """The Python files loaded from outside the standard library and the installed packages."""
    installed = _installed_folders()
    found = []
    for name, module in list(sys.modules.items()):
        if type(module) is not ModuleType or name.partition(".")[0] in ("linebalance", "__main__"):
            continue
        file = vars(module).get("__file__") or ""
        if file.endswith(".py") and not file.startswith(installed) and module.__name__ == name:
            found.append(module)
    return found


def _installed_folders() -> tuple[str, ...]:
    """Python's own, and any other that pip has filled, which a .pth file may have added."""
    paths = sysconfig.get_paths()
    folders = [paths["stdlib"], paths["purelib"], paths["platlib"], *site.getsitepackages()]
    others = [Path(entry).absolute() for entry in sys.path]
    filled = [path for path in others if path != Path.cwd() and any(path.glob("*.dist-info"))]
    folders += [site.getusersitepackages(), *map(str, filled)]
    return tuple(f"{Path(path)}{os.sep}" for path in folders)
