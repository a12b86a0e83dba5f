"""A file's bytes, within the size limit."""

import os
from pathlib import Path

from linebalance.core.errors import InputError, located
from linebalance.core.files import PathLike

MAX_BYTES = 50_000_000
SIZE_LIMIT = f"the limit of {MAX_BYTES // 10**6} MB"


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def read_bytes(path: PathLike) -> bytes:
    """The whole of a file that is neither empty nor too large."""
    if not is_path(path):
        raise InputError(f"expected a file's path, not {type(path).__name__}")
    source = str(path)
    try:
        if Path(path).is_dir():
            raise located("this is a folder, not a file", source)
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe has no size, so its length shows only on reading.
            data = b"" if size > MAX_BYTES else file.read(size or MAX_BYTES + 1)
    except FileNotFoundError:
        raise located("there is no such file", source) from None
    except OSError as error:
        raise located(f"cannot read: {error.strerror or error}", source) from None
    if max(size, len(data)) > MAX_BYTES:
        raise located(f"the file is over {SIZE_LIMIT}", source)
    if not data:
        raise located("the file is empty", source)
    return data
