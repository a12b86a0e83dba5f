"""Public names that are imported on first use, which keeps `linebalance --help` quick."""

from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from types import FunctionType
from typing import Any


def exports(
    package: str, homes: Mapping[str, str]
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`, from each name's module, relative to it."""

    def get(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        home = homes[name] if homes[name][0] == "." else f".{homes[name]}"
        found = getattr(import_module(home, package), name)
        return _public(found, package) if isinstance(found, FunctionType) else found

    return get, lambda: list(homes)


@cache
def _public(function: Callable[..., Any], package: str) -> Callable[..., Any]:
    """A public function suggests keywords. Pickle must find it under the package's name."""
    from linebalance.core.keywords import suggesting

    public = suggesting(function)
    if public is not function:
        public.__module__ = package
    return public
