"""One pass along the line, which keeps so many states after each station."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Ints
from linebalance.core.balancing.problem import Stations
from linebalance.core.bits import to_flags, words_for_sums
from linebalance.search.summed.load_kernels import expand
from linebalance.search.summed.side import Side
from linebalance.search.summed.state import FRAME, NEVER, NODE, TALLY, Layer, Scratch

_STEPS_BETWEEN_LOOKS = 500_000
_SPARE_STATES = 32
_SPARE_COST = 2


class Effort(NamedTuple):
    """The states that a layer keeps, and the steps that it should take."""

    width: int
    steps: int


class Outcome(NamedTuple):
    """What a pass showed about the plans that cost no more than its ceiling.

    Attributes
    ----------
    floor
        None of them costs less. It is 0 if the pass was stopped.
    fronts
        The work and the cost of every state, for each layer up to the first that dropped one.
    stuck
        Whether it came to a dead end while it still had cost to spare.
    """

    plan: Stations | None
    floor: int
    steps: int
    fronts: list[tuple[Ints, Ints]]
    stuck: bool = False


def bytes_per_state(side: Side) -> int:
    """For the way back through every layer, the parents, and twice the children with a copy."""
    placed = side.tasks.allowed[0].nbytes
    return side.question.stations * (placed + 4) + 5 * (placed + NODE.itemsize) + 64


def sweep(side: Side, ceiling: int, effort: Effort, stop: Callable[[], bool]) -> Outcome:
    """Fill one station after the other, keeping the least cost for each set of placed tasks."""
    words, room = side.tasks.allowed.shape[1], 2 * effort.width + _SPARE_STATES
    layer = Layer(np.zeros((1, words), np.uint64), np.zeros(1, NODE))
    children = Layer(np.empty((room, words), np.uint64), np.empty(room, NODE))
    scratch = _scratch(side, room)
    tally, trail = scratch.tally[0], []
    fronts: list[tuple[Ints, Ints]] = []
    tally["floor"] = ceiling + 1
    for station in range(side.question.stations):
        tally["station"], tally["ceiling"], tally["worst"] = station, ceiling, np.inf
        tally["budget"] = tally["steps"] + effort.steps
        tally["node"] = tally["depth"] = -1
        tally["children"] = tally["indexed"] = tally["untried"] = 0
        scratch.slots.fill(0)
        finished = False
        while not finished:
            if stop():
                return Outcome(None, 0, int(tally["steps"]), fronts)
            if tally["children"] == room:
                _thin_out(scratch, children, effort.width)
            pause = int(tally["steps"]) + _STEPS_BETWEEN_LOOKS
            finished = expand(side.tasks, side.prices, side.homes, scratch, layer, children, pause)
        if tally["floor"] > ceiling:
            nodes = children.nodes[: tally["children"]]
            fronts.append((nodes["work"].copy(), nodes["cost"].copy()))
        if not tally["children"]:
            stuck = bool(layer.nodes["bound"].min() < ceiling - _SPARE_COST)
            return Outcome(None, int(tally["floor"]), int(tally["steps"]), fronts, stuck)
        layer = _best(scratch, children, effort.width)
        trail.append((layer.placed, layer.nodes["parent"].copy()))
    best = int(layer.nodes["cost"].argmin())
    floor = min(int(tally["floor"]), int(layer.nodes["cost"][best]))
    return Outcome(_plan(side, trail, best), floor, int(tally["steps"]), fronts)


def _best(scratch: Scratch, children: Layer, width: int) -> Layer:
    """A copy of the children of least rank, in order. The rest are given up."""
    tally = scratch.tally[0]
    nodes = children.nodes[: tally["children"]]
    order = np.argsort(nodes["rank"])
    tally["floor"] = min(tally["floor"], nodes["bound"][order[width:]].min(initial=NEVER))
    return Layer(children.placed.take(order[:width], axis=0), nodes.take(order[:width]))


def _thin_out(scratch: Scratch, children: Layer, width: int) -> None:
    """Make room, and from now on take no child that is worse than all that are kept."""
    tally, kept = scratch.tally[0], _best(scratch, children, width)
    children.placed[:width], children.nodes[:width] = kept
    tally["children"], tally["indexed"] = width, 0
    tally["ceiling"] = kept.nodes["bound"].max()
    tally["floor"] = min(tally["floor"], tally["ceiling"] + 1)
    tally["worst"] = kept.nodes["rank"][-1]
    scratch.slots.fill(0)


def _plan(side: Side, trail: list[tuple[Bits, Ints]], node: int) -> Stations:
    size, last = side.question.size, len(trail) - 1
    plan = np.empty(size, np.int64)
    for station in range(last, -1, -1):
        placed, parents = trail[station]
        plan[side.order[to_flags(placed[node], size)]] = station
        node = parents[node]
    return last - plan if side.backward else plan


def _scratch(side: Side, room: int) -> Scratch:
    tasks, homes = side.tasks, len(side.homes.most_kept)
    size, words = len(tasks.work), tasks.allowed.shape[1]
    sums = np.zeros((size + 1, words_for_sums(tasks.full)), np.uint64)
    sums[0, :1] = 1
    return Scratch(
        tally=np.zeros(1, TALLY),
        frames=np.zeros(size + 1, FRAME),
        open=np.zeros((size + 1, words), np.uint64),
        candidates=np.zeros(words, np.uint64),
        placed=np.zeros(words, np.uint64),
        load=np.zeros(words, np.uint64),
        used=np.zeros_like(tasks.limits),
        rest=np.zeros_like(tasks.limits),
        sums=sums,
        row=np.zeros(size, np.int64),
        members=np.zeros(homes, np.int64),
        work=np.zeros(homes, np.int64),
        sorting=np.zeros(homes, np.int64),
        slots=np.zeros(1 << (2 * room).bit_length(), np.int32),
    )
