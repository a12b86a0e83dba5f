"""Pickling a user's heuristic so that a child process needs none of the user's files."""

import site
import sys
import sysconfig
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from linebalance.core.errors import InputError


def by_value(thing: Any, name: str, remote: bool) -> bytes:
    """Pickle `thing` with all the code that it uses from modules that are not installed."""
    registered = cloudpickle.list_registry_pickle_by_value()
    modules = [module for module in _users_modules() if module.__name__ not in registered]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return _pickled(thing, name)
    except InputError:
        if remote:
            raise
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
    # A process on this machine can import what cannot be copied.
    return _pickled(thing, name)


def _pickled(thing: Any, name: str) -> bytes:
    try:
        pickled: bytes = cloudpickle.dumps(thing)
    except Exception as error:
        advice = "put it in a module that child processes can import"
        cause = f"cannot be sent to a child process ({error})"
        raise InputError(f"method {name} {cause}; {advice}") from None
    return pickled


def _users_modules() -> list[ModuleType]:
    """The Python files loaded from outside the standard library and the installed packages."""
    paths = sysconfig.get_paths()
    folders = [paths["stdlib"], paths["purelib"], paths["platlib"], *site.getsitepackages()]
    installed = tuple(str(Path(folder)) for folder in [*folders, site.getusersitepackages()])
    found = []
    for name, module in list(sys.modules.items()):
        if type(module) is not ModuleType or name.partition(".")[0] in ("linebalance", "__main__"):
            continue
        file = vars(module).get("__file__") or ""
        if file.endswith(".py") and not file.startswith(installed) and module.__name__ == name:
            found.append(module)
    return found
