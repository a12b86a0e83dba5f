"""Keeping a layer's best distinct states."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Records, SmallInts
from linebalance.core.runtime.jit import inline
from linebalance.core.subsets import equal


class Layer(NamedTuple):
    """The states after some number of stations: a hash table with a heap of the worst on top.

    A node has a `key`, a `rank` (the lower, the more promising), the `next` in its bucket, and
    whatever else its search needs.
    """

    placed: Bits  # [node]
    nodes: Records
    buckets: SmallInts
    heap: SmallInts


def new_layer(width: int, words: int, node: np.dtype[np.void]) -> Layer:
    return Layer(
        placed=np.empty((width, words), np.uint64),
        nodes=np.empty(width, node),
        buckets=np.full(2 << width.bit_length(), -1, np.int32),
        heap=np.empty(width, np.int32),
    )


def task_keys(size: int) -> Bits:
    """Random 32-bit words. A set's key is their exclusive or, which leaves the top half free."""
    return np.random.default_rng(0).integers(2**32, size=size, dtype=np.uint64)


@inline
def _bucket(layer: Layer, key: np.uint64) -> np.uint64:
    return key & np.uint64(len(layer.buckets) - 1)


@inline
def holds(layer: Layer, key: np.uint64, placed: Bits) -> bool:
    node = layer.buckets[_bucket(layer, key)]
    while node >= 0:
        if layer.nodes[node]["key"] == key and equal(layer.placed[node], placed):
            return True
        node = layer.nodes[node]["next"]
    return False


@inline
def _unlink(layer: Layer, node: int) -> None:
    bucket = _bucket(layer, layer.nodes[node]["key"])
    before = layer.buckets[bucket]
    if before == node:
        layer.buckets[bucket] = layer.nodes[node]["next"]
        return
    while layer.nodes[before]["next"] != node:
        before = layer.nodes[before]["next"]
    layer.nodes[before]["next"] = layer.nodes[node]["next"]


@inline
def insert(layer: Layer, count: int, key: np.uint64, placed: Bits, rank: float) -> int:
    """Store a state beside `count` others, in place of the worst if the layer is full."""
    nodes, heap = layer.nodes, layer.heap
    if count < len(heap):
        node = place = count
        while place and nodes[heap[(place - 1) >> 1]]["rank"] < rank:
            heap[place] = heap[(place - 1) >> 1]
            place = (place - 1) >> 1
    else:
        node, place = heap[0], 0
        _unlink(layer, node)
        while 2 * place + 1 < count:
            worse = 2 * place + 1
            if worse + 1 < count:
                worse += nodes[heap[worse + 1]]["rank"] > nodes[heap[worse]]["rank"]
            if nodes[heap[worse]]["rank"] <= rank:
                break
            heap[place], place = heap[worse], worse
    heap[place] = node
    bucket = _bucket(layer, key)
    nodes[node]["key"], nodes[node]["rank"] = key, rank
    nodes[node]["next"], layer.buckets[bucket] = layer.buckets[bucket], node
    for word in range(len(placed)):
        layer.placed[node, word] = placed[word]
    return node
