"""Random precedence graphs of a given order strength."""

import heapq
from bisect import bisect_right
from collections.abc import Iterable
from math import log2, sqrt
from random import Random

from linebalance.core.balancing.graph import Graph, reach

Arc = tuple[int, int]

_TOLERANCE = 0.001
_LAST_TRIES = 300
_SHRINK = 0.7
# How far, as a share of all tasks, a random order strays from the numbering.
_STRAY = 0.2


def random_graph(size: int, order_strength: float, rng: Random) -> Graph:
    """Add random arcs between nearby tasks until that share of all pairs is ordered."""
    pairs = size * (size - 1) // 2
    target = round(order_strength * pairs)

    def ordered(arcs: Iterable[Arc]) -> int:
        return sum(bits.bit_count() for bits in reach(_predecessors(size, arcs), range(size)))

    # Two arcs a task order most pairs that are further apart than `span`. Each further round is
    # shorter, and a round of length 1 is a chain, so every target is reached.
    span = size * (1 - sqrt(order_strength))
    length = max(2.0, 2 * span / log2(span + 2))
    drawn = _round_of_arcs(size, round(length), rng)
    while ordered(drawn) < target:
        length = max(1.0, length * _SHRINK)
        drawn += _round_of_arcs(size, round(length), rng)

    count = bisect_right(range(len(drawn) + 1), target, key=lambda k: ordered(drawn[:k])) - 1
    arcs, reached = drawn[:count], ordered(drawn[:count])
    for _ in range(_LAST_TRIES):
        if target - reached <= _TOLERANCE * pairs:
            break
        first = rng.randrange(size - 1)
        arc = (first, rng.randint(first + 1, min(size - 1, first + 2 + size // 4)))
        if reached < (more := ordered([*arcs, arc])) <= target:
            arcs, reached = [*arcs, arc], more
    return Graph.reduced(_predecessors(size, arcs))


def random_order(graph: Graph, rng: Random) -> list[int]:
    """A random order of the tasks that respects precedence."""
    size = len(graph.predecessors)
    keys = [task + rng.uniform(0, _STRAY * size) for task in range(size)]
    waiting = [len(before) for before in graph.predecessors]
    ready = sorted((keys[task], task) for task in range(size) if not waiting[task])
    order = []
    while ready:
        _, task = heapq.heappop(ready)
        order.append(task)
        for after in graph.successors[task]:
            waiting[after] -= 1
            if not waiting[after]:
                heapq.heappush(ready, (keys[after], after))
    return order


def _round_of_arcs(size: int, length: int, rng: Random) -> list[Arc]:
    """An arc out of each task and one into it, none longer than `length`, in random order."""
    arcs = [(task, task + rng.randint(1, length)) for task in range(size)]
    arcs += [(task - rng.randint(1, length), task) for task in range(size)]
    rng.shuffle(arcs)
    return [(first, second) for first, second in arcs if first >= 0 and second < size]


def _predecessors(size: int, arcs: Iterable[Arc]) -> list[list[int]]:
    before: list[list[int]] = [[] for _ in range(size)]
    for first, second in arcs:
        before[second].append(first)
    return before
