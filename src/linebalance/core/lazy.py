"""Public names that are imported on first use, which keeps `linebalance --help` quick."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def exports(
    package: str, homes: Mapping[str, str]
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`, from each name's module, relative to it."""

    def get(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(
            import_module(homes[name] if homes[name][0] == "." else f".{homes[name]}", package),
            name,
        )

    return get, lambda: list(homes)
