"""One call of `solve_model`: the flattened model, its best solution, and the solver."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from math import inf, isfinite, log10, nan
from typing import Any, NamedTuple

import numpy as np

from linebalance.core.arrays import Floats
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run, Score, Value
from linebalance.milp.exact import Referee, new_cuts, solve_exactly
from linebalance.milp.program import Listener, Outcome, Program, Verdict, maximises
from linebalance.milp.remote import in_child
from linebalance.milp.resolving.remainder import Remainder
from linebalance.milp.settings import BY_SOLVER
from linebalance.milp.users.statement import Statement
from linebalance.modelling.points import Points

# The digits of an objective that are no noise: of one with continuous variables, and of any other.
_SOLVED_DIGITS, _SUMMED_DIGITS = 10, 14
_KEPT_DECIMALS = 7
# The solver stops this much early, in seconds or as a share of its time, so that it can report.
_MARGIN, _MARGIN_SHARE = 0.2, 0.03
_CAREFUL = {"presolve": "off", "mip_feasibility_tolerance": 1e-8}
_TOO_FINE = (
    "The solver's best point keeps the rows only within its tolerances, so it was dropped. "
    "A very large coefficient, such as a big M, is the usual cause."
)


class Solution(NamedTuple):
    """A value for each column, and the objective in the run's scale."""

    values: Floats
    objective: Value


class ModelSession(Referee):
    """Keeps every solution that passes, whoever found it.

    The builder's `own` objective is refereed in whole numbers. For any other the solver's bound
    is taken, though each solution is still checked. `codec` is that of a balancing model.
    """

    def __init__(
        self, model: Any, options: Options, tuning: Mapping[str, Any], relax: bool, started: float
    ) -> None:
        self.statement = statement = Statement(model, relax)
        self.model, self.relax, self.own = statement.model, relax, statement.own
        self.program, self.variables = statement.program, statement.variables
        self.codec, self.changes = statement.top.codec if statement.top else None, statement.changes
        self.points = Points(statement)
        self.tuning: dict[str, Any] = {}
        for built in statement.built:
            self.tuning |= built.tuning
        self.tuning |= tuning
        sense = Fraction(-1 if maximises(self.model) else 1)
        unit = self.codec.step if self.codec and self.own else sense
        self.run: Run[Solution] = Run(_score, options, unit, started=started)
        self.nodes: int | None = 0
        self._outcome = Outcome("stopped")
        self._stuck = False

    def objective(self, model: Any) -> Any:
        return self.codec.objective(model) if self.codec and self.own else None

    def judge(self, model: Any, cuts: Any, reported: float, by: str = "") -> float | None:
        values = self.held()
        if not self.relax:
            if (true := self._true_solution(cuts)) is None:
                return None
            values = true
        objective: Value
        if self.codec and self.own:
            plain = self.statement.built[0].cycle is not None  # else its variables may say more
            objective = int(self.codec.judge(model, cuts, -inf if plain else reported) or 0)
        else:
            objective = self._tidy(self.program.objective(values))
        self.run.offer(Solution(values, objective), by or self.run.options.solver)
        return objective if isinstance(objective, int) else float(objective)

    def bound(self, reported: float) -> float:
        if self.codec and self.own:
            return self.codec.bound(reported)
        best = self.run.plan
        if best and reported >= best.objective - self.points.resolution(best.values):
            return max(reported, float(best.objective))
        return reported

    def demand_better(self, model: Any, cuts: Any, best: float, solved: bool) -> bool:
        if self.codec and self.own:
            return self.codec.demand_better(model, cuts, best, solved)
        values, (_, bound, reported, *_) = self.held(), self._outcome
        if not solved or self.relax or reported is None:
            return False
        # If the solver left no gap, its point was worth less than it thought. Set that one aside.
        if reported > bound + self.points.resolution(values):
            return False
        polished, finished = self.points.polished(values, self.run)
        if polished is not None:
            self.offer(polished, self.run.options.solver)
        return finished and self.points.cut_off(values, cuts)

    def held(self) -> Floats:
        """The values in the model's variables, with NaN for none."""
        return np.array([nan if v.value is None else v.value for v in self.variables], float)

    def hold(self, values: Floats | None) -> None:
        """Put values in the variables that are not fixed, or else clear them."""
        held = self.held()
        values = np.full_like(held, nan) if values is None else values
        differ = (values != held) & ~(np.isnan(values) & np.isnan(held))
        for n, value in zip(np.flatnonzero(differ).tolist(), values[differ].tolist(), strict=True):
            if not self.variables[n].fixed:
                self.variables[n].set_value(None if value != value else value, skip_validation=True)

    def leave_best(self) -> None:
        """Leave the best solution in the given model's variables, with its exact cycle time."""
        self.hold(self.run.plan and self.run.plan.values)
        for built in self.statement.built if self.run.plan else ():
            if built.cycle is not None and not built.cycle.fixed:
                built.cycle.set_value(built.true_cycle(), skip_validation=True)
        self.statement.hand_back()

    def offer(self, values: Floats, by: str) -> bool:
        """Take values that meet every row. False if they do so only in rounded amounts."""
        self.hold(np.where(self.program.integer & (not self.relax), values.round(), values))
        careful = dict(self.tuning), self._stuck
        kept = self.judge(self.model, new_cuts(), self.program.objective(values), by) is not None
        self.tuning, self._stuck = careful  # only the solver's own points say how it is doing
        return kept

    def solve(self, run: Run[Any], program: Program, listener: Listener) -> Outcome:
        """Solve a program in the child process."""

        def receive(message: Any) -> None:
            (listener.found if isinstance(message, np.ndarray) else listener.bounded)(message)

        job, how = "linebalance.milp.adapter:solve_job", {"hurry": lambda: self.run.expired}
        outcome = in_child(run, job, program, self.tuning, receive=receive, **how)
        return outcome or Outcome("stopped")

    def finish(
        self, confined: Program | None = None, to_beat: float = inf, share: float = 1.0
    ) -> Verdict:
        """Give the solver the model, and a share of the time left.

        A `confined` program has lost only solutions that are no better than `to_beat`.
        """
        best, by = self.run.plan, self.run.options.solver
        seconds = share * self.run.remaining
        run = self.run.within(seconds - min(_MARGIN, _MARGIN_SHARE * seconds))
        proves = not any(built.keeps_assumptions for built in self.statement.built)

        def solve(program: Program, listener: Listener) -> Outcome:
            self._stuck = False
            if confined is None and len(program.cost):
                outcome = self.solve(run, program, listener)
            else:
                outcome = Remainder.of(program).solved(partial(self.solve, run), listener)
            known = self.nodes is not None and outcome.nodes is not None
            self.nodes = (self.nodes or 0) + (outcome.nodes or 0) if known else None
            self._outcome = outcome
            return outcome

        def bounded(bound: float) -> None:
            if self.own and proves:
                self.run.prove(int(bound), by, BY_SOLVER)

        if best is not None:
            self.hold(best.values if confined is None else None)
        verdict = solve_exactly(
            self.model,
            self,
            solve,
            bounded=bounded,
            stop=lambda: run.done or self._stuck,
            to_beat=to_beat,
            relax=self.relax,
            flat=(confined or self.program, self.variables),
        )
        if proves and verdict.bound == inf:
            self.run.prove_infeasible(by)
        elif proves and not self.own and isfinite(verdict.bound):
            self.run.prove(self._tidy(verdict.bound), by, BY_SOLVER)
        if not self.run.closed and (trouble := verdict.outcome.trouble or self._stuck * _TOO_FINE):
            self.run.note(trouble)
        return verdict

    def _true_solution(self, cuts: Any) -> Floats | None:
        """The solution in the variables, with its plan's own figures. None once it is cut off."""
        for built in self.statement.built:
            if built.repair(cuts, self.own):
                return None
        given = self.held()
        values = self.points.with_true_cycles(given)
        if not self.points.keep_the_rows(values):
            polished, finished = self.points.polished(values, self.run)
            if polished is None:
                if not (finished and self.points.cut_off(values, cuts, is_false=True)):
                    self._stuck = _CAREFUL.items() <= self.tuning.items()
                    self.tuning = self.tuning | _CAREFUL
                return None
            values = polished
        if (values != given).any():
            self.hold(values)
        return values

    def _tidy(self, value: float) -> Fraction:
        """An objective without the noise in its last digits."""
        digits = _SUMMED_DIGITS
        if value and (self.relax or self.points.objective_is_continuous):
            digits = min(digits, max(_SOLVED_DIGITS, int(log10(abs(value))) + 1 + _KEPT_DECIMALS))
        if abs(value) < self.points.least_objective:
            return Fraction(0)
        return Fraction(round(value) if abs(value) >= 10**digits else f"{value:.{digits}g}")


def _score(solution: Solution) -> Score:
    return Score(solution.objective)
