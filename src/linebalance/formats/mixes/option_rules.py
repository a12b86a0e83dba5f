"""Rows that space out an option, as in "at most 2 of any 5 units", which we do not keep to."""

import datetime
import re

from linebalance.formats.cells.grid import Cell, SheetRow, as_text, is_numeric
from linebalance.formats.tables.header_words import mentions
from linebalance.formats.tables.table import Table, places

_RATIO = r"\d+ ?(?:/|:|in|of|out of|per|aus|von|sur|de) ?(?:any |every )?\d+"
_LIMIT = r"(?:max\.?|maximum|at most|≤|<=) ?"
_CELL = re.compile(f"(?:{_LIMIT})?{_RATIO}", re.IGNORECASE)
_IN_TEXT = re.compile(rf"{_LIMIT}{_RATIO}|[(\[]{_RATIO}[)\]]", re.IGNORECASE)
_LABEL = "max|maximum|at most|ratio|rule*|limit*|spacing|out of|block size|window|capacity|=p|=q"


def skip_option_rules(table: Table) -> list[int]:
    """Leave such rows out, with a warning. Returns the columns that they give a ratio."""
    demand = table.columns["demand"]
    others = [
        row
        for row in (*table.above, *table.rows, *table.skipped)
        if not is_numeric(row.cell(demand)) or _is_ratio(row.cell(demand))
    ]
    rules = [row for row in others if _is_rule(table, row)]
    where = [places(rules)] if rules else []
    headed = [index for index, header in enumerate(table.headers) if _IN_TEXT.search(header)]
    if headed:
        where.append("the header")
    if where:
        table.warnings.append(
            f"the option ratios in {' and '.join(where)} (such as Max 2/5) are a rule that is not "
            "kept: the sequence levels the use of parts, and may have more of an option in a row"
        )
    table.skip([row for row in rules if row in table.rows])
    columns = range(demand + 1, len(table.headers))
    return [i for i in columns if i in headed or any(_is_ratio(row.cell(i)) for row in rules)]


def _is_ratio(cell: Cell) -> bool:
    """A spreadsheet turns 2/5 into a date."""
    return isinstance(cell, datetime.date) or _CELL.fullmatch(as_text(cell)) is not None


def _is_rule(table: Table, row: SheetRow) -> bool:
    texts = [cell for cell in row.cells if isinstance(cell, str) and cell]
    is_labelled = bool(texts) and mentions(texts[0], _LABEL)
    if any(_IN_TEXT.search(text) for text in texts):
        return True
    if is_labelled and any(map(_is_ratio, row.cells)):
        return True
    if row in table.above:
        return False
    if any(_CELL.fullmatch(text) and ":" not in text for text in texts):
        return True
    # The two numbers of a ratio may have a row each.
    counts = [cell for cell in map(as_text, row.cells) if is_numeric(cell)]
    is_in_every_column = len(counts) >= len(table.besides(table.columns.values()))
    has_stations = any(match.role == "_time" for match in table.matches.values())
    return is_labelled and bool(counts) and not (has_stations and is_in_every_column)
