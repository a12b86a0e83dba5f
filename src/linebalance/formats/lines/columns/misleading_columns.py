"""A header only suggests a role, so a column whose cells speak against it loses that role."""

import re
from collections.abc import Sequence

from linebalance.formats.cells.grid import SheetRow, as_text, is_numeric
from linebalance.formats.lines.columns.roles import PER_TASK, RESTRICTING
from linebalance.formats.lines.rows.task_rows import FEWEST_ROWS
from linebalance.formats.lines.task_references import is_none
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.header_words import Match, bare, is_one_of, mentions
from linebalance.formats.tables.table import Table

_OF_THE_LINE = "limit|max|maximum|total|number|target|available|capacity|per station"
_NOT_TASKS = f"{words.STATION}|{words.TIME}|{words.MACHINE}|{words.WORKER}|date|revision|rev"
_OPPOSITE = {"together": "apart", "stations": "excluded_stations", "station": "excluded_stations"}


def release_misleading_columns(table: Table) -> None:
    """Take the roles from settings, from other tables alongside, and from counts of arcs."""
    for index in list(table.matches):
        _read_whole_header(table, index)
    _take_a_robots_time_as_the_time(table)
    times = table.candidates("time")[:1]
    timed = [row for row in table.rows if times and is_numeric(row.cell(times[0]))]
    for index, (role, exact) in list(table.matches.items()):
        if role in table.layout.named or index in times:
            continue
        if role in ("predecessors", "successors"):
            if not exact and _lists_no_tasks(table, index):
                table.release(index)
        elif role in PER_TASK and len(timed) >= FEWEST_ROWS:
            _release_if_of_the_line(table, index, timed)


def _take_a_robots_time_as_the_time(table: Table) -> None:
    """With no person's column beside it, "Robot time" is the time of a line of robots."""
    of_people = any(mentions(header, f"{words.WORKER}|human|manual") for header in table.headers)
    if not (table.candidates("time") or of_people or "cobot_time" in table.layout.named):
        for index in table.candidates("cobot_time"):
            if mentions(table.headers[index], words.TIME):
                table.matches[index] = Match("time", False)


def _read_whole_header(table: Table, index: int) -> None:
    """A header that only mentions a role gets the one that all its words mean."""
    role, exact = table.matches[index]
    if role not in table.layout.named and _labels_settings(table, index):
        table.release(index)
        return
    meant = role if exact else _role_meant(table.headers[index], role)
    if meant != role and meant in table.layout.named:
        table.release(index)
    elif meant != role:
        table.matches[index] = Match(meant, False)


def _role_meant(header: str, role: str) -> str:
    """As in "Not at station" and "Never together with"."""
    # What stands in brackets or after a comma is a remark.
    header = bare(header.partition(",")[0])
    if role == "station" and header.endswith((" with", " as")):
        role = "together"
    if mentions(header, words.NOT):
        return _OPPOSITE.get(role, role)
    if role == "station" and mentions(header, words.MUST):
        return "stations"
    return role


def _labels_settings(table: Table, index: int) -> bool:
    """Whether a header is the first of some labels, each with its figure to the right."""
    has_figure_beside = index + 1 < len(table.headers) and is_numeric(table.headers[index + 1])
    if table.matches[index].role not in PER_TASK or not has_figure_beside:
        return False
    filled = [row for row in table.rows if row.cell(index) != ""]
    are_labels = all(not is_numeric(row.cell(index)) for row in filled)
    have_figures = all(row.cell(index + 1) != "" for row in filled)
    return are_labels and have_figures and len(filled) < len(table.rows) - 1


def _lists_no_tasks(table: Table, index: int) -> bool:
    """As "Previous station" and "# predecessors" do not."""
    header = table.headers[index]
    is_about_others = mentions(header, _NOT_TASKS) and not mentions(header, words.WORK)
    return is_about_others or _counts_a_list(table, index)


def _counts_a_list(table: Table, index: int) -> bool:
    """Whether a column says how many tasks another one lists."""
    header, lists = table.headers[index], table.candidates(table.matches[index].role)
    lists.remove(index)
    counts = ["0" if is_none(text) else text for text in table.texts(index)]
    says_count = header.startswith("#") or mentions(header, "num|qty|nb")
    if lists and says_count and all(map(str.isdecimal, counts)):
        return True
    return any(counts == [str(_length(text)) for text in table.texts(other)] for other in lists)


def _length(text: str) -> int:
    return 0 if is_none(text) else len(re.findall(r"[\w.]+", text))


def _release_if_of_the_line(table: Table, index: int, timed: Sequence[SheetRow]) -> None:
    role = table.matches[index].role
    if not _stands_alongside(table, index, timed) and not _is_setting(table, index, role):
        return
    table.release(index)
    if role in RESTRICTING:
        table.warnings.append(
            f"{table.label(index)} seems to be about the line and not its tasks, and is not used; "
            f"{table.option(role, index)} reads it, and "
            f"{table.option('ignore', index)} confirms this"
        )


def _stands_alongside(table: Table, index: int, timed: Sequence[SheetRow]) -> bool:
    """Beyond an empty column, a list that starts at the top and has its own length."""
    between = range(min(table.candidates("time")), index)
    is_set_off = any(not table.headers[i] and not table.cells(i) for i in between)
    filled = [row for row in table.rows if row.shown(index) != ""]
    starts_at_the_top = bool(filled) and filled == table.rows[: len(filled)]
    has_own_length = abs(len(filled) - len(timed)) > 1
    return is_set_off and starts_at_the_top and has_own_length


def _is_setting(table: Table, index: int, role: str) -> bool:
    """One figure, written once at the top or else in every row."""
    cells, header = table.cells(index), table.headers[index]
    is_only_at_the_top = len(cells) == 1 and table.rows[0].cell(index) != ""
    is_in_every_row = len(cells) >= len(table.rows) - 1
    if len(set(cells)) != 1 or not (is_only_at_the_top or is_in_every_row):
        return False
    if role in ("stations", "volume") and mentions(header, _OF_THE_LINE):
        return True
    if role == "stations":
        is_a_count = as_text(cells[0]).isdecimal() and as_text(cells[0]) != "1"
        return is_a_count and is_one_of(header, "stations")
    if not is_only_at_the_top:
        return False
    # A table that is read across has its settings in the rows below it.
    is_below_the_table = table.sheet.turned and role in ("station", "volume")
    return is_below_the_table or table.candidates("volume") == [index]
