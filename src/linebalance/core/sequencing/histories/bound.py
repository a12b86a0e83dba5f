"""Proving ever better bounds from an ever larger tree of histories."""

from collections.abc import Iterator
from math import inf

import numpy as np

from linebalance.core.arrays import Floats
from linebalance.core.sequencing.deviations import least_by_part, least_by_position
from linebalance.core.sequencing.fluid import falls_behind
from linebalance.core.sequencing.histories.growth import Grower
from linebalance.core.sequencing.histories.outlook import Outlook
from linebalance.core.sequencing.histories.tree import Tree, history_bytes
from linebalance.core.sequencing.problem import Problem, SequenceRun

_MOST_BYTES, _SHARE_OF_MEMORY = 600 * 2**20, 0.5
_FIRST_SIZE, _GROWTH, _DECIDING_SIZE = 2000, 5, 50_000
_SHARE_FOR_OUTLOOK = 0.2
# Shares of the time. The last chain takes the rest.
_GROW_UNTIL, _FINISH_UNTIL = 0.55, 0.8
# A longer sequence's chain is found for a block of this many units, and then extrapolated.
_BLOCK = 240
# On a line that falls behind, histories this far below the known bound will not catch up.
_HOPELESS = 0.5
_WHY = "any order costs this much when each unit pays only what the units just before it force"


def prove_by_histories(problem: Problem, run: SequenceRun, seconds: float = inf) -> Outlook | None:
    """Grow a tree for about `seconds`. Only the end of the run cuts the last chain short.

    Returns the outlook of the largest tree whose chains fit in memory.
    """
    memory = min(_MOST_BYTES, _SHARE_OF_MEMORY * run.options.memory_limit * 2**20)
    outlook = None
    for grower in _stages(problem, run, min(seconds, run.remaining), memory):
        if 8 * problem.units * grower.tree.size <= _SHARE_FOR_OUTLOOK * memory and not run.done:
            outlook = Outlook(grower.tree, grower.prices)
    return outlook


def _stages(problem: Problem, run: SequenceRun, seconds: float, memory: float) -> Iterator[Grower]:
    """Prove a bound at each size of the tree, and yield the tree behind it."""
    tables, models = problem.tables, len(problem.demands)
    capacity = int(memory / history_bytes(tables))
    if models == 1 or capacity <= 2 * models:
        return
    growing, finishing = run.within(_GROW_UNTIL * seconds), run.within(_FINISH_UNTIL * seconds)
    least = np.maximum(least_by_part(problem), least_by_position(problem, growing)).sum()
    # Smoothing is bounded inside the histories, or apart from them.
    inside = tables.smoothing_weight
    apart = {0.0: inside * least, inside: 0.0}
    growers = {w: Grower(Tree(tables._replace(smoothing_weight=w), capacity)) for w in apart}
    size, last = _FIRST_SIZE, False
    while not last:
        for grower in growers.values():
            grower.grow(size, growing)
        last = growing.done or size >= capacity or all(each.full for each in growers.values())
        bounds = {}
        for weight, grower in growers.items():
            if last:
                grower.finish(finishing)
            chain = cheapest_chain(grower.tree, grower.prices, run)
            if chain is None:
                return
            bounds[weight] = chain + apart[weight]
            run.prove(problem.safe(bounds[weight]), "window bound", _WHY)
        leader = max(bounds, key=bounds.__getitem__)
        if bounds[leader] < _HOPELESS * (run.bound or 0) and falls_behind(problem):
            return
        yield growers[leader]
        # Inside, the bound gains more from a larger tree, so it gets longer to catch up.
        if leader == inside or size >= _DECIDING_SIZE:
            growers = {leader: growers[leader]}
        size *= _GROWTH


def cheapest_chain(tree: Tree, prices: Floats, run: SequenceRun) -> float | None:
    """The bound that a tree gives under any prices, or None if the time ran out."""
    units = int(tree.demands.sum())
    blocks = max(0, (units - _BLOCK // 2) // _BLOCK - 1)
    last = units - blocks * _BLOCK
    for done, ahead in enumerate(tree.completions(prices)):
        if done == last - _BLOCK:
            marked = ahead
        if done == last:
            break
        if run.expired:
            return None
    # What one block adds at least, every further block adds at least.
    return tree.settled(ahead[0] + (blocks * (ahead - marked).min() if blocks else 0), prices)
