"""`linebalance examples`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from linebalance.cli import output
from linebalance.cli.help import Help
from linebalance.core.errors import located
from linebalance.core.files import replacing

if TYPE_CHECKING:
    from importlib.resources.abc import Traversable

_SUFFIXES = (".toml", ".csv", ".json", ".ipynb", ".xlsx")


HELP = Help(examples=("linebalance examples", "linebalance examples lessons"))


def command(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where the copies go.")] = Path(
        "examples"
    ),
) -> None:
    """Copy the example problems and notebooks to a folder.

    A file that is already there is left as it is.
    """
    from importlib.resources import files

    for source, target in _bundled(files("linebalance.examples"), folder):
        try:
            copied = _copy(source, target)
        except OSError as error:
            cause = "it is not a folder" if target.parent.is_file() else error.strerror
            raise located(f"cannot write: {cause}", str(target.parent)) from None
        output.say(target if copied else f"{target} (already there, and left as it is)")
    output.tell(f"Try: linebalance balance {folder / 'instrument.toml'}")


def _bundled(source: "Traversable", folder: Path) -> Iterator[tuple["Traversable", Path]]:
    for entry in sorted(source.iterdir(), key=lambda entry: (entry.is_dir(), entry.name)):
        if entry.name.startswith((".", "_")):
            continue
        if entry.is_dir():
            yield from _bundled(entry, folder / entry.name)
        elif entry.name.endswith(_SUFFIXES):
            yield entry, folder / entry.name


def _copy(source: "Traversable", target: Path) -> bool:
    if target.exists() or target.is_symlink():
        return False
    target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(target) as unfinished:
        unfinished.write_bytes(source.read_bytes())
    return True
