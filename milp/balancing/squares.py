"""The smoothest plan, by secants under each station's squared load: docs/milp-smoothing.md."""

from typing import Any

import pyomo.core as pyo

from linebalance.milp.balancing.layout import Assignment, Layout, Task, grain_for
from linebalance.milp.balancing.referee import PlanReferee, contents, totals
from linebalance.milp.balancing.station_rules import add_common, capacity
from linebalance.milp.balancing.stations import Rows, Stations, progress

# Deviations are scaled to at most this, so that a solver can still resolve their squares.
_WIDEST = 1000
_FIRST_SECANTS = 64
_PARTS = 1024
_UNSEEN = 1e-3


class Smoothest(PlanReferee):
    """Minimise the summed squared loads, each of which is known to lie in `loads`.

    A range of up to `secants` loads gets all its secants. A wider one gets them as needed.
    """

    def __init__(self, layout: Layout, loads: range, secants: int) -> None:
        s = Stations(layout, "smoothing")
        super().__init__(s)
        self._work, count = sum(layout.work.values()), layout.stations
        self.centre = self._work // count
        self.base = self.centre * (2 * self._work - count * self.centre)
        low, high = loads.start - self.centre, loads.stop - 1 - self.centre
        coarsest = max(grain_for(max(layout.work.values())), -(-max(-low, high) // _WIDEST))
        self._unit = 1 << (coarsest - 1).bit_length()
        self.grain = self._unit**2
        self._points = _spread(low, high, secants)

        if self._unit == 1:
            s.model.d = pyo.Var(s.numbers, domain=pyo.Integers, bounds=(low, high))
        else:
            s.model.d = pyo.Var(s.numbers, bounds=(low // self._unit - 1, high // self._unit + 2))
            # HiGHS's presolve has cut off optima among fractions that differ by its tolerance.
            self.tuning = {"presolve": "off"}
        s.model.q = pyo.Var(s.numbers, domain=pyo.NonNegativeReals)
        self.score = pyo.quicksum(s.model.q.values())
        add_common(s)
        s.add(capacity(s, layout.times), "cycle")
        s.add(progress(s, {**layout.times, **layout.resources}))
        s.add(self.deviation())
        s.add(self.secant(self._points))

    def deviation(self) -> Rows:
        """Work is rounded down to a multiple of 1 / `_PARTS`, and the row is eased to match."""
        s, exact = self.stations, self.layout.work
        work = {i: amount * _PARTS // self._unit / _PARTS for i, amount in exact.items()}
        centre = self.centre * _PARTS // self._unit / _PARTS
        inexact = sum(bool(amount * _PARTS % self._unit) for amount in exact.values())
        for k in s.numbers:
            error = s.model.d[k] + centre - s.total(work, k)
            if self._unit <= _PARTS:
                yield k, error == 0
            else:
                yield k, pyo.inequality(-1 / _PARTS, error, inexact / _PARTS)

    def secant(self, points: Any) -> Rows:
        """The line through the squares of p and p + 1 is below the square of no whole number."""
        model = self.stations.model
        for p in points:
            slope, height = (2 * p + 1) / self._unit, p * (p + 1) / self.grain
            if abs(slope) >= _UNSEEN:
                for k in self.stations.numbers:
                    yield (k, p), model.q[k] >= slope * model.d[k] - height

    def value(self, plan: Assignment) -> int:
        return self.base + sum(d * d for d in self._deviations(plan).values())

    def next_below(self, value: int) -> int:
        return value - 2  # a sum of squares is odd or even with the sum itself

    def bound(self, reported: float) -> float:
        bound = max(self.base, super().bound(reported))
        return bound + (bound - self._work) % 2

    def write(self, plan: Assignment) -> None:
        super().write(plan)
        model = self.stations.model
        for k, d in self._deviations(plan).items():
            model.d[k].set_value(d / self._unit, skip_validation=True)
            model.q[k].set_value(d * d / self.grain)

    def judge(self, model: Any, cuts: Any, reported: float) -> float | None:
        self._add_secants(cuts)
        return super().judge(model, cuts, reported)

    def repair(self, cuts: Any) -> bool:
        return self._add_secants(cuts) | super().repair(cuts)

    def exclude(self, plan: Assignment, cuts: Any) -> None:
        """Split at least one of the plan's stations. Moving or merging them cannot be smoother."""
        work = self.layout.work
        split_one(self.stations, [[i for i in tasks if work[i]] for tasks in contents(plan)], cuts)

    def _deviations(self, plan: Assignment) -> dict[int, int]:
        loads = totals(plan, self.layout.work, self.layout.stations)
        return {k: load - self.centre for k, load in loads.items()}

    def _add_secants(self, cuts: Any) -> bool:
        """Add a secant wherever the solution's square is too low. False if none was new."""
        known, q = vars(cuts).setdefault("points", set(self._points)), self.stations.model.q
        deviations = self._deviations(self.stations.read()).items()
        points = {d for k, d in deviations if q[k].value < d * d / self.grain - _UNSEEN} - known
        known |= points
        for _, row in self.secant(sorted(points)):
            cuts.rows.add(row)
        return bool(points)


def split_one(s: Stations, groups: list[list[Task]], cuts: Any) -> None:
    """Cut off every plan in which each of the groups shares a station."""
    groups = [group for group in groups if len(group) > 1]
    whole = pyo.Var(range(len(groups)), bounds=(0, 1))
    cuts.add_component(f"whole_{len(cuts.rows)}", whole)
    for kept, group in zip(whole.values(), groups, strict=True):
        for k in s.layout.windows[group[0]]:
            cuts.rows.add(kept >= s.total(dict.fromkeys(group, 1), k) - len(group) + 1)
    cuts.rows.add(s.settled(sum(whole.values()) <= len(groups) - 1))


def _spread(low: int, high: int, count: int) -> list[int]:
    """Every whole number from `low` to `high`, or if over `count`, a few, densest near 0."""
    if high - low < count:
        return list(range(low, high + 1))
    reach, half = max(-low, high), _FIRST_SECANTS // 2
    distances = {reach * step**2 // half**2 for step in range(half + 1)}
    return sorted({min(high, max(low, p)) for d in distances for p in (d, -d - 1)})
