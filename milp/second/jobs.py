"""What the child process does for the driver."""

from collections.abc import Sequence

from linebalance.core.balancing.objectives.base import Measure
from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.objectives.overload import Overload
from linebalance.core.balancing.objectives.smooth import Squares
from linebalance.core.runtime.serving import Channel
from linebalance.milp.balancing.jobs import refereed
from linebalance.milp.balancing.layout import Layout
from linebalance.milp.balancing.referee import PlanReferee
from linebalance.milp.balancing.squares import Smoothest
from linebalance.milp.exact import Verdict
from linebalance.milp.second.moves import FewestMoves, limit_moves
from linebalance.milp.second.overload import LeastOverload
from linebalance.milp.settings import Settings

_SECANTS = 64


def least(
    channel: Channel,
    settings: Settings,
    layout: Layout,
    cost: Measure,
    to_beat: int,
    loads: range,
    models: Sequence[str],
    limit: tuple[Moves, int] | None,
) -> Verdict:
    referee: PlanReferee
    if isinstance(cost, Squares):
        referee = Smoothest(layout, loads, _SECANTS)
    elif isinstance(cost, Moves):
        referee = FewestMoves(layout, cost)
    else:
        assert isinstance(cost, Overload)
        referee = LeastOverload(layout, cost, models)
    if limit is not None:
        limit_moves(referee.stations, *limit)
    return refereed(channel, settings, referee, to_beat)
