"""Each sweep's own mix of rules: which tasks to try first, and which states to keep."""

from collections.abc import Sequence

import numpy as np

from linebalance.core.arrays import Floats
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.search.summed.scale import Scale
from linebalance.search.summed.state import MOST_COSTS, Forecast
from linebalance.search.summed.subproblem import Subproblem

# Without a plan, the prices are guessed to exceed their even shares by so much.
_MARKUP = 1.15
# Dues know more than the even shares, but are spiky. A sweep mixes them in by one of these parts.
_DUES_PARTS = (0.6, 0.9, 1.0)


def draw_rules(
    subproblem: Subproblem,
    scales: Sequence[Scale],
    backward: bool,
    haste: float,
    random: np.random.Generator,
) -> tuple[Floats, Forecast]:
    """The tasks' priorities, and a forecast whose gains are by task.

    `haste` is what a whole station's idle time is taken to cost later, in typical stations' costs.
    """
    share = subproblem.work / max(1, subproblem.full)
    position = _chains(subproblem, share, backward)
    urgency: Floats = share * (
        random.uniform(0, 1) * share / max(share.max(), 1e-9)
        + random.uniform(0, 1) * position / max(position.max(), 1e-9)
        + 0.1 * random.random(subproblem.size)
    )
    priority, first = urgency, subproblem.costs[0]
    units = [_typical(subproblem, place, scale) for place, scale in enumerate(scales)]
    if isinstance(first, Moves):
        gains = haste * share + random.choice([0.1, 1]) * urgency
    elif scales[0].prices is not None:
        gains = units[0] * (haste * share + random.choice([0.03, 0.3]) * urgency)
    else:
        gains = units[0] * (haste * share + random.choice([0.01, 0.3, 3]) * urgency)
    toll, caution = float(gains.sum() / max(share.sum(), 1e-9)), 0.0
    spent, to_go = np.zeros((2, MOST_COSTS))
    for place, (cost, scale) in enumerate(zip(subproblem.costs, scales, strict=True)):
        weight = 1.0 if place == 0 else random.choice([0, 0.3, 3]) * units[0] / units[place]
        spent[place] = to_go[place] = weight
        if isinstance(cost, Moves):
            caution = float(weight * random.choice([0.5, 1, 2]))
        elif scale.prices is not None:
            expected = _expected_prices(subproblem, place, scale, random)
            gains, to_go[place] = gains + weight * expected, 0
            priority = priority + expected / max(expected.max(), 1e-9)
    if subproblem.today is not None:
        # The loads that come first are then the ones that move least.
        homes = np.array([min(each, default=np.nan) for each in subproblem.today.homes])
        priority = priority + np.nan_to_num(homes if backward else -homes, nan=-np.inf)
    return priority, Forecast(gains, spent, to_go, caution, toll)


def _typical(subproblem: Subproblem, place: int, scale: Scale) -> float:
    """About what one station of a good plan costs beyond the bound."""
    cost, stations = subproblem.costs[place], subproblem.stations
    if isinstance(cost, Moves):
        return 1.0
    if scale.prices is not None:
        return (_MARKUP - 1) * (scale.prices.station + max(scale.prices.wages)) + 1e-9
    gap = (scale.ceiling + 1 - scale.cost(cost.least(subproblem.budget))) / stations
    most = (subproblem.full**2 >> scale.shift) if isinstance(cost, Squares) else scale.caps.sum()
    return float(max(min(gap, most / 16), 1e-9))


def _expected_prices(
    subproblem: Subproblem, place: int, scale: Scale, random: np.random.Generator
) -> Floats:
    """Each task's share of the charges, marked up to about what a good plan pays."""
    shares = np.zeros(subproblem.size)
    for charge in subproblem.charges[place]:
        shares += (charge.price >> scale.shift) * charge.shares
    if scale.dues.any():
        part = random.choice(_DUES_PARTS)
        shares = part * scale.dues + (1 - part) * shares
    markup = min(scale.ceiling / max(shares.sum(), 1e-9), 2.0)
    markup = _MARKUP if markup == 2.0 else markup
    return shares * markup * random.uniform(0.95, 1.05)


def _chains(subproblem: Subproblem, work: Floats, backward: bool) -> Floats:
    """The work along the longest chain of tasks that waits for each task."""
    graph, own, longest = subproblem.graph, work.tolist(), [0.0] * subproblem.size
    for first, second in graph.arcs if backward else reversed(graph.arcs):
        task, other = (second, first) if backward else (first, second)
        longest[task] = max(longest[task], longest[other] + own[other])
    return np.array(longest)
