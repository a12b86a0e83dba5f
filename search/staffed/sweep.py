"""One pass along the line, which keeps the best states after each station."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Ints, SmallInts
from linebalance.core.balancing.problem import BalanceRun
from linebalance.core.bits import to_flags
from linebalance.search.staffed.load_kernels import expand, index
from linebalance.search.staffed.state import CANDIDATE, CELLS, FRAME, TALLY, Cursor, Layer, Side
from linebalance.search.staffed.tour_kernels import Tours

_SLICE, _CELLS_AT_ONCE = 200_000, 2**20
_STEPS_A_STATE, _STEPS_A_LAYER = 1000, 2000
_LEAST_PATIENCE = 200


class Outcome(NamedTuple):
    """A plan, as each task's station and each station's worker from the sweep's end; or none.

    With none, `exhaustive` says that nothing was given up, so that there is none. `heaviest` is
    the most of the first row that 0, 1, 2, ... stations can hold, for as long as that was so.
    `crowded` says that some layer had more states than it could keep.
    """

    plan: tuple[Ints, Ints] | None
    exhaustive: bool
    steps: int
    heaviest: Sequence[int] = ()
    crowded: bool = False


def widest(side: Side, megabytes: float) -> int:
    """The most states that each layer may keep within that memory."""
    key = 8 * _words(side)
    return int(megabytes * 2**20 / (len(side.allowed) * (key + 4) + 5 * key + 120))


def sweep(side: Side, tours: Tours, width: int, effort: int, run: BalanceRun) -> Outcome:
    """Keep `width` states a layer, and take the time that `effort` states would need."""
    cursor, words, room = _cursor(side), _words(side), 2 * width + 16
    tally = cursor.tally[0]
    tours.meter["patience"] = _LEAST_PATIENCE + 2 * effort
    layer = Layer(
        np.empty((room, words), np.uint64),
        np.empty(room, np.int32),
        np.empty(room),
        np.empty(2 << room.bit_length(), np.int32),
    )
    parents = layer._replace(keys=np.zeros((1, words), np.uint64), rank=np.full(1, -1e9))
    trail: list[tuple[Bits, SmallInts]] = []
    heaviest, crowded = [0], False
    for station in range(len(side.allowed)):
        tally["station"], tally["parent"], tally["children"], tally["floor"] = (
            station,
            0,
            0,
            -np.inf,
        )
        tally["worker"] = tally["depth"] = tally["complete"] = -1
        tally["layer_limit"] = tally["steps"] + effort * _STEPS_A_STATE + _STEPS_A_LAYER
        index(layer, 0)
        while tally["parent"] < len(parents.keys):
            if run.done:
                return Outcome(None, False, int(tally["steps"]))
            expand(side, tours, cursor, parents, layer, _SLICE)
            if (last := tally["complete"]) >= 0:
                plan = _traced(side, [*trail, (layer.keys, layer.parent)], last)
                return Outcome(plan, False, int(tally["steps"]))
            if tally["children"] == room:
                _thin(layer, tally, width)
                index(layer, width)
        count = _thin(layer, tally, width)
        crowded |= bool(tally["floor"] > -np.inf)
        if count == 0:
            break
        parents = layer._replace(keys=layer.keys[:count].copy(), rank=layer.rank[:count].copy())
        trail.append((parents.keys, layer.parent[:count].copy()))
        if side.ordered and not tally["dropped"]:
            heaviest.append(_heaviest(side, parents.keys))
    return Outcome(None, not tally["dropped"], int(tally["steps"]), heaviest, crowded)


def _heaviest(side: Side, keys: Bits) -> int:
    parts = np.array_split(keys, len(keys) * len(side.name) // _CELLS_AT_ONCE + 1)
    return max(int((to_flags(part, len(side.name)) @ side.weights[0]).max()) for part in parts)


def _words(side: Side) -> int:
    return (len(side.name) + len(side.times) * side.staffed + 63) // 64


def _thin(layer: Layer, tally: np.void, width: int) -> int:
    """Put the best children first, and drop those beyond the width."""
    best = np.argsort(-layer.rank[: tally["children"]])[:width]
    if len(best) < tally["children"]:
        tally["dropped"], tally["floor"], tally["children"] = True, layer.rank[best[-1]], width
    for column in (layer.keys, layer.parent, layer.rank):
        column[: len(best)] = column.take(best, axis=0)  # type: ignore[assignment]
    return len(best)


def _traced(side: Side, trail: list[tuple[Bits, SmallInts]], state: int) -> tuple[Ints, Ints]:
    size, keys = len(side.name), []
    for layer_keys, parent in reversed(trail):
        keys.append(layer_keys[state])
        state = parent[state]
    taken = to_flags(np.array(keys[::-1]), size + len(side.times) * side.staffed)
    first = taken.argmax(axis=0)
    station, worker = np.empty(size, np.int64), np.full(len(side.allowed), -1)
    station[side.name] = first[:size]
    busy = np.flatnonzero(taken[-1, size:])
    worker[first[size + busy]] = busy
    return station, worker


def _cursor(side: Side) -> Cursor:
    size, rows = len(side.name), len(side.weights)
    return Cursor(
        tally=np.zeros(1, TALLY),
        frames=np.zeros(size + 1, FRAME),
        candidates=np.zeros(size + 1, CANDIDATE),
        key=np.zeros(_words(side), np.uint64),
        load=np.zeros(side.ancestors.shape[1], np.uint64),
        named=np.zeros(side.ancestors.shape[1], np.uint64),
        reached=np.zeros(_words(side), np.uint64),
        used=np.zeros(len(side.limits), np.int64),
        weight_left=np.zeros(rows, np.int64),
        need=np.zeros(rows, np.int64),
        able=np.zeros(size, np.int64),
        appeal=np.zeros(size),
        gain=np.zeros(size),
        most=np.empty((size + 1, CELLS)),
    )
