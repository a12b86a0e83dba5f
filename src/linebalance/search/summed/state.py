"""The arrays that the kernels work on. Tasks are numbered in the order in which they are tried.

Today's stations are called homes here. They count from 1, so that 0 can stand for none.
"""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Floats, Ints, Records, SmallInts

SQUARES, MOVES, OVERLOAD = range(3)

# Above every cost, with room to add one to it in 64 bits.
NEVER = 2**61

NODE = np.dtype(
    [
        ("key", np.uint64),  # a hash of the placed tasks
        ("cost", np.int64),  # of the stations so far
        ("bound", np.int64),  # on the cost of any plan that begins with them
        ("work", np.int64),
        ("gain", np.float64),  # what the placed tasks take off the rank
        ("rank", np.float64),  # a guess at that cost, by which states are kept
        ("parent", np.int32),
        ("moves", np.int32),
        ("home", np.int32),  # no later station can be matched to this one, or to one before it
    ],
    align=True,
)

FRAME = np.dtype(
    [
        ("task", np.int64),  # the task taken on top of this frame, or -1
        ("load", np.int64),
        ("reach", np.int64),  # the work of the tasks that could still join
        ("least", np.int64),  # a smaller load would leave room for a task that costs nothing
        ("moved", np.int64),  # the tasks in the load that move,
        ("pulled", np.int64),  # and those of them that come from a later home
        ("left", np.int64),  # the home's own tasks that were passed over
    ]
)

TALLY = np.dtype(
    [
        ("station", np.int64),
        ("ceiling", np.int64),  # the highest bound that a child may have
        ("worst", np.float64),  # and the highest rank
        ("floor", np.int64),  # the least bound of what was given up without proof
        ("budget", np.int64),  # the steps that this layer may take
        ("steps", np.int64),
        ("children", np.int64),
        ("indexed", np.int64),  # the children that are in the hash table
        ("node", np.int64),  # the parent in hand
        ("node_limit", np.int64),  # the step at which to give up on it,
        ("home_limit", np.int64),  # and on the home in hand
        ("rest", np.int64),  # its unplaced work,
        ("reach", np.int64),  # and the part of that which could go to this station
        ("low", np.int64),  # the range of loads that are worth having
        ("high", np.int64),
        ("home", np.int64),  # that the station is matched to; the parent's own means none
        ("last_home", np.int64),  # that is worth trying
        ("untried", np.int64),  # how many matches are still to be tried
        ("lost", np.int64),  # the moves of unplaced tasks from earlier homes
        ("leaving", np.int64),  # at least so many tasks must leave the later homes,
        ("arriving", np.int64),  # and so many must arrive at the later stations
        ("depth", np.int64),  # of the enumeration, or -1
    ]
)


class Tasks(NamedTuple):
    """A `Question` from one end. Sets of tasks are rows of bits."""

    kind: int
    work: Ints
    full: int
    amounts: Ints  # [task, measure]
    limits: Ints
    simple: bool
    ancestors: Bits
    descendants: Bits
    rivals: Bits  # [task]: those that it must be apart from
    allowed: Bits  # [station]
    due: Bits  # [station]: the tasks that no later one allows
    keys: Bits
    gains: Floats


class Prices(NamedTuple):
    """What the cost needs. A station's cost is rounded down by `shift` bits before squaring."""

    centre: int  # the load that costs nothing
    reach: int  # no load is further from it
    shift: int
    longest: Ints  # the tasks that may be too long to share a station evenly, longest first
    first_model: int  # the measure at which the models' loads begin
    to_go: Ints  # [stations left, their idle time]: the least that they cost


class Homes(NamedTuple):
    """Task i has `counts[e]` members at `homes[e]`, for e from `start[i]` to `start[i + 1]`."""

    counted: bool
    numbered: bool
    most_moves: int
    caution: float  # how much of the weaker of the two bounds on moves a rank adds
    start: Ints
    homes: Ints
    counts: Ints
    members: Ints  # [task]: those that have a home
    last: Ints  # [task]: the latest of its homes
    most_kept: Ints  # [home]: how many of its members fit one station


class Layer(NamedTuple):
    """The states after some number of stations."""

    placed: Bits
    nodes: Records


class Scratch(NamedTuple):
    """The enumeration of one parent's loads. Frame d is a partial load of d tasks."""

    tally: Records
    frames: Records
    open: Bits  # [frame]: the tasks that could still join
    candidates: Bits
    placed: Bits  # the parent's tasks and the load's
    load: Bits
    used: Ints  # [measure]: by the load,
    rest: Ints  # and by the parent's unplaced tasks
    sums: Bits  # [row]: the loads that the candidates from some task on can add up to
    row: Ints  # [task]
    members: Ints  # [home]: unplaced; entry 0 has those that cannot stay anywhere
    work: Ints  # [home]: unplaced; entry 0 has the tasks that never count
    sorting: Ints
    slots: SmallInts  # the hash table of the children, each counted from 1
