"""Which of the bounds' weights are worth a row at each station."""

from functools import lru_cache

import numpy as np

from linebalance.core.arrays import Weights
from linebalance.core.balancing.bounding.patterns import packing_for
from linebalance.core.balancing.preprocess import Tightened, tighten
from linebalance.core.balancing.problem import Problem
from linebalance.core.balancing.weights import STATION

_MOST_ROWS = 2
_MOST_EFFORT = 200_000_000
# Weights must ask for this many stations more than the plain amounts do.
_GAIN = 0.05


def packing_weights(problem: Problem, cycle: int, stations: int) -> tuple[Weights, ...]:
    """The heaviest task weights of which no station holds more than `STATION`."""
    tight = tighten(problem, cycle)
    if not tight.possible:
        return ()
    plain = float((tight.amounts.sum(axis=0) / tight.capacity).max()) + _GAIN
    rows = list(tight.weights[:_MOST_ROWS])
    # The LP's weights may lean on the windows within the problem's own horizon.
    if stations <= problem.horizon and (dual := _dual_weights(tight, plain)) is not None:
        rows.insert(0, dual)
    distinct = {row.tobytes(): row for row in rows if int(row.sum()) > plain * STATION}
    return tuple(distinct.values())[:_MOST_ROWS]


@lru_cache(maxsize=4)
def _dual_weights(tight: Tightened, enough: float) -> Weights | None:
    packing = packing_for(tight)
    if packing is None or packing.effort > _MOST_EFFORT:
        return None
    everything = np.ones(tight.problem.size, np.bool_)
    return packing.weights(everything, enough, lambda: packing.work > 2 * _MOST_EFFORT)
