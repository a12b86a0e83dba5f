"""The smoothest plan, by secants under each squared load: docs/milp.md."""

from collections.abc import Iterable
from math import isqrt
from typing import Any

import pyomo.core as pyo

from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.core.balancing.problem import Placement
from linebalance.core.errors import located
from linebalance.milp.balancing.assembly import Assembly
from linebalance.milp.balancing.base import Rows
from linebalance.milp.balancing.layout import Layout, grain_for
from linebalance.milp.balancing.objectives.objective import MeasuredObjective
from linebalance.milp.balancing.parts.part import assign

# Deviations are scaled to at most this, so that a solver can still resolve their squares.
_WIDEST = 1000
# A wider range of loads starts with so many secants, and gets the others as they are needed.
_FIRST_SECANTS, _PUBLIC_SECANTS = 64, 2000
_MOST_SECANT_ROWS = 500_000
_PARTS = 1024
_UNSEEN = 1e-3


class SmoothObjective(MeasuredObjective):
    """d is a load's deviation from `centre`, and q is at least its square.

    Where the total work is fixed, `centre` is the mean load, and the rest of the squares is the
    `offset`. With workers or setups it is not fixed, and `centre` is 0.
    """

    def __init__(self, assembly: Assembly, measure: Squares, most: int | None = None) -> None:
        super().__init__(assembly, measure, most)
        self._staffing = assembly.staffing
        self._work, self._total = self.layout.by_task(measure.work), int(measure.work.sum())
        count = self.layout.stations
        self.centre = 0 if self._staffing else self._total // count
        self.offset = self.centre * (2 * self._total - count * self.centre)
        low, high = (load - self.centre for load in possible_loads(self.layout, most))

        self._unit = self._unit_for(max(-low, high))
        self.grain = self._unit**2
        self._holders = list(self._staffing.loads() if self._staffing else self.s.numbers)
        self._points = self._first_points(low, high)
        self.is_exact &= len(self._points) == high - low + 1
        if self._unit == 1:
            self.model.d = pyo.Var(self._holders, domain=pyo.Integers, bounds=(low, high))
        else:
            bounds = (low // self._unit - 1, high // self._unit + 2)
            self.model.d = pyo.Var(self._holders, bounds=bounds)
            # HiGHS's presolve has cut off optima among fractions that differ by its tolerance.
            self.tuning = {"presolve": "off"}
        self.model.q = pyo.Var(self._holders, domain=pyo.NonNegativeReals)
        self.score = pyo.quicksum(self.model.q.values())
        self.s.add(self.deviation())
        self.s.add(self.secant(self._points))

    def deviation(self) -> Rows:
        """Work is rounded down to a multiple of 1 / `_PARTS`, and the row is eased to match."""
        d, unit = self.model.d, self._unit
        if self._staffing:
            for holder, load in self._staffing.loads().items():
                yield holder, d[holder] == self.layout.units.time / unit * load
            return
        work = {i: amount * _PARTS // unit / _PARTS for i, amount in self._work.items()}
        centre = self.centre * _PARTS // unit / _PARTS
        inexact = sum(bool(amount * _PARTS % unit) for amount in self._work.values())
        for k in self.s.numbers:
            error = d[k] + centre - self.s.total(work, k)
            if unit <= _PARTS:
                yield k, error == 0
            else:
                yield k, pyo.inequality(-1 / _PARTS, error, inexact / _PARTS)

    def secant(self, points: Iterable[int]) -> Rows:
        """The line through the squares of p and p + 1 is below the square of no whole number."""
        for p in points:
            slope, height = (2 * p + 1) / self._unit, p * (p + 1) / self.grain
            if abs(slope) >= _UNSEEN:
                for k in self._holders:
                    yield (k, p), self.model.q[k] >= slope * self.model.d[k] - height

    def bound(self, reported: float) -> float:
        bound = max(self.offset, super().bound(reported))
        return bound + self._wrong_parity(int(bound))

    def at_most(self, value: int) -> Any:
        return super().at_most(value - self._wrong_parity(value))

    def write(self, placement: Placement) -> None:
        for k, d in self._deviations(placement).items():
            assign(self.model.d[k], d / self._unit)
            assign(self.model.q[k], d * d / self.grain)

    def refine(self, placement: Placement, cuts: Any) -> bool:
        """Add a secant wherever the solution's square is too low."""
        known, q = vars(cuts).setdefault("points", set(self._points)), self.model.q
        deviations = self._deviations(placement).items()
        points = {d for k, d in deviations if q[k].value < d * d / self.grain - _UNSEEN} - known
        known |= points
        for _, row in self.secant(sorted(points)):
            cuts.rows.add(row)
        return bool(points)

    def exclude(self, placement: Placement, cuts: Any) -> None:
        """Change one of the plan's loads. Moving or merging its stations cannot be smoother."""
        contents = self.assembly.contents(placement)
        if staffing := self._staffing:
            choices = [each for k in contents for each in staffing.choices(placement, k)]
            self.assembly.forbid(choices, cuts)
        else:
            groups = {k: [i for i in tasks if self._work[i]] for k, tasks in contents.items()}
            self.split_one(groups, cuts)

    def _wrong_parity(self, value: int) -> int:
        """A sum of squares is odd or even with the sum itself."""
        return 0 if self._staffing else (value - self._total) % 2

    def _deviations(self, placement: Placement) -> dict[Any, int]:
        deviations = dict.fromkeys(self._holders, -self.centre)
        for k, tasks in self.assembly.contents(placement).items():
            if self._staffing:
                load = int(self.problem.loads(placement)[k, 0])
                deviations[self._staffing.holder(placement, k)] += load
            else:
                deviations[k + 1] += sum(self._work[i] for i in tasks)
        return deviations

    def _unit_for(self, reach: int) -> int:
        """The power of two that deviations of up to `reach` are counted in."""
        grain = self.layout.units.time if self._staffing else grain_for(max(self._work.values()))
        return self.coarsened(1 << (max(grain, -(-reach // _WIDEST)) - 1).bit_length())

    def _first_points(self, low: int, high: int) -> list[int]:
        """Every whole number from `low` to `high`, or if those are many, a few, densest near 0."""
        if not self.layout.rounded and (high - low) * len(self._holders) > _MOST_SECANT_ROWS:
            cause = "the times have too many digits for an exact model of smooth; round them"
            raise located(cause, self.problem.line.source)
        enough = _PUBLIC_SECANTS if self.layout.public else _FIRST_SECANTS
        if high - low < enough or not self.layout.rounded:
            return list(range(low, high + 1))
        reach, half = max(-low, high), _FIRST_SECANTS // 2
        distances = {reach * step**2 // half**2 for step in range(half + 1)}
        return sorted({min(high, max(low, p)) for d in distances for p in (d, -d - 1)})


def possible_loads(layout: Layout, most: int | None) -> tuple[int, int]:
    """The least and greatest demand-weighted load, where the squares add up to `most` or less."""
    problem, stations = layout.problem, layout.stations
    total, high = int(problem.work.sum()), layout.widest * problem.unit // problem.work_unit
    if problem.staffed:
        return 0, high if most is None else min(high, isqrt(max(0, most)))
    high = min(total, high)
    low = max(0, total - (stations - 1) * high)
    if most is not None:
        # A station's distance from the mean is least costly when the others share it equally.
        reach = isqrt(max(0, (stations - 1) * (stations * most - total * total)))
        low, high = max(low, -((reach - total) // stations)), min(high, (total + reach) // stations)
    return min(low, high), high
