"""The folder that a study's files go to."""

from pathlib import Path

from linebalance.core.errors import located
from linebalance.core.files import PathLike, can_write_in


def make_folder(folder: PathLike) -> None:
    """Make it if need be, or refuse it before the work whose result would be lost."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise located(f"cannot make this folder: {error.strerror}", str(folder)) from None
    if not can_write_in(folder):
        raise located("cannot write: permission denied", str(folder))
