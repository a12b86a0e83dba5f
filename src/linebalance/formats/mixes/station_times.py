"""Which columns of a sequencing table are station times, and which are parts."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from linebalance.formats.cells.grid import is_numeric
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.column_choice import labelled, position
from linebalance.formats.tables.header_words import bare, is_one_of, mentions
from linebalance.formats.tables.table import Table, listed

PART = (
    "part|parts|component*|option|options|teil|teile|bauteil|pièce|composant|pieza|peça|parça|деталь|"
    "零件|零部件|部件|部品|物料|부품"
)
STATION_TIME = f"{words.STATION}|{words.TIME}|times|工序"

_SHORT_STATION = re.compile(r"(s|st|sta|t|w|op)? ?\d+")
_SHORT_PART = re.compile(r"p ?\d+")


class Groups(NamedTuple):
    times: list[int]
    parts: list[int]


def group_columns(
    table: Table, named: dict[str, Any], stations: int | None, options: Sequence[int]
) -> Groups:
    """The columns that the user has `named`, and else those that their headers suggest.

    `stations` is the number of station lengths given, where that tells the number of stations.
    The columns of `options` are parts. A table with no times has only its parts levelled.
    """
    chosen = {role: _named(table, role, wanted) for role, wanted in named.items()}
    taken = [*table.columns.values(), *(index for group in chosen.values() for index in group)]
    if len(set(taken)) < len(taken):
        raise table.error("--columns gives one column two roles")
    free = [i for i in range(len(table.headers)) if i not in taken]
    free = [i for i in free if not _is_total(table.headers[i])]
    like_parts = [i for i in free if i in options or _is_part(table.headers[i])]
    parts = chosen.get("parts", like_parts)
    free = [i for i in free if i not in like_parts]
    times = chosen.get("times")
    if times is None:
        times = _in_line_order(table, _station_columns(table, free))
    others = [i for i in free if i not in times and _holds_numbers(table, i)]
    if "times" not in chosen and len(times) != stations and len(times) + len(others) == stations:
        times, others = sorted(times + others), []
        table.notes.append("the columns of numbers are taken as stations, one for each length")
    if others and not times and not named:
        columns = "+".join(str(index + 1) for index in others)
        with_parts = "+".join(str(index + 1) for index in sorted(parts + others))
        raise table.error(
            f"found no station times among {listed(map(table.label, others))}; if they are "
            f"stations, give {table.layout.option(times=columns)}, and if they are parts, "
            f"{table.layout.option(parts=with_parts)}"
        )
    if others and not named:
        table.warnings.append(
            f"{listed(map(table.label, others))}: numbers that are not used; if they are stations "
            'or parts, name all of those with --columns "times=...,parts=..."'
        )
    return Groups(times, parts)


def _is_part(header: str) -> bool:
    return mentions(header, PART) or _SHORT_PART.fullmatch(bare(header)) is not None


def _is_total(header: str) -> bool:
    return is_one_of(header, words.TOTAL) or mentions(header, f"{words.TOTAL}|{words.STATISTIC}")


def _station_columns(table: Table, free: Iterable[int]) -> list[int]:
    headers = table.headers
    found = [
        i
        for i in free
        if mentions(headers[i], STATION_TIME)
        or is_one_of(headers[i], STATION_TIME)
        or _SHORT_STATION.fullmatch(bare(headers[i]))
    ]
    # Beside "Station 1" and "Station 2", a "Cycle time" is not a station.
    firm = [i for i in found if _number(headers[i]) or mentions(headers[i], words.STATION)]
    return firm or found


def _number(header: str) -> list[str]:
    return re.findall(r"\b\d{1,9}\b", bare(header))


def _in_line_order(table: Table, indexes: list[int]) -> list[int]:
    """By the stations' numbers, where each header has one."""
    numbers = [_number(table.headers[index]) for index in indexes]
    if not all(len(found) == 1 for found in numbers):
        return indexes
    order = sorted(zip((int(found[0]) for found in numbers), indexes, strict=True))
    for (number, index), (following, other) in pairwise(order):
        if number == following:
            cause = f"{table.label(index)} and {table.label(other)} could each be station {number}"
            raise table.error(f'{cause}; choose with --columns "times=...,parts=..."')
    return [index for _, index in order]


def _holds_numbers(table: Table, index: int) -> bool:
    ignored = f"{words.SERIAL}|{words.DERIVED}|{words.OTHER}"
    numeric = any(is_numeric(row.cell(index)) for row in table.rows)
    return numeric and not is_one_of(table.headers[index], ignored)


def _named(table: Table, role: str, wanted: Any) -> list[int]:
    """The columns for a list of headers, letters or numbers, in which "a..b" is a range."""
    if wanted is None or wanted in ("", "none"):
        return []
    items: Sequence[Any] = wanted if isinstance(wanted, list | tuple) else [wanted]
    if len(items) == 1 and not labelled(table.headers, str(items[0]))[:1]:
        items = re.split(r"[,+]", str(items[0]))
    indexes: list[int] = []
    for item in items:
        first, _, last = str(item).partition("..")
        start, stop = (_column(table, role, end.strip()) for end in (first, last or first))
        indexes += range(start, stop + 1) if start <= stop else range(start, stop - 1, -1)
    return indexes


def _column(table: Table, role: str, wanted: str) -> int:
    found = labelled(table.headers, wanted) or position(wanted)
    if not found or found[0] >= len(table.headers):
        known = listed(map(table.label, range(len(table.headers))))
        raise table.error(f"--columns: there is no column {wanted!r} for {role} among {known}")
    return found[0]
