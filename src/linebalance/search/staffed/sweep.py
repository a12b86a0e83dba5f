"""One pass along the line, which keeps the best states after each station."""

from collections.abc import Iterator
from math import inf

import numpy as np

from linebalance.core.arrays import Bits, Ints, SmallInts
from linebalance.core.balancing.problem import BalanceRun
from linebalance.core.bits import to_flags
from linebalance.search.staffed.load_kernels import expand, index
from linebalance.search.staffed.state import CANDIDATE, CELLS, FRAME, TALLY, Cursor, Layer, Side
from linebalance.search.staffed.tour_kernels import Tours

_SLICE, _CELLS_AT_ONCE = 200_000, 2**20
_STEPS_A_STATE, _STEPS_A_LAYER = 1000, 2000
_LEAST_PATIENCE, _MOST_PATIENCE = 200, 5_000_000
_FIRST_ROOM, _ENDLESS = 2048, 2**40


class Sweep:
    """A pass that can be resumed. With no `effort`, it keeps all states, and ends if it cannot.

    Otherwise it keeps so many states after each station, and takes the time that they should need.
    While it has given nothing up, it lowers `held[k]` to the most that k stations can hold of the
    first row of weights.

    Attributes
    ----------
    plan
        Each task's station and each station's worker, from the sweep's end.
    refuted
        It found no plan and gave nothing up, so there is none.
    """

    def __init__(
        self, side: Side, tours: Tours, held: Ints, megabytes: float, effort: int | None = None
    ) -> None:
        self._side, self._tours, self._held = side, tours, held
        self._complete, self._effort = effort is None, effort or _ENDLESS
        key = 8 * _words(side)
        widest = int(megabytes * 2**20 / (len(side.allowed) * (key + 4) + 5 * key + 120))
        self._width = max(1, min(self._effort, widest))
        self._cursor = _cursor(side)
        self._tally = self._cursor.tally[0]
        self._layer = _layer(min(2 * self._width + 16, _FIRST_ROOM), _words(side))
        self._slices = self._stations()
        self.plan: tuple[Ints, Ints] | None = None
        self.ended = self.refuted = self.out_of_memory = False

    @property
    def steps(self) -> int:
        return int(self._tally["steps"])

    def advance(self, run: BalanceRun, steps: float = inf) -> None:
        """Go on until the sweep has had so many steps in all."""
        self._tours.meter["patience"] = min(_LEAST_PATIENCE + 2 * self._effort, _MOST_PATIENCE)
        while not (self.ended or run.done) and self.steps < steps:
            self.ended = next(self._slices, True) or (self._complete and self._tally["dropped"])

    def _stations(self) -> Iterator[bool]:
        side, tally = self._side, self._tally
        start = np.zeros((1, _words(side)), np.uint64)
        parents = self._layer._replace(keys=start, rank=np.full(1, -1e9))
        trail: list[tuple[Bits, SmallInts]] = []
        for station in range(len(side.allowed)):
            tally["station"], tally["floor"] = station, -np.inf
            tally["parent"] = tally["children"] = 0
            tally["worker"] = tally["depth"] = tally["complete"] = -1
            tally["layer_limit"] = self.steps + self._effort * _STEPS_A_STATE + _STEPS_A_LAYER
            index(self._layer, 0)
            while tally["parent"] < len(parents.keys):
                expand(side, self._tours, self._cursor, parents, self._layer, _SLICE)
                if (last := tally["complete"]) >= 0:
                    self.plan = _traced(side, [*trail, self._layer[:2]], int(last))
                    return
                if tally["children"] == len(self._layer.keys):
                    self._make_room()
                yield False
            if (count := self._thin()) == 0:
                break
            layer = self._layer
            keys = layer.keys[:count].copy()
            parents = parents._replace(keys=keys, rank=layer.rank[:count].copy())
            trail.append((keys, layer.parent[:count].copy()))
            if side.ordered and not tally["dropped"]:
                rest = self._held[station + 1 :]
                most = _heaviest(side, keys) + side.holds[0, 0] * np.arange(len(rest))
                np.minimum(rest, most, out=rest)
        self.refuted = not tally["dropped"]

    def _make_room(self) -> None:
        old = self._layer
        if len(old.keys) < 2 * self._width + 16:
            count, words = old.keys.shape
            self._layer = new = _layer(min(2 * count, 2 * self._width + 16), words)
            new.keys[:count], new.parent[:count], new.rank[:count] = old.keys, old.parent, old.rank
        else:
            self._thin()
        index(self._layer, int(self._tally["children"]))

    def _thin(self) -> int:
        """Put the best children first, and drop those beyond the width."""
        layer, tally = self._layer, self._tally
        best = np.argsort(-layer.rank[: tally["children"]])[: self._width]
        if len(best) < tally["children"]:
            tally["dropped"], tally["children"] = True, len(best)
            tally["floor"], self.out_of_memory = layer.rank[best[-1]], self._width < self._effort
        for column in layer[:3]:
            column[: len(best)] = column.take(best, axis=0)  # type: ignore[assignment]
        return len(best)


def _layer(room: int, words: int) -> Layer:
    keys, table = np.empty((room, words), np.uint64), np.empty(2 << room.bit_length(), np.int32)
    return Layer(keys, np.empty(room, np.int32), np.empty(room), table)


def _heaviest(side: Side, keys: Bits) -> int:
    parts = np.array_split(keys, len(keys) * len(side.name) // _CELLS_AT_ONCE + 1)
    return max(int((to_flags(part, len(side.name)) @ side.weights[0]).max()) for part in parts)


def _words(side: Side) -> int:
    return (len(side.name) + len(side.times) * side.staffed + 63) // 64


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
