"""Choosing which histories to lengthen, and the prices that stand in for the demands.

Both come from a random walk over the tree that takes a chain with odds exp(-cost / temperature).
Prices move until the walk launches the demanded mix. The arcs that it uses most are those of the
nearly cheapest chains, so they become longer histories. Nothing here can make a bound wrong.
"""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Floats
from linebalance.core.sequencing.histories.kernels import spread
from linebalance.core.sequencing.histories.tree import Tree
from linebalance.core.sequencing.problem import SequenceRun

# The temperature is steered so that the walk spreads over this share of the histories. A colder
# walk would circle in a few of them.
_SPREAD, _STEERING = 0.4, 0.3
_FINAL_ROUNDS, _FINAL_COOLING = 8, 0.95
_SHARE_BEFORE_FINAL = 0.93
_MOST_REHEATING = 1.6
# New histories in a round, as a share of the tree. A walk that spreads too little gets fewer.
_GROWTH, _FINAL_GROWTH, _LEAST_SHARE = 0.15, 0.01, 0.1
_FEWEST_SWEEPS, _MOST_SWEEPS = 5, 16
# The walk has settled when it launches all but this share of the demanded mix.
_SETTLED = 0.02
_PRICE_STEP, _RATE_STEP = 0.04, 0.7
# Sweeps cost next to nothing on a tree this small, and its prices have far to go.
_SMALL, _SMALL_SWEEPS, _SMALL_PRICE_STEP = 1000, 25, 0.25
_COLDEST = 1e-4
_LARGEST_EXPONENT = 200.0


class Walk(NamedTuple):
    """By history: the odds of reaching it, those gathered for the next sweep, and of going on."""

    reach: Floats
    waiting: Floats
    onward: Floats


class Grower:
    """Grows a tree, and keeps `prices` for it."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self._wanted = tree.demands / tree.demands.sum()
        line, costs = tree.line, tree.nodes.cost[0]
        self.prices = costs - costs @ self._wanted
        self._rate = float(costs @ self._wanted)  # what a unit costs along the walk
        scale = line.utility_weight * line.times.std(axis=0).mean()
        scale += line.smoothing_weight * np.square(line.steps).sum(axis=1).mean()
        self._temperature = self._coldest = self._first_temperature = float(scale) or 1.0
        self._walk = Walk(*np.ones((3, 1)))
        self.full = False

    def grow(self, size: int, run: SequenceRun) -> None:
        """Lengthen histories until there are about `size`, or until the time is up."""
        size = min(size, int(_SHARE_BEFORE_FINAL * self.tree.capacity))
        while self.tree.size < size and not self.full and not run.done:
            covered = self._round(_GROWTH, size, run)
            self._heat(float(np.clip((_SPREAD / covered) ** _STEERING, 0.8, 1.05)))

    def finish(self, run: SequenceRun) -> None:
        """Colder, smaller steps: the few cheapest chains decide the bound."""
        for _ in range(_FINAL_ROUNDS):
            if not self.full and not run.done:
                covered = self._round(_FINAL_GROWTH, self.tree.capacity, run)
                self._heat(_FINAL_COOLING if covered > _SPREAD / 4 else 1 / _FINAL_COOLING)

    def _round(self, growth: float, size: int, run: SequenceRun) -> float:
        """Add histories, up to `size`. Returns the share of the tree that the walk spread over."""
        tree = self.tree
        with np.errstate(all="ignore"):
            odds = self.prices + self._rate - tree.nodes.cost
            odds /= self._temperature
            np.exp(odds.clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT, out=odds), out=odds)
            miss = self._settle(odds, run)
            reach, _, onward = self._walk
            visits = reach * onward
            visits /= visits.sum()
            covered = float(np.exp(-visits @ np.log(visits + 1e-300))) / tree.size
            odds *= reach[:, None]
            odds *= onward[tree.nodes.target]
        if not np.isfinite(odds.sum() + covered + miss):
            self._walk = Walk(*np.ones((3, tree.size)))
            self._coldest = self._temperature = 2 * self._temperature
            odds, covered = -tree.nodes.cost, 1 / tree.size
        growth *= float(np.clip(covered / _SPREAD, _LEAST_SHARE, 1))
        count = max(len(self.prices), int(growth * tree.size))
        if not run.expired:
            self._lengthen(odds, min(count, size - tree.size))
        return covered

    def _settle(self, odds: Floats, run: SequenceRun) -> float:
        """Sweep, and move the prices and the rate. Returns the share of the mix that is missed."""
        small = self.tree.size < _SMALL
        fewest, most = (_SMALL_SWEEPS,) * 2 if small else (_FEWEST_SWEEPS, _MOST_SWEEPS)
        targets, walk = self.tree.nodes.target, self._walk
        shifts, slower = np.zeros(len(self.prices)), 0.0
        for sweep in range(1, most + 1):
            launched = np.zeros(len(shifts))
            entered, within, left = spread(targets, odds, np.exp(shifts - slower), walk, launched)
            arcs = 1 + np.divide(within, entered)  # that a sweep carries the flow over
            slower += _RATE_STEP * np.log(np.divide(left, entered)) / arcs
            launched /= launched.sum()
            step = _SMALL_PRICE_STEP if small else _PRICE_STEP
            shifts += step * np.log(self._wanted / launched).clip(-1, 1)
            shifts -= shifts @ self._wanted
            walk.waiting[:] /= walk.waiting.sum()
            walk.onward[:] /= walk.onward[0]
            miss = float(np.abs(launched - self._wanted).sum() / 2)
            if (sweep >= fewest and miss < _SETTLED) or run.expired:
                break
        if not np.isfinite(shifts.sum() + slower):
            return np.inf
        self.prices = self.prices + self._temperature * shifts
        self._rate -= self._temperature * slower
        return miss

    def _lengthen(self, flows: Floats, count: int) -> None:
        tree, open_arcs = self.tree, self.tree.open_arcs()
        room = min(tree.capacity - tree.size, int(open_arcs.sum()))
        self.full, count = room == 0, min(count, room)
        if not count:
            return
        flows[~open_arcs] = -np.inf
        ranked = flows.ravel()
        least = np.partition(ranked, -count)[-count]
        above, level = np.flatnonzero(ranked > least), np.flatnonzero(ranked == least)
        histories, models = np.divmod(np.sort(np.append(above, level)[:count]), flows.shape[1])
        _, waiting, onward = self._walk
        onward = np.append(onward, onward[tree.nodes.target[histories, models]])
        self._walk = Walk(np.zeros(len(onward)), np.append(waiting, np.zeros(count)), onward)
        tree.lengthen(histories, models)

    def _heat(self, factor: float) -> None:
        wanted = min(factor * self._temperature, _MOST_REHEATING * self._coldest)
        wanted = max(wanted, _COLDEST * self._first_temperature)
        with np.errstate(over="ignore"):
            self._walk.onward[:] **= self._temperature / wanted
        self._temperature, self._coldest = wanted, min(wanted, self._coldest)
