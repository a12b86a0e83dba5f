"""With no arcs found, a column or a sheet that is full of tasks needs the user's word."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from linebalance.core.formats import vocabulary
from linebalance.core.formats.cells import Sheet
from linebalance.core.formats.headers import is_one_of
from linebalance.core.formats.table import Table
from linebalance.core.formats.task_ids import TaskIds
from linebalance.core.formats.task_lists import count_known, is_none

_MOSTLY = 0.6


def refuse_suspect_columns(table: Table, ids: TaskIds, unused: Sequence[int]) -> None:
    """The references may be to the ids, or to another column that could have been the ids."""
    rivals = [index for index in unused if index in table.candidates("task")]
    keys = [ids, *(TaskIds(table.text(row, index) for row in table.rows) for index in rivals)]
    for index in unused:
        texts = [table.text(row, index) for row in table.rows]
        harmless = is_one_of(table.headers[index], f"{vocabulary.OTHER}|{vocabulary.TASK}")
        if not harmless and any(_may_be_links(texts, key) for key in keys):
            raise table.error(
                f"{table.label(index)} names tasks, and may hold their precedence; say which with "
                f"{table.option('predecessors', index)}, the same with successors, "
                "or --columns predecessors=none"
            )


def _may_be_links(texts: list[str], ids: TaskIds) -> bool:
    """Most cells name tasks, and some name none, if only by a mark of the writer's own."""

    def names_tasks(text: str) -> bool:
        return bool(count_known([text], ids)) or any(map(ids.names, re.findall(r"[\w.]+", text)))

    given = Counter(text for text in texts if not is_none(text))
    linked = sum(count for text, count in given.items() if names_tasks(text))
    own_mark = max((count for text, count in given.items() if not names_tasks(text)), default=0)
    others = given.total() - (own_mark if given.total() == len(texts) else 0)
    return 0 < linked < len(texts) and linked >= _MOSTLY * others


def holds_pairs(sheet: Sheet, ids: TaskIds) -> bool:
    pairs = sum(sum(map(ids.names, row.cells)) > 1 for row in sheet.rows)
    return pairs >= max(1, len(sheet.rows) / 3)


def refuse_suspect_sheets(table: Table, ids: TaskIds, sheets: Iterable[Sheet]) -> None:
    for sheet in sheets:
        if holds_pairs(sheet, ids):
            raise table.error(
                f"sheet {sheet.name} names tasks, and may hold their precedence; "
                f'say so with --precedence "{sheet.name}", or --precedence none'
            )
