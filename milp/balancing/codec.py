"""Between a public balancing model and its user's plans."""

from fractions import Fraction
from typing import Any

import numpy as np
from pyomo.core.expr import identify_variables, value

from linebalance.core.balancing.checker import completed, violations
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.plan import Plan
from linebalance.core.errors import InputError, first_few, refuse_start
from linebalance.milp.balancing.objectives.goals import CycleObjective
from linebalance.milp.balancing.parts.operators import CrewsPart
from linebalance.milp.balancing.referee import PlanReferee
from linebalance.milp.blueprint import Blueprint
from linebalance.milp.exact import Referee


class Codec(Referee):
    """Referees a model to which a user may have added constraints. Values count `step`s.

    Attributes
    ----------
    bare, left_out
        Whether it is `assignment_model`'s. Then `line` is the user's without the rules `left_out`.
    straight
        Whether a plan is no more than its tasks' stations.
    first_objective
        Whether the builder's objective is the goal's: the stations, operators or cycle time.
    rounded, provable
        Whether any amount was rounded, and whether a solver can be trusted with the coefficients.
    cycle
        The variable behind `cycle_time`, which counts `grain`s, if the model has one.
    inner_cycle
        The same variable where it only serves another objective, and may be far from the plan's.
    exact_loads
        In its unit and with every digit, the loads of which it is the largest. None where margins
        or waits or several operators make it more than that.
    """

    def __init__(
        self, referee: PlanReferee, goal: Goal, step: Fraction, left_out: tuple[str, ...] = ()
    ) -> None:
        layout, minimised = referee.layout, referee.minimised
        self.referee, self.stations, self.tuning = referee, referee.stations, referee.tuning
        self.line, self.goal = layout.problem.line, goal
        self.step, self.grain = step, minimised.grain
        self.bare, self.left_out = minimised.score is None, left_out
        self.straight = not self.line.line_types
        self.first_objective = minimised.is_the_goal
        self.rounded = not (self.bare or (layout.is_exact and minimised.is_exact))
        self.provable = layout.provable and minimised.is_provable
        self.built_objective = None if self.bare else self.stations.model.objective.expr
        c: Any = self.stations.model.c if isinstance(minimised, CycleObjective) else None
        self.cycle = c if self.first_objective else None
        self.inner_cycle = None if self.first_objective else c
        self.exact_loads = None if self.cycle is None else self._exact_loads()
        self.blueprint = Blueprint(self.stations.model)

    def _exact_loads(self) -> list[Any] | None:
        s, model = self.stations, self.stations.model
        if s.layout.problem.timing or self.line.two_handed:
            return None
        if self.referee.assembly.staffing:
            loads = model.worker_load if self.line.workers else model.station_load
            return [load.expr / float(self.step * self.grain) for load in loads.values()]
        rows = [measure.amounts.items() for measure in s.layout.times.values()]
        in_grains = [{i: time / self.grain for i, time in row} for row in rows]
        return [s.total(times, k) for times in in_grains for k in s.numbers]

    @property
    def in_use(self) -> list[Any]:
        """For each station, the variable that says whether it is in use, if they are counted."""
        crews = self.referee.assembly.part(CrewsPart)
        return [] if crews is None else [crews.u(k) for k in self.stations.numbers]

    @property
    def scored(self) -> list[Any]:
        """The variables in the builder's objective, other than those that place tasks."""
        variables = identify_variables(self.built_objective)
        return [v for v in variables if v.parent_component() is not self.stations.binaries]

    def owns(self, model: Any) -> bool:
        """Whether the objective is still the builder's."""
        objective = None if self.bare else model.component("objective")
        if objective is None or not objective.active:
            return False
        return objective.expr is self.built_objective and objective.is_minimizing()

    def violations(self, plan: Plan | dict[str, int]) -> list[str]:
        """The line's rules that a plan breaks, or else that the model is too short for it."""
        plan, count = self._completed(plan), self.referee.layout.stations
        if broken := violations(self.line, plan, self.goal):
            return list(broken)
        is_too_long = max(plan.assignment.values()) > count
        return [f"it uses more than the model's {count} stations"] if is_too_long else []

    def _completed(self, plan: Plan | dict[str, int]) -> Plan:
        plan = plan if isinstance(plan, Plan) else Plan(plan)
        return plan if self.straight else completed(self.line, plan, self.goal)

    def write(self, model: Any, plan: Plan | dict[str, int]) -> None:
        plan = self._completed(plan)
        refuse_start(self.violations(plan))
        problem, last = self.referee.layout.problem, max(plan.assignment.values())
        operators = np.array([plan.operators_at(k) for k in range(1, last + 1)], np.int64)
        back = np.array([(plan.legs or {}).get(name) == "back" for (name,) in problem.members])
        self.referee.write(problem.placement(plan)._replace(back=back, operators=operators))

    def read(self, model: Any) -> dict[str, Any]:
        """The plan in the variables, under a result's keys."""
        cause = "a constraint has been taken out of the model, and its plan is not valid"
        s = self.stations
        for task in () if s.cumulative else s.layout.tasks:
            if sum(round(value(s.x(task, k))) for k in s.layout.windows[task]) != 1:
                raise InputError(f"{cause}: task {task} is not at one station")
        plan = self.referee.layout.problem.plan(self.referee.placement())
        if broken := violations(self.line, plan, self.goal):
            advice = "To change what a station may do, build on assignment_model"
            raise InputError(f"{cause}: {first_few(broken)}" + f". {advice}" * (not self.bare))
        return plan.to_dict()

    def repair(self, cuts: Any) -> bool:
        return self.referee.repair(cuts)

    def objective(self, model: Any) -> Any:
        return self.referee.objective(model)

    def judge(self, model: Any, cuts: Any, reported: float) -> float | None:
        # A solution that is not the best may count more than its plan needs.
        value = self.referee.judge(model, cuts, reported)
        return None if value is None else max(value, self.bound(reported))

    def bound(self, reported: float) -> float:
        return self.referee.bound(reported)

    def demand_better(self, model: Any, cuts: Any, best: float, solved: bool) -> bool:
        return self.referee.demand_better(model, cuts, best, solved)
