"""The readers of a rule's columns: machines, deviations, wages, attributes and groups."""

import re
import unicodedata
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from linebalance.core.errors import InputError
from linebalance.formats.cells.grid import Cell, as_text, is_numeric
from linebalance.formats.lines.arcs.arc_columns import lists_in
from linebalance.formats.lines.columns.task_columns import TaskColumns
from linebalance.formats.lines.task_references import TaskIds, UnknownTask, is_none
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.header_words import header_unit, is_one_of, mentions
from linebalance.formats.tables.quantities import SECONDS
from linebalance.formats.tables.table import Table, Values, listed

Groups = list[tuple[str, ...]]

_NAMES_TASKS = "with|as task*|station as|from|tasks|mit|avec|con"
_NAMES_GROUPS = "group*|zone|set|label|gruppe|grupo"
_CURRENCY = re.compile(r"[$€£¥₹₩₺元]|\b(?:USD|EUR|GBP|CHF|CNY|INR)\b|/ ?(?:h|hr|hour)$")


def read_machines(columns: TaskColumns, role: str) -> None:
    """Each task's type of machine. A column that counts machines names none."""
    table = columns.table
    found = [index for index in table.candidates(role) if _names_machines(table, index)]
    if not found:
        return
    index = min(found, key=lambda index: not table.matches[index].exact)
    texts = [" ".join(text.split()) for text in table.texts(index)]
    manual = [text for text in dict.fromkeys(texts) if _is_manual(text)]
    if manual:
        table.notes.append(f"{listed(manual)} read as manual work")
    spelling: dict[str, str] = {}
    machines = [
        "" if is_none(text) or text in manual else spelling.setdefault(_key(text), text)
        for text in texts
    ]
    columns.take(role, index, machines)


def _is_manual(text: str) -> bool:
    """A remark in brackets may name a machine after all, as in "Manual (press)"."""
    return is_one_of(re.sub(r"[()\[\]]", " ", text), words.MANUAL)


def _key(label: str) -> str:
    """A label less what typists vary: case, width and a closing full stop."""
    return unicodedata.normalize("NFKC", label).casefold().rstrip(".")


def _names_machines(table: Table, index: int) -> bool:
    if "machine" in table.layout.named:
        return True
    texts = {text for cell in table.cells(index) if not is_none(text := as_text(cell))}
    if {text.casefold() for text in texts} <= {"y", "n", "yes", "x", "true", "false"}:
        return False
    may_hold_codes = is_one_of(table.headers[index], "machine|machine type|machine no|machine id")
    if all(re.fullmatch(r"[\d.,]+%?", text) for text in texts):
        return may_hold_codes and all(text.isdecimal() for text in texts)
    return may_hold_codes or table.matches[index].exact


def read_spread(columns: TaskColumns, role: str) -> None:
    """Each task's sd, or else its variance, in the line's unit."""
    other, named = "variance" if role == "sd" else "sd", columns.table.layout.named
    user_wants_other = bool(named.get(other)) and role not in named
    if other not in columns.fields and not user_wants_other:
        columns.take_figures(role, partial(in_line_unit, role=role, unit=columns.unit))


def in_line_unit(table: Table, index: int, role: str, unit: str) -> Values:
    """A column of further times, or of variances."""
    header = table.headers[index]
    if "%" in header or mentions(header, "percent*|relative|coefficient"):
        raise table.error(f"{table.label(index)} is relative, and must be in the times' unit")
    if role != "variance":
        (values,), own = table.times([index], f"the {role}")
    else:
        values, own = table.numbers(index, f"the {role}"), header_unit(header) or ""
    if own and own != unit and unit not in SECONDS:
        table.notes.append(f"the times are taken to be in {own}, as the {role} is")
    factor = SECONDS[own] / SECONDS[unit] if own and unit in SECONDS else Fraction(1)
    return [value and value * factor ** (2 if role == "variance" else 1) for value in values]


def read_wages(columns: TaskColumns, role: str) -> None:
    columns.take_figures(role, _wages)


def _wages(table: Table, index: int) -> Values:
    def without_currency(cell: Cell) -> Cell:
        return _CURRENCY.sub("", cell).strip() if isinstance(cell, str) else cell

    table.rows = [replace(row, cells=tuple(map(without_currency, row.cells))) for row in table.rows]
    return table.numbers(index, "the wage")


def read_attributes(columns: TaskColumns) -> None:
    """Every other column of numbers, by its header, so that a limit or an objective can name it."""
    table = columns.table
    found: dict[str, Values] = {}
    for index in columns.unused:
        name = _attribute_name(table.headers[index])
        if not name or name in found or not _may_be_attribute(table, index):
            continue
        try:
            found[name] = _amounts(table, index)
        except InputError:
            if table.layout.named.get("attributes"):
                raise
        else:
            columns.used.append(("attributes", index))
    if found:
        columns.fields["attributes"] = [
            {name: value for name, value in zip(found, values, strict=True) if value is not None}
            for values in zip(*found.values(), strict=True)
        ]


def _attribute_name(header: str) -> str:
    """The "risk" of "Risk (points)"."""
    return " ".join(re.sub(r"[(\[].*?[)\]]", " ", header).casefold().split())


def _may_be_attribute(table: Table, index: int) -> bool:
    match, header = table.matches.get(index), table.headers[index]
    if "attributes" in table.layout.named:
        return index in table.candidates("attributes")
    if is_numeric(header) or is_one_of(header, words.FREQUENCY):
        return False
    if match is None or match.role in ("attributes", "_other"):
        return True
    return match.role == "task" and not match.exact


def _amounts(table: Table, index: int) -> Values:
    """Raises `InputError` unless the column has numbers, and none is negative."""
    texts = table.texts(index)
    given = [r for r, t in zip(table.rows, texts, strict=True) if is_numeric(t) or not is_none(t)]
    what = f"a value of {table.label(index)}"
    numbers = table.part(given).numbers(index, what)
    if not given or any((number or 0) < 0 for number in numbers):
        raise table.error(f"{table.label(index)} must hold numbers that are not negative")
    by_row = dict(zip((row.number for row in given), numbers, strict=True))
    return [by_row.get(row.number) for row in table.rows]


def read_groups(columns: TaskColumns, role: str) -> None:
    """The line's `together` or `apart`, from columns of labels or of other tasks."""
    groups: Groups = []
    for index in columns.table.candidates(role):
        columns.used.append((role, index))
        groups += _groups(columns.table, columns.owners, role, index)
    columns.keys[role] = (*groups, *columns.keys.get(role, ()))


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
