"""Weights from the LP whose columns are true station loads.

A column keeps every measure, the margin and the other station rules at once, and costs its
operators. As in `packing`, the LP only suggests the weights, and a search over loads
scales them.
"""

from collections.abc import Callable
from itertools import pairwise
from math import ceil, inf, sqrt

import numpy as np

from linebalance.core.arrays import Flags, Floats, Ints, Weights
from linebalance.core.balancing.admission import Capacity, capacity_at
from linebalance.core.balancing.bounding.pattern_kernels import Pool, Pricer, price, settle
from linebalance.core.balancing.bounding.surrogate import most_spread, on_grid
from linebalance.core.balancing.packing import Packing, worth_packing
from linebalance.core.balancing.packing_kernels import Basis
from linebalance.core.balancing.preprocess import Tightened
from linebalance.core.balancing.weights import STATION, heaviest
from linebalance.core.bits import to_flags

_MOST_TASKS, _MOST_TASKS_A_LOAD = 320, 12
# Rounding sizes down loses half a step of the knapsacks' grid for each task of a load.
_COARSE_GRID, _GRID_A_TASK = 128, 300
# The chords that stand in for the margin meet at these shares of its largest value, which leaves
# each of them equally far below it.
_KNOTS = tuple(k * (k + 1) / 42 for k in range(7))
_SHARPNESS = 8
# The steps that the search for loads may take for each task; it begins with a share of them.
_MOST_STEPS, _FIRST_SHARE = 20_000, 64
_PIVOTS_A_TASK, _LOADS_A_TASK = 10, 40
_CAUTION, _FEW_LOADS = 0.7, 20
# An LP ends with its two bounds this close, or when they have come no closer in so many rounds.
_CLOSE, _STALLED, _PATIENCE = 0.01, 8, 5
_CELLS_A_STEP = 25


def packing_for(tight: Tightened) -> "Packing | Patterns | None":
    """The LP that suits a problem, or None if none is worth its time."""
    problem, rules = tight.problem, tight.problem.rules
    amounts, capacity = tight.amounts[:, tight.tightest], int(tight.capacity[tight.tightest])
    if not tight.possible:
        return None
    several = problem.timing or len(tight.capacity) > 1 or rules.exclusive
    if several and problem.size <= _MOST_TASKS:
        few = int(amounts.sum()) * _MOST_TASKS_A_LOAD >= capacity * problem.size
        return Patterns(tight) if few or rules.exclusive else None
    simple = problem.max_operators == 1 and worth_packing(amounts, capacity)
    return Packing(amounts, capacity) if simple else None


class Patterns:
    """LPs over subsets of a problem's tasks. `work` and `effort` are as in `Packing`.

    While the LP of all tasks is `unfinished`, another call would go on with it, and try harder.
    """

    def __init__(self, tight: Tightened) -> None:
        problem, size = tight.problem, tight.problem.size
        self._capacity = capacity = capacity_at(problem, tight.cycle)
        sizes, operators, grid = _knapsacks(tight, capacity)
        self._pricer = Pricer(
            np.array(sizes),
            np.array(operators, np.int64),
            _clashes(tight),
            item=np.zeros(size, np.int64),
            best=np.zeros((size + 1, grid + 1)),
            taken=np.zeros(size, np.int64),
            load=np.zeros_like(capacity.amounts[0]),
            steps=np.zeros(1, np.int64),
        )
        loads = np.zeros((_LOADS_A_TASK * size, 2 * _MOST_TASKS_A_LOAD), np.int64)
        lengths, staff = np.zeros((2, len(loads)), np.int64)
        self._pool = Pool(loads, lengths, staff, np.zeros(2, np.int64), np.zeros(size))
        self._known = tight.weights / STATION
        self._whole: Basis | None = None
        self._most_steps = _MOST_STEPS
        self._alone = np.ones(size)
        if problem.timing:
            self._alone *= problem.timing.operators(problem.needs(np.arange(size)), tight.cycle)
        self.effort = size * (20 * size * size + 10 * len(sizes) * (grid + 1000 * _CELLS_A_STEP))
        self.work = 0

    @property
    def unfinished(self) -> bool:
        return self._whole is not None

    def weights(self, tasks: Flags, enough: float, stopped: Callable[[], bool]) -> Weights | None:
        """Weights, valid for all tasks, that are as heavy as can be on `tasks`.

        None if `tasks` need no more than `enough` operators in the LP, or if `stopped()`.
        """
        alone, size, basis = self._alone, len(tasks), None
        if tasks.all() and self._whole:
            basis, self._whole, self._most_steps = self._whole, None, 4 * self._most_steps
        basis = basis or first_basis(tasks, alone)
        bins = basis.bins
        # The LP's prices swing wildly, so loads are sought near the best weights so far instead.
        steady = self._known[np.argmax(self._known @ tasks)]
        steps, caution = self._most_steps // _FIRST_SHARE, _CAUTION
        until = self.work + _PATIENCE * self.effort
        gaps = [inf] * _STALLED
        while self.work < until:
            pivots = settle(self._pool, basis, _PIVOTS_A_TASK * size, float(enough))
            self.work += (pivots + 1) * size * size
            if bins[0] <= enough or stopped():
                return None
            gaps.append(bins[0] - steady @ tasks)
            if not _CLOSE < gaps[-1] < gaps[-1 - _STALLED] - _CLOSE:
                break
            prices = np.clip(np.nan_to_num(basis.price), 0, alone)
            blend, before = caution * steady + (1 - caution) * prices, self._pool.counts[0]
            most, found = self._price(blend, steps), self._pool.counts[0] - before
            if blend @ tasks > most * (steady @ tasks):
                steady = blend / most
            elif found < _FEW_LOADS:
                steps = min(2 * steps, self._most_steps)
            if not (found or pivots):
                caution /= 2
        if tasks.all() and ceil(bins[0] - _CLOSE) > ceil(steady.sum()):
            self._whole, self._known = basis, np.vstack([steady, self._known])
        # The floats' errors are far below one unit, and a whole sum cannot pass by less.
        return np.minimum(steady * STATION + 1e-6, heaviest(size)).astype(np.int32)

    def _price(self, value: Floats, steps: int) -> float:
        pricer, items = self._pricer, int(np.count_nonzero(value > 0))
        pricer.item[:], pricer.steps[0] = np.argsort(-value), 0
        most = price(pricer, self._capacity, self._pool, value, items, steps)
        self.work += int(pricer.steps[0]) * _CELLS_A_STEP
        return most


def first_basis(tasks: Flags, alone: Floats) -> Basis:
    """Each task at a station of its own. Unequal nudges keep the simplex method from cycling."""
    nudged = tasks + 1e-5 * (1 + np.sin(np.arange(len(tasks))) / 2)
    bins = np.array([nudged @ alone])
    return Basis(np.diag(alone), nudged * alone, alone.copy(), np.zeros(len(tasks)), bins)


def _knapsacks(tight: Tightened, capacity: Capacity) -> tuple[list[Ints], list[int], int]:
    """Task sizes and operators for knapsacks of which every true load fits one, and their grid.

    Each blends the measures that are nearly the tightest. With a margin, each has one chord of it.
    """
    measures = capacity.limits.shape[1]
    amounts, spread = capacity.amounts[:-1, :measures], capacity.amounts[:-1, measures]
    is_time = np.arange(measures) < capacity.rows
    needs = tight.amounts.sum(axis=0) / tight.capacity + 1e-9
    blend = (needs / needs.max()) ** _SHARPNESS
    tasks = min(_MOST_TASKS_A_LOAD, tight.problem.size / needs.max())
    grid = _COARSE_GRID if tasks < 4 and measures > 1 else int(_GRID_A_TASK * max(1, tasks))
    z = sqrt(capacity.factor)
    sizes, operators = [], []
    for count, (limits, spare) in enumerate(zip(capacity.limits, capacity.spare, strict=True), 1):
        root = sqrt(most_spread(capacity, count)) if z else 0.0
        for low, high in pairwise(root * knot for knot in _KNOTS) if root else [(0.0, 0.0)]:
            slope, start = (z / (low + high), z * low * high / (low + high)) if high else (0.0, 0.0)
            room = np.maximum(limits + is_time * (spare - start), 1e-9)
            shares = (amounts + slope * spread[:, None] * is_time) / room
            sizes.append(on_grid(np.average(shares, axis=1, weights=blend), 1.0, grid))
            operators.append(count)
    return sizes, operators, grid


def _clashes(tight: Tightened) -> Flags:
    """Pairs that are apart, have no station in common, or trap too much between them."""
    problem, allowed = tight.problem, tight.problem.rules.allowed
    if problem.stations is not None and (windows := tight.windows(problem.horizon)):
        numbers = np.arange(problem.horizon)
        allowed = allowed[:, np.minimum(numbers, allowed.shape[1] - 1)]
        allowed &= (windows.earliest[:, None] <= numbers) & (numbers <= windows.latest[:, None])
    clash: Flags = allowed.astype(np.float32) @ allowed.T.astype(np.float32) == 0
    for group in problem.rules.apart:
        clash[np.ix_(group, group)] = True
    if not problem.u_shaped:
        leads = to_flags(problem.graph.descendants, problem.size) + np.eye(problem.size)
        for shares in (tight.amounts / tight.widest).T:
            clash |= (leads * shares) @ leads > 1 + 1e-9
    return clash | clash.T
