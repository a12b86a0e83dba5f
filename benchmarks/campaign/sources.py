"""Finding the problems of a saved campaign again. A file counts only if its hash is the runs'."""

import glob
import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from pathlib import Path, PureWindowsPath

from linebalance.benchmarks.campaign import keys as keying
from linebalance.benchmarks.campaign.cases import Case, Parcel, parcel_of, read_parcel
from linebalance.benchmarks.campaign.rows import Row
from linebalance.benchmarks.named import shelf
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError
from linebalance.core.numbers import exact, plain

# How many folders deep a problem is looked for, under each place where it might be.
_DEPTH = 3
_LARGEST_DENOMINATOR = 10**6


def line_case(row: Row, rows: Sequence[Row], folders: Sequence[Path]) -> Case:
    """The line that a run was on, with its keys and goal. Any of `rows` may say where it is."""
    keys = json.loads(row.keys or "{}")
    for key in keys.keys() & {"model", "variant"}:
        raise InputError(f"its {key} is code, which a campaign's file does not hold")
    sources = (
        each.source for each in rows if each.source and each.problem_hash == row.problem_hash
    )
    candidates = chain(dict.fromkeys(sources), map(str, _namesakes(row.file, folders)))
    parcel = next(filter(None, (_matching(each, row) for each in candidates)), None)
    if parcel is None:
        raise InputError(
            f"{row.file} is not found as it was when it ran; say where with --problems FOLDER"
        )
    parcel = parcel._replace(problem=keying.applied(parcel.problem, {}, keys)[0])
    goal = Goal(_unrounded(row.cycle_time), row.stations, row.operators)
    return Case(row.file, parcel, goal, keys=keys)


def _matching(source: str, row: Row) -> Parcel | None:
    with suppress(InputError, OSError, ValueError):
        is_whole = source.startswith("{")
        parcel = (
            parcel_of(Line.from_dict(json.loads(source))) if is_whole else read_parcel(Path(source))
        )
        # The runs may have been given the line that was read from this file.
        if (
            row.problem_hash in parcel.hashes
            or row.problem_hash in parcel_of(parcel.problem).hashes
        ):
            return parcel
    return None


def _namesakes(file: str, folders: Sequence[Path]) -> Iterator[Path]:
    name = glob.escape(PureWindowsPath(file).name)
    folders = [*folders, shelf.data_folder()]
    yield from (folder / file.replace("\\", "/") for folder in folders)
    for depth in range(_DEPTH + 1) if name else ():
        for folder in folders:
            yield from folder.glob("*/" * depth + name)


def _unrounded(value: float | None) -> Fraction | None:
    """A row has the float that is nearest to a cycle time such as 3600/190."""
    if value is None:
        return None
    ratio = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    return ratio if plain(ratio) == value else exact(value)
