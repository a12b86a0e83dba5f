"""The columns that name stations: today's, those that are allowed or excluded, and pins."""

import re
from collections.abc import Sequence

from linebalance.core.balancing.station_names import StationNames
from linebalance.core.errors import counted
from linebalance.formats.cells.grid import fault_in
from linebalance.formats.lines.columns.task_columns import TaskColumns
from linebalance.formats.lines.station_labels import (
    is_any_station,
    name_stations,
    station_list,
    strays_among_names,
)
from linebalance.formats.lines.task_references import is_none
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.header_words import Match, is_one_of, mentions
from linebalance.formats.tables.table import Table, listed

_LIST = re.compile(r"\d+(\s*[,;/&+ ]\s*[1-9]\d*)+")
_TICKS, _EMPTY_BOXES = frozenset("✓✔√☑☒✅×✗●○*📌"), frozenset("☐□")


def read_todays_stations(columns: TaskColumns) -> None:
    """Each task's `current_station`, and what the table calls each station."""
    table = columns.table
    _find_pins_under_other_headers(table)
    if (index := table.column("station")) is None:
        return
    texts = table.texts(index)
    strays = strays_among_names(texts)
    for row, text in zip(table.rows, texts, strict=True):
        if _LIST.fullmatch(text):
            raise table.error(
                f"{table.label(index)} is read as today's station, but holds the list {text}; use "
                f"{table.option('stations', index)} for allowed stations, "
                f"or {table.layout.option(station='none')}",
                row,
            )
        if text in strays:
            cause = f"{table.label(index)} has the number {text} among names of stations"
            raise table.error(f"{cause}; give this station's name too", row)
    stations, names, are_counted = name_stations(texts)
    # The stations may have been named already, on all the sheets of a line together.
    if known := columns.keys.get("station_names"):
        find = StationNames(known).find
        stations = [number and find(text) for number, text in zip(stations, texts, strict=True)]
        names = known
    if are_counted:
        order = listed(names.values())
        table.notes.append(f"today's stations numbered from 1 in the order {order}")
    if 0 < stations.count(None) < len(stations):
        table.notes.append(f"{counted(stations.count(None), 'task')} with no station today")
    columns.used.append(("today's station", index))
    columns.fields["current_station"], columns.keys["station_names"] = stations, names


def _find_pins_under_other_headers(table: Table) -> None:
    """Yes and no are no stations, so under "Fixed station" they are pins."""
    for index, (role, _) in table.matches.items():
        may_be_pins = role in ("station", "stations") and role not in table.layout.named
        if may_be_pins and mentions(table.headers[index], words.FIXING):
            texts = table.texts(index)
            is_worded = any(_mark(text) is True and not text.isdecimal() for text in texts)
            if "pinned" not in table.layout.named and is_worded:
                table.matches[index] = Match("pinned", True)
            elif role == "station":
                table.matches[index] = Match("stations", False)


def read_lists(columns: TaskColumns, role: str) -> None:
    """Each task's allowed `stations`, or its `excluded_stations`."""
    table, names = columns.table, StationNames(columns.keys.get("station_names", {}))
    if (index := table.column(role)) is None:
        return
    lists = []
    for row, owner, text in zip(table.rows, columns.owners, table.texts(index), strict=True):
        try:
            if role == "excluded_stations" and is_any_station(text):
                raise ValueError("a task cannot be kept from every station")
            lists.append(station_list(text, names))
        except ValueError as error:
            cause = f"{table.label(index)} of task {owner}: {fault_in(text) or error}"
            way_out = table.layout.option(**{role: "none"})
            raise table.error(f"{cause} ({way_out} ignores the column)", row) from None
    _doubt_numbers(columns, index, [min(each) for each in lists if each])
    columns.take(role, index, [each or None for each in lists] if role == "stations" else lists)


def _doubt_numbers(columns: TaskColumns, index: int, stations: Sequence[int]) -> None:
    """With no names of today's to go by, 10, 20 and 30 may be names, and so may a lone 102."""
    if not stations or columns.keys.get("station_names"):
        return
    last, today = max(stations), set(columns.fields.get("current_station", ())) - {None}
    are_in_tens = len(set(stations)) > 1 and all(station % 10 == 0 for station in stations)
    is_beyond_any_line = last >= 10 and last > len(columns.owners)
    if (are_in_tens or is_beyond_any_line) and last not in today:
        columns.table.warnings.append(
            f"{columns.table.label(index)} is read as counting the stations from 1, so {last} "
            f"has {last - 1} before it; if these are names, the column Station must have them"
        )


def read_pins(columns: TaskColumns, role: str) -> None:
    """A mark pins a task at today's station, and a station's name pins it there."""
    table = columns.table
    found = [index for index in table.candidates(role) if table.cells(index)]
    if (index := table.only(role, found)) is None:
        return
    if role not in table.layout.named and _holds_figures(table, index):
        _pass_over(table, index, "holds figures, and not marks or stations")
        return
    today = columns.fields.get("current_station", [None] * len(table.rows))
    pins = _pins(columns, index)
    if not any(today):
        _pin_without_todays_stations(columns, index, pins)
        return
    for row, owner, pin, station in zip(table.rows, columns.owners, pins, today, strict=True):
        if pin is True and station is None:
            cause = f"task {owner} is pinned, but has no station today"
            raise table.error(f"{cause}; give it one, or name one in {table.label(index)}", row)
    columns.take(role, index, [pin is not False for pin in pins])
    columns.fields["current_station"] = [
        station if isinstance(pin, bool) else pin for pin, station in zip(pins, today, strict=True)
    ]


def _mark(text: str) -> bool | None:
    """True for the likes of yes and x, False for no and a blank, and None for other text."""
    if text.removesuffix("\ufe0f") in _TICKS or (text[:1] != "-" and is_one_of(text, words.YES)):
        return True
    return False if is_none(text) or text in _EMPTY_BOXES or is_one_of(text, words.NO) else None


def _holds_figures(table: Table, index: int) -> bool:
    """Whether "Fixed" heads times or costs: fractions, or numbers that are no stations today."""
    texts = [text for text in table.texts(index) if _mark(text) is None]
    if any(re.fullmatch(r"\d*[.,]\d*[1-9]\d*", text) for text in texts):
        return True
    today = table.column("station")
    stations = [] if today is None else list(filter(None, table.texts(today)))
    own = {number.lstrip("0") for text in stations for number in re.findall(r"\d+", text)}
    highest = len(set(stations)) or len(table.rows)
    numbers = [text.lstrip("0") for text in texts if text.isdecimal()]
    strange = [number for number in numbers if number not in own and int(number[:9]) > highest]
    return bool(texts) and 2 * len(strange) >= len(texts)


def _pins(columns: TaskColumns, index: int) -> list[bool | int]:
    """Each task's mark or station. Beside other stations, 1 is a station too."""
    table, names = columns.table, StationNames(columns.keys.get("station_names", {}))
    texts = table.texts(index)
    has_numbers = any(text.isdecimal() and _mark(text) is None for text in texts)
    pins: list[bool | int] = []
    for row, owner, text in zip(table.rows, columns.owners, texts, strict=True):
        is_station = has_numbers if text == "1" else text != "0" and names.known(text)
        mark = None if is_station else _mark(text)
        try:
            pins.append(names.find(text) if mark is None else mark)
        except ValueError as error:
            cause = f"{table.label(index)} of task {owner} must be yes, no or a station"
            way_out = table.layout.option(pinned="none")
            raise table.error(
                f"{cause}, but {fault_in(text) or error} ({way_out} ignores the column)", row
            ) from None
    return pins


def _pin_without_todays_stations(columns: TaskColumns, index: int, pins: list[bool | int]) -> None:
    """Stations can only go by their numbers then, so a pin is the one station that is allowed."""
    table = columns.table
    if any(pin is True for pin in pins):
        _pass_over(table, index, "pins tasks, but no column Station says where they are today")
        return
    allowed = columns.fields.get("stations", [None] * len(pins))
    for at, pin in enumerate(pins):
        if pin and allowed[at] and pin not in allowed[at]:
            cause = f"task {columns.owners[at]} is pinned at station {pin}, which is not allowed"
            raise table.error(cause, table.rows[at])
        allowed[at] = (pin,) if pin else allowed[at]
    _doubt_numbers(columns, index, [pin for pin in pins if pin])
    columns.take("stations", index, allowed)


def _pass_over(table: Table, index: int, reason: str) -> None:
    table.release(index)
    confirm = table.option("ignore", index)
    table.warnings.append(f"{table.label(index)} {reason}, so it pins nothing; {confirm} confirms")
