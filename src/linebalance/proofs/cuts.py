"""Rows of weights that rule states out, learned from the bin-packing LPs of states met."""

import numpy as np

from linebalance.core.arrays import Flags
from linebalance.core.balancing.packing import Packing, worth_packing
from linebalance.core.balancing.weights import STATION
from linebalance.proofs.argument import Argument, lowest_terms
from linebalance.proofs.short import quick_rows

_FIRST_ROWS, _MOST_ROWS = 16, 400
_FEWEST_STATES, _PATIENCE = 8, 4
_SECONDS_A_STATE = 2e-3  # that the verifier saves for each state ruled out
_CELLS_A_SECOND = 1e8  # of LP work, for each second that the verifier may spend


class LearnedRows:
    """`rows` only grows, and holds none that takes the verifier long to confirm."""

    def __init__(self, argument: Argument, name: str) -> None:
        self._argument, self._name, self._random = argument, name, np.random.default_rng(0)
        measure = argument.trial.measures[name]
        amounts = argument.amounts(measure)
        useful = measure.limit > 1 and worth_packing(amounts, measure.limit)
        self._packing = Packing(amounts, measure.limit) if useful else None
        self.rows = quick_rows(argument)[:_FIRST_ROWS]

    def survivors(self, unplaced: Flags, stations: int, seconds: float) -> Flags:
        """Which states still fit `stations` after learning, in a sweep that may take `seconds`."""
        alive, packing, patience = np.ones(len(unplaced), np.bool_), self._packing, _PATIENCE
        while packing and patience and len(self.rows) < _MOST_ROWS:
            living = np.flatnonzero(alive)
            if len(living) < _FEWEST_STATES or packing.work > seconds * _CELLS_A_SECOND:
                break
            tasks = unplaced[self._random.choice(living)]
            weights = packing.weights(tasks, stations + 1e-3, self._argument.trial.late)
            patience -= 1
            if weights is not None and weights[tasks].sum() > stations * STATION:
                row = lowest_terms(self._name, weights, STATION)
                cut = living[unplaced[living] @ row.weights > stations * row.limit]
                if len(cut) * _SECONDS_A_STATE > self._argument.seconds(row):
                    alive[cut], patience = False, min(patience + 4, 4 * _PATIENCE)
                    self.rows.append(row)
        return alive
