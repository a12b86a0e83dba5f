"""Between a public balancing model and its user's plans."""

from fractions import Fraction
from typing import Any

from pyomo.core.expr import identify_variables

from linebalance.core.balancing.checker import violations
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.errors import InputError, first_few, refuse_start
from linebalance.milp.balancing.layout import LARGEST_COEFFICIENT
from linebalance.milp.balancing.referee import PlanReferee
from linebalance.milp.blueprint import Blueprint
from linebalance.milp.exact import Referee


class Codec(Referee):
    """Referees a model to which a user may have added constraints. Values count `step`s."""

    def __init__(self, referee: PlanReferee, line: Line, goal: Goal, step: Fraction) -> None:
        self._referee, self.line, self._goal, self.step = referee, line, goal, step
        self.stations, self.tuning, self.grain = referee.stations, referee.tuning, referee.grain
        self._objective = referee.stations.model.objective.expr
        self.blueprint = Blueprint(referee.stations.model)

    @property
    def goal(self) -> Goal:
        return self._goal

    @property
    def first_objective(self) -> bool:
        """Whether the builder's objective is the goal's, and not a second one."""
        return self._referee.first_objective or not self.straight

    @property
    def straight(self) -> bool:
        """Whether a plan is no more than its tasks' stations, as it is but for `line_model`."""
        return type(self) is Codec

    @property
    def scored(self) -> list[Any]:
        """The variables in the builder's objective, other than those that place tasks."""
        model = self.stations.model
        placing = [model.component("y"), model.component("z")]
        variables = identify_variables(self._objective)
        return [v for v in variables if not any(v.parent_component() is p for p in placing)]

    @property
    def provable(self) -> bool:
        """Whether the coefficients are small enough to trust a solver with."""
        layout = self._referee.layout
        measures = [*layout.times.values(), *layout.resources.values()]
        return all(max(m.amounts.values()) // m.grain <= LARGEST_COEFFICIENT for m in measures)

    def owns(self, model: Any) -> bool:
        """Whether the objective is still the builder's."""
        objective = model.component("objective")
        same = objective is not None and objective.active and objective.expr is self._objective
        return same and objective.is_minimizing()

    def write(self, model: Any, plan: dict[str, int]) -> None:
        refuse_start(violations(self.line, Plan(plan), self._goal))
        count = self._referee.layout.stations
        if max(plan.values()) > count:
            raise InputError(f"the start uses more than the model's {count} stations")
        self._referee.write(plan)

    def read(self, model: Any) -> dict[str, Any]:
        at = self._referee.stations.read()
        plan = {task.id: at[task.id] for task in self.line.tasks}
        if broken := violations(self.line, Plan(plan), self._goal):
            cause = "a constraint has been taken out of the model, and its plan is not valid"
            raise InputError(f"{cause}: {first_few(broken)}")
        return {"assignment": plan}

    def repair(self, cuts: Any) -> bool:
        return self._referee.repair(cuts)

    def objective(self, model: Any) -> Any:
        return self._referee.objective(model)

    def judge(self, model: Any, cuts: Any, reported: float) -> float | None:
        # A constraint on the cycle time or the stations in use can hold them above the plan's own.
        value = self._referee.judge(model, cuts, reported)
        return None if value is None else max(value, self.bound(reported))

    def bound(self, reported: float) -> float:
        return self._referee.bound(reported)

    def demand_better(self, model: Any, cuts: Any, best: float, solved: bool) -> bool:
        return self._referee.demand_better(model, cuts, best, solved)
