"""What the child process does for the driver. A job sends plans as lists, and bounds as ints."""

from math import inf

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.runtime.serving import Channel
from linebalance.milp.adapter import solve_program
from linebalance.milp.balancing.layout import Assignment, Layout
from linebalance.milp.balancing.referee import PlanReferee
from linebalance.milp.balancing.salbp1 import Trial
from linebalance.milp.balancing.salbp2 import ShortestCycle
from linebalance.milp.exact import Verdict, solve_exactly
from linebalance.milp.formulations.ends import ends, probe
from linebalance.milp.formulations.idle import Idle
from linebalance.milp.program import flatten, rows_of
from linebalance.milp.resolving.bands import Bands, Subject
from linebalance.milp.resolving.columns import Columns
from linebalance.milp.resolving.roles import Roles
from linebalance.milp.settings import FOR_PROOFS, Settings


def trial(
    channel: Channel,
    settings: Settings,
    layout: Layout,
    roomy: bool,
    idle: Idle | None,
    proving: bool,
) -> Verdict:
    referee = Trial(layout, roomy)
    if proving:
        referee.tuning = FOR_PROOFS
    if idle is not None and any(idle.head + idle.tail):
        referee.stations.add(ends(referee.stations, idle))
    return refereed(channel, settings, referee)


def probe_ends(channel: Channel, settings: Settings, layout: Layout, idle: Idle) -> None:
    for known in probe(layout, idle, settings, lambda: channel.cancelled):
        channel.send(known)


def resolve(channel: Channel, settings: Settings, layout: Layout, wish: Ints) -> list[int] | None:
    """A plan within the layout, made from one that is not."""
    s = Trial(layout, roomy=True).stations
    program, variables = flatten(s.model)
    rows, columns = rows_of(s.model), Columns.of(s, variables)
    added = np.array([row.parent_component().local_name == "added" for row in rows], np.bool_)
    subject = Subject(program, columns, Roles.of(program, rows, added), list(layout.arcs))
    values = Bands(subject, settings, lambda: channel.cancelled).mended(wish)
    return None if values is None else columns.read(values).tolist()


def shortest(
    channel: Channel, settings: Settings, layout: Layout, least: int, start: Assignment
) -> Verdict:
    referee = ShortestCycle(layout, least)
    referee.write(start)
    return refereed(channel, settings, referee)


def refereed(
    channel: Channel, settings: Settings, referee: PlanReferee, to_beat: float = inf
) -> Verdict:
    """Solve a referee's model exactly, sending its plans and bounds."""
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
