"""Tabu search with objective values as tabu objects (Weng, Lu and Deng 2013, section 2.2.3)."""

from typing import Any

from linebalance.core.arrays import RandomState
from linebalance.core.rng import below
from linebalance.core.runtime.jit import inner, kernel
from linebalance.heuristics.sequencing.move_kernels import copy_plan, rearrange, score


@inner
def _listed(value: float, tabu: Any) -> bool:
    found = False
    for i in range(len(tabu)):
        found |= tabu[i] == value
    return found


@kernel
def try_neighbours(
    tables: Any, walk: Any, count: int, record: float, scratch: Any, random: RandomState
) -> None:
    """Keep the best admissible of `count` random neighbours in `walk.chosen`."""
    units = len(walk.current)
    for _ in range(count):
        one = below(random, units)
        other = (one + 1 + below(random, units - 1)) % units
        copy_plan(walk.current, walk.trial)
        rearrange(walk.current, walk.trial, min(one, other), max(one, other), random)
        value = score(tables, walk.trial, scratch)
        if value < walk.chosen_score[0] and (value < record or not _listed(value, walk.tabu)):
            walk.chosen_score[0] = value
            copy_plan(walk.trial, walk.chosen)
