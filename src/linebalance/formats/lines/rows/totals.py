"""Rows that add up other rows, found by their figures and whatever their labels."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from itertools import accumulate

from linebalance.formats.tables.table import Values

_ROUNDING = Fraction(1, 200)
_FEWEST_TO_ROUND = 20


def agree(total: Fraction, given: Fraction) -> bool:
    """Whether a figure is the total, perhaps rounded."""
    return abs(total - given) <= _ROUNDING * total or _FEWEST_TO_ROUND <= given == round(total)


class Sums:
    """Sums over runs of a table's rows, which go by their places. Those `left_out` count for 0."""

    def __init__(self, columns: Sequence[Values], left_out: Collection[int] = ()) -> None:
        self._columns, self._left_out, self.size = columns, left_out, len(columns[0])
        counted = [at not in left_out for at in range(self.size)]
        self._counts = [0, *accumulate(counted)]
        self._sums = [
            [Fraction(0), *accumulate((v or 0) * c for v, c in zip(column, counted, strict=True))]
            for column in columns
        ]

    def matched(self, at: int, start: int, stop: int, exactly: bool = False) -> int:
        """How many other rows of a run row `at` is the sum of, or 0 if it is not."""
        inside = start <= at < stop and at not in self._left_out
        pairs = [
            (sums[stop] - sums[start] - given * inside, given)
            for column, sums in zip(self._columns, self._sums, strict=True)
            if (given := column[at])
        ]
        fits = all(total == given if exactly else agree(total, given) for total, given in pairs)
        return self._counts[stop] - self._counts[start] - inside if pairs and fits else 0

    def of_all(self, at: int) -> int:
        return self.matched(at, 0, self.size)

    def of_a_section(self, at: int, borders: Iterable[Sequence[int]]) -> int:
        """The most rows that row `at` adds up, as far as the nearest border of each sorted kind."""
        runs = [(0, self.size), (0, at), (at + 1, self.size)]
        for kind in borders:
            above, below = bisect_left(kind, at), bisect_right(kind, at + 1)
            runs += [(kind[above - 1], at)] if above else []
            runs += [(at + 1, kind[below])] if below < len(kind) else []
        return max(self.matched(at, *run) for run in runs)

    def tiling(self, suspects: Collection[int], start: int, stop: int) -> list[int]:
        """Suspects that cut a run into sections, each the sum of those above it or else below."""
        for step, first, end in ((1, start, stop), (-1, stop - 1, start - 1)):
            found, edge = [], first
            for at in range(first, end, step):
                run = (edge, at) if step == 1 else (at + 1, edge + 1)
                if at in suspects and self.matched(at, *run, exactly=True) > 1:
                    found.append(at)
                    edge = at + step
            if len(found) > 1 and edge == end:
                return found
        return []

    def subtotals(self, suspects: Collection[int]) -> list[int]:
        """Subtotals that cover the whole table, with their total if it is the first or last row."""
        for total, start, stop in ((0, 1, self.size), (self.size - 1, 0, self.size - 1)):
            found = self.tiling(suspects, start, stop) if total in suspects else []
            if found and Sums(self._columns, {*found, *self._left_out}).of_all(total):
                return [*found, total]
        return self.tiling(suspects, 0, self.size)
