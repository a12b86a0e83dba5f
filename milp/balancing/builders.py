"""The balancing formulations as Pyomo models in a user's own terms.

They admit every valid plan: nothing is cut off by dominance or by a heuristic's result, so they
stay right when constraints are added. Only `line_model` reads a line's `minimize`, since each of
the others names its objective.
"""

import dataclasses
from collections.abc import Iterable
from typing import Any

import pyomo.core as pyo

from linebalance.core.balancing.goal import Goal, choose_goal, refuse_long_tasks
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Objective
from linebalance.core.balancing.objectives.goals import CYCLE_TIME, STATIONS
from linebalance.core.balancing.objectives.moves import MOVES
from linebalance.core.balancing.objectives.overload import OVERLOAD
from linebalance.core.balancing.objectives.smooth import SMOOTH
from linebalance.core.balancing.objectives.table import first_objective, refuse_objective
from linebalance.core.balancing.rules.table import rules_of
from linebalance.core.balancing.validation import station_number
from linebalance.core.errors import InputError, located
from linebalance.core.formulation import formulation_named
from linebalance.core.numbers import Number
from linebalance.milp.balancing.public import bare_model, public_model

_UNWEIGHED = formulation_named("no-packing")
_UNCUT = formulation_named("no-packing+no-progress")


def assignment_model(line: Line, stations: int) -> pyo.ConcreteModel:
    """The bare base of every balancing model, on which to write a problem of your own.

    It has the rows ``assignment`` and ``precedence``, and no capacity, window, cut or objective.
    Of the line it takes only the tasks' times and predecessors.

    Parameters
    ----------
    line
        A straight line with one operator at each station, and with no workers or setups.
    stations
        The stations in the model.

    Returns
    -------
    pyomo.environ.ConcreteModel
        With ``x[task, station]``, ``station[task]`` and ``station_load[station]`` to write
        constraints and an objective in, over the sets ``tasks`` and ``stations``.
    """
    rules = rules_of(_a_line(line))
    if names := [rule.name for rule in rules if rule.parts]:
        cause = f"assignment_model cannot honour {', '.join(names)}; use line_model"
        raise located(cause, line.source)
    tasks = line.tasks
    for rule in rules:
        tasks = tuple(dataclasses.replace(t, **rule.relaxed_task(t, frozenset())) for t in tasks)
    kept = ("name", "unit", "models", "source", "station_names")
    bare = Line(tasks, **{key: getattr(line, key) for key in kept})
    goal = Goal(stations=station_number(stations, "the number of stations"))
    return bare_model(bare, goal, left_out=line.constraints)


def salbp1_model(
    line: Line,
    cycle_time: Number | None = None,
    *,
    max_stations: int | None = None,
    rounded: bool = True,
    formulation: str | None = None,
    windows: bool | None = None,
    cuts: Iterable[str] | bool | None = None,
) -> pyo.ConcreteModel:
    """The model of the fewest stations at a cycle time.

    Parameters
    ----------
    line
        The tasks and their constraints.
    cycle_time
        Replaces the line's own goal.
    max_stations
        The stations in the model. The default is enough for any plan: one for each task, after
        the last that a constraint names. Fewer make a smaller and stronger model.
    rounded
        Amounts of over 20,000 steps are rounded down, and `solve_model` makes up for that
        exactly. False keeps every digit, for `write_model`.
    formulation
        ``"patterson-albracht"`` (the default), ``"bowman-white"``, ``"ritt-costa"`` or ``"step"``.
    windows
        False gives every task a variable at every station that it is not barred from.
    cuts
        The families to keep, of ``"bound"``, ``"raised"``, ``"packing"``, ``"progress"`` and
        ``"ends"``. The default is all, and False is none.

    Returns
    -------
    pyomo.environ.ConcreteModel
        With ``x[task, station]``, ``station[task]``, ``station_load[station]`` and ``u[station]``
        to write constraints in, over the sets ``tasks`` and ``stations``.
    """
    chosen, line = formulation_named(formulation, windows, cuts), _without_minimize(line)
    _refuse_switches(line, "salbp1_model", formulation, windows, cuts)
    goal = Goal(choose_goal(line, cycle_time).cycle_time)
    if goal.cycle_time is None:
        raise located("salbp1_model needs a cycle time", line.source)
    if line.line_types:
        return line_model(line, goal.cycle_time, max_stations=max_stations, rounded=rounded)
    refuse_long_tasks(line, goal)
    return public_model(line, goal, STATIONS, chosen, max_stations, rounded, classic=True)


def salbp2_model(
    line: Line,
    stations: int | None = None,
    *,
    cycle_time: Number | None = None,
    rounded: bool = True,
    formulation: str | None = None,
    windows: bool | None = None,
    cuts: Iterable[str] | bool | None = None,
) -> pyo.ConcreteModel:
    """The model of the shortest cycle time at a station count.

    Parameters
    ----------
    line
        The tasks and their constraints.
    stations, cycle_time
        Replace the line's own goal. The cycle time is a cap; a low one makes a stronger model.
    rounded, formulation, windows, cuts
        As for `salbp1_model`, but the default formulation is ``"step"``.

    Returns
    -------
    pyomo.environ.ConcreteModel
        With ``x[task, station]``, ``station[task]``, ``station_load[station]`` and ``cycle_time``
        to write constraints in, over the sets ``tasks`` and ``stations``.
    """
    chosen, line = formulation_named(formulation, windows, cuts), _without_minimize(line)
    _refuse_switches(line, "salbp2_model", formulation, windows, cuts)
    goal = _with_budget(line, "salbp2_model", cycle_time, stations)
    classic = not line.line_types
    return public_model(line, goal, CYCLE_TIME, chosen, rounded=rounded, classic=classic)


def line_model(
    line: Line,
    cycle_time: Number | None = None,
    *,
    stations: int | None = None,
    operators: int | None = None,
    max_stations: int | None = None,
    rounded: bool = True,
) -> pyo.ConcreteModel:
    """The model of a line of any type, for any first objective.

    Parameters
    ----------
    line
        The tasks and their constraints. Its keys, such as `layout`, `workers` or `minimize`,
        decide what the model holds. It leaves out `then`.
    cycle_time, stations, operators
        Replace the line's own goal, as for `balance`.
    max_stations
        The stations in the model. The default is enough for any plan. Fewer make a smaller model.
    rounded
        Amounts of over 20,000 steps, and margins, are rounded down, and `solve_model` makes up
        for that exactly. False keeps every digit, for `write_model`.

    Returns
    -------
    pyomo.environ.ConcreteModel
        With ``x[task, station]`` and ``station[task]`` to write constraints in, over the sets
        ``tasks`` and ``stations``, and more for each line type.
    """
    goal = choose_goal(_a_line(line), cycle_time, stations, operators)
    refuse_long_tasks(line, goal)
    objective = first_objective(line, goal)
    refuse_objective(objective, line, goal, f"minimize {objective.name}")
    return public_model(line, goal, objective, _UNCUT, max_stations, rounded)


def smoothing_model(
    line: Line,
    *,
    cycle_time: Number | None = None,
    stations: int | None = None,
    operators: int | None = None,
) -> pyo.ConcreteModel:
    """The model of the least sum of squared demand-weighted loads.

    Parameters
    ----------
    line
        The tasks and their constraints.
    cycle_time, stations, operators
        The limits to keep, usually a result's. They replace the line's own goal. With no cycle
        time, loads have no limit.

    Returns
    -------
    pyomo.environ.ConcreteModel
        With ``x[task, station]``, ``station[task]`` and ``station_load[station]`` to write
        constraints in, over the sets ``tasks`` and ``stations``.
    """
    return _summed_model(line, SMOOTH, "smoothing_model", cycle_time, stations, operators)


def moves_model(
    line: Line,
    *,
    cycle_time: Number | None = None,
    stations: int | None = None,
    operators: int | None = None,
) -> pyo.ConcreteModel:
    """The model of the fewest tasks that leave today's stations.

    Parameters
    ----------
    line
        The tasks with their `current_station`, and their constraints.
    cycle_time, stations, operators
        The limits to keep, usually a result's. They replace the line's own goal. With no cycle
        time, loads have no limit.

    Returns
    -------
    pyomo.environ.ConcreteModel
        With ``x[task, station]``, ``station[task]``, ``station_load[station]`` and ``moves`` to
        write constraints in, over the sets ``tasks`` and ``stations``.
    """
    return _summed_model(line, MOVES, "moves_model", cycle_time, stations, operators)


def overload_model(
    line: Line,
    *,
    cycle_time: Number | None = None,
    stations: int | None = None,
    operators: int | None = None,
) -> pyo.ConcreteModel:
    """The model of the least time by which the models' loads exceed the cycle time.

    Parameters
    ----------
    line
        The tasks with their models' times, and their constraints.
    cycle_time, stations, operators
        The limits to keep, usually a result's. They replace the line's own goal.

    Returns
    -------
    pyomo.environ.ConcreteModel
        With ``x[task, station]``, ``station[task]`` and ``station_load[station]`` to write
        constraints in, over the sets ``tasks`` and ``stations``.
    """
    return _summed_model(line, OVERLOAD, "overload_model", cycle_time, stations, operators)


def _summed_model(
    line: Line, objective: Objective, builder: str, *limits: Any
) -> pyo.ConcreteModel:
    line = _without_minimize(line)
    goal = _with_budget(line, builder, *limits)
    refuse_objective(objective, line, goal, builder)
    if objective is OVERLOAD and goal.cycle_time is None:
        raise located(f"{builder} needs a cycle time", line.source)
    return public_model(line, goal, objective, _UNWEIGHED)


def _a_line(line: Any) -> Line:
    if not isinstance(line, Line):
        raise InputError(f"expected a Line, not {type(line).__name__}; use read_line for a file")
    return line


def _without_minimize(line: Any) -> Line:
    line = _a_line(line)
    return line if line.minimize is None else line.replace(minimize=None)


def _refuse_switches(line: Line, builder: str, *switches: Any) -> None:
    """The named formulations and their switches are for straight lines."""
    if line.line_types and any(switch is not None for switch in switches):
        raise located(f"{builder} cannot honour {', '.join(line.line_types)}", line.source)


def _with_budget(line: Line, builder: str, *limits: Any) -> Goal:
    goal = choose_goal(line, *limits)
    if goal.budget is None:
        raise located(f"{builder} needs a number of stations", line.source)
    return goal
