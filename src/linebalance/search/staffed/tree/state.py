"""The arrays that the tree's kernels work on."""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Flags, Floats, Ints, Records

OPEN, REFUTED, SOLVED = range(3)
# Prices sum to about the number of workers, so rounding errors stay far below this.
TOLERANCE = 1e-7

TALLY = np.dtype(
    [
        ("status", np.int64),
        ("depth", np.int64),  # the branchings that are open
        ("rounds", np.int64),  # of pricing that the root is still to have
        ("steps", np.int64),
    ]
)

BRANCHING = np.dtype([("task", np.int64), ("worker", np.int64), ("slack", np.float64)])

PARTIAL = np.dtype(
    [("next", np.int64), ("count", np.int64), ("room", np.int64), ("value", np.float64)]
)


class TreeTrial(NamedTuple):
    """`times` is [worker, task]. `rivals` has no columns if no tasks must be apart."""

    stations: int
    times: Ints
    sizes: Ints
    rivals: Bits


class Node(NamedTuple):
    """Some tasks given to workers. All the arrays are views of `memory`, which is saved as one.

    Attributes
    ----------
    before, after
        [task]: the tasks that cannot be at a later station, and at an earlier one; itself too.
        A last, empty row stands for the tasks of a worker who has none.
    given, options
        [worker]: the tasks that they have, and those that they may still get.
    lead, room, space
        [worker]: one of their tasks, or the empty row; and the time and the resources left.
    owner
        [task]: its worker, or -1.
    price
        [task]: the Lagrangian multipliers.
    """

    memory: Bits
    before: Bits
    after: Bits
    given: Bits
    options: Bits
    lead: Ints
    room: Ints
    space: Ints
    owner: Ints
    price: Floats


class LoadPricer(NamedTuple):
    """Finding each worker's dearest load.

    `listed[worker, :length[worker]]` are their options, and `clash[worker]` the pairs of them that
    no load has. `load`, `before`, `after` and `waiting` have a row for each partial load.
    `best` is the dearest load found.
    """

    tally: Records
    listed: Ints
    length: Ints
    clash: Flags
    rate: Floats
    partials: Records
    waiting: Ints
    load: Bits
    before: Bits
    after: Bits
    best: Bits


class Multipliers(NamedTuple):
    """The search for prices at one node: the step in hand, and the best so far in `kept_...`.

    `worth` and `loads` are each worker's dearest load. `counted` marks the workers who add to the
    bound, and `loss[worker, task]` is how far it falls if that worker gets that task.
    """

    worth: Floats
    loads: Bits
    counted: Flags
    direction: Floats
    takers: Ints
    kept_price: Floats
    kept_worth: Floats
    kept_loads: Bits
    loss: Floats


class Path(NamedTuple):
    """The open branchings with their nodes and each one's `loss` by worker, infinite once tried.

    `falls` and `tries` are [worker, task], with the totals in a last row: how much further than
    foreseen the bound fell after such a branch, and how many there were.
    """

    branchings: Records
    nodes: Bits
    loss: Floats
    falls: Floats
    tries: Floats
