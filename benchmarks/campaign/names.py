"""What a paper's table calls a campaign's problems and methods, and their groups."""

import json
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import PurePosixPath
from typing import Any

from linebalance.benchmarks.campaign.rows import ProblemKey, Row
from linebalance.core.errors import InputError

_OWN_COLUMNS = ("size", "problem", "file", "cycle_time", "stations", "operators")
_ALWAYS = ("family", "folder", *_OWN_COLUMNS)
_SUFFIX = re.compile(r"\.[A-Za-z]\w{0,3}$")


def short_names(keys: Iterable[ProblemKey]) -> dict[ProblemKey, str]:
    """Each problem's file without its suffix and folders, as far as that tells them apart.

    Its goal follows, and any keys that are not the same for all.
    """
    keys = list(dict.fromkeys(keys))
    files = shortened((key.file for key in keys), lambda name: _SUFFIX.sub("", name))
    varied = len({key.keys for key in keys}) > 1

    def name(key: ProblemKey) -> str:
        goal = {"c": key.cycle_time, "m": key.stations, "operators": key.operators}
        words = [f"{letter}={value:.10g}" for letter, value in goal.items() if value is not None]
        own = json.loads(key.keys) if varied and key.keys else {}
        return " ".join([files[key.file], *words, *(f"{k}={value}" for k, value in own.items())])

    return {key: name(key) for key in keys}


def shortened(paths: Iterable[str], trim: Callable[[str], str] = str) -> dict[str, str]:
    """Paths with the fewest of their last parts that tell them all apart."""
    parts = {path: re.split(r"[/\\]", trim(path)) for path in paths}
    for count in range(1, max(map(len, parts.values()), default=0) + 1):
        names = {path: "/".join(own[-count:]) for path, own in parts.items()}
        if len(set(names.values())) == len(names):
            return names
    return {path: path for path in parts}


def traits(row: Row) -> dict[str, Any]:
    """All that a run can be grouped by."""
    path = PurePosixPath(row.file.replace("\\", "/"))
    stem = _SUFFIX.sub("", path.name)
    family = path.parent.name if stem.isdecimal() else re.sub(r"[ _-]\d+$", "", stem)
    found = {"family": family or stem, "folder": path.parent.name}
    found |= {name: getattr(row, name) for name in _OWN_COLUMNS}
    given = json.loads(row.keys or "{}") | json.loads(row.labels or "{}")
    parameters = {spelled(name): value for name, value in _parameters(row).items()}
    return parameters | found | {spelled(name): value for name, value in given.items()}


def method_labels(rows: Sequence[Row], leaving: Collection[str] = ()) -> list[str]:
    """Each run's method, and then those parameters in which the method's runs differ."""
    settings: dict[str, dict[str, dict[str, Any]]] = {}
    for row in rows:
        settings.setdefault(row.method, {})[row.parameters] = _parameters(row)
    labels = {}
    for method, own in settings.items():
        for recorded, values in own.items():
            words = [
                f"{name}={value if isinstance(value, str) else json.dumps(value).replace(' ', '')}"
                for name, value in values.items()
                if spelled(name) not in leaving
                and any(name not in other or other[name] != value for other in own.values())
            ]
            labels[method, recorded] = " ".join([method, *words])
    return [labels[row.method, row.parameters] for row in rows]


def _parameters(row: Row) -> dict[str, Any]:
    parameters: dict[str, Any] = json.loads(row.parameters or "{}")
    return parameters


def spelled(header: str) -> str:
    """A suite's header as a key or a group is written."""
    return re.sub(r"[\s-]+", "_", header.strip().lower())


def grouping(by: str | Sequence[str], columns: Iterable[str]) -> list[str]:
    """The traits that `by` names, which must be among the usual ones or these `columns`."""
    known = dict.fromkeys([*_ALWAYS, *map(spelled, columns)])
    names = list(dict.fromkeys(map(spelled, by.split(",") if isinstance(by, str) else by)))
    for name in names or [""]:
        if name not in known:
            raise InputError(f"cannot group by {name!r}; choose from {', '.join(known)}")
    return names
