"""One sweep along the line, which keeps the best states after each station."""

from collections.abc import Iterator
from math import inf

import numpy as np

from linebalance.core.arrays import Bits, Ints
from linebalance.core.balancing.admission import NOWHERE, empty_loads
from linebalance.core.balancing.problem import BalanceRun
from linebalance.core.bits import to_flags
from linebalance.search.shared.backtrace import Backtrace
from linebalance.search.staffed.load_kernels import expand, index
from linebalance.search.staffed.state import (
    CANDIDATE,
    CELLS,
    PARTIAL,
    TALLY,
    DirectedLine,
    Enumeration,
    StaffedLayer,
)
from linebalance.search.staffed.tour_kernels import Tours

_SLICE, _CELLS_AT_ONCE = 200_000, 2**20
_STEPS_A_STATE, _STEPS_A_LAYER = 1000, 2000
_LEAST_PATIENCE, _MOST_PATIENCE = 200, 5_000_000
_FIRST_ROOM, _ENDLESS = 2048, 2**40


class StaffedSweep:
    """A sweep that can be resumed. With no `effort`, it keeps all states, and ends if it cannot.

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
        self,
        line: DirectedLine,
        tours: Tours,
        held: Ints,
        megabytes: float,
        effort: int | None = None,
    ) -> None:
        self._directed, self._tours, self._held = line, tours, held
        self._complete, self._effort = effort is None, effort or _ENDLESS
        key = 8 * _words(line)
        self._bytes = int(megabytes * 2**20)
        widest = int(self._bytes / (len(line.allowed) * (key + 4) + 5 * key + 120))
        self._width = max(1, min(self._effort, widest))
        self._cursor = _cursor(line)
        self._tally = self._cursor.tally[0]
        self._layer = _layer(min(2 * self._width + 16, _FIRST_ROOM), _words(line))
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
        line, tally = self._directed, self._tally
        start = np.zeros((1, _words(line)), np.uint64)
        parents = self._layer._replace(keys=start, rank=np.full(1, -1e9))
        backtrace = Backtrace(self._bytes)
        for station in range(len(line.allowed)):
            tally["station"], tally["floor"] = station, -np.inf
            tally["parent"] = tally["children"] = 0
            tally["worker"] = tally["depth"] = tally["complete"] = -1
            tally["layer_limit"] = self.steps + self._effort * _STEPS_A_STATE + _STEPS_A_LAYER
            index(self._layer, 0)
            while tally["parent"] < len(parents.keys):
                expand(line, self._tours, self._cursor, parents, self._layer, _SLICE)
                if (last := tally["complete"]) >= 0:
                    backtrace.add(self._layer.keys[[last]], self._layer.parent[[last]])
                    self.plan = _traced(line, backtrace)
                    return
                if tally["children"] == len(self._layer.keys):
                    self._make_room()
                yield False
            if (count := self._thin()) == 0:
                break
            layer = self._layer
            keys = layer.keys[:count].copy()
            parents = parents._replace(keys=keys, rank=layer.rank[:count].copy())
            backtrace.add(keys, layer.parent[:count])
            if line.ordered and not tally["dropped"]:
                rest = self._held[station + 1 :]
                most = _heaviest(line, keys) + line.holds[0, 0] * np.arange(len(rest))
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


def _layer(room: int, words: int) -> StaffedLayer:
    keys, table = np.empty((room, words), np.uint64), np.empty(2 << room.bit_length(), np.int32)
    return StaffedLayer(keys, np.empty(room, np.int32), np.empty(room), table)


def _heaviest(line: DirectedLine, keys: Bits) -> int:
    parts = np.array_split(keys, len(keys) * len(line.name) // _CELLS_AT_ONCE + 1)
    return max(int((to_flags(part, len(line.name)) @ line.weights[0]).max()) for part in parts)


def _words(line: DirectedLine) -> int:
    return (len(line.name) + len(line.times) * line.staffed + 63) // 64


def _traced(line: DirectedLine, backtrace: Backtrace) -> tuple[Ints, Ints]:
    """Each task's station and each station's worker, on the way to the last layer's one state."""
    size = len(line.name)
    first = backtrace.stations(0, size + len(line.times) * line.staffed)
    station, worker = np.empty(size, np.int64), np.full(len(line.allowed), -1)
    station[line.name] = first[:size]
    busy = np.flatnonzero(first[size:] <= station.max())
    worker[first[size + busy]] = busy
    return station, worker


def _cursor(line: DirectedLine) -> Enumeration:
    size, rows = len(line.name), len(line.weights)
    return Enumeration(
        tally=np.zeros(1, TALLY),
        partials=np.zeros(size + 1, PARTIAL),
        candidates=np.zeros(size + 1, CANDIDATE),
        key=np.zeros(_words(line), np.uint64),
        load=np.zeros(line.ancestors.shape[1], np.uint64),
        named=np.zeros(line.ancestors.shape[1], np.uint64),
        reached=np.zeros(_words(line), np.uint64),
        used=empty_loads(line.limits),
        held=np.full(size, NOWHERE),
        weight_left=np.zeros(rows, np.int64),
        need=np.zeros(rows, np.int64),
        able=np.zeros(size, np.int64),
        appeal=np.zeros(size),
        gain=np.zeros(size),
        most=np.empty((size + 1, CELLS)),
    )
