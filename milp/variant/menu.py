"""The enumerated loads with their values, as plain data that a child process can take."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from linebalance.core.balancing.objectives.moves import Moves
from linebalance.core.balancing.variants.answers import Steps
from linebalance.core.balancing.variants.loads import LoadMaker
from linebalance.core.bits import to_flags

# Pyomo and HiGHS hold this many choices of a load and a station within 1 GB.
MOST_OPTIONS = 150_000


class Account(NamedTuple):
    """A measure: the sum or the maximum of the loads' `values`, or else the `moves`.

    An `empty` station before the last adds so much. No plan may have more than `most`.
    """

    summed: bool
    values: list[int]
    empty: int
    most: Any
    moves: Moves | None = None


class Menu(NamedTuple):
    """Each load's tasks, and the stations that it is offered at. The first are `special`."""

    size: int
    arcs: tuple[tuple[int, int], ...]
    u_shaped: bool
    stations: int
    special: int
    loads: list[tuple[int, ...]]
    offered_at: list[list[int]]
    cost: Account
    caps: list[Account]


def menu_of(maker: LoadMaker) -> Steps[Menu | None]:
    """None if the loads are too many."""
    problem, numbered = maker.problem, maker.answers.numbered
    stations = max(1, maker.stations)
    catalogue = yield from maker.catalogue(2 * MOST_OPTIONS // (1 if numbered else 4))
    if catalogue is None:
        return None
    held = to_flags(np.ascontiguousarray(maker.answers.sets(catalogue.rows)), problem.size)
    offered = _may_stand(maker, held, stations) & (maker.stations > 0)
    if numbered:
        offered &= catalogue.stations[:, None] == np.arange(stations)
    if offered.sum() > MOST_OPTIONS or len(problem.graph.arcs) * stations**2 > 20 * MOST_OPTIONS:
        return None
    kept, accounts = offered.any(axis=1), []
    rows, at = catalogue.rows[kept], catalogue.stations[kept]
    for tally, limit in zip(maker.tallies, maker.mosts, strict=True):
        most = inf if limit is None else limit
        if isinstance(tally.measure, Moves):
            accounts.append(Account(True, [], 0, most, tally.measure))
        elif tally.summed or tally is maker.cost:
            values = (yield from maker.worth(tally, rows, at)).exact[rows].tolist()
            accounts.append(Account(tally.summed, values, tally.empty, most))
    return Menu(
        size=problem.size,
        arcs=problem.graph.arcs,
        u_shaped=problem.u_shaped,
        stations=stations,
        special=sum(map(maker.is_special, range(stations))),
        loads=[tuple(np.flatnonzero(tasks).tolist()) for tasks in held[kept]],
        offered_at=[np.flatnonzero(where).tolist() for where in offered[kept]],
        cost=accounts[0],
        caps=accounts[1:],
    )


def _may_stand(maker: LoadMaker, held: np.ndarray, stations: int) -> np.ndarray:
    """[load, station]: by the restrictions, and by the work that must come before and after."""
    problem, at = maker.problem, np.arange(stations)
    barred = ~np.column_stack([problem.rules.allowed_at(k) for k in range(stations)])
    allowed: np.ndarray = held.astype(np.float32) @ barred == 0
    if problem.u_shaped:
        return allowed
    room = max(1, int(maker.limits.widest[0]))
    before, after = (
        -(-(((held @ to_flags(others, problem.size)) & ~held) @ problem.times[:, 0]) // room)
        for others in (problem.graph.ancestors, problem.graph.descendants)
    )
    allowed &= (before[:, None] <= at) & (at < stations - after[:, None])
    return allowed
