"""Arcs that stand in one cell, as in 1;3, (1, 3), 1-3 or 1 -> 3 -> 4."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from linebalance.formats.cells.grid import Cell, SheetRow
from linebalance.formats.lines.task_references import is_none

Pair = tuple[str, str]
IsTask = Callable[[str], bool]

_MUST = r"\s(?:must )?(?:be done |comes? )?"
_FORWARD = re.compile(
    rf"\s*(?:[-–—=]*>+|[→⇒⟶➔➜≺]|<(?![-–—])|{_MUST}(?:before|precedes?|vor|avant)\s)\s*"
)
_BACKWARD = re.compile(rf"\s*(?:<[-–—]+|←|{_MUST}(?:after|follows?|nach|après)\s)\s*")
_CALLED = re.compile(r"^(?:task|operation|step) ", re.IGNORECASE)
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]+)[)\]}]")
_DASH = r"[-–—]"
_LINK = r"\s+(?:to|[-–—])\s+"
_SPACE = r"(?<![-–—\s])\s+(?![-–—\s])"
_MARKS = (
    r"\n",
    r"[;；]",
    r"\|",
    r"[,，、]",
    _LINK,
    _SPACE,
    ":",
    "/",
    _DASH,
)
_LONGEST = 100_000


def has_arrow(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_FORWARD.search(cell) or _BACKWARD.search(cell))


def _is_word(text: str) -> bool:
    return re.fullmatch(r"[\w.]+", text) is not None


def pairs_in(cell: Cell, is_task: IsTask) -> list[Pair]:
    """A cell's arcs, or none. One end may be no task, and beside an arrow an end may be a list."""
    if not isinstance(cell, str) or len(cell) > _LONGEST or is_task(cell):
        return []
    groups = _BRACKETED.findall(cell)
    if groups and not _BRACKETED.sub("", cell).strip(" ,;\n[]{}()"):
        found = [_pairs(group.replace("'", "").replace('"', ""), is_task) for group in groups]
        return [pair for pairs in found for pair in pairs] if all(found) else []
    return _pairs(cell, is_task)


def _pairs(text: str, is_task: IsTask, marks: Sequence[str] = _MARKS) -> list[Pair]:
    if has_arrow(text):
        for mark in _MARKS[:4]:
            if len(items := _split(text, mark)) > 1 and all(map(has_arrow, items)):
                return [pair for item in items for pair in _pairs(item, is_task)]
        if _FORWARD.search(text) and _BACKWARD.search(text):
            return []
        ends = _FORWARD.split(text) if _FORWARD.search(text) else _BACKWARD.split(text)[::-1]
        return list(pairwise(end if is_task(end) else _CALLED.sub("", end) for end in ends))
    doubtful: list[Pair] = []
    for level, mark in enumerate(marks, 1):
        if len(items := _split(text, mark)) < 2:
            continue
        if all(map(is_task, items)):
            return list(pairwise(items)) if len(items) == 2 or mark in (_LINK, _DASH) else []
        found = [[] if is_task(item) else _pairs(item, is_task, marks[level:]) for item in items]
        if all(found):
            return [pair for pairs in found for pair in pairs]
        if len(items) == 2 and any(map(is_task, items)) and not any(found) and items[0] != text:
            doubtful = doubtful or [(items[0], items[1])] * all(map(_is_word, items))
    return doubtful


def _split(text: str, mark: str) -> list[str]:
    return [item.strip() for item in re.split(mark, text) if item.strip()]


def pair_columns(rows: Sequence[SheetRow], is_task: IsTask) -> list[int]:
    """The columns that mostly hold pairs of tasks, and never a task alone."""
    found = []
    for index in range(max((len(row.cells) for row in rows), default=0)):
        cells = [cell for row in rows if not is_none(str(cell := row.cell(index)))]
        if cells and not any(is_task(str(cell)) for cell in cells):
            paired = [holds_pair(cell, is_task) for cell in cells]
            if any(paired) and 2 * sum(paired) > len(paired) - paired.index(True):
                found.append(index)
    return found


def holds_pair(cell: Cell, is_task: IsTask) -> bool:
    pairs = pairs_in(cell, is_task)
    return any(
        any(map(is_task, pair)) if has_arrow(cell) else all(map(is_task, pair)) for pair in pairs
    )
