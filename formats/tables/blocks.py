"""A long table that is printed as blocks side by side, each under the same headers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from linebalance.formats.cells.grid import Row, column_letter, is_blank, natural_order
from linebalance.formats.tables.header_words import fold
from linebalance.formats.tables.table import Table

# A block maps its own columns to those of the whole table.
_Block = Mapping[int, int]


def stacked(table: Table, required: Sequence[str]) -> Table:
    """The table with its blocks under one another, if it has several with the required roles."""
    keys = _keys(table.headers)
    repeated = (key for key in keys if key[0] and not key[1] and keys.count(key) > 1)
    first = next(repeated, None) if len(set(keys)) < len(keys) else None
    starts = [index for index, key in enumerate(keys) if key == first]
    spans = [range(*ends) for ends in pairwise([0, *starts[1:], len(keys)])]
    if len(spans) < 2 or not all(_is_whole(table, span, keys, required) for span in spans):
        return table
    named = [next(i for i in table.candidates(required[0]) if i in span) for span in spans]
    if len({tuple(row.cell(index) for row in table.rows) for index in named}) == 1:
        return table
    place = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    blocks = [{index: place[keys[index]] for index in span} for span in spans]
    cut = [(k, row) for k, block in enumerate(blocks) for row in _rows(table, block, len(place))]
    # The blocks follow one another, unless the names run along the rows.
    along = sorted(cut, key=lambda each: (each[1].number, each[0]))
    names = [natural_order(table.text(row, blocks[0][named[0]])) for _, row in along]
    if len(along) > len(blocks) and names == sorted(names):
        rows = [replace(row, number=table.rows[0].number + n) for n, (_, row) in enumerate(along)]
    else:
        rows = _one_after_another(cut)
    headers = [table.headers[keys.index(key)] for key in place]
    matches = {place[keys[i]]: match for i, match in sorted(table.matches.items(), reverse=True)}
    notes = [*table.notes, f"{len(blocks)} blocks side by side"]
    return replace(
        table, headers=headers, matches=matches, rows=rows, header_width=len(headers), notes=notes
    )


def _keys(headers: Sequence[str]) -> list[tuple[str, int]]:
    """What a column is called in every block. One without a header goes by its neighbour."""
    keys: list[tuple[str, int]] = []
    for label in headers:
        name, offset = keys[-1] if keys else ("", 0)
        # pandas saves a repeated header as Task.1.
        first = re.sub(r"\.\d$", "", label)
        keys.append(
            (fold(first if first in headers else label), 0) if label else (name, offset + 1)
        )
    return keys


def _is_whole(
    table: Table, span: range, keys: Sequence[tuple[str, int]], required: Sequence[str]
) -> bool:
    distinct = len({keys[index] for index in span}) == len(span)
    return distinct and all(any(i in span for i in table.candidates(role)) for role in required)


def _rows(table: Table, block: _Block, width: int) -> list[Row]:
    own = {new: old for old, new in block.items()}
    where = f" from column {column_letter(min(block))}" if min(block) else ""
    rows = []
    for row in table.rows:
        cells = tuple(row.cell(own[index]) if index in own else "" for index in range(width))
        merged = {block[i]: value for i, value in row.merged.items() if i in block}
        across = {block[i]: block[j] for i, j in row.across.items() if i in block and j in block}
        if not is_blank(cells):
            rows.append(Row(row.number, row.place + where, cells, merged, across, row.hidden))
    return rows


def _one_after_another(cut: Sequence[tuple[int, Row]]) -> list[Row]:
    """The rows, numbered on from block to block with their gaps."""
    rows: list[Row] = []
    current = shift = 0
    for block, row in cut:
        if block != current and rows:
            shift = rows[-1].number + 1 - row.number
        current = block
        rows.append(replace(row, number=row.number + shift))
    return rows
