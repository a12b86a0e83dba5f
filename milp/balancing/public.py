"""From a user's question to a model in the user's terms: tasks by id, times in the file's unit."""

import dataclasses
from fractions import Fraction
from functools import partial
from typing import Any

import pyomo.core as pyo

from linebalance.core.balancing import bounds
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.hands import bounds as bounds_for_hands
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.base import Objective
from linebalance.core.balancing.objectives.goals import CYCLE_TIME, Fewest
from linebalance.core.balancing.objectives.idle import IDLE
from linebalance.core.balancing.objectives.moves import MOVES, moves_of, refuse_no_stations
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.validation import station_number
from linebalance.core.errors import located
from linebalance.core.formulation import Formulation, formulation_named
from linebalance.core.numbers import plain
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.milp.balancing.base import Direct, Stations
from linebalance.milp.balancing.codec import Codec
from linebalance.milp.balancing.layout import Layout
from linebalance.milp.balancing.objectives.goals import CycleObjective, OperatorsObjective
from linebalance.milp.balancing.objectives.objective import Recipe
from linebalance.milp.balancing.objectives.table import recipe_for
from linebalance.milp.balancing.parts.operators import CrewsPart
from linebalance.milp.balancing.preprocessing import ModelTooLarge, lay_out, most_stations
from linebalance.milp.balancing.referee import PlanReferee

_BARE = formulation_named("no-windows+no-cuts")
# A released model has these families even where they have no row.
_ALWAYS_NAMED = ("apart", "together", "resource")


def public_model(
    line: Line,
    goal: Goal,
    objective: Objective,
    formulation: Formulation,
    max_stations: int | None = None,
    rounded: bool = True,
    classic: bool = False,
) -> pyo.ConcreteModel:
    """The model of an objective within a goal's limits. A `classic` one is SALBP-1's or 2's."""
    if line.max_moves is not None:
        refuse_no_stations(line, "max_moves")
    if objective is CYCLE_TIME and goal.budget is None:
        goal = goal.with_budget(line, _unmerged(line, goal).horizon)
    problem = _unmerged(line, goal)
    counts_moves = objective is MOVES or line.max_moves is not None
    layout = _layout(
        problem,
        max_stations,
        formulation,
        fixed=objective not in (CYCLE_TIME, IDLE),
        moves=moves_of(problem) if counts_moves else None,
        rounded=rounded,
    )

    measure = objective.measure(problem, goal.cycle_time)
    recipe: Recipe
    form: type[Stations] = Direct
    if objective is CYCLE_TIME:
        recipe = partial(CycleObjective, least=_least(problem, formulation), classic=classic)
        name, form = ("salbp2", Stations) if classic else ("shortest cycle", Direct)
    elif isinstance(objective, Fewest):
        least = 0 if problem.minimises_cycle else _least(problem, formulation)
        recipe = partial(OperatorsObjective, least=least, classic=classic)
        name = "salbp1" if classic else "fewest operators"
    else:
        recipe, name, form = recipe_for(measure), objective.name, Stations
    referee = PlanReferee(layout, name, form, recipe)

    model, minimised = (
        _dressed(referee, with_operators=not (classic or line.two_handed)),
        referee.minimised,
    )
    rate, offset = (plain(Fraction(measure.unit * n)) for n in (minimised.grain, minimised.offset))
    model.objective = pyo.Objective(expr=rate * minimised.score + offset)
    if objective is CYCLE_TIME:
        model.cycle_time = pyo.Expression(expr=model.objective.expr)
    for family in _ALWAYS_NAMED if classic else (*_ALWAYS_NAMED, "worker_cycle"):
        if model.component(family) is None:
            referee.stations.add(iter(()), family)
    model.codec = Codec(referee, goal, measure.unit)
    return model


def bare_model(line: Line, goal: Goal, left_out: tuple[str, ...]) -> pyo.ConcreteModel:
    """The base alone, for a line that has no rules."""
    layout = _layout(build_problem(line, goal), None, _BARE)
    referee = PlanReferee(layout, "assignment", Direct, capacity=False)
    model = _dressed(referee, with_operators=False)
    model.codec = Codec(referee, goal, Fraction(1), left_out)
    return model


def _unmerged(line: Line, goal: Goal) -> Problem:
    """The problem with a task for each of the user's. The model keeps groups and pins itself."""
    loose = line.replace(together=()) if line.together else line
    if "pins" in line.constraints:
        loose = loose.replace(tasks=[dataclasses.replace(t, pinned=False) for t in line.tasks])
    return dataclasses.replace(build_problem(loose, goal), line=line)


def _layout(
    problem: Problem, max_stations: int | None, formulation: Formulation, **how: Any
) -> Layout:
    line, budget = problem.line, problem.goal.budget
    if max_stations is not None:
        stations = station_number(max_stations, "max_stations")
        stations = min(stations, budget or len(line.workers) or stations)
    else:
        stations = most_stations(problem, budget or problem.horizon)
    laid_out = partial(
        lay_out, problem, problem.longest_cycle, stations, budget=budget, public=True, **how
    )
    try:
        layout = laid_out(formulation=formulation)
        if layout is None:  # there is no plan, which the solver can find out for itself
            cuts = formulation.cuts - {"raised", "packing"}
            layout = laid_out(formulation=formulation._replace(windows=False, cuts=cuts))
    except ModelTooLarge as large:
        cause = f"the model would have about {large.entries:,} coefficients, too many to build"
        hint = "; give max_stations" if budget is None and max_stations is None else ""
        raise located(f"{cause} within 1 GB{hint}", line.source) from None
    assert layout is not None
    return layout


def _least(problem: Problem, formulation: Formulation) -> int:
    if "bound" not in formulation.cuts:
        return 0
    run: BalanceRun = Run(problem.judge, Options())
    (bounds if problem.hands is None else bounds_for_hands).prove_cheaply(problem, run)
    return int(run.bound or 0)


def _dressed(referee: PlanReferee, with_operators: bool) -> pyo.ConcreteModel:
    """Add the sets and the expressions that users write their constraints in."""
    s, assembly, line = referee.stations, referee.assembly, referee.layout.problem.line
    model, times = s.model, {name: plain(time) for name, time in line.mean_times.items()}
    model.tasks = pyo.Set(initialize=list(times))
    model.stations = pyo.RangeSet(len(s.numbers))
    places = {(i, k): s.x(i, k) for i in times for k in s.numbers}
    model.x = pyo.Expression(model.tasks, model.stations, rule=places)
    model.station = pyo.Expression(model.tasks, rule={i: s.station(i) for i in times})
    if assembly.staffing:
        assembly.staffing.publish()
    else:
        loads = {k: s.total(times, k) for k in s.numbers}
        model.station_load = pyo.Expression(model.stations, rule=loads)
    if with_operators and (crews := assembly.part(CrewsPart)):
        counts = {k: crews.u(k) + assembly.helpers(k) for k in s.numbers}
        model.operators = pyo.Expression(model.stations, rule=counts)
        model.shared = pyo.Expression(expr=crews.shared)
    return model
