"""The arrays that the search kernels work on. Tasks are numbered by priority here."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Floats, Ints, Records, SmallInts
from linebalance.core.balancing.admission import StationLimits
from linebalance.core.balancing.bounding.surrogate import Bulge

# Rows of weights that each state is bounded by. A fixed number lets the compiler unroll them.
LANES = 64

# The rank of a state with every task placed.
COMPLETE = -np.inf
# Idle time is not counted beyond this, to stay in 64 bits. Too little can only prune less.
MOST_IDLE = 2**62

TALLY = np.dtype(
    [
        ("layer", np.int64),  # the operators before the open station
        ("station", np.int64),  # its number from 0, which is the same unless stations are shared
        ("operators", np.int64),  # that it has; 0 while a shared one is being passed
        ("pending", np.int64),  # the further layers that it takes
        ("mark", np.uint64),  # what that changes in a key
        ("most_idle", np.int64),  # that the stations up to this one may have in all
        ("budget", np.int64),  # the steps that this layer should take
        ("steps", np.int64),
        ("node", np.int64),  # the parents begun so far
        ("node_limit", np.int64),  # the step at which to give up on this parent
        ("depth", np.int64),  # of the paused enumeration, or -1
        ("candidates", np.int64),
        ("last_due", np.int64),  # the position of the last candidate that cannot wait
        ("children", np.int64),
        ("dropped", np.bool_),  # whether a state was given up without proof
        ("base", np.float64),  # no child ranks below this less its load's gain
    ],
    align=True,
)

PARTIAL = np.dtype(
    [
        ("task", np.int64),  # the task taken on top of it
        ("back", np.int64),  # whether it went to the back leg
        ("next", np.int64),  # the position to go on from
        ("room", np.int64),
        ("most_idle", np.int64),  # that an undominated load could leave
        ("gain", np.float64),
    ]
)

CANDIDATE = np.dtype(
    [
        ("task", np.int64),
        ("time", np.int64),
        ("skip", np.int64),  # the position after its subtree
        ("gain", np.float64),
        ("most", np.int64),  # from here on: the largest total time,
        ("least", np.int64),  # the shortest task,
        ("cost", np.float64),  # and the least time per unit of gain
        ("root", np.bool_),
        ("back", np.bool_),  # listed for the back leg of a U-line
    ],
    align=True,
)

NODE = np.dtype(
    [
        ("key", np.uint64),
        ("idle", np.int64),
        ("rank", np.float64),  # the lower, the more promising
        ("parent", np.int32),
        ("next", np.int32),  # in its hash bucket
    ]
)


class Tasks(NamedTuple):
    """One trial, seen from one end of the line."""

    cycle: int  # for each operator
    stations: int  # a shared one counts once for each operator
    operators: int  # the most at one station
    simple: bool  # time and zoning are all that limits a station
    time: Ints
    latest: Ints
    keys: Bits
    first_successor: Ints
    successors: Ints
    first_predecessor: Ints
    predecessors: Ints
    covers: Bits  # [task]: those, no shorter, that precede all its successors
    allowed: Bits  # [station]; the last row serves all later ones
    enough: Ints  # an idle time with which any station that allows the task can take it


class Guide(NamedTuple):
    """How states are bounded and ranked."""

    weights: SmallInts  # [task, lane]
    bonus: Floats  # [task]: what placing it is worth beyond its time
    trust: float  # the share of the weights' bound in the rank
    freedom: float  # what each available task is worth


class Types(NamedTuple):
    """What the line types add to a `Cursor`. A line with none has None, and its own kernels."""

    u_shaped: bool
    covers: Bits  # as in `Tasks` and `Cursor`, but for the back leg
    ready: Bits
    waiting: Ints
    mates: Ints  # [task]: the first task of its together group, or -1
    missing: Ints  # [first task]: the members that the open station lacks
    last_zone: int  # from this station on, all allow the same tasks
    needless: int  # an idle time with which a shared station could spare an operator
    most_shared: int  # or -1 for any number
    bulge: Bulge


class Cursor(NamedTuple):
    """The state being expanded. It moves from one to the next by their difference."""

    placed: Bits
    ready: Bits  # all predecessors are placed
    waiting: Ints  # [task]: its unplaced predecessors
    due_time: Ints  # [station]: of the unplaced tasks whose latest station it is
    due_count: Ints
    weight_left: SmallInts  # [lane]
    bonus_left: Floats  # [0]
    limits: StationLimits
    load: Ints  # of the open station, unless the tasks are `simple`
    held: Ints  # [task]: OPEN if it is in that load
    types: Types | None


class Loads(NamedTuple):
    """The enumeration of one station's loads."""

    candidates: Records
    partials: Records
    sums: Bits  # [position]: the totals that the candidates from there on can make
    chain: Ints  # [task]: the least load that holds it
    stack: Ints
    open: Bits  # the tasks that may still be listed
    weight_left: SmallInts
