"""The time that a station keeps in hand for uncertain times: docs/appendix/milp-parts.md.

The square of the margin is replaced by the polygon through its values at whole segments. That lies
above the parabola, so no plan is lost; and with segments of one tick it is exact.
"""

from fractions import Fraction
from math import ceil, floor, isqrt
from typing import Any

import pyomo.core as pyo

from linebalance.core.balancing.problem import Placement
from linebalance.milp.balancing.base import Rows, Stations
from linebalance.milp.balancing.layout import Layout
from linebalance.milp.balancing.parts.part import LineTypePart, assign

# A squared segment has this many parts, to which each task's share is rounded down.
_PARTS = 16


class MarginsPart(LineTypePart):
    """margin[k] counts segments, and the binaries bit[k, b] spell its whole part."""

    @staticmethod
    def is_needed(layout: Layout) -> bool:
        return layout.margin > 0

    def __init__(self, s: Stations) -> None:
        super().__init__(s)
        timing, segment = self.problem.timing, self.layout.units.segment
        assert timing is not None
        self._top = ceil(Fraction(self.layout.margin, segment))
        self._bits = range((self._top - 1).bit_length())
        self._shares: dict[Any, float] = {}
        for i, spread in zip(self.layout.tasks, timing.spread.tolist(), strict=True):
            share = _PARTS * min(timing.factor * spread / segment**2, self._top**2 + 1)
            self._shares[i] = floor(share) if self.layout.rounded else float(share)
        self.model.margin = pyo.Var(s.numbers, bounds=(0, self._top))
        self.model.bit = pyo.Var(s.numbers, self._bits, domain=pyo.Binary)
        self.model.product = pyo.Var(s.numbers, self._bits, bounds=(0, self._top + 1))
        for family in (self.whole_part, self.products, self.variance, self.chord):
            s.add(family())

    def time(self, k: int) -> Any:
        return self.layout.units.segment / self.layout.ticks * self.model.margin[k]

    def whole_part(self) -> Rows:
        for k in self.s.numbers:
            yield k, pyo.inequality(0, self._rest(k), 1)

    def products(self) -> Rows:
        """product[k, b] is at most bit[k, b] times the margin plus its fractional part."""
        for (k, b), product in self.model.product.items():
            yield (k, b, "bit"), product <= (self._top + 1) * self.model.bit[k, b]
            yield (k, b, "margin"), product <= self.model.margin[k] + self._rest(k)

    def variance(self) -> Rows:
        for k in self.s.numbers:
            square = pyo.quicksum(2**b * self.model.product[k, b] for b in self._bits)
            yield k, self.s.total(self._shares, k) <= _PARTS * (square + self._rest(k))

    def chord(self) -> Rows:
        for k in self.s.numbers:
            yield k, self.s.total(self._shares, k) <= _PARTS * self._top * self.model.margin[k]

    def write(self, placement: Placement) -> None:
        squares = dict.fromkeys(self.s.numbers, 0.0)
        for i, station in zip(self.layout.tasks, placement.station.tolist(), strict=True):
            squares[station + 1] += self._shares[i] / _PARTS
        for k, square in squares.items():
            whole = min(isqrt(int(square)), self._top - 1)
            rest = (square - whole**2) / (2 * whole + 1)
            assign(self.model.margin[k], whole + rest)
            for b in self._bits:
                assign(self.model.bit[k, b], whole >> b & 1)
                assign(self.model.product[k, b], (whole >> b & 1) * (whole + 2 * rest))

    def _rest(self, k: int) -> Any:
        whole = pyo.quicksum(2**b * self.model.bit[k, b] for b in self._bits)
        return self.model.margin[k] - whole
