"""What the child process does for the driver. A job sends plans as lists, and bounds as ints."""

from math import inf

from linebalance.core.runtime.serving import Channel
from linebalance.milp.adapter import solve_program
from linebalance.milp.balancing.layout import Assignment, Layout
from linebalance.milp.balancing.referee import PlanReferee
from linebalance.milp.balancing.salbp1 import Trial
from linebalance.milp.balancing.salbp2 import ShortestCycle
from linebalance.milp.balancing.squares import Smoothest
from linebalance.milp.exact import Verdict, solve_exactly
from linebalance.milp.settings import Settings

_SECANTS = 64


def trial(channel: Channel, settings: Settings, layout: Layout, roomy: bool) -> Verdict:
    return _solve(channel, settings, Trial(layout, roomy))


def shortest(
    channel: Channel, settings: Settings, layout: Layout, least: int, start: Assignment
) -> Verdict:
    referee = ShortestCycle(layout, least)
    referee.write(start)
    return _solve(channel, settings, referee)


def smoothest(
    channel: Channel, settings: Settings, layout: Layout, loads: range, to_beat: int
) -> Verdict:
    return _solve(channel, settings, Smoothest(layout, loads, _SECANTS), to_beat)


def _solve(
    channel: Channel, settings: Settings, referee: PlanReferee, to_beat: float = inf
) -> Verdict:
    stations, settings = referee.stations, settings._replace(tuning=referee.tuning)
    return solve_exactly(
        stations.model,
        referee,
        lambda program, listener: solve_program(program, settings, listener),
        found=lambda: channel.send(list(stations.read().values())),
        bounded=channel.send,
        stop=lambda: channel.cancelled,
        to_beat=to_beat,
    )
