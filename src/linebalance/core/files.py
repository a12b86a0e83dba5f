"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from linebalance.core.errors import located

PathLike = str | os.PathLike[str]

_IN_USE = "it is read-only, or open in another program"


def can_write_in(folder: PathLike) -> bool:
    """Try it, once: on Windows `os.access` says yes to any folder, and `tempfile` keeps trying."""
    probe = Path(folder, f".linebalance-{secrets.token_hex(8)}")
    try:
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return False
    return True


def check_writable(path: PathLike) -> None:
    """Refuse a destination before the work whose result would be lost."""
    target = Path(path)
    if target.is_dir():
        raise located("cannot write: it is a folder", str(path))
    if target.exists() and not target.is_file():
        raise located("cannot write: it is a device or a pipe, not a file", str(path))
    if not target.parent.is_dir():
        raise located(f"cannot write: there is no folder {target.parent}", str(path))
    if not can_write_in(target.parent):
        raise located("cannot write: permission denied", str(path))


def check_not_in_use(path: PathLike) -> None:
    """Refuse, before the work, a file that Windows will not let us replace: Excel has it open."""
    try:
        if os.path.isfile(path):
            open(path, "r+b").close()
    except PermissionError:
        raise located(f"cannot write: {_IN_USE}", str(path)) from None


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a temporary file with the same suffix, which replaces the file if all goes well."""
    check_writable(path)
    target = Path(path).resolve()
    temporary = target.with_name(f".{target.stem[:64]}.{secrets.token_hex(4)}{target.suffix}")
    try:
        yield temporary
        _keep_permissions(target, temporary)
        _move(temporary, target, str(path))
    except OSError as error:
        raise located(f"cannot write: {error.strerror or error}", str(path)) from None
    finally:
        temporary.unlink(missing_ok=True)


def _keep_permissions(old: Path, new: Path) -> None:
    """Pass on the owner, group, mode and access list, as far as the file system lets us."""
    if not old.is_file():
        return
    if hasattr(os, "chown"):
        before = old.stat()
        # Only root may give a file away, but any member of its group may keep the group.
        for owner, group in ((-1, before.st_gid), (before.st_uid, -1)):
            with suppress(OSError):
                os.chown(new, owner, group)
    with suppress(OSError):
        shutil.copystat(old, new)
    with suppress(OSError):
        os.utime(new)


def _move(temporary: Path, target: Path, source: str) -> None:
    """If the file was opened during the work, the result is kept beside it."""
    with suppress(PermissionError):
        return os.replace(temporary, target)
    names = (target.with_stem(f"{target.stem}-{number}") for number in count(2))
    spare = next(name for name in names if not os.path.lexists(name))
    os.rename(temporary, spare)
    raise located(f"cannot write: {_IN_USE}; saved as {spare.name} instead", source)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")


def make_folder(folder: PathLike) -> None:
    """Make it if need be, or refuse it before the work whose result would be lost."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise located(f"cannot make this folder: {error.strerror}", str(folder)) from None
    if not can_write_in(folder):
        raise located("cannot write: permission denied", str(folder))
