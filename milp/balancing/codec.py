"""Between a public balancing model and its user's plans."""

from fractions import Fraction
from typing import Any

import numpy as np
from pyomo.core.expr import identify_variables

from linebalance.core.balancing.checker import completed, violations
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.plan import Plan
from linebalance.core.errors import InputError, first_few, refuse_start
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
        self._objective = None if self.bare else self.stations.model.objective.expr
        self.blueprint = Blueprint(self.stations.model)

    @property
    def scored(self) -> list[Any]:
        """The variables in the builder's objective, other than those that place tasks."""
        variables = identify_variables(self._objective)
        return [v for v in variables if v.parent_component() is not self.stations.binaries]

    def owns(self, model: Any) -> bool:
        """Whether the objective is still the builder's."""
        objective = None if self.bare else model.component("objective")
        if objective is None or not objective.active:
            return False
        return objective.expr is self._objective and objective.is_minimizing()

    def write(self, model: Any, plan: Plan | dict[str, int]) -> None:
        plan = plan if isinstance(plan, Plan) else Plan(plan)
        if not self.straight:
            plan = completed(self.line, plan, self.goal)
        refuse_start(violations(self.line, plan, self.goal))
        problem, count = self.referee.layout.problem, self.referee.layout.stations
        if (last := max(plan.assignment.values())) > count:
            raise InputError(f"the start uses more than the model's {count} stations")
        operators = np.array([plan.operators_at(k) for k in range(1, last + 1)], np.int64)
        back = np.array([(plan.legs or {}).get(name) == "back" for (name,) in problem.members])
        self.referee.write(problem.placement(plan)._replace(back=back, operators=operators))

    def read(self, model: Any) -> dict[str, Any]:
        """The plan in the variables, under a result's keys."""
        plan = self.referee.layout.problem.plan(self.referee.placement())
        if broken := violations(self.line, plan, self.goal):
            cause = "a constraint has been taken out of the model, and its plan is not valid"
            raise InputError(f"{cause}: {first_few(broken)}")
        return plan.to_dict()

    def repair(self, cuts: Any) -> bool:
        return self.referee.repair(cuts)

    def objective(self, model: Any) -> Any:
        return self.referee.objective(model)

    def judge(self, model: Any, cuts: Any, reported: float) -> float | None:
        # A constraint on the cycle time or the stations in use can hold them above the plan's own.
        value = self.referee.judge(model, cuts, reported)
        return None if value is None else max(value, self.bound(reported))

    def bound(self, reported: float) -> float:
        return self.referee.bound(reported)

    def demand_better(self, model: Any, cuts: Any, best: float, solved: bool) -> bool:
        return self.referee.demand_better(model, cuts, best, solved)
