"""The arrays that the kernels work on.

An *item* is a task as the enumeration meets it, and items are numbered in the order in which they
are tried. On a U-line each task is two items: one for the front leg, and a later one for the back.
Today's stations are called *homes*. They count from 1, so that 0 can stand for none.
"""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Bits, Floats, Ints, Records, SmallInts, Weights

# Above every cost, with room to add one to it in 64 bits.
NEVER = 2**61
# The cost that is minimised comes first, and those with a cap follow.
MOST_COSTS = 3

NODE = np.dtype(
    [
        ("key", np.uint64),  # a hash of the placed tasks and the busy workers
        ("spent", np.int64, (MOST_COSTS,)),  # each cost of the stations so far
        ("bound", np.int64),  # on the first cost of any plan that begins with them
        ("work", np.int64),
        ("time", np.int64),  # of the last station
        ("gain", np.float64),  # what the placed tasks take off the rank
        ("rank", np.float64),  # a guess at that cost, by which states are kept
        ("parent", np.int32),
        ("home", np.int32),  # no later station can be matched to this one, or to one before it
        ("operators", np.int32),  # at the last station,
        ("staff", np.int32),  # and at all of them
    ],
    align=True,
)

PARTIAL = np.dtype(
    [
        ("item", np.int64),  # the last one that was tried on top of this load, or -1
        ("work", np.int64),
        ("time", np.int64),  # that the station's worker takes, without setups
        ("gain", np.float64),
        ("surplus", np.float64),  # what the open items would gain beyond the rate
        ("reach", np.int64),  # the work of the tasks that could still join
        ("least", np.int64),  # less work would leave room for a task that costs nothing
        ("moved", np.int64),  # the tasks in the load that move,
        ("pulled", np.int64),  # and those of them that come from a later home
        ("left", np.int64),  # the home's own tasks that were passed over
    ]
)

TALLY = np.dtype(
    [
        # The layer.
        ("station", np.int64),
        ("worst", np.float64),  # the highest rank that a child may have
        ("floor", np.int64),  # the least bound of what was given up without proof
        ("budget", np.int64),  # the steps that it may take
        ("steps", np.int64),
        ("children", np.int64),
        ("indexed", np.int64),  # the children that are in the hash table
        ("finished", np.bool_),  # whether a load has placed the last task
        # The parent in hand.
        ("node", np.int64),
        ("node_limit", np.int64),  # the step at which to give up on it
        ("unplaced", np.int64),
        ("rest", np.int64),  # the unplaced work,
        ("reach", np.int64),  # and the part of it that could go to this station
        ("last_home", np.int64),  # that is worth trying
        ("untried", np.int64),  # how many settings are still to be tried
        # The station's setting.
        ("setting_limit", np.int64),  # the step at which to give up on it
        ("bound", np.int64),  # on the first cost of any plan with it
        ("empty", np.bool_),
        ("home", np.int64),  # that it is matched to; the parent's own means none
        ("level", np.int64),  # of its highest wage
        ("worker", np.int64),
        ("operators", np.int64),
        ("after", np.int64),  # the operators that are left for the later stations
        ("others", np.int64),  # the unplaced work, in the times of the workers that are left
        ("low", np.int64),  # the range of work that is worth having
        ("high", np.int64),
        ("empty_rank", np.float64),  # no child has a lower rank, but for its load's gain
        ("rate", np.float64),  # the station's price for a unit of work
        ("lost", np.int64),  # the moves of unplaced tasks from earlier homes
        ("leaving", np.int64),  # at least so many tasks must leave the later homes,
        ("arriving", np.int64),  # and so many must arrive at the later stations
        ("depth", np.int64),  # of the enumeration, or -1
    ],
    align=True,
)


class Items(NamedTuple):
    """A `Subproblem`'s tasks in one direction. A set has a bit for each item, then each worker."""

    tasks: int  # the first so many items are each task once
    original: Ints  # the task's number in the problem
    twin: Ints  # the same task on the other leg, or else the item itself
    work: Ints
    full: int  # the most work for one operator,
    widest: int  # and for one station
    amounts: Ints  # [item, measure]
    limits: Ints  # [measure]: for one operator
    simple: bool  # whether a load fits if its work does
    ancestors: Bits
    descendants: Bits
    mates: Bits  # [group]: those that must share a station
    allowed: Bits  # [station]
    due: Bits  # [station]: those that no later one allows
    gaps: int  # so many of the first stations may be empty
    movable: Bits  # those that can leave a station without making anything worse,
    fillers: Bits  # and of them, those that join any with room for their work at no price
    keys: Bits  # [item or worker]


class Crews(NamedTuple):
    """Who may work at a station. Without named workers, the tables by worker have one row."""

    budget: int  # the operators of all the stations
    most_operators: int
    workers: int
    times: Ints  # [worker, item]: NEVER where they cannot do it,
    unable: Bits  # [worker]: and those items
    setups: bool


class LoadCosts(NamedTuple):
    """What squares and overload need. A load is rounded down by `shift` bits before squaring."""

    squares: int  # its place among the costs, or -1
    overload: int
    centre: int  # the load that costs nothing
    reach: int  # no load is further from it
    shift: int
    longest: Ints  # the tasks' items, longest first
    first_model: int  # the measure at which the models' loads begin
    to_go: Ints  # [stations left, their idle time]: the least of the first cost for them


class Tariffs(NamedTuple):
    """The costs that are `Prices`, and the charges that bound them."""

    places: Ints  # [tariff]: among the costs
    station: Ints  # [tariff]
    wages: Ints  # [tariff, item]
    machines: Ints  # [tariff, machine]
    dues: Floats  # [tariff, item]: no station costs less than its items owe
    users: Bits  # [machine]: the items that need it
    at_level: Bits  # [level]: the items of each wage, in the tariff that has several,
    above: Bits  # those of a higher one,
    level_wages: Ints  # and what each operator adds to the first cost there
    charged: Ints  # [charge]: the place of its cost
    charge_prices: Ints
    charge_rooms: Ints  # the weight that one payment of it covers
    weights: Weights  # [item, charge x row]


class Homes(NamedTuple):
    """Item i has `counts[e]` members at `homes[e]`, for e from `start[i]` to `start[i + 1]`."""

    place: int  # of the moves among the costs, or -1
    numbered: bool
    start: Ints
    homes: Ints
    counts: Ints
    members: Ints  # [item]: those that have a home
    last: Ints  # [item]: the latest of its homes
    most_kept: Ints  # [home]: how many of its members fit one station
    pins: Bits  # [home]: the items that are pinned to it; entry 0 has all of them


class Forecast(NamedTuple):
    """A sweep's guess at what a state will cost in the end."""

    gains: Floats  # [item]: taken off once it is placed
    spent: Floats  # [cost]: the weight of what has been spent,
    to_go: Floats  # and that of the bound on the later stations
    caution: float  # the weight of the weaker of the two bounds on moves
    toll: float  # what is added for each operator's time that is used up


class States(NamedTuple):
    """The states after some number of stations."""

    placed: Bits
    nodes: Records


class Workspace(NamedTuple):
    """The way through one parent's loads. Partial load d has d tasks."""

    tally: Records
    most: Ints  # [cost]: the highest bound that a child may have
    bounds: Ints  # [cost]: those of the child in hand
    partials: Records
    open: Bits  # [partial]: the items that could still join
    candidates: Bits  # those that could go to this station,
    offered: Bits  # those that could in its setting,
    due: Bits  # and those that must
    placed: Bits  # the parent's items and the load's
    load: Bits
    used: Ints  # [measure]: by the load,
    rest: Ints  # and by the parent's unplaced tasks
    weights: Weights  # [charge x row]: of the parent's unplaced tasks,
    weights_left: Weights  # and of the child's
    owed: Floats  # [tariff]: the dues of the parent's unplaced tasks
    surplus: Floats  # [item]: its gain beyond the rate
    quickest: Ints  # [item]: its time for the workers that are left
    sums: Bits  # [row]: the work that the candidates from some item on can add up to
    row: Ints  # [item]
    members: Ints  # [home]: unplaced; entry 0 has those that cannot stay anywhere
    work: Ints  # [home]: unplaced; entry 0 has the tasks that never count
    sorting: Ints
    slots: SmallInts  # the hash table of the children, each counted from 1
    plan: Ints  # the load as the admission test keeps it,
    admitted: Ints
    tour: Bits  # and as the search for its order does
