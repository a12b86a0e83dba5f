"""Cells that name tasks: one, several, a range or none."""

import datetime
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache

from linebalance.formats.cells.grid import Cell, as_text, fault_in, natural_order
from linebalance.formats.tables.column_choice import Unsettled
from linebalance.formats.tables.vocabulary import NONE


@lru_cache(maxsize=50_000)
def _loose(text: str) -> str:
    """An id less what spreadsheets and typists change: case, width, spaces and padding zeros."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    if re.fullmatch(r"\d(\.\d{1,9})?e\+0\d", text):
        text = as_text(float(text))
    number = re.fullmatch(r"(\d+)(?:\.0*)?", text)
    return number[1].lstrip("0").zfill(1) if number else text


class TaskIds:
    """Finds a task from its id as a cell gives it."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.ids = dict.fromkeys(ids)
        self._loosely: dict[str, list[str]] = defaultdict(list)
        self._as_number: dict[float, list[str]] = defaultdict(list)
        for name in self.ids:
            self._loosely[_loose(name)].append(name)
            if re.fullmatch(r"\d+\.\d+", name):
                self._as_number[float(name)].append(name)

    def find(self, cell: Cell) -> str | None:
        """Raises ValueError where the cell could be either of two tasks."""
        text = as_text(cell)
        if isinstance(cell, float) and cell in self._as_number:
            found = self._as_number[cell]
        elif text in self.ids:
            return text
        else:
            found = self._loosely.get(_loose(text), [])
        if len(found) > 1:
            raise ValueError(f"{text} could be task {found[0]} or task {found[1]}")
        return found[0] if found else None

    def names(self, cell: Cell) -> bool:
        """Whether the cell is a task, even one of two."""
        with suppress(ValueError):
            return cell != "" and self.find(cell) is not None
        return True

    def between(self, first: str, last: str) -> list[str]:
        return self._ordered[self._rank[first] : self._rank[last] + 1]

    @cached_property
    def _ordered(self) -> list[str]:
        return sorted(self.ids, key=natural_order)

    @cached_property
    def _rank(self) -> dict[str, int]:
        return {name: rank for rank, name in enumerate(self._ordered)}


_NONE = frozenset(NONE.split("|"))
# What programs write for a whole list that is empty.
_EMPTY_IN_CODE = ("-1", "set()")
_DITTO = ('"', "”", "〃")
# How schedulers write a task: as #3, or as 3FS for "finish to start".
_DECORATION = re.compile(r"^#(?=\d)|(?<=\d)\s?FS$")
_WRAPPING = "[](){}'\"“”‘’ "
# From the surest separator to the least sure: an id may hold any of the later ones.
_SEPARATORS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"\n",
        r"[;；|]",
        r"[,，、،､]",
        r"(?:^|\s)(?:and|und|et|ve|dan|và|и)\s|[&和及与]",
        r"[/+・·]",
    )
]
_RANGE = re.compile(r"\s*(?:\.{2,3}|[…~～〜至到]|\s(?:to|through|thru|bis|à|до)\s)\s*")
_DASH = re.compile(r"\s*[-–—－]\s*")
_SHORT_AND = frozenset("yei")
_LONGEST_ITEM = 200
_RETYPE = "format the column as text and type it again"


class UnknownTask(ValueError):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.name = name


@lru_cache(maxsize=50_000)
def is_none(text: str) -> bool:
    """Whether text is one of the ways to write that there are no tasks."""
    text = text.strip(_WRAPPING).casefold()
    return text.rstrip(".") in _NONE or bool(re.fullmatch(r"[-–—―－−ー_/\\. ]*|0+([.,]0+)?", text))


class TaskLists:
    """Reads a column of lists, whose other cells tell whether 5-8 is a range or two tasks."""

    def __init__(self, ids: TaskIds, cells: Sequence[Cell], dash: str | None = None) -> None:
        self.notes: dict[str, None] = {}
        self._ids = ids
        self._cells = cells
        self._chosen_dash = dash

    def read(self, cell: Cell) -> list[str]:
        """Raises ValueError with the cause, which may be an `UnknownTask`."""
        if isinstance(cell, datetime.date | datetime.timedelta):
            raise ValueError(f"a spreadsheet has made the date or time {cell} of a list; {_RETYPE}")
        if (fault := fault_in(cell)) and not self._ids.names(cell):
            raise ValueError(fault)
        if cell in _DITTO:
            raise ValueError(f"{cell} may repeat the cell above; write the tasks out")
        found = None if isinstance(cell, str) else self._ids.find(cell)
        if as_text(cell) in _EMPTY_IN_CODE and not self._ids.find(cell):
            return []
        return [found] if found else list(self._items(as_text(cell), 0))

    def _items(self, text: str, level: int) -> Iterator[str]:
        form = text.strip().strip(_WRAPPING)
        for spelling in dict.fromkeys((text.strip(), form, _DECORATION.sub("", form))):
            if found := spelling and self._ids.find(spelling):
                yield found
                return
        if is_none(form):
            return
        for depth, separator in enumerate(_SEPARATORS[level:], level + 1):
            if separator.search(form):
                for part in separator.split(form):
                    yield from self._items(part, depth)
                return
        yield from self._spaced(form)

    def _spaced(self, text: str) -> Iterator[str]:
        if span := self._span(text):
            yield from span
            return
        words = _DASH.sub("-", _RANGE.sub("~", text)).split()
        if len(words) < 2:
            raise _unknown(text)
        known = [word for word in words if word not in _SHORT_AND or self._ids.find(word)]
        try:
            for word in known or words:
                yield from self._items(word, len(_SEPARATORS))
        except UnknownTask:
            if any(self._ids.find(word) for word in words):
                raise
            raise UnknownTask(text) from None

    def _ends(self, text: str, mark: re.Pattern[str]) -> list[str]:
        """The tasks that `mark` separates, if all are known."""
        parts = mark.split(text) if len(text) <= _LONGEST_ITEM else []
        ends = [self._ids.find(part) or "" for part in parts]
        return ends if len(ends) > 1 and all(ends) else []

    def _span(self, text: str) -> list[str]:
        if len(ends := self._ends(text, _RANGE)) == 2:
            return self._ids.between(*ends)
        ends = self._ends(text, _DASH)
        inside = self._ids.between(*ends) if len(ends) == 2 else []
        if len(inside) <= 2:
            return ends
        if self._dash is None:
            raise Unsettled(f"{text} may be a range or just two tasks", "dash")
        self.notes[f"the likes of 5-8 read as a {self._dash}"] = None
        return inside if self._dash == "range" else ends

    @cached_property
    def _dash(self) -> str | None:
        """Whoever writes 6-7-8 lists with dashes. Whoever writes 6,7 does not."""
        texts = [cell for cell in self._cells if isinstance(cell, str) and not is_none(cell)]
        chains = other_lists = False
        for text in texts:
            with suppress(ValueError):
                if not self._ids.find(text):
                    items = re.split(r"[\s,;，、；|/&+]+", _DASH.sub("-", text).strip(_WRAPPING))
                    other_lists |= len(items) > 1
                    chains |= any(len(self._ends(item, _DASH)) > 2 for item in items)
        evident = None if chains == other_lists else "list" if chains else "range"
        return self._chosen_dash or evident


def count_known(cells: Sequence[Cell], ids: TaskIds) -> int:
    """How many of the cells are lists of known tasks."""
    lists, known = TaskLists(ids, cells, "list"), 0
    for cell in cells:
        with suppress(ValueError):
            known += bool(lists.read(cell))
    return known


def _unknown(text: str) -> ValueError:
    if re.fullmatch(r"\d+\.\d*[1-9]\d*", text):
        cause = f"{text} is no task, and may be a list that a spreadsheet turned into a number"
        return ValueError(f"{cause}; {_RETYPE}")
    return UnknownTask(text[:_LONGEST_ITEM])
