"""`linebalance fetch`."""

from pathlib import Path
from typing import Annotated

import typer

from linebalance.cli import output, progress
from linebalance.cli.help import Help
from linebalance.cli.options import option
from linebalance.core.errors import InputError

Name = Annotated[
    str | None, typer.Argument(metavar="NAME", help="A suite, or nothing to list them.")
]
Archive = Annotated[
    Path | None, option("--from", "ARCHIVE.zip", "Take the archive from disk, with no download.")
]


HELP = Help(
    first=("--from",),
    examples=("linebalance fetch scholl-1", "linebalance fetch scholl-1 --from archive.zip"),
)


def command(name: Name = None, archive: Archive = None) -> None:
    """Download a public suite of problems, for `bench NAME`.

    It goes to your data folder, or to the one that LINEBALANCE_DATA names.
    """
    from linebalance.benchmarks.named import catalogue, fetching, shelf

    if name is None and archive is not None:
        raise InputError(f"name the suite to take from {archive}: {', '.join(catalogue.SUITES)}")
    if name is None:
        _list()
        return
    suite = catalogue.look_up(name)
    there = shelf.is_whole(shelf.folder_of(suite), suite)
    with progress.working(f"fetching {name}") as update:
        folder = fetching.fetch(name, archive, progress=lambda *sizes: update(_standing(*sizes)))
    where = f"{'already in' if there else 'saved in'} {folder}"
    output.say(f"{name}: {suite.files:,} problems, checked and {where}")
    output.say(f"Please credit {suite.credit}.")
    output.say(f"Source: {suite.source.repository}. Licence: {suite.source.licence}.")
    output.tell(f"Try: linebalance bench {name} --every 10 --time-limit 1")


def _standing(done: int, total: int | None) -> str:
    of = f" of {total / 1e6:.1f}" if total else ""
    return f"{done / 1e6:.1f}{of} MB downloaded"


def _list() -> None:
    from linebalance.benchmarks.named import catalogue, shelf

    rows = [
        (
            suite.name,
            suite.files,
            f"{suite.holds} ({suite.credit})",
            suite.source.licence,
            f"{suite.source.megabytes:g}",
            "yes" if shelf.folder_of(suite).is_dir() else "no",
        )
        for suite in catalogue.SUITES.values()
    ]
    headers = ("suite", "problems", "holds (credit)", "licence", "MB", "fetched")
    output.print_table(headers, rows, ("problems", "MB"))
    output.say(f"`linebalance fetch NAME` saves one in {shelf.data_folder()}")
