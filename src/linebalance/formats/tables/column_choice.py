"""The `columns` option: which column has which role, and how to read what stays ambiguous."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import Any

from linebalance.core.errors import InputError
from linebalance.formats.cells.frames import is_mapping
from linebalance.formats.tables.header_words import Match, Roles, bare, fold, match_role, unit_named

Columns = Mapping[str, Any] | str | None

_RECOGNISED_COLUMNS = 250
SETTINGS = {
    "decimal": ("point", "comma"),
    "dash": ("range", "list"),
    "groups": ("labels", "tasks"),
    "totals": ("find", "none"),
}
_ALIASES = {
    "id": "task",
    "attribute": "attributes",
    "fixed": "pinned",
    "predecessor": "predecessors",
    "successor": "successors",
    "current_station": "station",
    "allowed_stations": "stations",
}


class Unsettled(ValueError):
    """A cell has two readings, and a `setting` of the columns option chooses between them."""

    def __init__(self, cause: str, setting: str) -> None:
        super().__init__(cause)
        self.setting = setting


@dataclass(frozen=True)
class ColumnRoles:
    """The roles that a table's columns can have, and what the user has said about them.

    `named` maps a role to a header, a column's letter or its number; "" means no such column.
    A role that starts with "_" only keeps its headers from other roles.
    """

    roles: Roles
    named: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def _match(self) -> Callable[[str], Match | None]:
        return lru_cache(maxsize=50_000)(partial(match_role, roles=self.roles))

    def option(self, **more: str) -> str:
        """The option that says `more` beside what the user has said, since it replaces theirs."""
        kept = {role: value for role, value in self.named.items() if value not in more.values()}
        pairs = {role: value or "none" for role, value in kept.items()} | {**self.settings} | more
        text = ",".join(f"{role}={value}" for role, value in pairs.items())
        return f'--columns "{text}"'

    def explained(self, error: ValueError) -> str:
        """An error's cause, with the options that settle it if it is one of a setting."""
        if not isinstance(error, Unsettled):
            return str(error)
        options = (self.option(**{error.setting: value}) for value in SETTINGS[error.setting])
        return f"{error}; settle it with {' or '.join(options)}"

    def matches(self, labels: Sequence[str]) -> dict[int, Match]:
        """The role of each column that has one, were `labels` the header."""
        found = {}
        for index, label in enumerate(labels[:_RECOGNISED_COLUMNS]):
            match = self._match(label)
            if match and match.role not in self.named:
                found[index] = match
        for role, wanted in self.named.items():
            found.update(dict.fromkeys(chosen(labels, wanted), Match(role, True)))
        return found

    def score(self, labels: Sequence[str]) -> int:
        """How much a row looks like a header: 2 for each role named, 1 for each mentioned."""
        points = {role: 2 for role, wanted in self.named.items() if labelled(labels, wanted)}
        for label in labels[:_RECOGNISED_COLUMNS]:
            if match := self._match(label):
                points[match.role] = max(points.get(match.role, 0), 1 + match.exact)
        return sum(points.values())


def labelled(labels: Sequence[str], wanted: str) -> list[int]:
    """The columns whose header is `wanted`, spelt as closely as can be found."""
    if wanted.isdigit() and position(wanted):
        return []
    for form in (str, fold, bare):
        key = form(wanted)
        if key and (found := [i for i, label in enumerate(labels) if form(label[:200]) == key]):
            return found
    return []


def chosen(labels: Sequence[str], wanted: str) -> list[int]:
    """The columns for a header, a letter or a number, or for several such as "C..E" or "a+b"."""
    if found := labelled(labels, wanted) or position(wanted):
        return found
    for item in re.split(r"[,+]", wanted):
        ends = [labelled(labels, end.strip()) or position(end.strip()) for end in item.split("..")]
        if not all(ends):
            return []
        first, last = ends[0][0], ends[-1][0]
        found += range(first, last + 1) if first <= last else range(first, last - 1, -1)
    return found


def position(wanted: str) -> list[int]:
    """The column that a letter or a number from 1 stands for, if `wanted` is one."""
    if re.fullmatch(r"[1-9][0-9]{0,3}", wanted):
        return [int(wanted) - 1]
    return [ord(wanted) - ord("A")] if re.fullmatch(r"[A-Z]", wanted) else []


def parse_pairs(given: Mapping[Any, Any] | str, option: str, example: str) -> dict[str, Any]:
    """A mapping, from itself or from text such as "a=1,b=2". A value may hold commas."""
    if is_mapping(given):
        return {str(key): value for key, value in given.items()}
    pairs = {}
    for item in re.split(r"[,;](?=[^,;=]+=)", str(given)):
        key, equals, value = (part.strip() for part in item.partition("="))
        if not isinstance(given, str) or not key or not equals:
            raise InputError(f'{option} takes pairs such as "{example}", not {given!r}')
        if key in pairs:
            raise InputError(f"{option} gives {key} twice")
        pairs[key] = value
    return pairs


def make_layout(roles: Roles, columns: Columns = None) -> ColumnRoles:
    named, settings = {}, {}
    pairs = parse_pairs(columns, "--columns", "task=Nr,time=Standard time") if columns else {}
    for key, given in pairs.items():
        value = "" if given is None else str(given).strip()
        role = key if key in roles else _ALIASES.get(key.lower(), key.lower())
        if role in SETTINGS:
            if value not in SETTINGS[role]:
                raise InputError(f"--columns: {role} must be {' or '.join(SETTINGS[role])}")
            settings[role] = value
        elif role == "unit" and (unit := unit_named(value)):
            settings[role] = unit
        elif role in roles and not role.startswith("_"):
            named[role] = "" if value == "none" else value
        else:
            known = ", ".join(role for role in roles if not role.startswith("_"))
            raise InputError(f"--columns: {key!r} is not a role; the roles are {known}")
    taken = [value for value in named.values() if value]
    if len(set(taken)) < len(taken):
        raise InputError("--columns gives one column two roles")
    return ColumnRoles(roles, named, settings)
