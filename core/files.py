"""Writing a file whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from linebalance.core.errors import located

PathLike = str | os.PathLike[str]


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
    if not target.parent.is_dir():
        raise located(f"cannot write: there is no folder {target.parent}", str(path))
    if not can_write_in(target.parent):
        raise located("cannot write: permission denied", str(path))


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a draft with the same suffix, which takes the file's place if all goes well."""
    check_writable(path)
    target = Path(path).resolve()
    draft = target.with_name(f".{target.stem[:64]}.{secrets.token_hex(4)}{target.suffix}")
    try:
        yield draft
        os.replace(draft, target)
    except OSError as error:
        raise located(f"cannot write: {error.strerror or error}", str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")


def make_folder(folder: PathLike) -> None:
    """Make it if need be, or refuse it before the work whose result would be lost."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise located(f"cannot make this folder: {error.strerror}", str(folder)) from None
    if not can_write_in(folder):
        raise located("cannot write: permission denied", str(folder))
