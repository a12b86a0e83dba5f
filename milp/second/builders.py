"""The formulations of moves and overload as Pyomo models in a user's own terms."""

import pyomo.core as pyo

from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.moves import MOVES, moves_of
from linebalance.core.balancing.objectives.overload import OVERLOAD, overload_of
from linebalance.core.errors import located
from linebalance.core.numbers import Number
from linebalance.milp.balancing.builders import dressed, layout_for, unmerged, with_stations
from linebalance.milp.second.moves import FewestMoves
from linebalance.milp.second.overload import LeastOverload


def moves_model(
    line: Line, *, cycle_time: Number | None = None, stations: int | None = None
) -> pyo.ConcreteModel:
    """The model of the fewest tasks that leave today's stations.

    Parameters
    ----------
    line
        The tasks with their `current_station`, and their constraints.
    cycle_time, stations
        The limits to keep, usually a result's. They replace the line's own goal. With no cycle
        time, loads have no limit.

    Returns
    -------
    pyomo.environ.ConcreteModel
        With ``x[task, station]``, ``station[task]``, ``station_load[station]`` and ``moves`` to
        write constraints in, over the sets ``tasks`` and ``stations``.
    """
    goal, count = with_stations(line, cycle_time, stations, "moves_model")
    MOVES.refuse_missing(line, Goal(), "moves_model")
    problem = unmerged(line, goal)
    today = moves_of(problem)
    referee = FewestMoves(layout_for(line, problem, count, fixed=True), today)
    return dressed(referee, line, goal, today.unit)


def overload_model(
    line: Line, *, cycle_time: Number | None = None, stations: int | None = None
) -> pyo.ConcreteModel:
    """The model of the least time by which the models' loads exceed the cycle time.

    Parameters
    ----------
    line
        The tasks with their models' times, and their constraints.
    cycle_time, stations
        The limits to keep, usually a result's. They replace the line's own goal.

    Returns
    -------
    pyomo.environ.ConcreteModel
        With ``x[task, station]``, ``station[task]`` and ``station_load[station]`` to write
        constraints in, over the sets ``tasks`` and ``stations``.
    """
    goal, count = with_stations(line, cycle_time, stations, "overload_model")
    OVERLOAD.refuse_missing(line, Goal(stations=1), "overload_model")
    if goal.cycle_time is None:
        raise located("overload_model needs a cycle time", line.source)
    problem = unmerged(line, goal)
    overload = overload_of(problem, goal.cycle_time)
    referee = LeastOverload(
        layout_for(line, problem, count, fixed=True), overload, list(line.models)
    )
    return dressed(referee, line, goal, overload.unit)
