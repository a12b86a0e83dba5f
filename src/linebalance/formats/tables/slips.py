"""Times that are numbers, but hardly the ones that were meant."""

import re
from collections.abc import Sequence

from linebalance.formats.tables.table import Table, Values, listed, places

_FEWEST_DECIMALS = 3
# A whole time is out of line if it is this many times the longest one that has decimals.
_OUT_OF_LINE = 3
_PADDED = re.compile(r"0\d")


def doubt_lost_points(table: Table, indexes: Sequence[int], columns: Sequence[Values]) -> None:
    """Warn of the likes of 022 or 22 among 0.14, 0.31 and 0.09."""
    cells = [
        (row, table.text(row, index), time)
        for index, times in zip(indexes, columns, strict=True)
        for row, time in zip(table.rows, times, strict=True)
        if time
    ]
    decimals = [(text, time) for _, text, time in cells if re.search(r"[.,]\d", text)]
    if len(decimals) < min(_FEWEST_DECIMALS, len(cells) - 1) or 2 * len(decimals) <= len(cells):
        return
    times = sorted(time for _, time in decimals)
    all_are_padded = any(_PADDED.match(text) for text, _ in decimals)
    has_pattern = len(decimals) >= _FEWEST_DECIMALS
    slips = []
    for row, text, time in cells:
        if text.isdecimal():
            starts_with_zero = _PADDED.match(text) and not all_are_padded
            is_too_long = has_pattern and time > _OUT_OF_LINE * times[-1]
            if starts_with_zero or is_too_long:
                slips.append(f"{text} in {places([row])}")
    if slips:
        table.warnings.append(
            f"the time {listed(slips)} is read as a whole number, among shorter times with "
            "decimals; check whether it has lost its decimal point"
        )
