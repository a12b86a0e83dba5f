"""What a station costs under each summed measure, as tasks come and go.

The sums are floats, so they only steer. `Choice.judge` has the last word on every plan.
"""

from typing import NamedTuple

from linebalance.core.arrays import Floats, Ints
from linebalance.core.balancing.graph import Lists
from linebalance.core.runtime.jit import inline

SQUARES, MOVES, OVERLOAD, PRICES = range(4)
NO_HOME = -1

Sums = tuple[float, float, float, float]
"""A value for each of those four measures."""


class Tariff(NamedTuple):
    """The measures by task. The tables end with an extra task that costs nothing.

    Attributes
    ----------
    worth, most, fine
        For each measure: what a unit of it counts for, its cap, and what a unit over that does.
    homes, stakes, stake
        Today's stations of each task's members; the moves that each of those entries saves at a
        station that is matched to it; and [task], the sum of its entries.
    shares, room
        [task, model] and [model], as in `Overload`.
    station, wages, needs, equipment
        As in `Prices`, with `needs` as [task, type].
    """

    worth: Sums
    most: Sums
    fine: Sums
    work: Floats
    homes: Lists
    stakes: Floats
    stake: Floats
    shares: Floats
    room: Floats
    station: float
    wages: Floats
    needs: Ints
    equipment: Floats


class Accounts(NamedTuple):
    """[station]: the sums of its tasks' rows of the tariff, and its two highest wages."""

    tasks: Ints
    work: Floats
    shares: Floats
    needs: Ints
    top_wage: Floats
    second_wage: Floats


@inline
def plus(one: Sums, other: Sums) -> Sums:
    return one[0] + other[0], one[1] + other[1], one[2] + other[2], one[3] + other[3]


@inline
def worth_of(tariff: Tariff, sums: Sums) -> float:
    total = 0.0
    for measure in range(len(sums)):
        total += tariff.worth[measure] * sums[measure]
    return total


@inline
def fines(tariff: Tariff, sums: Sums) -> float:
    """What a plan pays for the caps that it passes."""
    total = 0.0
    for measure in range(len(sums)):
        total += tariff.fine[measure] * max(0.0, sums[measure] - tariff.most[measure])
    return total


@inline
def moves_at(tariff: Tariff, task: int, home: int) -> float:
    """A task's moves at a station that is matched to `home`."""
    moves = tariff.stake[task]
    for entry in range(tariff.homes.start[task], tariff.homes.start[task + 1]):
        if tariff.homes.items[entry] == home:
            moves -= tariff.stakes[entry]
    return moves


@inline
def change(
    tariff: Tariff, accounts: Accounts, station: int, come: int, go: int, operators: int, home: int
) -> Sums:
    """What a station's measures gain when one task comes and another goes."""
    work = tariff.work[come] - tariff.work[go]
    squares = work * (2 * accounts.work[station] + work)
    moves = 0.0
    if len(tariff.stakes):
        moves = moves_at(tariff, come, home) - moves_at(tariff, go, home)
    overload = 0.0
    for model in range(len(tariff.room)):
        over = accounts.shares[station, model] - operators * tariff.room[model]
        more = tariff.shares[come, model] - tariff.shares[go, model]
        overload += max(0.0, over + more) - max(0.0, over)
    return squares, moves, overload, _price_change(tariff, accounts, station, come, go, operators)


@inline
def _price_change(
    tariff: Tariff, accounts: Accounts, station: int, come: int, go: int, operators: int
) -> float:
    nobody, top = len(tariff.wages) - 1, accounts.top_wage[station]
    left = accounts.second_wage[station] if tariff.wages[go] == top else top
    price = operators * (max(left, tariff.wages[come]) - top)
    before = accounts.tasks[station]
    after = before + int(come != nobody) - int(go != nobody)
    price += tariff.station * (int(after > 0) - int(before > 0))
    for kind in range(len(tariff.equipment)):
        before = accounts.needs[station, kind]
        after = before + tariff.needs[come, kind] - tariff.needs[go, kind]
        price += tariff.equipment[kind] * (int(after > 0) - int(before > 0))
    return price


@inline
def clear(accounts: Accounts, station: int) -> None:
    accounts.tasks[station], accounts.work[station] = 0, 0.0
    accounts.top_wage[station] = accounts.second_wage[station] = 0.0
    for model in range(accounts.shares.shape[1]):
        accounts.shares[station, model] = 0.0
    for kind in range(accounts.needs.shape[1]):
        accounts.needs[station, kind] = 0


@inline
def book(tariff: Tariff, accounts: Accounts, station: int, task: int) -> None:
    """Add a task to a station's account."""
    accounts.tasks[station] += 1
    accounts.work[station] += tariff.work[task]
    wage, top = tariff.wages[task], accounts.top_wage[station]
    accounts.second_wage[station] = max(accounts.second_wage[station], min(wage, top))
    accounts.top_wage[station] = max(wage, top)
    for model in range(len(tariff.room)):
        accounts.shares[station, model] += tariff.shares[task, model]
    for kind in range(len(tariff.equipment)):
        accounts.needs[station, kind] += tariff.needs[task, kind]
