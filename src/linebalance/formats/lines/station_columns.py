"""Cells that name stations."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from linebalance.core.balancing.line import Line
from linebalance.core.balancing.validation import MAX_STATIONS
from linebalance.core.errors import counted
from linebalance.formats.cells.grid import fault_in, natural_order
from linebalance.formats.lines.task_references import is_none
from linebalance.formats.tables.table import Table, listed

_ONE = re.compile(r"([^\d,;/-]*(?:(?<=\w)-)?)(-?\d{1,9})(?:[.,]0*)?([^\d,;/]*)")
_BARE = re.compile(r"-?\d+(?:[.,]0*)?")
_ANY = frozenset(("any", "all", "*", "alle", "tous", "todas", "任意", "全部", "不限"))


def _numbers_in(labels: Collection[str]) -> dict[str, int] | None:
    """The 3 of 3, "WS 3" and "C", if all the labels follow one such pattern."""
    texts = {label: unicodedata.normalize("NFKC", label) for label in labels}
    numbered = {label: match for label, text in texts.items() if (match := _ONE.fullmatch(text))}
    patterns = {(m[1].casefold().strip(" -_."), m[3].casefold()) for m in numbered.values()}
    if len(numbered) == len(texts) and len(patterns - {("", "")}) <= 1:
        return {label: int(match[2]) for label, match in numbered.items()}
    if all(re.fullmatch("[A-Z]", text) for text in texts.values()):
        return {label: ord(text) - ord("A") + 1 for label, text in texts.items()}
    return None


def _are_names(numbers: Collection[int]) -> bool:
    """Whether numbers only name stations, as 10, 20, 30 and 101, 102 do, or count from 0."""
    first, distinct = min(numbers, default=1), set(numbers)
    in_fives = first == 5 and sum(n % 5 == 0 for n in distinct) > max(1, len(distinct) / 2)
    return in_fives or not 1 <= first < 10 or max(numbers, default=1) > MAX_STATIONS


def _labels(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(text for text in texts if text.strip("-–—/ ")))


def _numbered(labels: Sequence[str]) -> dict[str, int]:
    """Each label's station. Names are counted from 1: by their numbers, or else as they come."""
    numbers = _numbers_in(labels)
    if numbers is not None and not _are_names(numbers.values()):
        return numbers
    keys: dict[str, Any] = numbers or {label: _key(label) for label in labels}
    order = list(dict.fromkeys(keys.values()))
    if numbers or all(re.search(r"\d", label) for label in labels):
        order.sort(key=None if numbers else natural_order)
    rank = {key: number for number, key in enumerate(order, 1)}
    return {label: rank[key] for label, key in keys.items()}


def _key(label: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split())


def planned_stations(texts: Sequence[str], line: Line, in_table: bool) -> list[int | None] | None:
    """A plan's stations, numbered as today's are. None if they are neither numbers nor names.

    A plan that leaves one of today's names out closes that station, unless the line's
    restrictions go by the stations' numbers.
    """
    labels = _labels(texts)
    numbers, today = _numbers_in(labels), {_key(n): k for k, n in line.station_names.items()}
    pinned = line.station_accepts or any(t.stations or t.excluded_stations for t in line.tasks)
    bare = all(_BARE.fullmatch(label) for label in labels)
    known = all(_key(label) in today for label in labels)
    if numbers is not None and not _are_names(numbers.values()):
        found = numbers
    elif known:
        found = {label: today[_key(label)] for label in labels}
        rank = {k: number for number, k in enumerate(sorted(set(found.values())), 1)}
        found = found if pinned else {label: rank[k] for label, k in found.items()}
    elif numbers is not None and bare and (pinned or not in_table or min(numbers.values()) < 1):
        found = numbers
    elif numbers or all(re.search(r"\d", x) and re.search(r"[^\W\d]", x) for x in labels):
        found = _numbered(labels)
    else:
        return None
    return [found.get(text) for text in texts]


def station_list(text: str) -> tuple[int, ...] | None:
    """The stations in the likes of "1, 3-5", or None for no list. Raises ValueError."""
    text = unicodedata.normalize("NFKC", text)
    if is_none(text) or text.casefold() in _ANY:
        return None
    if re.search(r"\d\.\d*[1-9]|\d{4}-\d\d-\d\d|\d:\d\d", text):
        raise ValueError(f"{text} may be a list that a spreadsheet turned into a number or a date")
    marked = re.sub(r"\s*(?:[-–—~]|\.\.|\bto\b)\s*", "-", text.strip("[](){} "))
    marked = re.sub(r"(?i)\b(?:(?:work)?stations?|ws|st|s)\s*(?=\d)|工位", "", marked)
    stations: list[int] = []
    for item in re.split(r"(?:[\s,;/|&+、]|\band\b|\bor\b)+", marked):
        span = re.fullmatch(r"(\d{1,5})(?:\.0+)?(?:-(\d{1,5}))?", item)
        if span and 1 <= int(span[1]) <= int(span[2] or span[1]) <= MAX_STATIONS:
            stations += range(int(span[1]), int(span[2] or span[1]) + 1)
        elif item:
            raise ValueError(f"{text[:60]!r} is not a list of stations such as 1, 3-5")
    return tuple(stations)


def station_fields(
    table: Table, owners: Sequence[str], used: list[tuple[str, int]]
) -> tuple[dict[str, list[Any]], dict[int, str]]:
    """A table's `Task` fields about stations, and today's names. Their columns join `used`."""
    fields: dict[str, list[Any]] = {}
    names: dict[int, str] = {}
    for role, unlisted in (("stations", None), ("excluded_stations", ())):
        if (index := table.column(role)) is not None:
            used.append((role, index))
            fields[role] = [each or unlisted for each in _lists(table, owners, index, role)]
    if (index := table.column("station")) is not None:
        used.append(("today's station", index))
        fields["current_station"], names = _today(table, index)
    return fields, names


def _lists(
    table: Table, owners: Sequence[str], index: int, role: str
) -> list[tuple[int, ...] | None]:
    lists = []
    for row, owner in zip(table.rows, owners, strict=True):
        text = table.text(row, index)
        try:
            if role == "excluded_stations" and text.casefold() in _ANY:
                raise ValueError("a task cannot be kept from every station")
            lists.append(station_list(text))
        except ValueError as error:
            cause = f"{table.label(index)} of task {owner}: {fault_in(text) or error}"
            way_out = table.layout.option(**{role: "none"})
            raise table.error(f"{cause} ({way_out} ignores the column)", row) from None
    return lists


def _today(table: Table, index: int) -> tuple[list[int | None], dict[int, str]]:
    """Each task's station today, and what the table calls each station."""
    texts = [table.text(row, index) for row in table.rows]
    for row, text in zip(table.rows, texts, strict=True):
        if re.fullmatch(r"\d+(\s*[,;/&+ ]\s*[1-9]\d*)+", text):
            raise table.error(
                f"{table.label(index)} is read as today's station, but holds the list {text}; use "
                f"{table.option('stations', index)} for allowed stations, "
                f"or {table.layout.option(station='none')}",
                row,
            )
    found = _numbered(_labels(texts))
    names = dict(sorted({number: label for label, number in reversed(found.items())}.items()))
    if found != _numbers_in(found):
        table.notes.append(
            f"today's stations numbered from 1 in the order {listed(names.values())}"
        )
    numbers = [found.get(text) for text in texts]
    if 0 < numbers.count(None) < len(numbers):
        table.notes.append(f"{counted(numbers.count(None), 'task')} with no station today")
    plain = found == _numbers_in(found) and all(map(_BARE.fullmatch, found))
    return numbers, {} if plain else names
