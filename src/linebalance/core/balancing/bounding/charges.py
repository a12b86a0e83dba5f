"""Bounds on the prices of a plan.

A *charge* is a price that is paid wherever one of a set of tasks is: a station's own cost for any
task, the step to a wage level for the tasks of that level or above, or a machine for its users.
Any bound on the stations that such a set needs is a bound on its payments.
"""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Flags, Floats, Ints, Weights
from linebalance.core.balancing.objectives.choice import Choice
from linebalance.core.balancing.objectives.cost import Prices
from linebalance.core.balancing.preprocess import Tightened, tighten
from linebalance.core.balancing.staffing.relaxation import relaxed
from linebalance.core.balancing.weights import STATION, heaviest, shares

_ROWS = 4
# Where there are more wages than this, some count as the next lower one.
_MOST_LEVELS = 24


class Charge(NamedTuple):
    """`weights` is [row, task]. In no row does one payment of `price` cover more than `room`.

    The first row has a 1 for each of the charge's tasks, and the second their shares of the time.
    """

    price: int
    room: int
    weights: Weights

    @property
    def payments(self) -> int:
        return -(-int(self.weights.sum(axis=1).max()) // self.room)

    @property
    def shares(self) -> Floats:
        """Each task's part of a payment, by the heaviest row."""
        row: Floats = self.weights[self.weights.sum(axis=1).argmax()] / self.room
        return row

    def among(self, tasks: Ints) -> "Charge":
        return self._replace(weights=self.weights[:, tasks])


def least_cost(choice: Choice) -> int:
    """A quick bound on a choice's cost, of whatever kind."""
    least = choice.cost.least(choice.stations)
    if not isinstance(choice.cost, Prices):
        return least
    charges = charges_of(choice.cost, tightened(choice))
    return max(least, sum(charge.price * charge.payments for charge in charges))


def tightened(choice: Choice) -> Tightened:
    """With workers or setups, it is the plain line that they relax to."""
    problem, cycle = choice.problem, choice.cycle
    return tighten(relaxed(problem, cycle) if problem.staffed else problem, cycle)


def wage_levels(prices: Prices) -> list[int]:
    """The wages that the bounds tell apart, from the lowest up."""
    wages = sorted(set(prices.wages))
    return wages[:: len(wages) // _MOST_LEVELS + 1]


def charges_of(prices: Prices, tight: Tightened) -> tuple[Charge, ...]:
    """No plan within the cycle time of `tight` pays less than it is charged."""
    size, whole_station = len(prices.wages), STATION * tight.problem.max_operators
    charges = [Charge(prices.station, whole_station, _rows(tight, np.ones(size, np.bool_)))]
    below = 0
    for level in wage_levels(prices):
        paid = np.array([wage >= level for wage in prices.wages])
        charges.append(Charge(level - below, STATION, _rows(tight, paid)))
        below = level
    for machine, price in enumerate(prices.equipment):
        users = np.array([machine in needs for needs in prices.needs])
        charges.append(Charge(price, whole_station, _rows(tight, users)))
    return tuple(charge for charge in charges if charge.price)


def _rows(tight: Tightened, tasks: Flags) -> Weights:
    measure, size = tight.tightest, len(tasks)
    even = shares(tight.amounts[:, measure], int(tight.capacity[measure]))
    known = tight.weights * tasks
    best = known[np.argsort(-known.sum(axis=1), kind="stable")]
    rows = [tasks & (size <= STATION), np.minimum(even, heaviest(size)) * tasks]
    return np.vstack([*rows, *best[: _ROWS - len(rows)]]).astype(np.int32)
