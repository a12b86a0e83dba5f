"""The columns of machines, of deviations, and of groups that go together or stay apart."""

import re
import unicodedata
from collections import defaultdict
from contextlib import suppress
from fractions import Fraction
from typing import Any

from linebalance.core.errors import InputError
from linebalance.formats.cells.grid import as_text
from linebalance.formats.lines.arc_columns import lists_in
from linebalance.formats.lines.task_references import TaskIds, UnknownTask, is_none
from linebalance.formats.tables.header_words import header_unit, is_one_of, mentions
from linebalance.formats.tables.quantities import SECONDS
from linebalance.formats.tables.table import Table, Values, listed

Used = list[tuple[str, int]]
Groups = list[tuple[str, ...]]

_MANUAL = "manual|manual work|hand|by hand|hand work|manuell|manuel|手工|手作業|수작업"
_NAMES_TASKS = "with|as task*|station as|from|tasks|mit|avec|con"
_NAMES_GROUPS = "group*|zone|set|label|gruppe|grupo"


def machine_field(table: Table, used: Used) -> dict[str, list[Any]]:
    """Each task's machine. A column that counts machines names none."""
    found = [index for index in table.candidates("machine") if _names_machines(table, index)]
    if not found:
        return {}
    index = min(found, key=lambda index: not table.matches[index].exact)
    used.append(("machine", index))
    spelling: dict[str, str] = {}
    texts = [" ".join(table.text(row, index).split()) for row in table.rows]
    return {
        "machine": [
            ""
            if is_none(text) or is_one_of(text, _MANUAL)
            else spelling.setdefault(_key(text), text)
            for text in texts
        ]
    }


def _key(label: str) -> str:
    """A label less what typists vary: case, width and a closing full stop."""
    return unicodedata.normalize("NFKC", label).casefold().rstrip(".")


def _names_machines(table: Table, index: int) -> bool:
    texts = {text for cell in table.cells(index) if not is_none(text := as_text(cell))}
    numbers = all(re.fullmatch(r"[\d.,]+%?", text) for text in texts)
    flags = {text.casefold() for text in texts} <= {"y", "n", "yes", "x", "true", "false"}
    coded = is_one_of(table.headers[index], "machine|machine type|machine no|machine id")
    whole = all(text.isdecimal() for text in texts)
    named = "machine" in table.layout.named
    return named or (
        not flags and (coded and whole if numbers else table.matches[index].exact or coded)
    )


def spread_field(table: Table, unit: str, used: Used) -> dict[str, list[Any]]:
    """Each task's sd, or else its variance, in the line's unit.

    Such a header may mean something else, so what cannot be read is left out with a warning.
    """
    for role in sorted(("sd", "variance"), key=lambda role: role not in table.layout.named):
        found = [index for index in table.candidates(role) if table.cells(index)]
        found = [index for index in found if table.matches[index].exact] or found
        try:
            if (index := table.only(role, found)) is not None:
                values = _spreads(table, role, index, unit)
                used.append((role, index))
                return {role: values}
        except InputError as error:
            if role in table.layout.named:
                raise
            cause = str(error).removeprefix(f"{table.source}").lstrip(",: ")
            table.warnings.append(f"no {role} is read ({cause})")
    return {}


def _spreads(table: Table, role: str, index: int, unit: str) -> Values:
    header = table.headers[index]
    if "%" in header or mentions(header, "percent*|relative|coefficient"):
        raise table.error(f"{table.label(index)} is relative, and must be in the times' unit")
    if role == "sd":
        (values,), own = table.times([index], f"the {role}")
    else:
        values, own = table.numbers(index, f"the {role}"), header_unit(header) or ""
    if own and own != unit and unit not in SECONDS:
        table.notes.append(f"the times are taken to be in {own}, as the {role} is")
    for row, value in zip(table.rows, values, strict=True):
        if value is not None and value < 0:
            raise table.error(f"the {role} is negative", row)
    factor = SECONDS[own] / SECONDS[unit] if own and unit in SECONDS else Fraction(1)
    return [value and value * factor ** (1 if role == "sd" else 2) for value in values]


def group_keys(table: Table, owners: list[str], used: Used) -> dict[str, Groups]:
    """The line's `together` and `apart`, from columns of labels or of other tasks."""
    keys: dict[str, Groups] = {"together": [], "apart": []}
    for role, groups in keys.items():
        for index in table.candidates(role):
            used.append((role, index))
            groups += _groups(table, owners, role, index)
    return keys


def _groups(table: Table, owners: list[str], role: str, index: int) -> Groups:
    header, way = table.headers[index], table.layout.settings.get("groups")
    if not way and mentions(header, _NAMES_GROUPS):
        way = "labels"
    elif not way and mentions(header, _NAMES_TASKS):
        way = "tasks"
    if way == "tasks":
        return _by_tasks(table, owners, role, index)
    labelled = _by_labels(table, owners, index)
    lone = [label for label, members in labelled.items() if len(members) == 1]
    groups = [tuple(members) for members in labelled.values() if len(members) > 1]
    with suppress(InputError):
        if not way and _links(paired := _by_tasks(table, owners, role, index)) != _links(groups):
            way, other = ("tasks", "labels") if lone else ("labels", "tasks")
            if groups:
                table.warnings.append(
                    f"{table.label(index)} is read as {way}, and could hold {other}; "
                    f"settle it with {table.layout.option(groups=way)} or "
                    f"{table.layout.option(groups=other)}"
                )
            if lone:
                table.notes.append(f"{table.label(index)} names other tasks")
                return paired
    if lone:
        cause = f"only one task has the label {listed(lone)}"
        table.warnings.append(f"in {table.label(index)}, {cause}, so it binds nothing")
    return groups


def _links(groups: Groups) -> set[frozenset[str]]:
    return set(map(frozenset, groups))


def _by_labels(table: Table, owners: list[str], index: int) -> dict[str, list[str]]:
    members: dict[str, list[str]] = defaultdict(list)
    spelling: dict[str, str] = {}
    for row, owner in zip(table.rows, owners, strict=True):
        for label in dict.fromkeys(
            map(str.strip, re.split(r"[,;\n，；、|]", table.text(row, index)))
        ):
            if not is_none(label) and label.casefold() != "false":
                members[spelling.setdefault(_key(label), label)].append(owner)
    return members


def _by_tasks(table: Table, owners: list[str], role: str, index: int) -> Groups:
    lists = lists_in(table, index, TaskIds(owners))
    pairs: dict[frozenset[str], tuple[str, ...]] = {}
    for row, owner in zip(table.rows, owners, strict=True):
        try:
            for other in lists.read(row.shown(index)):
                pairs.setdefault(frozenset((owner, other)), (owner, other))
        except UnknownTask as error:
            hint = (
                f"if the column holds labels of groups, give {table.layout.option(groups='labels')}"
            )
            cause = f"task {owner} is to be {role}, but {error} is an unknown task"
            raise table.error(f"{cause}; {hint}", row) from None
        except ValueError as error:
            cause = f"{table.label(index)} of task {owner}: {table.layout.explained(error)}"
            raise table.error(cause, row) from None
    return [pair for members, pair in pairs.items() if len(members) == 2]
