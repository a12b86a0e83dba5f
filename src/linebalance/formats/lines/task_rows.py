"""Telling the tasks in a table from headings, notes and totals. In doubt, a row is a task."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise, takewhile

from linebalance.core.errors import InputError
from linebalance.core.numbers import show
from linebalance.formats.cells.grid import Cell, Row, as_text, fault_in, is_numeric
from linebalance.formats.lines.task_references import TaskIds, TaskLists, count_known, is_none
from linebalance.formats.lines.totals import Sums, agree
from linebalance.formats.tables.finding import is_comment
from linebalance.formats.tables.header_words import is_one_of, mentions, unit_named
from linebalance.formats.tables.table import Table, Values, places
from linebalance.formats.tables.vocabulary import FIGURE, SUM, TOTAL

_NOTE = re.compile(r"[*#※]\D|(notes?|source|remarks?|hinweis|nota|注|备注)\s*[:：]", re.IGNORECASE)
_FEWEST_TO_SUM = 3
_SURELY_SPARE = 5
_MOST = 0.6
_NEARLY_ALL = 0.8


@lru_cache(maxsize=30_000)
def shape(name: str) -> str:
    """OP10 and OP7 have one shape, as have A and BC, and any two longer words or phrases."""
    if re.fullmatch(r"[^\W\d]{1,2}", name) and name.isascii():
        return "letters"
    return "code" if re.fullmatch(r"(\S{0,12} )?\S{0,12}\d\S{0,3}|\d\S*", name) else "words"


def _stem(name: str) -> str:
    return re.sub(r"\d+", "", name)


def _step(first: str, second: str) -> int | None:
    """How far apart two ids of one series are."""
    if len(first) == len(second) == 1 and (first + second).isalpha():
        return abs(ord(first) - ord(second))
    numbers = [int(found[-1][-9:]) for n in (first, second) if (found := re.findall(r"\d+", n))]
    related = len(numbers) == 2 and all(numbers) and _stem(first) == _stem(second)
    return abs(numbers[0] - numbers[1]) if related else None


def _is_date(text: str) -> bool:
    return re.match(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}", text) is not None


class TaskRows:
    """A table with its columns of `labels`, of times, and of `links` to other tasks.

    `references` are the cells, here or elsewhere, that should name tasks.
    """

    def __init__(
        self,
        table: Table,
        labels: int | None,
        times: Sequence[int],
        links: Sequence[int],
        references: Sequence[Cell],
    ) -> None:
        self.table, self.labels, self.times, self.links = table, labels, times, links
        self._references = references
        self._loose: list[Row] = []

    def _name(self, row: Row) -> str:
        if self.labels is None:
            return "task" if self._is_timed(row) or self._is_linked(row) else ""
        return as_text(row.cell(self.labels))

    def _is_timed(self, row: Row) -> bool:
        return any(is_numeric(row.cell(index)) for index in self.times)

    def _is_linked(self, row: Row) -> bool:
        return not all(is_none(as_text(row.cell(index))) for index in self.links)

    def _is_marked(self, row: Row) -> bool:
        """Whether a row has links, says that it has none, or is named in another's."""
        return any(row.cell(index) != "" for index in self.links) or self._is_named(row)

    def _is_free(self, row: Row) -> bool:
        """Whether a row is linked to no task. Beside a total, a unit such as "sec" is no link."""
        texts = [as_text(row.cell(index)) for index in self.links]
        linked = not all(is_none(text) or (len(text) > 1 and unit_named(text)) for text in texts)
        return not linked and not self._is_named(row)

    def _is_named(self, row: Row) -> bool:
        return self._name(row) in self._named

    @cached_property
    def _named(self) -> set[str]:
        ids = TaskIds(filter(None, map(self._name, self.table.rows + self.table.skipped)))
        lists, named = TaskLists(ids, self._references, "list"), set()
        for cell in self._references:
            with suppress(ValueError):
                named.update(lists.read(cell))
        return named

    def _usual_shape(self, rows: Sequence[Row]) -> str | None:
        """That of most ids, if they are codes or letters."""
        for usual, count in Counter(shape(self._name(row)) for row in rows).most_common(1):
            if usual != "words" and count >= max(_FEWEST_TO_SUM, _MOST * len(rows)):
                return usual
        return None

    def _is_stray(self, rows: Sequence[Row]) -> bool:
        """Whether linked tasks with codes for ids end in a row of words, such as "Shifts, 2"."""
        shapes = [shape(self._name(row)) for row in rows]
        coded = len(rows) > _FEWEST_TO_SUM and set(shapes[:-1]) == {"code"}
        return coded and shapes[-1] == "words" and any(map(self._is_linked, rows))

    def skip_spare_rows(self) -> None:
        """Leave out the rows of a form that nobody filled in, though they have an id or zeros."""
        table = self.table
        idle = list(filter(self._is_idle, table.rows))
        busy = [row for row in table.rows if self._is_timed(row) and not self._is_idle(row)]
        if not idle or not busy:
            return
        idle, described = self._without_words(idle, busy)
        numbered = [r for r in table.rows if self._name(r) and shape(self._name(r)) != "words"]
        empty = {row.number for row in idle} & {row.number for row in numbered}
        tail = {row.number for row in takewhile(lambda row: row.number in empty, numbered[::-1])}
        linked = any(map(self._is_linked, busy))

        def is_spare(row: Row) -> bool:
            if not self._name(row) or self.labels is None:
                return not self._name(row) or row.number > busy[-1].number
            if row.number not in empty or (linked and self._is_named(row)):
                return False
            if described:
                return row.number in tail or not self._is_timed(row)
            blank = all(row.cell(index) == "" for index in (*self.times, *self.links))
            filler = linked and len(tail) > 2 and not any(fault_in(row.cell(i)) for i in self.times)
            return row.number in tail and len(tail) > 1 and (blank or filler)

        spare = list(filter(is_spare, idle))
        with_ids = list(filter(self._name, spare))
        if 0 < len(with_ids) < _SURELY_SPARE and not (described or self._references):
            table.warnings.append(f"left out as spare, with an id and no time: {places(with_ids)}")
        table.skip(spare)

    def _without_words(self, idle: list[Row], busy: list[Row]) -> tuple[list[Row], bool]:
        """The idle rows that say nothing of their own, and whether the busy ones all do."""
        labels = [] if self.labels is None else [self.labels]
        described, worded = False, set()
        for index in self.table.besides([*self.times, *self.links, *labels]):
            own = [row.cell(index) for row in busy if _is_text(row.cell(index))]
            described |= len(own) > _NEARLY_ALL * len(busy) and len(set(own)) > 1
            # A form may have a word such as "Select..." ready in every row.
            texts = Counter(row.cell(index) for row in idle if _is_text(row.cell(index)))
            ready = {text for text, count in texts.items() if count > 2 and text not in own}
            said = texts.keys() - ready - (set(own) if len(set(own)) == 1 else set())
            worded |= {row.number for row in idle if row.cell(index) in said}
        return [row for row in idle if row.number not in worded], described

    def _is_idle(self, row: Row) -> bool:
        cells = [row.shown(index) for index in self.times]
        untimed = all(
            is_none(as_text(c)) or fault_in(c) or re.fullmatch("[0:]+", str(c)) for c in cells
        )
        return untimed and not self._is_linked(row)

    def skip_notes(self) -> None:
        """Leave out headings between the tasks and remarks under them."""
        table = self.table
        timed = [row for row in table.rows if self._name(row) and self._is_timed(row)]
        known = TaskIds(map(self._name, timed))
        self._restore_tasks(known)
        block, usual = _first_block(timed), self._usual_shape(timed)
        if usual:
            # A total may stand above the tasks, or between them.
            end = max(row.number for row in timed if shape(self._name(row)) == usual)
            block = _first_block(
                [r for r in timed if r.number > end or shape(self._name(r)) == usual]
            )
        sure = [*block[: -1 if self._is_stray(block) else None], *filter(self._is_marked, timed)]
        shapes = {shape(self._name(row)) for row in sure}
        tasks = [row for row in timed if shape(self._name(row)) in shapes]
        if not tasks:
            return
        last = tasks[-1].number
        totals = [r.number for r in table.skipped if r.number > last and not self._is_idle(r)]
        ending = _first_block([row for row in table.rows if row.number >= last])
        stems = {_stem(self._name(row)) for row in tasks}

        def is_note(row: Row) -> bool:
            name, below = self._name(row), row.number > last
            foreign = not name or shape(name) not in shapes or bool(_NOTE.match(name))
            if fault_in(name) or (self._is_named(row) and shape(name) != "code"):
                return False
            if self._is_linked(row) and (not below or self._names_tasks(row, known)):
                return False
            if name in known.ids and not self._is_timed(row):
                return False
            if self._is_timed(row):
                return foreign and row.number > min(totals, default=row.number)
            unlike = " " in name and _stem(name) not in stems
            if row.number > ending[-1].number and (
                unlike or shape(name) == "words" or _is_date(name)
            ):
                return True
            return foreign and (below or all(row.cell(index) == "" for index in self.times))

        for row in table.rows:
            if row.number < last and self._is_other_header(row):
                cause = "this header has its columns in another order than the first"
                raise table.error(f"{cause}; give both parts of the table one order", row)
        table.skip(filter(is_note, table.rows))
        self._loose = [row for row in table.rows if row.number > last]

    def _names_tasks(self, row: Row, known: TaskIds) -> bool:
        return count_known([row.cell(index) for index in self.links], known) > 0

    def _restore_tasks(self, known: TaskIds) -> None:
        """A row that passed for a total is a task if it is linked to tasks, or named like them."""
        table, shapes = self.table, set(map(shape, known.ids))
        for row in list(table.skipped):
            name = self._name(row)
            if (
                is_comment(row)
                or self._is_idle(row)
                or row.cells in (r.cells for r in table.heading)
            ):
                continue
            labelled = any(isinstance(cell, str) and is_one_of(cell, TOTAL) for cell in row.cells)
            linked = self._names_tasks(row, known) or self._is_named(row)
            if linked and shape(name) not in shapes:
                raise table.error("this row looks like a total, but is linked to tasks", row)
            if linked or (name and not labelled and self._is_timed(row) and shape(name) in shapes):
                table.skipped.remove(row)
                table.rows = sorted([*table.rows, row], key=lambda each: each.number)

    def skip_sums(self, columns: list[Values]) -> None:
        """Leave out the rows that add up others, even under a label that we do not know."""
        table = self.table
        if table.layout.settings.get("totals") == "none":
            return
        if len(table.rows) > _FEWEST_TO_SUM:
            self._skip_places(self._sums(columns), columns)
            if figures := self._figures():
                where = places(table.rows[at] for at in figures)
                table.warnings.append(
                    f"left out as figures of the line: {where}; "
                    f"if that is wrong, give {self._no_totals}"
                )
                self._skip_places(figures, columns)
            self._doubt_strangers(columns)
        for row in self._loose:
            if self._name(row) and self._is_timed(row) and row in table.rows:
                cause = "stands apart from the tasks, and is not named like them"
                fix = f"if it is a task, give {self._no_totals}, else delete the row"
                raise table.error(f"{self._name(row)!r} {cause}; {fix}", row)

    def _skip_places(self, gone: Collection[int], columns: list[Values]) -> None:
        self.table.skip([self.table.rows[at] for at in gone])
        for values in columns:
            values[:] = [value for at, value in enumerate(values) if at not in gone]

    def _tail(self) -> range:
        """The places of the last rows that are neither linked nor numbered on from the tasks."""
        rows = self.table.rows
        start = len(rows)
        if self._is_marked(rows[-1]):
            return range(start, start)
        steps = [_step(*pair) for pair in pairwise(map(self._name, rows))]
        while start and not (self._is_marked(rows[start - 1]) or _continues(steps, start - 1)):
            start -= 1
        return range(start, len(rows))

    def _figures(self) -> range:
        """The places of figures such as "Manpower, 5" that end the table after a gap."""
        rows = self.table.rows
        start = len(rows)
        for at in reversed(self._tail()):
            if not at or not mentions(self._name(rows[at]), FIGURE):
                break
            start = at if rows[at].number > rows[at - 1].number + 1 else start
        return range(start, len(rows))

    def _doubtful_tail(self) -> set[int]:
        """The tail where nearly all other rows are linked, and else what follows a sole total."""
        rows, tail = self.table.rows, self._tail()
        marked = sum(map(self._is_marked, rows[: tail.start]))
        # Where successors count the rows, nothing shows that the last task is linked.
        shown = self._named or (self._references and not self.table.candidates("successors"))
        if shown and marked > max(_FEWEST_TO_SUM, _NEARLY_ALL * tail.start):
            return set(tail)
        totals = [row.number for row in self.table.skipped if self._is_timed(row)]
        only = totals[0] if len(totals) == 1 and totals[0] > rows[0].number else rows[-1].number
        return {at for at in tail if rows[at].number > only}

    @property
    def _no_totals(self) -> str:
        return self.table.layout.option(totals="none")

    def _sums(self, columns: list[Values]) -> set[int]:
        """The places of the totals. The less a row is like a task, the less it needs to add up."""
        rows, usual = self.table.rows, self._usual_shape(self.table.rows)
        names = [self._name(row) for row in rows]
        free = [at for at, row in enumerate(rows) if self._is_free(row)]
        labelled = {
            at
            for at in free
            if any(isinstance(c, str) and mentions(c, TOTAL) for c in rows[at].cells)
        }
        foreign = labelled | {at for at in free if _is_foreign(names, at, usual)}
        sums = Sums(columns, foreign)
        gaps = [at for at in range(1, len(rows)) if rows[at].number > rows[at - 1].number + 1]
        borders = (gaps, sorted({*foreign, *(at + 1 for at in foreign)}))
        counts = {at: sums.of_a_section(at, borders) for at in foreign}
        least = 1 if max(counts.values(), default=0) > 1 else 2
        found = {at for at, count in counts.items() if count >= least}
        unsure = {at for at in found - labelled if counts[at] < _FEWEST_TO_SUM and names[at]}

        steps = [_step(*pair) for pair in pairwise(names)]
        odd = {at for at in free if at not in found and not _continues(steps, at)}
        sums = Sums(columns, found)
        ends = odd & {0, len(rows) - 1, *gaps, *(at - 1 for at in gaps)}
        whole = [at for at in ends if sums.of_all(at) >= _FEWEST_TO_SUM + (at not in foreign)]
        # A form numbers its total too. Among many linked tasks, that sum is no coincidence.
        last = len(rows) - 1
        numbered = [last] * (len(free) < len(rows) and not self._is_marked(rows[last]))
        for at in [*self._tail(), *numbered] if len(set(columns[0])) > _FEWEST_TO_SUM else ():
            whole += [at] * (sums.matched(at, 0, at, exactly=True) > 2 * _FEWEST_TO_SUM)
        guessed = sums.subtotals(odd) or whole[:1]
        if unsure := unsure | (set(guessed) - foreign):
            self.table.warnings.append(
                f"left out as the sum of other rows: {places(rows[at] for at in sorted(unsure))}; "
                f"if that is wrong, give {self._no_totals}"
            )
        found |= set(guessed)
        # What follows the last total, and is as unlike a task, is a figure of the line.
        below = range(max(found, default=len(rows)), len(rows))
        notes = all(
            at in found or (at in foreign and not self._is_marked(rows[at])) for at in below
        )
        return found.union(below) if notes else found

    def _doubt_strangers(self, columns: list[Values]) -> None:
        """Warn of the rows that stay, though they could be totals or settings."""
        rows, usual = self.table.rows, self._usual_shape(self.table.rows)
        sums, total = Sums(columns), sum(filter(None, columns[0]), Fraction(0))
        confirm = f"delete it if it is none, or confirm it with {self._no_totals}"
        strangers, tail = [], self._doubtful_tail()
        linked = any(map(self._is_linked, rows))
        many = len(rows) > 2 * _FEWEST_TO_SUM
        for at, (row, given) in enumerate(zip(rows, columns[0], strict=True)):
            time, free = given or 0, self._is_free(row)
            adds_up = 3 * time > total and (free or many) and sums.of_all(at) >= _FEWEST_TO_SUM
            if adds_up or (free and many and time > _NEARLY_ALL * (total - time)):
                cause = "is read as a task, though it takes about as long as all the others"
                self.table.warnings.append(f"{places([row])} {cause}; {confirm}")
            elif not self._is_marked(row):
                worded = shape(self._name(row)) == "words"
                subtotal = linked and sums.matched(at, 0, at, exactly=True) >= _FEWEST_TO_SUM
                strangers += [row] * (at in tail or (worded and bool(usual or subtotal)))
        if strangers:
            cause = "read as a task, though it is linked to none and may be a total or a setting"
            self.table.warnings.append(f"{cause}: {places(strangers)}; {confirm}")

    def check_skipped(self, columns: list[Values], unit: str) -> None:
        """What was left out must not hold a task, and a stated total must be that of the tasks."""
        table = self.table
        if not table.rows:
            return
        last, usual = table.rows[-1].number, self._usual_shape(table.rows)
        lost = [
            row
            for row in table.above
            if usual and shape(self._name(row)) == usual and self._is_timed(row)
            if _step(self._name(row), self._name(table.rows[0])) is not None
        ]
        if lost:
            table.warnings.append(f"left out, since it stands above the header: {places(lost)}")
        stated = [row for row in table.skipped if row.number > last and self._is_sum(row)]
        subtotals = any(row.number < last and self._is_sum(row) for row in table.skipped)
        # Under subtotals, a lone last sum is one more of them.
        if len(stated) > subtotals:
            self._check_total(stated[subtotals:] + stated[:subtotals], columns, unit)

    def _is_other_header(self, row: Row) -> bool:
        if any(map(is_numeric, row.cells)) or len(self.times) > 1:
            return False
        matches = self.table.layout.matches([as_text(cell) for cell in row.cells])
        roles = {index: role for index, (role, exact) in matches.items() if exact}
        moved = any(
            self.table.matches.get(index, ("",))[0] != role for index, role in roles.items()
        )
        return moved and {"task", "time"} <= set(roles.values())

    def _is_sum(self, row: Row) -> bool:
        return self._is_timed(row) and any(
            isinstance(c, str) and is_one_of(c, SUM) for c in row.cells
        )

    def _check_total(self, stated: list[Row], columns: list[Values], unit: str) -> None:
        table = self.table
        with suppress(InputError):
            figures, own = table.part(stated).times(self.times)
            for given, values in zip(figures, columns, strict=True) if own in ("", unit) else ():
                total, said = sum(filter(None, values), Fraction(0)), list(filter(None, given))
                # A total is often in minutes under times in seconds.
                fits = any(
                    agree(total, each * k)
                    for each in (*said, sum(said, Fraction(0)))
                    for k in (1, 60)
                )
                if said and not fits:
                    table.warnings.append(
                        f"the total in {places(stated[:1])} is {show(said[0])}, but the tasks that "
                        f"were read add up to {show(total)}"
                    )
                    return


def _is_text(cell: Cell) -> bool:
    return isinstance(cell, str) and not (is_none(cell) or is_numeric(cell) or fault_in(cell))


def _is_foreign(names: Sequence[str], at: int, usual: str | None) -> bool:
    """Whether a row has no id, one unlike most, or that of a section, as 2 is over 2.1."""
    name, following = names[at], "".join(names[at + 1 : at + 2])
    heads = following.startswith((f"{name}.", f"{name}-"))
    return not name or heads or (usual is not None and shape(name) != usual)


def _continues(steps: Sequence[int | None], at: int) -> bool:
    """Whether a row's id follows on from a neighbour's, as those before or after it do."""
    own = [step for step in steps[max(0, at - 1) : at + 1] if step]
    nearby = [*steps[max(0, at - 4) : max(0, at - 1)], *steps[at + 1 : at + 4]]
    return bool(own) and min(own) <= max(filter(None, nearby), default=1)


def _first_block(rows: Sequence[Row]) -> Sequence[Row]:
    """The rows up to the first gap."""
    for count in range(1, len(rows)):
        if rows[count].number > rows[count - 1].number + 1:
            return rows[:count]
    return rows
