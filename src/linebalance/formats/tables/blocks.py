"""A long table that is printed as adjacent blocks, each under the same headers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from linebalance.formats.cells.grid import (
    SheetRow,
    as_text,
    column_letter,
    is_blank,
    is_numeric,
    natural_order,
)
from linebalance.formats.tables.header_words import bare, fold, header_unit
from linebalance.formats.tables.table import Table

# A block maps its own columns to those of the whole table.
_Block = Mapping[int, int]


def stacked(table: Table, required: Sequence[str]) -> Table:
    """The table with its blocks under one another, if it has several with the required roles."""
    for loosely in (True, False):
        keys = _keys(table, loosely)
        repeated = (key for key in keys if key[0] and not key[1] and keys.count(key) > 1)
        first = next(repeated, None) if len(set(keys)) < len(keys) else None
        starts = [index for index, key in enumerate(keys) if key == first]
        spans = [range(*ends) for ends in pairwise([0, *starts[1:], len(keys)])]
        if len(spans) < 2 or not all(_is_whole(table, span, keys, required) for span in spans):
            continue
        named = [next(i for i in table.candidates(required[0]) if i in span) for span in spans]
        differ = len({tuple(row.cell(index) for row in table.rows) for index in named}) > 1
        if differ and (not loosely or _go_on(table, named)):
            return _stack(table, keys, spans, named[0])
    return table


def _go_on(table: Table, named: Sequence[int]) -> bool:
    """Whether columns hold names of one kind, none twice, over times in one unit."""
    names = [table.cells(index) for index in named]
    distinct = sum(len(set(each)) for each in names) == len(set().union(*names))
    kinds = {(is_numeric(each[0]), " " in as_text(each[0])) for each in names if each}
    units = [header_unit(table.headers[index]) for index in table.candidates("time")]
    return distinct and len(kinds) == 1 and len(set(units) - {None}) < 2


def _stack(
    table: Table, keys: Sequence[tuple[str, int]], spans: Sequence[range], named: int
) -> Table:
    place = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    blocks = [{index: place[keys[index]] for index in span} for span in spans]
    cut = [(k, row) for k, block in enumerate(blocks) for row in _rows(table, block, len(place))]
    # The blocks follow one another, unless the names run along the rows.
    along = sorted(cut, key=lambda each: (each[1].number, each[0]))
    names = [natural_order(table.text(row, blocks[0][named])) for _, row in along]
    if len(along) > len(blocks) and names == sorted(names):
        rows = [replace(row, number=table.rows[0].number + n) for n, (_, row) in enumerate(along)]
    else:
        rows = _one_after_another(cut)
    spellings = [[h for h, own in zip(table.headers, keys, strict=True) if own == k] for k in place]
    headers = [max(each, key=lambda header: bool(header_unit(header))) for each in spellings]
    matches = {place[keys[i]]: match for i, match in sorted(table.matches.items(), reverse=True)}
    notes = [*table.notes, f"{len(blocks)} blocks side by side"]
    return replace(
        table, headers=headers, matches=matches, rows=rows, header_width=len(headers), notes=notes
    )


def _keys(table: Table, loosely: bool) -> list[tuple[str, int]]:
    """What a column is called in every block: its header, or `loosely` its role.

    One without a header goes by its neighbour.
    """
    keys: list[tuple[str, int]] = []
    for index, label in enumerate(table.headers):
        # pandas saves a repeated header as Task.1.
        first = re.sub(r"\.\d$", "", label)
        label = first if first in table.headers else label
        key = fold(label)
        if loosely and (match := table.matches.get(index)):
            key = bare(label) if match.role == "time" or match.role[0] == "_" else match.role
        name, offset = keys[-1] if keys else ("", 0)
        keys.append((key, 0) if label else (name, offset + 1))
    return keys


def _is_whole(
    table: Table, span: range, keys: Sequence[tuple[str, int]], required: Sequence[str]
) -> bool:
    distinct = len({keys[index] for index in span}) == len(span)
    return distinct and all(any(i in span for i in table.candidates(role)) for role in required)


def _rows(table: Table, block: _Block, width: int) -> list[SheetRow]:
    own = {new: old for old, new in block.items()}
    where = f" from column {column_letter(min(block))}" if min(block) else ""
    rows = []
    for row in table.rows:
        cells = tuple(row.cell(own[index]) if index in own else "" for index in range(width))
        merged = {block[i]: value for i, value in row.merged.items() if i in block}
        across = {block[i]: block[j] for i, j in row.across.items() if i in block and j in block}
        if not is_blank(cells):
            rows.append(SheetRow(row.number, row.place + where, cells, merged, across, row.hidden))
    return rows


def _one_after_another(cut: Sequence[tuple[int, SheetRow]]) -> list[SheetRow]:
    """The rows, numbered on from block to block with their gaps."""
    rows: list[SheetRow] = []
    current = shift = 0
    for block, row in cut:
        if block != current and rows:
            shift = rows[-1].number + 1 - row.number
        current = block
        rows.append(replace(row, number=row.number + shift))
    return rows
