"""Whether the workers can share the tasks at one cycle time, station restrictions aside."""

from math import prod
from typing import Any

import numpy as np

from linebalance.core.arrays import Bits, Floats, Ints
from linebalance.core.balancing.problem import BalanceRun, Placement, Problem
from linebalance.core.bits import to_bits
from linebalance.search.staffed.tree.branch_kernels import explore
from linebalance.search.staffed.tree.state import (
    BRANCHING,
    OPEN,
    PARTIAL,
    REFUTED,
    SOLVED,
    TALLY,
    LoadPricer,
    Multipliers,
    Node,
    Path,
    TreeTrial,
)

_MOST_TASKS, _MOST_WORKERS = 256, 64
_SLICE = 500_000
_ROOT_ROUNDS = 5


def suits(problem: Problem) -> bool:
    """On larger lines, even the root's prices would take too long."""
    return 0 < len(problem.line.workers) <= _MOST_WORKERS and problem.size <= _MOST_TASKS


class Experience:
    """What the trees of one problem pass on to each other: prices, and how branches have fared."""

    def __init__(self, problem: Problem) -> None:
        self.price = problem.times[:, 0] + 0.01 * problem.times.mean() + 1e-9
        self.falls = np.zeros((len(problem.line.workers) + 1, problem.size))
        self.tries = np.zeros_like(self.falls)


class WorkerTree:
    """A search that can be resumed. `times` is [worker, task], above `cycle` where they cannot."""

    def __init__(
        self,
        problem: Problem,
        times: Ints,
        rivals: Bits,
        cycle: int,
        stations: int,
        experience: Experience,
    ) -> None:
        (workers, size), words = times.shape, (problem.size + 63) // 64
        self._experience = experience
        sizes = np.ascontiguousarray(problem.rules.sizes)
        self._question = TreeTrial(stations, np.ascontiguousarray(times), sizes, rivals)
        self._node = node = _root(problem, times, cycle)
        node.price[:] = experience.price * stations / experience.price.sum()
        self._pricer = LoadPricer(
            tally=np.zeros(1, TALLY),
            listed=np.zeros((workers, size), np.int64),
            length=np.zeros(workers, np.int64),
            clash=np.zeros((workers, size, size), np.bool_),
            rate=np.zeros(size),
            partials=np.zeros(size + 2, PARTIAL),
            waiting=np.zeros((size + 2, size + 1), np.int64),
            load=np.zeros((size + 2, words), np.uint64),
            before=np.zeros((size + 2, words), np.uint64),
            after=np.zeros((size + 2, words), np.uint64),
            best=np.zeros(words, np.uint64),
        )
        self._prices = Multipliers(
            worth=np.zeros(workers),
            loads=np.zeros((workers, words), np.uint64),
            counted=np.zeros(workers, np.bool_),
            direction=np.zeros(size),
            takers=np.zeros(size, np.int64),
            kept_price=np.zeros(size),
            kept_worth=np.zeros(workers),
            kept_loads=np.zeros((workers, words), np.uint64),
            loss=np.zeros((workers, size)),
        )
        self._path = Path(
            np.zeros(size, BRANCHING),
            np.empty((size, len(node.memory)), np.uint64),
            np.empty((size, workers)),
            experience.falls,
            experience.tries,
        )
        self._tally = self._pricer.tally[0]
        self._tally["rounds"] = _ROOT_ROUNDS
        self.root_prices: tuple[Floats, Floats] | None = None

    @property
    def steps(self) -> int:
        return int(self._tally["steps"])

    @property
    def refuted(self) -> bool:
        return bool(self._tally["status"] == REFUTED)

    @property
    def decided(self) -> bool:
        return bool(self._tally["status"] != OPEN)

    def grow(self, run: BalanceRun, steps: int) -> None:
        """Price the root, and then search until the tree has had so many steps in all."""
        parts = (self._question, self._node, self._pricer, self._prices, self._path)
        while not (self.decided or run.done) and self._tally["rounds"]:
            explore(*parts, 0)
            if not self.refuted:
                price, known = self._prices.kept_price.copy(), self._experience
                self.root_prices = price, self._prices.kept_worth.copy()
                known.price = np.where(price > 0, price, known.price / known.price.sum())
        while not (self.decided or run.done) and self.steps < steps:
            explore(*parts, min(_SLICE, steps - self.steps))

    def plan(self) -> Placement | None:
        """If every task has a worker: those with fewer tasks before theirs stand first."""
        if self._tally["status"] != SOLVED:
            return None
        node = self._node
        busy = np.unique(node.owner)
        order = busy[np.argsort(np.bitwise_count(node.before[node.lead[busy]]).sum(axis=1))]
        station = np.zeros(len(node.lead), np.int64)
        station[order] = np.arange(len(order))
        return Placement(station[node.owner], worker=order)


def _root(problem: Problem, times: Ints, cycle: int) -> Node:
    (workers, size), words = times.shape, (problem.size + 63) // 64
    limits = problem.rules.limits
    parts = [((size + 1, words), np.uint64)] * 2 + [((workers, words), np.uint64)] * 2
    numbers = ((workers,), (workers,), (workers, len(limits)), (size,))
    layout: list[tuple[tuple[int, ...], Any]]
    layout = [*parts, *((shape, np.int64) for shape in numbers), ((size,), np.float64)]
    ends = np.cumsum([prod(shape) for shape, _ in layout])
    memory = np.zeros(ends[-1], np.uint64)
    pieces = zip(np.split(memory, ends[:-1]), layout, strict=True)
    node = Node(memory, *(piece.view(kind).reshape(shape) for piece, (shape, kind) in pieces))
    itself = to_bits(np.eye(size, dtype=np.bool_))
    node.before[:size] = problem.graph.ancestors | itself
    node.after[:size] = problem.graph.descendants | itself
    node.options[:] = to_bits(times <= cycle)
    node.lead[:], node.room[:], node.space[:], node.owner[:] = size, cycle, limits, -1
    return node
