"""Which columns of a task table hold the ids and the names."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import NamedTuple

from linebalance.formats.cells.grid import Cell, as_text, natural_order
from linebalance.formats.lines.rows.task_rows import shape
from linebalance.formats.lines.task_references import TaskIds, TaskLists, count_known
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.header_words import is_one_of, mentions, unit_named
from linebalance.formats.tables.table import Table

_SAMPLE = 300
# The shares of the references that ids must explain, and that leave room for other ids.
_MOST, _FEW = 0.7, 0.25


class Ids(NamedTuple):
    """The column that labels the rows. If `counted`, the ids are the rows' numbers instead."""

    column: int | None
    counted: bool = False


def choose_ids(table: Table, references: Sequence[Cell], taken: Collection[int]) -> Ids:
    """What the references name: a column headed as ids, else any other, else the rows' numbers.

    The columns of times and of arcs are `taken`.
    """
    if table.layout.named.get("task"):
        return Ids(table.candidates("task")[0])
    sample = references[:: len(references) // _SAMPLE + 1]
    leading = [i for i in table.besides(table.matches)[:1] if i < min(table.matches)]
    headed = [
        i for i in table.candidates("task") + leading + table.candidates("name") if i not in taken
    ]
    best = _likeliest(table, headed, sample) if headed else None
    if "task" in table.layout.named:
        return Ids(best, counted=True)
    texts = [] if best is None else list(map(as_text, table.cells(best)))
    worded = 2 * sum(shape(text) == "words" for text in texts) >= len(texts)
    if not sample:
        return Ids(best, counted=best is None or (worded and len(set(texts)) < len(texts)))
    formatted = all(re.fullmatch(r"\d+,0+", text) for text in texts) and bool(texts)
    if formatted or count_known(sample, TaskIds(texts)) > _FEW * len(sample):
        return Ids(best)
    rows = TaskIds(map(str, range(max(len(table.rows), table.rows[-1].number) + 1)))
    countable = count_known(sample, rows) >= _MOST * len(sample)
    if (other := _other_ids(table, sample, [*taken, *headed], countable)) is not None:
        return Ids(other)
    if countable and not worded and len(sample) > 2:
        raise table.error(
            f"the precedence names no task of {table.label(best or 0)}; if it counts the rows, "
            f"give {table.layout.option(task='none')}"
        )
    return Ids(best, counted=best is None or (countable and worded))


def _known(table: Table, index: int, sample: Sequence[Cell]) -> int:
    return count_known(sample, TaskIds(table.text(row, index) for row in table.rows))


def _likeliest(table: Table, found: list[int], sample: Sequence[Cell]) -> int:
    """The column that the references name. Without any, the likeliest by header and content."""
    if len(found) == 1:
        return found[0]
    ids = {index: [table.text(row, index) for row in table.rows] for index in found}
    known = {index: _known(table, index, sample) for index in found}
    fitting = [index for index in found if known[index] == max(known.values())]
    # pandas saves its count of the rows as "index".
    fitting = [index for index in fitting if table.headers[index] != "index"] or fitting
    fitting.sort(key=lambda index: _id_rank(table, index, ids[index]))
    best = fitting[0]
    for rival in fitting[1:] if known[best] else []:
        pairs = zip(ids[best], ids[rival], strict=True)
        differ = any(mine != its for mine, its in pairs if mine and its)
        if differ and rival in table.matches and not mentions_code(table.headers[best]):
            table.only("task", [rival, best])
    return best


def _other_ids(
    table: Table, sample: Sequence[Cell], taken: Collection[int], countable: bool
) -> int | None:
    """A column of distinct values that the references name, whatever its header says."""
    found = {}
    for index in table.besides(taken):
        cells = table.cells(index)
        distinct = len(set(cells)) > _MOST * len(cells) > _MOST * len(table.rows) / 2
        if distinct and (known := _known(table, index, sample)) >= _MOST * len(sample):
            found[index] = known
    best = max(found, key=found.__getitem__, default=None)
    if best is not None and countable:
        texts = list(map(as_text, table.cells(best)))
        if texts != sorted(texts, key=natural_order):
            raise table.error(
                f"the precedence may name the tasks by {table.label(best)}, or count the rows; "
                "say which with "
                f"{table.option('task', best)} or {table.layout.option(task='none')}"
            )
    return best


def row_numbers(table: Table, references: Sequence[Cell], from_zero: bool) -> list[str]:
    """Ids that count the tasks from 1, unless the references count from 0 or as the sheet does."""
    size, last = len(table.rows), table.rows[-1].number
    lists = TaskLists(TaskIds(map(str, range(max(size, last) + 1))), references, "list")
    named: set[int] = set()
    for cell in references:
        with suppress(ValueError):
            named.update(map(int, lists.read(cell)))
    own = [row.number for row in table.rows]
    numbers, way = list(range(1, size + 1)), "from 1"
    by_sheet = bool(named) and named <= set(own) and own != numbers and not table.sheet.turned
    if from_zero and size not in named:
        numbers, way = list(range(size)), "from 0"
    elif by_sheet and (max(named) > size or _names_itself(table, lists, numbers)):
        numbers, way = own, "as the sheet numbers its rows"
    elif by_sheet and table.sheet.name:
        table.warnings.append(
            "the precedence is taken to count the tasks from 1, and could mean the sheet's own "
            "row numbers; a column of ids would settle it"
        )
    table.notes.append(f"the tasks are numbered {way}")
    return list(map(str, numbers))


def _names_itself(table: Table, lists: TaskLists, numbers: list[int]) -> bool:
    """Whether some task would be its own predecessor under these numbers."""
    for index in table.candidates("predecessors"):
        for row, number in zip(table.rows, numbers, strict=True):
            with suppress(ValueError):
                if str(number) in lists.read(row.shown(index)):
                    return True
    return False


def mentions_code(label: str) -> bool:
    return is_one_of(label, words.CODE) or mentions(label, words.CODE)


def _id_rank(table: Table, index: int, ids: list[str]) -> tuple[bool, ...]:
    label, given = table.headers[index], [name for name in ids if name]
    worded = sum(" " in name or len(name) > 12 for name in given) > len(given) / 2
    return (
        len(set(given)) < len(given) or 2 * len(given) < len(ids),
        not mentions_code(label),
        index not in table.candidates("task"),
        not is_one_of(label, words.TASK),
        worded,
        is_one_of(label, words.SERIAL),
    )


def name_column(table: Table, ids: int | None) -> int | None:
    named = table.candidates("name")
    named.sort(key=lambda index: not table.matches[index].exact)
    if "name" not in table.layout.named:
        named += (i for i in table.candidates("task") if is_one_of(table.headers[i], words.WORK))
    return next((index for index in named if index != ids), None)


def unit_column(table: Table) -> int | None:
    """A column that gives each row's unit of time."""
    for index in table.candidates("unit"):
        texts = [(row, table.text(row, index)) for row in table.rows]
        if any(unit_named(text) for _, text in texts):
            for row, text in texts:
                if text and not unit_named(text):
                    raise table.error(f"{text[:40]!r} is not a known unit of time", row)
            return index
    return None
