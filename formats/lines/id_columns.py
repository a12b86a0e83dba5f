"""Which columns of a task table hold the ids and the names."""

from collections.abc import Sequence

from linebalance.formats.cells.grid import Cell
from linebalance.formats.lines.task_references import TaskIds, count_known
from linebalance.formats.tables import vocabulary as words
from linebalance.formats.tables.header_words import is_one_of, mentions, unit_named
from linebalance.formats.tables.table import Table

# A header that mentions several roles has the first of them.
ROLES = {
    "unit": words.UNIT,
    "_derived": words.DERIVED,
    "successors": words.SUCCESSORS,
    "predecessors": words.PREDECESSORS,
    "excluded_stations": words.EXCLUDED_STATIONS,
    "stations": words.ALLOWED_STATIONS,
    "volume": words.VOLUME,
    "time": words.TIME,
    "station": words.STATION,
    "_other": words.OTHER,
    "name": words.NAME,
    "from": "=from|from task|=von",
    "to": "=to|to task|=nach",
    "task": words.TASK,
}
_SAMPLE = 300


def id_candidates(table: Table) -> list[int]:
    """The columns headed as tasks or names, and a first column whose header we do not know."""
    found = table.candidates("task")
    if "task" in table.layout.named:
        return found
    leading = [index for index in table.besides(table.matches)[:1] if index < min(table.matches)]
    return found + leading + table.candidates("name")


def id_column(table: Table, references: Sequence[Cell]) -> int:
    """The column that the references name. Without any, the likeliest by header and content."""
    found = id_candidates(table)
    if not found:
        raise table.error('found no task column; name it with --columns "task=..."')
    if len(found) == 1:
        return found[0]
    ids = {index: [table.text(row, index) for row in table.rows] for index in found}
    sample = references[:: len(references) // _SAMPLE + 1]
    known = {index: count_known(sample, TaskIds(ids[index])) for index in found}
    fitting = [index for index in found if known[index] == max(known.values())]
    fitting.sort(key=lambda index: _id_rank(table, index, ids[index]))
    best = fitting[0]
    for rival in fitting[1:] if known[best] else []:
        pairs = zip(ids[best], ids[rival], strict=True)
        differ = any(mine != its for mine, its in pairs if mine and its)
        if differ and rival in table.matches and not mentions_code(table.headers[best]):
            table.only("task", [rival, best])
    return best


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


def name_column(table: Table, ids: int) -> int | None:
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
