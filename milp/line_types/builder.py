"""The model of any line type, in a user's own terms. It admits every valid plan."""

from fractions import Fraction
from typing import Any

import numpy as np
import pyomo.core as pyo

from linebalance.core.balancing.bounds import prove_cheaply
from linebalance.core.balancing.build import build_problem
from linebalance.core.balancing.checker import completed, violations
from linebalance.core.balancing.goal import Goal, choose_goal, refuse_long_tasks
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.validation import station_number
from linebalance.core.errors import InputError, first_few, located, refuse_start
from linebalance.core.numbers import Number, plain
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run
from linebalance.milp.balancing.codec import Codec
from linebalance.milp.balancing.framing import MOST_ENTRIES
from linebalance.milp.line_types import framing
from linebalance.milp.line_types.goals import FewestOperators, ShortestCycle
from linebalance.milp.line_types.referee import LineReferee


def line_model(
    line: Line,
    cycle_time: Number | None = None,
    *,
    stations: int | None = None,
    operators: int | None = None,
    max_stations: int | None = None,
    rounded: bool = True,
) -> pyo.ConcreteModel:
    """The model of a line of any type, for either goal.

    Parameters
    ----------
    line
        The tasks and their constraints. Its keys, such as `layout` or `workers`, decide what the
        model holds.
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
    if not isinstance(line, Line):
        raise InputError(f"expected a Line, not {type(line).__name__}; use read_line for a file")
    if line.max_moves is not None:
        raise located("line_model cannot honour max_moves", line.source)
    goal = choose_goal(line, cycle_time, stations, operators)
    refuse_long_tasks(line, goal)
    # Each of the user's tasks stays one, and the model keeps groups together itself.
    problem = build_problem(line.replace(together=()) if line.together else line, goal)
    count = framing.most_stations(problem, problem.horizon)
    if goal.budget is not None and line.max_operators == 1:
        count = goal.budget
    if max_stations is not None:
        most = goal.budget or len(line.workers)
        count = station_number(max_stations, "max_stations")
        count = min(count, most or count)

    cycle = problem.longest_cycle
    frame = framing.frame_at(problem, cycle, count, fixed=goal.budget is None)
    frame = frame or framing.open_frame(problem, cycle, count)  # the solver will find no plan
    size = max(framing.entries(problem, frame), problem.size * count)
    if size > 2 * MOST_ENTRIES:
        cause = f"the model would have about {size:,} coefficients, too many to build within 1 GB"
        raise located(cause, line.source)
    names = [name for (name,) in problem.members]
    scope = framing.scope_of(problem, frame, cycle, goal.budget, names, line.together, rounded)
    kind = FewestOperators if goal.budget is None else ShortestCycle
    return _dressed(kind(scope, _least(problem)), line, goal)


def model_to_export(problem: Problem, best: int) -> pyo.ConcreteModel:
    """With every digit, and without the plans worse than `best`, if that is not 0."""
    line, goal = problem.line, problem.goal
    if goal.budget is None:
        return line_model(line, goal.cycle_time, max_stations=best or None, rounded=False)
    cap = min(filter(None, (best * problem.cycle_unit, goal.cycle_time)), default=None)
    return line_model(line, cap, stations=goal.stations, operators=goal.operators, rounded=False)


class LineCodec(Codec):
    """Between the model and plans that may have legs, operators, workers and orders."""

    def __init__(self, referee: LineReferee, line: Line, goal: Goal) -> None:
        super().__init__(referee, line, goal, referee.problem.objective_unit)
        self._typed = referee

    @property
    def provable(self) -> bool:
        return self._typed.scope.provable and super().provable

    def write(self, model: Any, plan: Plan | dict[str, int]) -> None:
        plan = completed(self.line, plan if isinstance(plan, Plan) else Plan(plan), self._goal)
        refuse_start(violations(self.line, plan, self._goal))
        problem, count = self._typed.problem, self._typed.layout.stations
        if (last := max(plan.assignment.values())) > count:
            raise InputError(f"the start uses more than the model's {count} stations")
        operators = np.array([plan.operators_at(k) for k in range(1, last + 1)], np.int64)
        back = np.array([(plan.legs or {}).get(name) == "back" for (name,) in problem.members])
        placement = problem.placement(plan)._replace(back=back, operators=operators)
        self._typed.write_placement(placement)

    def read(self, model: Any) -> dict[str, Any]:
        plan = self._typed.problem.plan(self._typed.placement())
        if broken := violations(self.line, plan, self._goal):
            cause = "a constraint has been taken out of the model, and its plan is not valid"
            raise InputError(f"{cause}: {first_few(broken)}")
        return {
            "assignment": plan.assignment,
            "legs": plan.legs,
            "operators": plan.operators and list(plan.operators),
            "workers": plan.workers and list(plan.workers),
            "order": plan.order and list(map(list, plan.order)),
        }


def _least(problem: Problem) -> int:
    run: BalanceRun = Run(problem.judge, Options())
    prove_cheaply(problem, run)
    return int(run.bound or 0)


def _dressed(referee: LineReferee, line: Line, goal: Goal) -> pyo.ConcreteModel:
    """Add the objective and the expressions for users' constraints, in the file's unit."""
    s, problem = referee.stations, referee.problem
    model, times = s.model, {name: plain(time) for name, time in line.mean_times.items()}
    model.tasks = pyo.Set(initialize=list(times))
    model.stations = pyo.RangeSet(len(s.numbers))
    model.x = pyo.Expression(model.tasks, model.stations, rule=lambda _, i, k: s.x(i, k))
    model.station = pyo.Expression(model.tasks, rule=lambda _, i: s.station(i))
    unit = plain(problem.unit * referee.scope.units.time)
    if workers := referee.workers:
        model.worker_load = pyo.Expression(workers.names, rule=lambda _, w: unit * workers.load(w))
    else:
        setups = referee.setups
        loads = {k: s.total(times, k) + (unit * setups.time(k) if setups else 0) for k in s.numbers}
        model.station_load = pyo.Expression(model.stations, rule=loads)
    if crews := referee.crews:
        counts = {k: pyo.quicksum(model.u[k, :]) for k in s.numbers}
        model.operators = pyo.Expression(model.stations, rule=counts)
        model.shared = pyo.Expression(expr=crews.shared)
    step = plain(Fraction(problem.objective_unit * referee.grain))
    model.objective = pyo.Objective(expr=step * referee.score)
    if goal.budget is not None:
        model.cycle_time = pyo.Expression(expr=model.objective.expr)
    model.codec = LineCodec(referee, line, goal)
    return model
