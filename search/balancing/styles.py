"""Ways to rank states. They steer a pass that must drop some, and never decide a proof."""

from typing import NamedTuple

import numpy as np

from linebalance.core.balancing.weights import Weights
from linebalance.search.balancing.side import Side
from linebalance.search.balancing.state import LANES, Guide


class Style(NamedTuple):
    """What counts for a state, beside little idle time."""

    trust: float  # a low bin-packing bound on the tasks left, as a share of the rank
    freedom: float  # each available task, in cycle times
    length: float  # having placed long tasks, which keeps the short ones for filling gaps
    urgency: float  # having placed tasks that many stations must follow


STYLES = (
    Style(0.5, 0.005, 0.05, 0.02),
    Style(0.0, 0.0, 0.01, 0.0),
    Style(0.5, 0.02, 0.2, 0.1),
)


def style_for(passes: int, seed: int) -> Style:
    return STYLES[passes % len(STYLES)]


def guide(side: Side, weights: Weights, style: Style) -> Guide:
    tasks = side.tasks
    lanes = np.zeros((len(tasks.time), LANES), np.int32)
    lanes[:, : len(weights)] = weights.T[side.order]
    tail = tasks.stations - 1 - tasks.latest
    share = style.length * tasks.time / tasks.cycle + style.urgency * tail / max(1, tail.max())
    return Guide(lanes, share * tasks.time, style.trust, style.freedom * tasks.cycle)
