"""Ways to rank states. They steer a sweep that must drop some, and never decide a proof.

No one style suits every line, so successive sweeps take different ones. The values come from
generated lines of 80 to 1,000 tasks with six distributions of task times.
"""

from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Floats, Weights
from linebalance.search.balancing.direction import Directed
from linebalance.search.balancing.state import LANES, Guide


class Style(NamedTuple):
    """What counts for a state beside little idle time. All but `trust` are in mean task times."""

    trust: float  # a low bin-packing bound on the tasks left, as a share of the rank
    freedom: float  # each task that is available
    thrift: float  # each task that is left, since short ones fill gaps later
    length: float  # having placed long tasks
    urgency: float  # having placed tasks that many stations must follow
    lopsided: float = 0.0  # having placed tasks that take much of one limit and little of another


_SHARPNESS = 8
_STYLES = (
    Style(0.5, 0.005, 0.1, 0.4, 0.5),
    Style(0.3, 0.005, 0.03, 0.05, 0.0, 0.6),
    Style(0.5, 0.02, 0.1, 0.7, 1.5),
    Style(0.6, 0.005, 0.15, 0.15, 0.15, 1.0),
)


_FINER = 0.1


def style_for(sweeps: int, seed: int) -> Style:
    """The styles in turn, and from their second turn on with some scatter."""
    style = _STYLES[sweeps % len(_STYLES)]
    if sweeps < len(_STYLES):
        return style
    scatter = np.random.default_rng([seed, sweeps]).lognormal(0, 0.4, len(style) - 1)
    return Style(style.trust, *(scatter * style[1:]).tolist())


def guide(directed: Directed, weights: Weights, style: Style, frugal: bool = False) -> Guide:
    """If `frugal`, the style counts for little beside idle time, where that is scarce."""
    tasks = directed.tasks
    lanes = np.zeros((len(tasks.time), LANES), np.int32)
    lanes[:, : len(weights)] = weights.T[directed.order]
    mean, share = float(tasks.time.mean()), _blended(directed.shares)
    if frugal:
        mean = min(mean, _FINER * (tasks.stations * tasks.cycle - int(tasks.time.sum()) + 1))
    deadlines, deadline = np.unique(tasks.latest, return_inverse=True)
    urgency = 1 - deadline / len(deadlines)
    bonus = mean * (share * (style.length * share + style.urgency * urgency) - style.thrift)
    bonus += (1 - style.trust) * (share * tasks.cycle - tasks.time)
    if style.lopsided and directed.shares.shape[1] > 1:
        spread = np.average((directed.shares - share[:, None]) ** 2, 1, _weights(directed.shares))
        bonus += style.lopsided * tasks.cycle * spread
    return Guide(lanes, bonus, style.trust, mean * style.freedom)


def _blended(shares: Floats) -> Floats:
    """Each task's share of a station, averaged over the measures that are nearly the tightest."""
    blended: Floats = np.average(shares, axis=1, weights=_weights(shares))
    return blended


def _weights(shares: Floats) -> Floats:
    totals = shares.sum(axis=0) + 1e-9
    weights: Floats = (totals / totals.max()) ** _SHARPNESS
    return weights
