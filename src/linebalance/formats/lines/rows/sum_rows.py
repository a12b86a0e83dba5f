"""Totals and other figures of the line, which have a number where a task has its time.

Rows go by their places in `Table.rows`, which are also those of their times in `columns`.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

from linebalance.core.errors import InputError
from linebalance.core.numbers import show
from linebalance.formats.cells.grid import SheetRow
from linebalance.formats.lines.rows.task_rows import (
    FEWEST_ROWS,
    NEARLY_ALL,
    TaskRows,
    distance,
    follows_gap,
    shape,
)
from linebalance.formats.lines.rows.totals import Sums, agree
from linebalance.formats.tables.header_words import is_one_of, mentions
from linebalance.formats.tables.table import Values, places
from linebalance.formats.tables.vocabulary import FIGURE, SUM, TOTAL

# A row that adds up more rows than this does not do so by chance.
_MANY = 2 * FEWEST_ROWS


def skip_sums(rows: TaskRows, columns: list[Values], under_the_tasks: Sequence[SheetRow]) -> None:
    """Leave out the rows that add up others, even under a label that we do not know."""
    table = rows.table
    if table.layout.settings.get("totals") == "none":
        return
    if len(table.rows) > FEWEST_ROWS:
        _skip(rows, _totals(rows, columns), columns)
        if figures := _closing_figures(rows):
            _warn_left_out(rows, "figures of the line", figures)
            _skip(rows, figures, columns)
        _doubt_remaining_rows(rows, columns)
    for row in under_the_tasks:
        if rows.name(row) and rows.is_timed(row) and row in table.rows:
            cause = "stands apart from the tasks, and is not named like them"
            fix = f"if it is a task, give {_no_totals(rows)}, else delete the row"
            raise table.error(f"{rows.name(row)!r} {cause}; {fix}", row)


def _skip(rows: TaskRows, gone: Collection[int], columns: list[Values]) -> None:
    rows.table.skip([rows.table.rows[at] for at in gone])
    for values in columns:
        values[:] = [value for at, value in enumerate(values) if at not in gone]


def _no_totals(rows: TaskRows) -> str:
    return rows.table.layout.option(totals="none")


def _warn_left_out(rows: TaskRows, kind: str, gone: Collection[int]) -> None:
    where = places(rows.table.rows[at] for at in sorted(gone))
    warning = f"left out as {kind}: {where}; if that is wrong, give {_no_totals(rows)}"
    rows.table.warnings.append(warning)


class _Numbering:
    """How the rows' ids follow one another."""

    def __init__(self, rows: TaskRows) -> None:
        self._steps = [distance(*pair) for pair in pairwise(map(rows.name, rows.table.rows))]

    def continues(self, at: int) -> bool:
        """Whether a row's id follows on from a neighbour's, as those before or after it do."""
        start = max(0, at - 1)
        own = [step for step in self._steps[start : at + 1] if step]
        nearby = [*self._steps[max(0, at - 4) : start], *self._steps[at + 1 : at + 4]]
        return bool(own) and min(own) <= max(filter(None, nearby), default=1)


def _loose_end(rows: TaskRows) -> range:
    """The last rows, as far as they are neither in the precedence nor numbered on from others."""
    every = rows.table.rows
    start = len(every)
    if not rows.is_in_precedence(every[-1]):
        numbering = _Numbering(rows)
        for at in reversed(range(len(every))):
            if rows.is_in_precedence(every[at]) or numbering.continues(at):
                break
            start = at
    return range(start, len(every))


def _gaps(rows: Sequence[SheetRow]) -> list[int]:
    return [at for at in range(1, len(rows)) if follows_gap(rows, at)]


def _totals(rows: TaskRows, columns: list[Values]) -> set[int]:
    """The less a row is like a task, the fewer rows it needs to add up."""
    every = rows.table.rows
    names, usual = [rows.name(row) for row in every], rows.usual_shape(every)
    isolated = {at for at, row in enumerate(every) if rows.is_isolated(row)}
    labelled = {at for at in isolated if _mentions_a_total(every[at])}
    unlike = labelled | {at for at in isolated if _is_unlike_an_id(names, at, usual)}

    added_up = _section_totals(every, columns, unlike)
    by_figures = _totals_named_like_tasks(rows, columns, isolated, set(added_up), unlike)
    weak = {at for at, count in added_up.items() if count < FEWEST_ROWS and names[at]}
    if unsure := (weak - labelled) | (by_figures - unlike):
        _warn_left_out(rows, "the sum of other rows", unsure)

    # What follows the last total, and is as unlike a task, is a figure of the line.
    found = set(added_up) | by_figures
    below = set(range(max(found, default=len(every)), len(every))) - found
    if all(at in unlike and not rows.is_in_precedence(every[at]) for at in below):
        found |= below
    return found


def _mentions_a_total(row: SheetRow) -> bool:
    return any(isinstance(cell, str) and mentions(cell, TOTAL) for cell in row.cells)


def _is_unlike_an_id(names: Sequence[str], at: int, usual: str | None) -> bool:
    """Whether a row has no id, one unlike most, or that of a section, as 2 is over 2.1."""
    name = names[at]
    following = names[at + 1] if at + 1 < len(names) else ""
    heads_a_section = following.startswith((f"{name}.", f"{name}-"))
    has_another_shape = usual is not None and shape(name) != usual
    return not name or heads_a_section or has_another_shape


def _section_totals(
    rows: Sequence[SheetRow], columns: list[Values], unlike: set[int]
) -> dict[int, int]:
    """Of the rows that are `unlike` tasks, those that add up a section, and how long that is."""
    sums = Sums(columns, unlike)
    around_unlike = sorted(unlike | {at + 1 for at in unlike})
    borders = (_gaps(rows), around_unlike)
    counts = {at: sums.of_a_section(at, borders) for at in unlike}
    # A section of one task counts only in a table that has longer ones.
    if max(counts.values(), default=0) < 2:
        return {}
    return {at: count for at, count in counts.items() if count}


def _totals_named_like_tasks(
    rows: TaskRows, columns: list[Values], isolated: set[int], found: set[int], unlike: set[int]
) -> set[int]:
    """Subtotals that cover the whole table, or else one row that adds up all the others."""
    every, numbering, sums = rows.table.rows, _Numbering(rows), Sums(columns, found)
    out_of_step = {at for at in isolated if at not in found and not numbering.continues(at)}
    if subtotals := sums.subtotals(out_of_step):
        return set(subtotals)

    gaps, last = _gaps(every), len(every) - 1
    for at in out_of_step & {0, last, *gaps, *(gap - 1 for gap in gaps)}:
        needed = FEWEST_ROWS if at in unlike else FEWEST_ROWS + 1
        if sums.of_all(at) >= needed:
            return {at}

    # A form numbers its total too. Among many different times, that sum is no coincidence.
    suspects = list(_loose_end(rows))
    if len(isolated) < len(every) and not rows.is_in_precedence(every[last]):
        suspects.append(last)
    if len(set(columns[0])) > FEWEST_ROWS:
        for at in suspects:
            if sums.matched(at, 0, at, exactly=True) > _MANY:
                return {at}
    return set()


def _closing_figures(rows: TaskRows) -> range:
    """Figures such as "Manpower, 5" that end the table after a gap."""
    every = rows.table.rows
    start = len(every)
    for at in reversed(_loose_end(rows)):
        if at == 0 or not mentions(rows.name(every[at]), FIGURE):
            break
        if follows_gap(every, at):
            start = at
    return range(start, len(every))


def _doubtful_end(rows: TaskRows) -> set[int]:
    """The loose rows at the end that do not seem to be tasks.

    All of them stand out if nearly every other row is in the precedence. Otherwise only those
    under the table's one total do.
    """
    table, loose = rows.table, _loose_end(rows)
    linked = sum(map(rows.is_in_precedence, table.rows[: loose.start]))
    # Where successors count the rows, nothing shows that the last task is linked.
    links_show = rows.referred_to or (rows.references and not table.candidates("successors"))
    if links_show and linked > max(FEWEST_ROWS, NEARLY_ALL * loose.start):
        return set(loose)
    totals = [row.number for row in table.skipped if rows.is_timed(row)]
    if len(totals) != 1 or totals[0] <= table.rows[0].number:
        return set()
    return {at for at in loose if table.rows[at].number > totals[0]}


def _doubt_remaining_rows(rows: TaskRows, columns: list[Values]) -> None:
    """Warn of the rows that stay, though they could be totals or settings."""
    table, sums = rows.table, Sums(columns)
    total = sum(filter(None, columns[0]), Fraction(0))
    is_long = len(table.rows) > _MANY
    has_coded_ids = rows.usual_shape(table.rows) is not None
    has_links = any(map(rows.has_links, table.rows))
    doubtful_end = _doubtful_end(rows)

    def rivals_all_others(at: int) -> bool:
        time, is_isolated = columns[0][at] or 0, rows.is_isolated(table.rows[at])
        if is_isolated and is_long and time > NEARLY_ALL * (total - time):
            return True
        return (is_isolated or is_long) and 3 * time > total and sums.of_all(at) >= FEWEST_ROWS

    def stands_out(at: int) -> bool:
        if at in doubtful_end:
            return True
        if rows.shape(table.rows[at]) != "words":
            return False
        adds_up_those_above = sums.matched(at, 0, at, exactly=True) >= FEWEST_ROWS
        return has_coded_ids or (has_links and adds_up_those_above)

    confirm = f"delete it if it is none, or confirm it with {_no_totals(rows)}"
    doubted = []
    for at, row in enumerate(table.rows):
        if rivals_all_others(at):
            cause = "is read as a task, though it takes about as long as all the others"
            table.warnings.append(f"{places([row])} {cause}; {confirm}")
        elif not rows.is_in_precedence(row) and stands_out(at):
            doubted.append(row)
    if doubted:
        cause = "read as a task, though it is linked to none and may be a total or a setting"
        table.warnings.append(f"{cause}: {places(doubted)}; {confirm}")


def check_skipped(rows: TaskRows, columns: list[Values], unit: str) -> None:
    """What was left out must not hold a task, and a stated total must be that of the tasks."""
    table = rows.table
    if not table.rows:
        return
    if lost := _tasks_above_the_header(rows):
        table.warnings.append(f"left out, since it stands above the header: {places(lost)}")
    last = table.rows[-1].number
    sums = [row for row in table.skipped if rows.is_timed(row) and _says_sum(row)]
    closing = [row for row in sums if row.number > last]
    has_subtotals = any(row.number < last for row in sums)
    if has_subtotals:
        # The first sum under the last task is one more subtotal, so a total can only follow it.
        closing = [*closing[1:], closing[0]] if len(closing) > 1 else []
    if closing:
        with suppress(InputError):
            _compare_total(rows, closing, columns, unit)


def _tasks_above_the_header(rows: TaskRows) -> list[SheetRow]:
    usual, first = rows.usual_shape(rows.table.rows), rows.name(rows.table.rows[0])
    alike = (row for row in rows.table.above if rows.shape(row) == usual and rows.is_timed(row))
    return [row for row in alike if distance(rows.name(row), first) is not None]


def _says_sum(row: SheetRow) -> bool:
    return any(isinstance(cell, str) and is_one_of(cell, SUM) for cell in row.cells)


def _compare_total(
    rows: TaskRows, stated: list[SheetRow], columns: list[Values], unit: str
) -> None:
    figures, own_unit = rows.table.part(stated).times(rows.times)
    if own_unit not in ("", unit):
        return
    for given, times in zip(figures, columns, strict=True):
        total, said = sum(filter(None, times), Fraction(0)), list(filter(None, given))
        readings = [*said, sum(said, Fraction(0))]
        # A total is often in minutes under times in seconds.
        fits = any(agree(total, each) or agree(total, 60 * each) for each in readings)
        if said and not fits:
            rows.table.warnings.append(
                f"the total in {places(stated[:1])} is {show(said[0])}, but the tasks that were "
                f"read add up to {show(total)}"
            )
            return
