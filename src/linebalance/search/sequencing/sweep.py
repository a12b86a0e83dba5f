"""One sweep of the dynamic programme, from the empty sequence to the full ones."""

from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linebalance.core.arrays import Floats, Ints, SmallInts
from linebalance.core.sequencing.bounds import solo_overloads
from linebalance.core.sequencing.histories.outlook import Outlook
from linebalance.core.sequencing.problem import Plan, Problem, SequenceRun
from linebalance.search.sequencing.label_kernels import extend, sift
from linebalance.search.sequencing.labels import Ahead, Dominance, LabelLayer, Labels, Sifting
from linebalance.search.sequencing.lattice import MOST_NUMBERED, Lattice

_SLICE = 4_000_000
# Children beyond this many times the width are dropped before they are compared.
_OVERSUPPLY = 4
# Once a sweep can prove nothing, a label is compared with only this many of its node's cheapest.
_RIVALS = 32


class LabelGuide(NamedTuple):
    """How a sweep guesses which labels will end well, when it must drop some.

    `pressure` is the share of the workers' delay that counts against a label. Each unit that the
    labels have put off raises its model's price by `price` times the models' spread in time:
    without that, a narrow sweep leaves all the hard units for the end.
    """

    pressure: float = 0.1
    price: float = 0.7


@dataclass(frozen=True)
class Aim:
    """What a sweep looks for: plans up to a cutoff, or else plans that would add to a front.

    `front` has a row (utility, smoothing) per known point, and `direction` weighs the two when
    labels must be dropped.
    """

    cutoff: float = inf
    front: Floats | None = None
    direction: tuple[float, float] = (1.0, 1.0)


@dataclass
class LabelSweep:
    """A sweep that keeps at most `width` labels a position.

    Afterwards `whole` says whether it reached the end without dropping any, and `floor` is a cost
    that no sequence which it dropped or left unfinished can beat.
    """

    problem: Problem
    lattice: Lattice
    later_smoothing: Floats
    aim: Aim
    guide: LabelGuide
    width: int
    run: SequenceRun
    outlook: Outlook | None = None
    whole: bool = True
    floor: float = inf
    _history: list[tuple[SmallInts, NDArray[np.int16]]] = field(default_factory=list)

    def plans(self) -> list[Plan]:
        """Run the sweep. Returns the full sequences that survive it."""
        tables, units = self.problem.tables, self.problem.units
        solo = solo_overloads(tables).sum(axis=1)
        scratch = np.zeros(tables.steps.shape[1])
        labels = Labels.zeros(1, len(tables.limits))
        left = tables.demands.astype(np.int16)[None, :].copy()
        deviations, histories = np.zeros((1, len(scratch))), np.zeros(1, np.int32)
        for position in range(1, units + 1):
            work = left @ tables.times if tables.closed else np.zeros((0, 0))
            layer = LabelLayer(labels, left, deviations, work, left @ solo)
            later = float(self.later_smoothing[position])
            ahead = Ahead(units - position, later, solo, self.aim.cutoff, scratch)
            children = self._next(layer, ahead, histories)
            if children is None:
                self._drop(labels.floor)
                return []
            labels = children
            if not len(labels.node):
                return []
            left = _left_after(left, labels)
            if self.outlook is not None:
                histories = self.outlook.target[histories[labels.parent], labels.model]
            deviations = deviations.take(labels.parent, axis=0) + tables.steps[labels.model]
            self._history.append((labels.parent, labels.model))
        return self._traced(len(labels.node))

    def _next(self, layer: LabelLayer, ahead: Ahead, histories: SmallInts) -> Labels | None:
        """The next position's labels, or None if the time ran out."""
        tables, count = self.problem.tables, len(layer.left)
        out = Labels.zeros(count * len(tables.demands), len(tables.limits))
        batch = max(1, _SLICE // (tables.times.size + tables.steps.size))
        size = 0
        for first in range(0, count, batch):
            if self.run.expired:
                return None
            size = extend(
                tables, self.lattice, layer, ahead, out, first, min(count, first + batch), size
            )
        out = out.take(slice(size))
        rank = self._look_ahead(out, layer, ahead, histories)
        if size > self.width:
            rank = self._rank(out, layer, ahead.units + 1, rank)
        rows = self._narrowed(out, rank, self._promising(out), _OVERSUPPLY * self.width)
        sifted = self._undominated(out, rows, ahead.units)
        return None if sifted is None else out.take(self._narrowed(out, rank, sifted, self.width))

    def _look_ahead(
        self, labels: Labels, layer: LabelLayer, ahead: Ahead, histories: SmallInts
    ) -> Floats:
        """Raise the floors by the outlook from the parents' `histories`. Returns likely costs."""
        tables, outlook = self.problem.tables, self.outlook
        if outlook is None:
            return labels.floor
        histories = outlook.target[histories[labels.parent], labels.model]
        least, likely = outlook.rest(histories, _left_after(layer.left, labels), ahead.units)
        smoothing = labels.smoothing if outlook.smooths else labels.least_smoothing
        cost = tables.utility_weight * labels.utility + tables.smoothing_weight * smoothing
        np.maximum(labels.floor, cost + least, out=labels.floor)
        return labels.floor if len(self.lattice.utility) else cost + likely

    def _promising(self, labels: Labels) -> Ints:
        front = self.aim.front
        if front is None:
            return np.flatnonzero(labels.floor <= self.aim.cutoff)
        utility, smoothing = front.T
        to_beat = np.append(inf, smoothing)[utility.searchsorted(labels.least_utility, "right")]
        return np.flatnonzero(labels.least_smoothing < to_beat)

    def _undominated(self, labels: Labels, rows: Ints, units: int) -> Ints | None:
        tables, both = self.problem.tables, self.aim.front is not None
        costs = labels.utility[rows] * (1.0 if both else tables.utility_weight)
        costs += labels.smoothing[rows] * (1e-9 if both else tables.smoothing_weight)
        order = rows[costs.argsort()]
        if self.run.expired:
            return None
        order = order[labels.node[order].argsort(kind="stable")]
        kept, cursor = np.empty_like(order), Sifting(*np.zeros((3, 1), np.int64))
        rule = Dominance(units, both, len(order) if self.whole else _RIVALS)
        while cursor.at[0] < len(order):
            if self.run.expired:
                return None
            sift(tables, labels, order, kept, cursor, rule, _SLICE // len(tables.limits))
        if self.problem.nodes > MOST_NUMBERED and cursor.size[0] < len(order):
            self._drop(labels.floor[order])  # Equal hashes do not prove equal counts.
        return kept[: cursor.size[0]]

    def _rank(self, labels: Labels, layer: LabelLayer, remaining: int, likely: Floats) -> Floats:
        """A guess at how each label will end, lowest first."""
        tables = self.problem.tables
        guess = self.guide.pressure * (labels.places @ np.ones(labels.places.shape[1]))
        if not len(self.lattice.utility):
            put_off = layer.left.mean(axis=0) - tables.demands * remaining / self.problem.units
            prices = put_off * (self.guide.price * self._spread)
            guess += (layer.left @ prices)[labels.parent] - prices[labels.model]
        if self.aim.front is None:
            return likely + tables.utility_weight * guess
        utility, smoothing = self.aim.direction
        return utility * (labels.least_utility + guess) + smoothing * labels.least_smoothing

    @cached_property
    def _spread(self) -> float:
        return float(self.problem.tables.times.std(axis=0).mean())

    def _narrowed(self, labels: Labels, rank: Floats, rows: Ints, width: int) -> Ints:
        if len(rows) <= width:
            return rows
        rows = rows[rank[rows].argpartition(width)]
        self._drop(labels.floor[rows[width:]])
        return rows[:width]

    def _drop(self, floors: Floats) -> None:
        self.whole = False
        self.floor = min(self.floor, float(floors.min()))

    def _traced(self, count: int) -> list[Plan]:
        plans = np.empty((count, self.problem.units), np.int64)
        rows: NDArray[np.integer] = np.arange(count)
        for position, (parents, models) in reversed(list(enumerate(self._history))):
            plans[:, position] = models[rows]
            rows = parents[rows]
        return list(plans)


def _left_after(left: NDArray[np.int16], children: Labels) -> NDArray[np.int16]:
    left = left.take(children.parent, axis=0)
    left[np.arange(len(left)), children.model] -= 1
    return left
