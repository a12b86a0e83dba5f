"""Telling a table's header from the titles above it and the data below."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from linebalance.formats.cells.grid import SheetRow, as_text, is_numeric
from linebalance.formats.tables.column_choice import ColumnRoles, labelled, position
from linebalance.formats.tables.header_words import unit_named

_SEARCHED_ROWS = 200
_SEARCHED_CELLS = 5_000
_FEWEST_ROWS = 10
_CONVINCING_ROWS = 2


class Header(NamedTuple):
    """The rows from `start` up to `end` are the header. A table without one has none of them."""

    labels: list[str]
    start: int
    end: int


def find_header(
    rows: Sequence[SheetRow], layout: ColumnRoles, required: Sequence[str]
) -> Header | None:
    """The row that looks most like a header with the required roles, before the data starts."""
    widest = max((len(row.cells) for row in rows[:_SEARCHED_ROWS]), default=1)
    rows = rows[: min(_SEARCHED_ROWS, max(_FEWEST_ROWS, _SEARCHED_CELLS // widest))]
    if _by_position(rows, layout, required):
        return _above_first_number(rows, position(layout.named[required[-1]])[0])
    best, best_score, values, data_rows = None, 0.0, [], 0
    for start, row in enumerate(rows):
        header = _header_at(rows, start, layout, required)
        score = layout.score(header.labels) - sum(map(_is_value, header.labels)) / 100
        if score > best_score and (found := _columns(header.labels, layout, required)):
            best, best_score, values, data_rows = header, score, found[-1], 0
        elif any(is_numeric(row.cell(index)) for index in values):
            data_rows += 1
            if data_rows == _CONVINCING_ROWS:
                break
    return best


def _is_value(label: str) -> bool:
    return is_numeric(label) or label.endswith(":")


def _columns(labels: list[str], layout: ColumnRoles, required: Sequence[str]) -> list[list[int]]:
    """The columns of each required role, or nothing if one is missing."""
    matches = layout.matches(labels)
    found = [[i for i, match in matches.items() if match.role == role] for role in required]
    # The likes of "Task 1" and "Step 2" beside numbers are data.
    vague = not any(matches[index].exact for indexes in found for index in indexes)
    return found if all(found) and not (vague and any(map(is_numeric, labels))) else []


def _labels(row: SheetRow) -> list[str]:
    return [as_text(cell) for cell in row.cells]


def _header_at(
    rows: Sequence[SheetRow], start: int, layout: ColumnRoles, required: Sequence[str]
) -> Header:
    """One row, or two where the second gives units or splits the first one's columns."""
    upper = _labels(rows[start])
    single = Header(upper, start, start + 1)
    if start + 1 == len(rows) or rows[start + 1].number != rows[start].number + 1:
        return single
    second = (label if label.strip("-–—()[] ") else "" for label in _labels(rows[start + 1]))
    pairs = list(zip_longest(upper, second, fillvalue=""))
    lower = [below for _, below in pairs if below]
    keys = [i for i, match in layout.matches(upper).items() if match.role == required[0]]
    if not keys or any(pairs[index][1] for index in keys if index < len(pairs)):
        return single
    splits = len(lower) > 1 and any(below and not above for above, below in pairs)
    only_units = any(map(unit_named, lower)) and not any(map(is_numeric, lower))
    if not only_units and not (splits and _may_be_labels(lower)):
        return single
    labels, parent = [], ""
    for above, below in pairs:
        parent = above or (parent if below else "")
        labels.append(f"{parent} {below}".strip())
    return Header(labels, start, start + 2)


def _may_be_labels(texts: list[str]) -> bool:
    counting = texts == [str(number) for number in range(1, len(texts) + 1)]
    return counting or not any(map(is_numeric, texts))


def _by_position(rows: Sequence[SheetRow], layout: ColumnRoles, required: Sequence[str]) -> bool:
    """Whether the user gave the required columns by letter or number, and not by header."""
    wanted = [layout.named.get(role, "") for role in required]
    if not all(map(position, wanted)):
        return False
    lettered = not any(map(is_numeric, wanted))
    headed = (all(labelled(_labels(row), each) for each in wanted) for row in rows)
    return not (lettered and any(headed))


def _above_first_number(rows: Sequence[SheetRow], column: int) -> Header | None:
    for index, row in enumerate(rows):
        if is_numeric(row.cell(column)):
            while index and rows[index - 1].cell(column) == "" and _is_like(rows[index - 1], row):
                index -= 1
            if index == 0:
                return Header([], 0, 0)
            return Header(_labels(rows[index - 1]), index - 1, index)
    return None


def _is_like(row: SheetRow, data: SheetRow) -> bool:
    """Whether a row without the number is data all the same, which must not pass for a title."""
    first, other = as_text(row.cell(0)), as_text(data.cell(0))
    return row.number + 1 >= data.number and bool(first) and len(first) <= len(other) + 1
