"""Finding and calling a user's own function."""

import importlib
import importlib.util
import inspect
import os
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from functools import cache, reduce
from pathlib import Path
from types import ModuleType
from typing import Any

from linebalance.core.errors import InputError

_STDOUT, _STDERR = 1, 2


def load_function(spec: str) -> Callable[..., Any]:
    """The function that "module:function" or "path/to/file.py:function" names."""
    home, _, name = spec.rpartition(":")
    if not home or not name:
        raise InputError(f"method {spec!r} must have the form module:function")
    module = _load_module(home, spec)
    try:
        function = reduce(getattr, name.split("."), module)
    except AttributeError:
        raise InputError(f"method {spec}: {home} has no function {name}") from None
    if not callable(function):
        raise InputError(f"method {spec}: {name} is not a function")
    return function


def named_keywords(function: Callable[..., Any]) -> frozenset[str]:
    """The parameters after the first that can be given by name."""
    try:
        _, *rest = inspect.signature(function).parameters.values()
    except ValueError:
        return frozenset()
    return frozenset(p.name for p in rest if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY))


@contextmanager
def running(name: str) -> Iterator[None]:
    """Send what the user's code prints to standard error, and report its failure in one line."""
    try:
        with _stdout_to_stderr():
            yield
    except (Exception, SystemExit) as error:
        raise InputError(f"method {name} raised {_describe(error)}") from error


def _describe(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)[2:]
    own = [frame for frame in frames if "site-packages" not in frame.filename] or frames
    what = f"{type(error).__name__}: {error}"
    if not own or isinstance(error, SyntaxError):
        return what
    return f"{what} ({Path(own[-1].filename).name}, line {own[-1].lineno})"


@contextmanager
def _stdout_to_stderr() -> Iterator[None]:
    """Compiled code and child processes write to the descriptor, so that is turned as well."""
    with ExitStack() as stack:
        with suppress(OSError, AttributeError):
            sys.stdout.flush()
            saved = os.dup(_STDOUT)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, _STDOUT)
            stack.callback(sys.stdout.flush)
            os.dup2(_STDERR, _STDOUT)
        with redirect_stdout(sys.stderr):
            yield


def _load_module(home: str, spec: str) -> ModuleType:
    path = Path(home if home.endswith(".py") else f"{home}.py").expanduser()
    if path.is_file():
        path = path.resolve()
        _search_also(path.parent)
        with running(spec):
            return _load_file(path)
    if home.endswith(".py") or not all(part.isidentifier() for part in home.split(".")):
        raise InputError(f"method {spec}: there is no file {path}")
    _search_also(Path.cwd())
    with running(spec):
        try:
            return importlib.import_module(home)
        except ModuleNotFoundError as error:
            if not f"{home}.".startswith(f"{error.name}."):
                raise
    raise InputError(f"method {spec}: there is no {path} in this folder, nor an installed {home}")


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
