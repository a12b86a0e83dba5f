"""A question as the kernels see it from one end of the line."""

import heapq
from collections import Counter
from math import isqrt

import numpy as np

from linebalance.core.arrays import Floats, Ints
from linebalance.core.balancing.graph import Graph, bit_rows, pack
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.objectives.overload import Overload
from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.core.bits import to_bits
from linebalance.search.summed.question import Question
from linebalance.search.summed.state import MOVES, OVERLOAD, SQUARES, Homes, Prices, Tasks

# Costs are kept below this many bits.
_BITS = 59


class Scale:
    """The kernels' costs. A plan's value is `base` + (cost << `shift`), or with a shift, no less.

    It holds for the plans whose value is `below` the one given.
    """

    def __init__(self, question: Question, below: int) -> None:
        cost, count = question.cost, question.stations
        self.base = self.shift = self.centre = self.reach = 0
        self.shares, self.caps = np.zeros((question.size, 0), np.int64), np.zeros(0, np.int64)
        if isinstance(cost, Squares):
            total = int(cost.work.sum())
            self.centre = total // count
            self.base = self.centre * (2 * total - count * self.centre)
            self.reach = isqrt(below - self.base) + 1
            self.shift = 2 * max(0, ((count * self.reach**2).bit_length() - _BITS + 1) // 2)
        elif isinstance(cost, Overload):
            # What a task exceeds the cycle time by on its own, every plan pays.
            shares, caps = np.array(cost.shares, object), np.array(cost.caps, object)
            self.base = int(np.maximum(shares - caps, 0).sum())
            shares = np.minimum(shares, caps)
            caps = np.minimum(caps, shares.sum(axis=0))
            self.shift = max(0, int(shares.sum() + count * caps.sum()).bit_length() - _BITS)
            self.shares = (shares >> self.shift).astype(np.int64)
            self.caps = (-(-caps >> self.shift)).astype(np.int64)

    def cost(self, value: int) -> int:
        """The most that a plan of this value can cost."""
        return (value - self.base) >> self.shift

    def value(self, cost: int) -> int:
        """The least value of a plan of this cost."""
        return self.base + (cost << self.shift)


class Side:
    """The kernels' tables, with the tasks in an order that follows `priority` where it can."""

    def __init__(self, question: Question, scale: Scale, backward: bool, priority: Floats) -> None:
        self.question, self.backward = question, backward
        graph, work = question.graph, question.work
        before, after = graph.predecessors, graph.successors
        before, after = (after, before) if backward else (before, after)
        self.order = order = _ordered(before, after, priority)
        number = np.argsort(order).tolist()
        graph = Graph(tuple(tuple(number[i] for i in before[task]) for task in order.tolist()))
        allowed = question.allowed[order, :: -1 if backward else 1].T
        later = np.logical_or.accumulate(allowed[::-1])[::-1]
        cost = question.cost
        self.tasks = Tasks(
            kind={Squares: SQUARES, Moves: MOVES, Overload: OVERLOAD}[type(cost)],
            work=work[order],
            full=question.full,
            amounts=np.ascontiguousarray(np.hstack([question.amounts, scale.shares])[order]),
            limits=np.append(question.limits, scale.caps),
            simple=question.simple,
            ancestors=graph.ancestors,
            descendants=graph.descendants,
            rivals=_rivals(question, number),
            allowed=to_bits(allowed),
            due=to_bits(~np.vstack([later[1:], np.zeros_like(later[:1])])),
            keys=np.random.default_rng(0).integers(0, 2**64, question.size, np.uint64),
            gains=np.zeros(question.size),
        )
        self.prices = Prices(
            centre=scale.centre,
            reach=scale.reach,
            shift=scale.shift // 2,
            longest=np.argsort(-work[order], kind="stable"),
            first_model=len(question.limits),
            to_go=np.zeros((question.stations + 1, 1), np.int64),
        )
        self.homes = self._homes()

    def _homes(self) -> Homes:
        question, order = self.question, self.order.tolist()
        today = question.today or Moves(((),) * question.size, numbered=False)
        count = question.stations if today.numbered else today.stations

        def seen(task: int, home: int) -> int:
            if today.numbered and not (home < count and question.allowed[task, home]):
                return 0
            return count - home if self.backward else home + 1

        counts = [Counter(seen(task, home) for home in today.homes[task]) for task in order]
        homes = pack([list(each) for each in counts])
        parts: list[list[float]] = [[] for _ in range(count + 1)]
        for work, each in zip(self.tasks.work.tolist(), counts, strict=True):
            for home, members in each.items():
                parts[home] += [work // members] * members
        return Homes(
            counted=question.today is not None,
            numbered=today.numbered,
            most_moves=question.most_moves,
            caution=0.0,
            start=homes.start,
            homes=homes.items,
            counts=pack([list(each.values()) for each in counts]).items,
            members=np.array([each.total() for each in counts], np.int64),
            last=np.array([max(each, default=0) for each in counts], np.int64),
            most_kept=np.array([(np.cumsum(sorted(p)) <= question.full).sum() for p in parts]),
        )


def _ordered(
    before: tuple[tuple[int, ...], ...], after: tuple[tuple[int, ...], ...], priority: Floats
) -> Ints:
    waiting, keys = list(map(len, before)), (-priority).tolist()
    ready = sorted((keys[task], task) for task, count in enumerate(waiting) if count == 0)
    order = []
    while ready:
        order.append(heapq.heappop(ready)[1])
        for other in after[order[-1]]:
            waiting[other] -= 1
            if waiting[other] == 0:
                heapq.heappush(ready, (keys[other], other))
    return np.array(order, np.int64)


def _rivals(question: Question, number: list[int]) -> np.ndarray:
    if not question.apart:
        return np.zeros((question.size, 0), np.uint64)
    rivals = [0] * question.size
    for group in question.apart:
        bits = sum(1 << number[task] for task in group)
        for task in group:
            rivals[number[task]] |= bits
    return bit_rows(rivals)
