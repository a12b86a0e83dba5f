"""A file's bytes, within the size limit."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from linebalance.core.errors import InputError, located
from linebalance.core.files import PathLike

MAX_BYTES = 50_000_000
SIZE_LIMIT = f"the limit of {MAX_BYTES // 10**6} MB"


@dataclass(frozen=True)
class Upload(os.PathLike[str]):
    """A file that is in memory. Readers take it wherever they take a path."""

    name: str
    content: bytes = field(repr=False)

    def __fspath__(self) -> str:
        return self.name

    def __str__(self) -> str:
        return self.name


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def read_bytes(path: PathLike) -> bytes:
    """The whole of a file that is neither empty nor too large."""
    if not is_path(path):
        raise InputError(f"expected a file's path, not {type(path).__name__}")
    source = str(path)
    size, data = (len(path.content), path.content) if isinstance(path, Upload) else _from_disk(path)
    if max(size, len(data)) > MAX_BYTES:
        raise located(f"the file is over {SIZE_LIMIT}", source)
    if not data:
        raise located("the file is empty", source)
    return data


def _from_disk(path: PathLike) -> tuple[int, bytes]:
    """A file's size, and its bytes unless they are too many."""
    source = str(path)
    try:
        if Path(path).is_dir():
            raise located("this is a folder, not a file", source)
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe has no size, so its length shows only on reading.
            return size, b"" if size > MAX_BYTES else file.read(size or MAX_BYTES + 1)
    except FileNotFoundError:
        raise located("there is no such file", source) from None
    except OSError as error:
        raise located(f"cannot read: {error.strerror or error}", source) from None
