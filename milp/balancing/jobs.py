"""What the child process does for the driver. It sends plans as `Placement`s, bounds as ints."""

import dataclasses
from collections.abc import Sequence
from functools import partial
from math import inf

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.objectives.base import Measure
from linebalance.core.balancing.objectives.choice import Cap
from linebalance.core.balancing.problem import Placement
from linebalance.core.runtime.serving import Channel
from linebalance.milp.adapter import solve_program
from linebalance.milp.balancing.base import Direct, Stations
from linebalance.milp.balancing.layout import Layout
from linebalance.milp.balancing.objectives.goals import CycleObjective
from linebalance.milp.balancing.objectives.table import recipe_for
from linebalance.milp.balancing.parts.operators import CrewsPart
from linebalance.milp.balancing.referee import PlanReferee
from linebalance.milp.exact import Verdict, solve_exactly
from linebalance.milp.formulations.ends import ends, probe
from linebalance.milp.formulations.idle import Idle
from linebalance.milp.program import flatten, rows_of
from linebalance.milp.resolving.columns import Columns
from linebalance.milp.resolving.roles import Roles
from linebalance.milp.resolving.stretches import ModelStretches, Subject
from linebalance.milp.settings import FOR_PROOFS, SolverSettings


def trial(
    channel: Channel,
    settings: SolverSettings,
    layout: Layout,
    roomy: bool,
    idle: Idle | None,
    proving: bool,
) -> Verdict:
    """Is there a plan within the layout?

    A `roomy` trial is mainly a search for a plan, and a `proving` one for the proof of none.
    """
    referee = _trial_model(layout, roomy)
    if proving:
        referee.tuning.update(FOR_PROOFS)
    if idle is not None and any(idle.head + idle.tail):
        referee.stations.add(ends(referee.stations, idle))
    return _refereed(channel, settings, referee)


def fewer_shared(
    channel: Channel, settings: SolverSettings, layout: Layout, shared: int
) -> Verdict:
    """Is there a plan within the layout that has fewer than so many shared stations?"""
    referee = _trial_model(layout, roomy=False)
    referee.stations.add(referee.assembly.counted().sharing(shared - 1))
    return _refereed(channel, settings, referee)


def probe_ends(channel: Channel, settings: SolverSettings, layout: Layout, idle: Idle) -> None:
    for known in probe(layout, idle, settings, lambda: channel.cancelled):
        channel.send(known)


def resolve(
    channel: Channel, settings: SolverSettings, layout: Layout, wish: Ints
) -> list[int] | None:
    """A plan within the layout, made from one that is not."""
    s = _trial_model(layout, roomy=True).stations
    program, variables = flatten(s.model)
    rows, columns = rows_of(s.model), Columns.of(s, variables)
    added = np.array([row.parent_component().local_name == "added" for row in rows], np.bool_)
    subject = Subject(program, columns, Roles.of(program, rows, added), list(layout.arcs))
    values = ModelStretches(subject, settings, lambda: channel.cancelled).mended(wish)
    return None if values is None else columns.read(values).tolist()


def shortest(
    channel: Channel, settings: SolverSettings, layout: Layout, least: int, start: Placement
) -> Verdict:
    recipe = partial(CycleObjective, least=least, classic=True)
    referee = PlanReferee(layout, "salbp2", Stations, recipe)
    referee.write(start)
    return _refereed(channel, settings, referee)


def cheapest(
    channel: Channel,
    settings: SolverSettings,
    layout: Layout,
    cost: Measure,
    caps: Sequence[Cap],
    to_beat: int | None,
) -> Verdict:
    referee = PlanReferee(layout, "choice", Stations, recipe_for(cost, to_beat), caps)
    return _refereed(channel, settings, referee, inf if to_beat is None else to_beat)


def _trial_model(layout: Layout, roomy: bool) -> PlanReferee:
    if roomy and layout.formulation.form is None:
        layout = dataclasses.replace(
            layout, formulation=layout.formulation._replace(cuts=frozenset())
        )
    referee = PlanReferee(layout, "trial", Direct if roomy else Stations)
    if crews := referee.assembly.part(CrewsPart):
        referee.stations.add(crews.no_idle_stations())
    return referee


def _refereed(
    channel: Channel, settings: SolverSettings, referee: PlanReferee, to_beat: float = inf
) -> Verdict:
    """Solve a referee's model exactly, sending its plans and bounds."""
    settings = settings._replace(tuning=referee.tuning)
    return solve_exactly(
        referee.stations.model,
        referee,
        lambda program, listener: solve_program(program, settings, listener),
        found=lambda: channel.send(referee.placement()),
        bounded=channel.send,
        stop=lambda: channel.cancelled,
        to_beat=to_beat,
    )
