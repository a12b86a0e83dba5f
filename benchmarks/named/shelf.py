"""The fetched suites in the user's data folder. Nothing here uses the network."""

import csv
import hashlib
import os
import re
from fractions import Fraction
from importlib.resources import files
from pathlib import Path

from linebalance.benchmarks.named.catalogue import SUITES, Suite
from linebalance.core.errors import InputError
from linebalance.formats.suites import SuiteRow, in_natural_order

# Several suites name a file by its tasks, its goal and its precedence graph: P70_160_TONGE.txt.
_GRAPH = re.compile(r"P(\d+)B?_\d+_([^_.]+)")


def data_folder() -> Path:
    import platformdirs

    named = os.environ.get("LINEBALANCE_DATA")
    return Path(named).expanduser() if named else platformdirs.user_data_path("linebalance", False)


def folder_of(suite: Suite) -> Path:
    """Suites with the same files share the folder of the first."""
    return data_folder() / next(s.name for s in SUITES.values() if s.digest == suite.digest)


def names_in(folder: Path, suite: Suite) -> list[str]:
    """The suite's files in a folder, in the order of its digest."""
    found = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return sorted(name for name in found if re.fullmatch(suite.pattern, name))


def is_whole(folder: Path, suite: Suite) -> bool:
    """Whether a folder holds the suite's files, as they were published."""
    digest = hashlib.sha256()
    try:
        names = names_in(folder, suite)
        for name in names:
            digest.update((folder / name).read_bytes())
    except OSError:
        return False
    return (len(names), digest.hexdigest()) == (suite.files, suite.digest)


def rows_of(suite: Suite) -> list[SuiteRow]:
    """A fetched suite's problems, with their families and any reference values that we ship."""
    folder, advice = folder_of(suite), f"run `linebalance fetch {suite.name}`"
    if not folder.is_dir():
        size = f"{suite.source.megabytes:g} MB"
        raise InputError(f"the suite {suite.name} is not in {folder.parent} yet; {advice} ({size})")
    if not is_whole(folder, suite):
        raise InputError(f"the files in {folder} have changed since they were fetched; {advice}")
    rows, references = [], _references(suite)
    for name in names_in(folder, suite):
        graph = _GRAPH.match(name)
        others = (*suite.keys, *([("family", f"{graph[2]}-{graph[1]}")] if graph else []))
        lower, upper = references.get(name, (None, None))
        rows.append(SuiteRow(name, folder / name, None, None, lower, upper, others))
    return in_natural_order(rows)


def _references(suite: Suite) -> dict[str, list[Fraction | None]]:
    """Each file's lower and upper value. One that no run found is blank."""
    table = files("linebalance.benchmarks.named") / f"{suite.name}.csv"
    lines = table.read_text("utf-8-sig").splitlines() if table.is_file() else []
    return {
        row["file"]: [Fraction(row[key]) if row[key] else None for key in ("lower", "upper")]
        for row in csv.DictReader(lines)
    }
