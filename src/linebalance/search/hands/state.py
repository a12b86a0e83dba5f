"""What the kernels of a sweep read and write."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Floats, Ints, Records, SmallInts
from linebalance.core.balancing.admission import StationLimits
from linebalance.search.shared.layer_kernels import Layer

# A state is a set of placed tasks with the open station's partial schedule, as in hands/kernels.py.
NODE = np.dtype(
    [
        ("key", np.uint64),
        ("rank", np.float64),
        ("first", np.int64),  # when each hand is free
        ("second", np.int64),
        ("next", np.int32),
        ("running", np.int32),
        ("crew", np.int32),
        ("spent", np.int32),  # of the budget, with this crew; -1 once another state dominates it
        ("root", np.int32),  # the state from which its station opened
        ("size", np.int32),  # of a root: how many tasks are placed
        ("step", np.int32),  # the last entry of the log on the way to it, or -1
        ("move", np.int32),  # 3 x task + mode if that is yet to be logged, or else -1
    ],
    align=True,
)
COUNTS = np.dtype(
    [
        (name, np.int64)
        for name in (
            "parents",
            "expanded",
            "children",
            "closed",
            "opened",
            "placed",
            "logged",
            "dropped",
        )
    ]
)


class HandsTasks(NamedTuple):
    """A trial as one direction numbers its tasks. The rows are those of `Relaxation`."""

    cycle: int
    times: Ints  # [task, mode]
    least_on: Ints  # [task, hand]: its shortest time in a mode that takes this hand
    predecessors: Bits  # [task]
    last_predecessor: Ints  # [task]: the task itself if it has none
    leads: Bits  # the tasks that have a successor
    keys: Bits
    rates: Ints
    work: Ints
    weights: Ints
    crews: Ints  # [crew]: its bits, and its price
    limits: StationLimits
    companions: Bits  # [task]: its together group and all before that; no rows without groups
    has_content: bool  # whether a rule beside time depends on the tasks at a station


class OpenStation(NamedTuple):
    """The station being filled, and how a sweep ranks its states there."""

    number: int
    allowed: Bits
    latest: Ints  # [task]: it ends by then, counted from this station's start
    work_room: Ints  # [spent, row]: what the later stations hold
    weight_room: Ints
    worth: Floats  # [task]: what placing it takes off the rank
    time_worth: Floats  # [hand]: the same for a unit of time that is left
    spent_rank: Floats  # [spent]
    owing: float  # the share of their worth that tasks add while a begun group waits for them


class Space(NamedTuple):
    """The states of one station. Each layer has one more placed task than the last."""

    root_sets: Bits  # the states after the station before, the fewest placed tasks first
    roots: Records
    parent_sets: Bits
    parents: Records
    children: Layer
    closed: Layer  # the states after this station
    log: SmallInts  # [entry]: the entry before, a move and its station
    counts: Records
    candidate: Records  # one node, and `tasks` its set
    tasks: Bits
    owed: Bits
    ready: Ints
    work_left: Ints
    shortest: Ints  # [hand]: the least time that any unplaced task takes of it
    plan: Ints
    load: Ints
