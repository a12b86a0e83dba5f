"""The moves that a station adds, for each of today's stations that it may be matched to."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Floats, Ints
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.variants.sets import totals


class Matched(NamedTuple):
    """Ways to match some loads: which load, the next home, its moves, and those bound to follow."""

    load: Ints
    home: Ints
    moves: Ints
    later: Floats


class Matcher:
    def __init__(self, moves: Moves) -> None:
        self._numbered, self._count = moves.numbered, moves.stations
        self._homes = np.zeros((len(moves.homes), moves.stations))
        self._pins = np.zeros_like(self._homes)
        for task, homes in enumerate(moves.homes):
            np.add.at(self._homes[task], list(homes), 1)
        for task, home in moves.pinned:
            self._pins[task, home] = 1

    def ways(self, sets: Bits, unplaced: Bits, home: Ints, station: int) -> Matched:
        """`unplaced` are the tasks that are left after each load."""
        held = np.column_stack([totals(sets, self._homes), np.zeros(len(sets))])
        if self._numbered:
            load, match = np.arange(len(sets)), np.full(len(sets), min(station, self._count))
            after = np.minimum(match + 1, self._count)
        else:
            # The last column stands for no match.
            allowed = (held > 0) & (np.arange(self._count + 1) >= home[:, None])
            allowed[:, -1] = True
            pinned = totals(sets, self._pins) > 0
            allowed[pinned.any(axis=1), -1] = False
            allowed[:, :-1] &= pinned.sum(axis=1, keepdims=True) == pinned
            load, match = np.nonzero(allowed)
            after = np.where(match == self._count, home[load], match + 1)
        moves = (held.sum(axis=1)[load] - held[load, match]).astype(np.int64)
        passed = np.column_stack(
            [np.zeros(len(sets)), totals(unplaced, self._homes).cumsum(axis=1)]
        )
        return Matched(load, after, moves, passed[load, after])
