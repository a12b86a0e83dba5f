"""The workbook that `--out` saved, after a planner has moved tasks in its sheet Plan.

Its new stations have numbers, and most have one of today's names too. Either may be typed, in the
column of the numbers or in that of the names.
"""

import re
from collections import Counter
from collections.abc import Sequence

from linebalance.core.balancing.station_names import StationNames
from linebalance.formats.cells.grid import Sheet, as_text
from linebalance.formats.tables.table import Table

_NUMBER, _NAME = "New station", "New station name"


def plan_sheet(sheets: Sequence[Sheet]) -> Sheet | None:
    """A sequence's workbook has the plan of its line on the sheet Balance."""
    named = (sheet for sheet in sheets if sheet.name in ("Plan", "Balance") and sheet.rows)
    saved = (sheet for sheet in named if sheet.rows[0].cell(1) == _NUMBER)
    return next(saved, None)


def edited_stations(table: Table, sheets: Sequence[Sheet]) -> list[str]:
    """Each row's new station, as a number if the workbook gives the stations' names."""
    numbers = table.texts(table.headers.index(_NUMBER))
    if _NAME not in table.headers:
        return numbers
    names = table.texts(table.headers.index(_NAME))
    saved_names, saved_stations = _as_saved(sheets)
    stations = StationNames(saved_names or _usual_names(numbers, names))
    last = max(stations.names, default=0)

    found = []
    for row, task, number, name in zip(table.rows, table.texts(0), numbers, names, strict=True):
        was = saved_stations.get(task)
        only_name_is_edited = number == str(was) and name and stations.known(name) != was
        typed = name if only_name_is_edited or not number else number
        named = stations.known(typed)
        if typed.isdecimal() and (int(typed) <= last or (not named and int(typed) <= 2 * last)):
            is_name = only_name_is_edited and named
            found.append(str(named) if is_name else typed)
        elif opened := re.fullmatch(r"new (\d+)", typed, re.IGNORECASE):
            found.append(opened[1])
        else:
            try:
                found.append(typed and str(stations.find(typed)))
            except ValueError:
                cause = f"task {task} is at {typed}, which is no station of this plan"
                hint = f"give a name from {_NAME}, or a number along the line"
                raise table.error(f"{cause}; {hint}", row) from None
    return found


def _as_saved(sheets: Sequence[Sheet]) -> tuple[dict[int, str], dict[str, int]]:
    """Each station's name and each task's station, from the sheet Stations."""
    names: dict[int, str] = {}
    stations: dict[str, int] = {}
    rows = next((sheet.rows for sheet in sheets if sheet.name == "Stations"), [])
    for row in rows[1:]:
        cells = dict(zip(rows[0].cells, map(as_text, row.cells), strict=False))
        if cells.get("Station", "").isdecimal() and "Today" in cells:
            number = int(cells["Station"])
            names[number] = f"new {number}" if cells["Today"] == "new" else cells["Today"]
            for header in ("Tasks", "Front leg", "Back leg"):
                for task in cells.get(header, "").split(", "):
                    stations[re.sub(r" \(\+[\d.]+\)$", "", task)] = number
    return names, stations


def _usual_names(numbers: Sequence[str], names: Sequence[str]) -> dict[int, str]:
    """The name that most rows give each number."""
    usual: dict[int, str] = {}
    for (number, name), _ in Counter(zip(numbers, names, strict=True)).most_common():
        if number.isdecimal() and name and name not in usual.values():
            usual.setdefault(int(number), name)
    return dict(sorted(usual.items()))
