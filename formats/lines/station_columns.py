"""Cells that name stations."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from linebalance.core.balancing.validation import MAX_STATIONS
from linebalance.core.errors import counted
from linebalance.formats.lines.task_references import is_none, natural_order
from linebalance.formats.tables.table import Table, listed

_ONE = re.compile(r"([^\d,;/-]*(?:(?<=\w)-)?)(-?\d{1,9})(?:[.,]0*)?([^\d,;/]*)")
_ANY = frozenset(("any", "all", "*", "alle", "tous", "todas", "任意", "全部", "不限"))


def station_numbers(texts: Sequence[str]) -> list[int | None] | None:
    """A station for each text, or None where it is blank: 3, "WS 3" and "C" are all station 3.

    The answer is None if the texts do not all follow one such pattern.
    """
    texts = [unicodedata.normalize("NFKC", text) for text in texts]
    given = {text for text in texts if text.strip("-–—/ ")}
    found = {text: _ONE.fullmatch(text) for text in given}
    numbered = {text: match for text, match in found.items() if match}
    patterns = {(m[1].casefold().strip(" -_."), m[3].casefold()) for m in numbered.values()}
    if len(numbered) == len(given) and len(patterns - {("", "")}) <= 1:
        numbers = {text: int(match[2]) for text, match in numbered.items()}
    elif all(re.fullmatch("[A-Z]", text) for text in given):
        numbers = {text: ord(text) - ord("A") + 1 for text in given}
    else:
        return None
    return [numbers.get(text) for text in texts]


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


def station_fields(table: Table, ids: int, used: list[tuple[str, int]]) -> dict[str, list[Any]]:
    """The `Task` fields about stations that a table gives. Their columns are added to `used`."""
    fields: dict[str, list[Any]] = {}
    for role, unlisted in (("stations", None), ("excluded_stations", ())):
        if (index := table.column(role)) is not None:
            used.append((role, index))
            fields[role] = [each or unlisted for each in _lists(table, ids, index, role)]
    if (index := table.column("station")) is not None:
        used.append(("today's station", index))
        fields["current_station"] = _today(table, index)
    return fields


def _lists(table: Table, ids: int, index: int, role: str) -> list[tuple[int, ...] | None]:
    lists = []
    for row in table.rows:
        text = table.text(row, index)
        try:
            if role == "excluded_stations" and text.casefold() in _ANY:
                raise ValueError("a task cannot be kept from every station")
            lists.append(station_list(text))
        except ValueError as error:
            cause = f"{table.label(index)} of task {table.text(row, ids)}: {error}"
            raise table.error(f"{cause} (--columns {role}=none ignores the column)", row) from None
    return lists


def _today(table: Table, index: int) -> list[int | None]:
    """Today's stations. Names, and numbers such as 10, 20, 30, are numbered in order."""
    texts = [table.text(row, index) for row in table.rows]
    for row, text in zip(table.rows, texts, strict=True):
        if re.fullmatch(r"\d+(\s*[,;/&+ ]\s*[1-9]\d*)+", text):
            raise table.error(
                f"{table.label(index)} is read as today's station, but holds the list {text}; use "
                f"{table.option('stations', index)} for allowed stations, "
                "or --columns station=none",
                row,
            )
    numbers = station_numbers(texts)
    given = {number for number in numbers or [] if number is not None}
    if numbers is None or (given and _are_labels(given)):
        labels = list(dict.fromkeys(text for text in texts if text.strip("-–—/ ")))
        if all(re.search(r"\d", label) for label in labels):
            labels.sort(key=natural_order)
        table.notes.append(f"today's stations numbered from 1 in the order {listed(labels)}")
        order = {label: number for number, label in enumerate(labels, 1)}
        numbers = [order.get(text) for text in texts]
    if 0 < numbers.count(None) < len(numbers):
        table.notes.append(f"{counted(numbers.count(None), 'task')} with no station today")
    return numbers


def _are_labels(numbers: set[int]) -> bool:
    """Whether station numbers are names, as 10, 20, 30 and 101, 102 are, or count from 0."""
    return not 1 <= min(numbers) < 10 or max(numbers) > MAX_STATIONS
