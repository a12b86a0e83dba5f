"""The hash table of a layer's children, and the states that make others needless."""

from typing import Any

import numpy as np

from linebalance.core.arrays import Bits, SmallInts
from linebalance.core.bits import ONE, bit, lowest
from linebalance.core.runtime.jit import inline, kernel
from linebalance.core.subsets import equal, meet, mixed
from linebalance.search.summed.state import MOST_COSTS, NEVER, Items, States


@inline
def _first_slot(slots: SmallInts, key: np.uint64, home: int) -> int:
    return np.int64(mixed(key, np.uint64(home)) >> np.uint64(20)) & (len(slots) - 1)  # type: ignore[return-value]


@inline
def _no_dearer(node: Any, other: Any) -> bool:
    cheap: bool = node["staff"] <= other["staff"]
    for place in range(MOST_COSTS):
        cheap &= node["spent"][place] <= other["spent"][place]
    return cheap


@inline
def _is_state(states: States, number: int, key: np.uint64, home: int, placed: Bits) -> bool:
    node = states.nodes[number]
    return bool(node["key"] == key and node["home"] == home) and equal(
        states.placed[number], placed
    )


@inline
def index(slots: SmallInts, children: States, number: int) -> bool:
    """Enter a child in the hash table. False if it is needless, or has taken another's place."""
    node = children.nodes[number]
    slot = _first_slot(slots, node["key"], node["home"])
    while slots[slot]:
        known = slots[slot] - 1
        if _is_state(children, known, node["key"], node["home"], children.placed[number]):
            if _no_dearer(children.nodes[known], node):
                return False
            if _no_dearer(node, children.nodes[known]):
                children.nodes[known] = node
                return False
        slot = (slot + 1) & (len(slots) - 1)
    slots[slot] = number + 1
    return True


@kernel
def mark_dominated(
    items: Items, slots: SmallInts, children: States, others: States, earlier: bool, placed: Bits
) -> None:
    """Give the bound NEVER to each child that another state beats at no more cost.

    The other has one more task, or, if the `others` are of an `earlier` layer, the same tasks.
    `placed` is scratch space.
    """
    for number in range(len(others.nodes)):
        other = others.nodes[number]
        for word in range(len(placed)):
            placed[word] = others.placed[number, word]
        if earlier:
            _mark(slots, children, other, other["key"], placed)
        for word in range(len(placed)):
            waiting = placed[word] & items.movable[word]
            while waiting:
                item = 64 * word + lowest(waiting)
                waiting &= waiting - ONE
                if not meet(items.descendants[item], placed):
                    _flip(items, placed, item)
                    _mark(slots, children, other, other["key"] ^ items.keys[item], placed)
                    _flip(items, placed, item)


@inline
def _flip(items: Items, placed: Bits, item: int) -> None:
    twin = items.twin[item]
    placed[item >> 6] ^= bit(item)
    if twin != item:
        placed[twin >> 6] ^= bit(twin)


@inline
def _mark(slots: SmallInts, children: States, other: Any, key: np.uint64, placed: Bits) -> None:
    slot = _first_slot(slots, key, other["home"])
    while slots[slot]:
        known = slots[slot] - 1
        child = children.nodes[known]
        if _is_state(children, known, key, other["home"], placed) and _no_dearer(other, child):
            child["bound"] = NEVER
        slot = (slot + 1) & (len(slots) - 1)
