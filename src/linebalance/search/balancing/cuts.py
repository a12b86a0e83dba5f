"""The weights that bound a trial's states, and learning better ones from the states met."""

import threading
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from linebalance.core.arrays import Flags, Weights
from linebalance.core.balancing.bounding.patterns import Patterns, packing_for
from linebalance.core.balancing.packing import Packing
from linebalance.core.balancing.preprocess import Tightened
from linebalance.core.balancing.weights import STATION, stations_for
from linebalance.search.balancing.state import LANES

_FIXED = 16
_CELLS_A_STEP = 50
_LEAST_SHARE, _MOST_SHARE = 0.05, 0.5


class Cuts:
    """The dual of one state's bin-packing LP bounds every state, and prunes many like it."""

    def __init__(self, tight: Tightened, learning: bool = True) -> None:
        self._tight, self._learning = tight, learning
        self._tried = self._learned = 0
        self._lock = threading.Lock()

    @cached_property
    def weights(self) -> Weights:
        return self._tight.weights[:LANES]

    @property
    def stations(self) -> int:
        """A lower bound on the stations for all tasks."""
        return stations_for(self.weights)

    @cached_property
    def _packing(self) -> Packing | Patterns | None:
        return packing_for(self._tight)

    def learn(
        self, samples: Sequence[tuple[int, Flags]], steps: int, stopped: Callable[[], bool]
    ) -> None:
        """Solve LPs for a share of the search's `steps` that grows with their success."""
        if self._learning and samples and self._lock.acquire(blocking=False):
            try:
                self._learn(samples, steps, stopped)
            finally:
                self._lock.release()

    def _learn(
        self, samples: Sequence[tuple[int, Flags]], steps: int, stopped: Callable[[], bool]
    ) -> None:
        packing = self._packing
        if packing is None:
            return
        if self._tried == 0 and steps * _CELLS_A_STEP < packing.effort:
            return
        resume = isinstance(packing, Patterns) and packing.unfinished
        if self._tried == 0 or (resume and packing.work < _MOST_SHARE * steps * _CELLS_A_STEP):
            self._tried += 1
            known = self.weights.sum(axis=1).max() / STATION
            self._add(packing.weights(np.ones_like(samples[0][1]), known, stopped))
        for sample in np.random.default_rng(self._tried).permutation(len(samples)):
            stations, tasks = samples[sample]
            share = max(_LEAST_SHARE, _MOST_SHARE * (self._learned + 1) / (self._tried + 1))
            if packing.work > share * steps * _CELLS_A_STEP or stopped():
                return
            if self.weights[:, tasks].sum(axis=1).max() <= stations * STATION:
                self._tried += 1
                self._add(packing.weights(tasks, stations + 1e-3, stopped))

    def _add(self, row: Weights | None) -> None:
        if row is not None:
            self._learned += 1
            place = min(_FIXED, len(self.weights))
            self.weights = np.insert(self.weights, place, row, axis=0)[:LANES]
