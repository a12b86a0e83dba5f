"""The arrays that a sweep's kernels work on. Tasks are numbered in the sweep's own order."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Flags, Floats, Ints, Records, SmallInts
from linebalance.core.balancing.admission import StationLimits
from linebalance.core.balancing.graph import Lists

# Times are rounded down to at most this many cells, to bound what a load can still gain.
CELLS = 48

TALLY = np.dtype(
    [
        ("station", np.int64),  # the open one, counted from this end
        ("parent", np.int64),
        ("worker", np.int64),  # at the open station; -1 before the parent is begun
        ("depth", np.int64),  # of the paused enumeration, or -1
        ("candidates", np.int64),
        ("last_due", np.int64),  # the position of the last candidate that cannot wait
        ("children", np.int64),
        ("complete", np.int64),  # the child with every task placed, or -1
        ("left", np.int64),  # the tasks that the parent has yet to place
        ("steps", np.int64),
        ("layer_limit", np.int64),  # the step at which this layer should end
        ("limit", np.int64),  # the step at which to give up on this parent and worker
        ("base", np.float64),  # a child's rank, less its load's gain
        ("floor", np.float64),  # the rank that a child must pass
        ("dropped", np.bool_),  # whether a load was given up without proof
    ],
    align=True,
)

PARTIAL = np.dtype(
    [
        ("next", np.int64),  # the position after the last candidate tried on top of it
        ("taken", np.int64),  # the position of the load's last task, or -1
        ("room", np.int64),
        ("weight", np.int64),
        ("gain", np.float64),
    ]
)

CANDIDATE = np.dtype(
    [("task", np.int64), ("time", np.int64), ("weight_on", np.int64), ("due", np.bool_)], align=True
)


class DirectedLine(NamedTuple):
    """One question, seen from one end of the line.

    Attributes
    ----------
    staffed, ordered, ruled, zoned
        Whether there are workers, setups, any station rules, and restrictions among them.
    name
        Each task's number in the problem.
    times, own_times
        [worker, task], with the setups that cannot be avoided; and [task], without. A line with
        setups has one worker, who serves every station.
    allowed, latest
        [station, task], and each task's last station.
    weights, holds
        [row, task] and [row, worker]: no load of a worker weighs more than they hold.
    reserve
        [count]: the most that so many stations at the far end can hold of the first row.
    gain, appeal, worth
        A state's rank is the `worth` of its free workers, less the gains of its tasks left. With
        workers, a gain also grows as the free workers' `appeal` [worker, task] shrinks.
    """

    cycle: int
    shift: int
    staffed: bool
    ordered: bool
    ruled: bool
    zoned: bool
    name: Ints
    times: Ints
    own_times: Ints
    predecessors: Lists
    ancestors: Bits
    removable: Flags
    limits: StationLimits
    mates: Bits
    allowed: Flags
    latest: Ints
    weights: Ints
    holds: Ints
    reserve: Ints
    gain: Floats
    appeal: Floats
    worth: Floats


class StaffedLayer(NamedTuple):
    """States after so many stations. A key has a bit for each task, and then for each worker."""

    keys: Bits
    parent: SmallInts
    rank: Floats
    table: SmallInts


class Enumeration(NamedTuple):
    """The enumeration of one parent's loads, which can be paused.

    `key` is the parent's with the load added, and `named` the load in the problem's numbering.
    `used` and `held` are the load and the plan that `limits` is asked about.
    `most[position, cell]` bounds what the candidates from a position on can gain in that room.
    `weight_left` and `need` are for each row: that of the tasks left, and the least for the load.
    """

    tally: Records
    partials: Records
    candidates: Records
    key: Bits
    load: Bits
    named: Bits
    reached: Bits
    used: Ints
    held: Ints
    weight_left: Ints
    need: Ints
    able: Ints
    appeal: Floats
    gain: Floats
    most: Floats
