"""Finding a task from its id as a cell gives it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property

from linebalance.core.formats.cells import Cell, as_text


def natural_order(text: str) -> list[tuple[int, str]]:
    """A sort key under which OP2 comes before OP10, and Z before AA."""
    parts = (part.lstrip("0") for part in re.split(r"(\d+)", text.casefold()))
    return [(len(part), part) for part in parts]


def _loose(text: str) -> str:
    """An id less what spreadsheets and typists change: case, width, spaces and padding zeros."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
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
