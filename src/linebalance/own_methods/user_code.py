"""Finding and calling a user's own function."""

import importlib
import importlib.util
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, reduce
from pathlib import Path
from types import ModuleType
from typing import Any

from linebalance.core.balancing.variants.variant import Variant
from linebalance.core.errors import InputError
from linebalance.core.runtime.calling import failure, stdout_to_stderr


def load_function(spec: str) -> Callable[..., Any]:
    """The function that "module:function" or "path/to/file.py:function" names."""
    function: Callable[..., Any] = _load(spec, "method", "function")
    if not callable(function):
        raise InputError(f"method {spec}: {spec.rpartition(':')[2]} is not a function")
    return function


def load_variant(spec: str) -> Variant:
    """The same for a variant, which goes by its name in the file unless it has its own."""
    variant, name = _load(spec, "variant", "variant"), spec.rpartition(":")[2]
    if not isinstance(variant, Variant):
        hint = f"name one such as mine = linebalance.Variant(cost={name})"
        raise InputError(f"variant {spec}: {name} is not a Variant; {hint}")
    return replace(variant, name=variant.name or name)


def _load(spec: str, role: str, kind: str) -> Any:
    home, _, name = spec.rpartition(":")
    if not home or not name:
        raise InputError(f"{role} {spec!r} must have the form module:{kind}")
    module = _load_module(home, spec, role)
    try:
        return reduce(getattr, name.split("."), module)
    except AttributeError:
        raise InputError(f"{role} {spec}: {home} has no {kind} {name}") from None


@contextmanager
def running(name: str, role: str = "method") -> Iterator[None]:
    """Send what the user's code prints to standard error, and report its failure in one line."""
    try:
        with stdout_to_stderr():
            yield
    except (Exception, SystemExit) as error:
        what, place = failure(error)
        where = f" ({place})" if place else ""
        raise InputError(f"{role} {name} raised {what}{where}") from error


def _load_module(home: str, spec: str, role: str) -> ModuleType:
    path = Path(home if home.endswith(".py") else f"{home}.py").expanduser()
    if path.is_file():
        path = path.resolve()
        _search_also(path.parent)
        with running(spec, role):
            return _load_file(path)
    if home.endswith(".py") or not all(part.isidentifier() for part in home.split(".")):
        raise InputError(f"{role} {spec}: there is no file {path}")
    _search_also(Path.cwd())
    with running(spec, role):
        try:
            return importlib.import_module(home)
        except ModuleNotFoundError as error:
            if not f"{home}.".startswith(f"{error.name}."):
                raise
    raise InputError(f"{role} {spec}: there is no {path} in this folder, nor an installed {home}")


def _search_also(folder: Path) -> None:
    """Let the user's module import its neighbours, which come last and so shadow nothing."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    importlib.invalidate_caches()


@cache
def _load_file(path: Path) -> ModuleType:
    """Import a file under its own name, or under another if that means a different module."""
    if _imports_as(path.stem) == path:
        return importlib.import_module(path.stem)
    name = f"_linebalance_user_{len(sys.modules)}"
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _imports_as(name: str) -> Path | None:
    try:
        found = importlib.util.find_spec(name) if name.isidentifier() else None
    except ValueError:
        return None
    return Path(found.origin).resolve() if found and found.origin else None
