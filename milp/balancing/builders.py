"""The balancing formulations as Pyomo models in a user's own terms.

They admit every valid plan: nothing is cut off by dominance or by a heuristic's result, so they
stay right when constraints are added.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import pyomo.core as pyo

from linebalance.core.balancing.bounds import prove_cheaply
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import Goal, choose_goal, refuse_long_tasks
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.validation import station_number
from linebalance.core.errors import InputError, located
from linebalance.core.formulation import Formulation, formulation_named
from linebalance.core.numbers import Number, plain
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.milp.balancing.codec import Codec
from linebalance.milp.balancing.evenness import possible_loads
from linebalance.milp.balancing.framing import MOST_ENTRIES, entries, open_frame, written_as
from linebalance.milp.balancing.layout import Layout, lay_out
from linebalance.milp.balancing.referee import PlanReferee
from linebalance.milp.balancing.salbp1 import FewestStations
from linebalance.milp.balancing.salbp2 import ShortestCycle
from linebalance.milp.balancing.squares import Smoothest
from linebalance.milp.line_types.builder import line_model
from linebalance.milp.second.moves import keep_max_moves

_SECANTS = 2000
_UNWEIGHED = formulation_named("no-packing")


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
    chosen = formulation_named(formulation, windows, cuts)
    typed = _typed(line, formulation, windows, cuts)
    goal = choose_goal(line if typed else _checked(line, "salbp1_model"), cycle_time)
    if goal.cycle_time is None:
        raise located("salbp1_model needs a cycle time", line.source)
    if typed:
        return line_model(line, goal.cycle_time, max_stations=max_stations, rounded=rounded)
    goal = Goal(goal.cycle_time)
    refuse_long_tasks(line, goal)
    problem = unmerged(line, goal)
    count = (
        problem.horizon if max_stations is None else station_number(max_stations, "max_stations")
    )
    layout = layout_for(line, problem, count, chosen, fixed=True, rounded=rounded)
    return dressed(FewestStations(layout, _least(problem, chosen)), line, goal, Fraction(1))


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
    chosen = formulation_named(formulation, windows, cuts)
    if _typed(line, formulation, windows, cuts):
        if choose_goal(line, cycle_time, stations).budget is None:
            raise located("salbp2_model needs a number of stations", line.source)
        return line_model(line, cycle_time, stations=stations, rounded=rounded)
    goal, count = with_stations(line, cycle_time, stations, "salbp2_model")
    problem = unmerged(line, goal)
    layout = layout_for(line, problem, count, chosen, fixed=False, rounded=rounded)
    referee = ShortestCycle(layout, _least(problem, chosen))
    model = dressed(referee, line, goal, problem.unit)
    model.cycle_time = pyo.Expression(expr=model.objective.expr)
    return model


def smoothing_model(
    line: Line, *, cycle_time: Number | None = None, stations: int | None = None
) -> pyo.ConcreteModel:
    """The model of the least sum of squared demand-weighted loads.

    Parameters
    ----------
    line
        The tasks and their constraints.
    cycle_time, stations
        The limits to keep, usually a result's. They replace the line's own goal. With no cycle
        time, loads have no limit.

    Returns
    -------
    pyomo.environ.ConcreteModel
        With ``x[task, station]``, ``station[task]`` and ``station_load[station]`` to write
        constraints in, over the sets ``tasks`` and ``stations``.
    """
    goal, count = with_stations(line, cycle_time, stations, "smoothing_model")
    problem = unmerged(line, goal)
    loads = possible_loads(problem, problem.longest_cycle, count)
    referee = Smoothest(layout_for(line, problem, count, fixed=True), loads, _SECANTS)
    return dressed(referee, line, goal, problem.work_unit**2)


def _typed(line: Any, *switches: Any) -> bool:
    """Whether to hand the line to `line_model`, which has no switches."""
    return isinstance(line, Line) and bool(line.line_types) and all(s is None for s in switches)


def _checked(line: Any, builder: str) -> Line:
    if not isinstance(line, Line):
        raise InputError(f"expected a Line, not {type(line).__name__}; use read_line for a file")
    if line.line_types:
        raise located(f"{builder} cannot honour {', '.join(line.line_types)}", line.source)
    return line


def with_stations(
    line: Line, cycle_time: Number | None, stations: int | None, builder: str
) -> tuple[Goal, int]:
    goal = choose_goal(_checked(line, builder), cycle_time, stations)
    if goal.stations is None:
        raise located(f"{builder} needs a number of stations", line.source)
    return goal, goal.stations


def unmerged(line: Line, goal: Goal) -> Problem:
    """The problem with a task for each of the user's; the model keeps groups together itself."""
    return build_problem(line.replace(together=()) if line.together else line, goal)


def _least(problem: Problem, formulation: Formulation) -> int:
    if "bound" not in formulation.cuts:
        return 0
    run: BalanceRun = Run(problem.judge, Options())
    prove_cheaply(problem, run)
    return int(run.bound or 0)


def layout_for(
    line: Line,
    problem: Problem,
    stations: int,
    formulation: Formulation = _UNWEIGHED,
    *,
    fixed: bool,
    rounded: bool = True,
) -> Layout:
    cycle = problem.longest_cycle
    frame = written_as(formulation, problem, cycle, stations, fixed=fixed)
    if frame is None:  # there is no plan, which the solver can find out for itself
        frame = open_frame(problem, cycle, stations)._replace(formulation=formulation)
    size = max(entries(problem, frame), problem.size * stations)
    if size > 2 * MOST_ENTRIES:
        cause = f"the model would have about {size:,} coefficients, too many to build within 1 GB"
        cause += "; give max_stations" * (problem.stations is None and stations == problem.horizon)
        raise located(cause, line.source)
    return lay_out(problem, frame, [name for (name,) in problem.members], line.together, rounded)


def dressed(referee: PlanReferee, line: Line, goal: Goal, unit: Fraction) -> pyo.ConcreteModel:
    """Add the objective and the expressions for users' constraints, in the file's unit."""
    keep_max_moves(referee.stations, line)
    s, times = referee.stations, {name: plain(time) for name, time in line.mean_times.items()}
    model = s.model
    model.tasks = pyo.Set(initialize=list(times))
    model.stations = pyo.RangeSet(len(s.numbers))
    model.x = pyo.Expression(model.tasks, model.stations, rule=lambda _, i, k: s.x(i, k))
    model.station_load = pyo.Expression(model.stations, rule=lambda _, k: s.total(times, k))
    model.station = pyo.Expression(model.tasks, rule=lambda _, i: s.station(i))
    objective = plain(unit * referee.grain) * referee.score + plain(unit * referee.base)
    model.objective = pyo.Objective(expr=objective)
    model.codec = Codec(referee, line, goal, unit)
    return model
