"""The arrays of an exhaustive sweep. Their names follow the verifier's `Sweep`."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Flags, Ints, Records, SmallInts

ENTRY = np.dtype([(name, np.int64) for name in ("task", "way", "skip", "least")], align=True)
PARTIAL = np.dtype([(name, np.int64) for name in ("at", "task", "used", "idle")], align=True)


class SweepRules(NamedTuple):
    top: int
    size: Ints  # [task]
    spare: Ints  # [task]
    uses: Ints  # [task, measure]
    limits: Ints  # [measure]
    needs: Bits  # [way, task, word]
    frees: Ints  # [way, task, place], ended by -1
    rivals: Bits  # [task, word]
    mates: Bits  # [task, word]
    alone: Flags  # [task]: it has no mates


class StationTerms(NamedTuple):
    barred: Bits
    overdue: Bits
    rest: int  # the most size that the later stations hold
    weights: Ints  # [task, row]
    allowance: Ints  # [row]: the most weight that the later stations hold
    cuts: Ints  # [row]: the loads that it was the first to rule out


class SweepScratch(NamedTuple):
    entries: Records
    partials: Records
    sums: Bits  # [entry, word]
    placed: Bits
    passed: Bits  # [depth, word]
    room: Ints  # [measure]
    weight: Ints  # [row]: of the tasks that the state has not placed
    left: Ints  # [row]


class StateTable(NamedTuple):
    states: Bits  # [state, word]
    table: SmallInts  # open addressing, with -1 for a free slot
    filled: Ints  # [0]: how many of the states there are
