"""One call of `solve_model`: the flattened model, its best solution, and the solver."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from math import inf, isfinite, nan
from typing import Any, NamedTuple

import numpy as np

from linebalance.core.arrays import Floats
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run, Score, Value
from linebalance.milp.balancing.codec import Codec
from linebalance.milp.exact import Referee, new_cuts, solve_exactly
from linebalance.milp.program import Listener, Outcome, Program, flatten, maximises, rows_of
from linebalance.milp.remote import in_child
from linebalance.milp.resolving.parts import Part
from linebalance.milp.settings import BY_SOLVER

_SHOWN_DIGITS = 10
# The solver stops this much early, in seconds or as a share of its time, so that it can report.
_MARGIN, _MARGIN_SHARE = 0.2, 0.03
# A bound meets an objective within this share of it, or 1e-5.
_NOISE = 1e-9


class Solution(NamedTuple):
    """A value for each column, and the objective in the run's scale."""

    values: Floats
    objective: Value


class Session(Referee):
    """Keeps every solution that passes, whoever found it.

    The builder's `own` objective is refereed in whole numbers. For any other, and for a
    relaxation, the solver's word is taken, though a balancing plan is still checked.
    """

    def __init__(
        self, model: Any, options: Options, tuning: Mapping[str, Any], relax: bool, started: float
    ) -> None:
        self.model, self.relax, codec = model, relax, getattr(model, "codec", None)
        self.codec = codec if isinstance(codec, Codec) and not relax else None
        self.own = self.codec is not None and self.codec.owns(model)
        self.program, self.variables = flatten(model, self.objective(model))
        self.rows = rows_of(model)
        flat = (self.program, self.variables, self.rows)
        self.changes = self.codec.blueprint.changes(*flat) if self.codec else None
        self.loosened = bool(self.changes and self.changes.removed)
        if self.loosened and self.own:  # the referee would put back what was taken out
            self.own, self.program = False, flatten(model)[0]
        self.tuning = {**(self.codec.tuning if self.codec else {}), **tuning}
        unit = (
            self.codec.step if self.codec and self.own else Fraction(-1 if maximises(model) else 1)
        )
        self.run: Run[Solution] = Run(_score, options, unit, started=started)
        self.nodes: int | None = 0

    def objective(self, model: Any) -> Any:
        return self.codec.objective(model) if self.codec and self.own else None

    def judge(self, model: Any, cuts: Any, reported: float, by: str = "") -> float | None:
        value: float | None = reported
        if self.codec and self.own:
            value = self.codec.judge(model, cuts, reported)
        elif self.codec and not self.loosened and self.codec.repair(cuts):
            value = None
        if value is not None:
            objective = int(value) if self.own else _tidy(value)
            self.run.offer(Solution(self.held(), objective), by or self.run.options.solver)
        return value

    def bound(self, reported: float) -> float:
        return self.codec.bound(reported) if self.codec and self.own else reported

    def demand_better(self, model: Any, cuts: Any, best: float, solved: bool) -> bool:
        return bool(self.codec and self.own and self.codec.demand_better(model, cuts, best, solved))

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

    def offer(self, values: Floats, by: str) -> bool:
        """Take values that meet every row. False if they fit only in rounded amounts."""
        self.hold(values)
        return self.judge(self.model, new_cuts(), self.program.objective(values), by) is not None

    def solve(self, run: Run[Any], program: Program, listener: Listener) -> Outcome:
        """Solve a program in the child process."""

        def receive(message: Any) -> None:
            (listener.found if isinstance(message, np.ndarray) else listener.bounded)(message)

        job, how = "linebalance.milp.adapter:solve_job", {"hurry": lambda: self.run.expired}
        outcome = in_child(run, job, program, self.tuning, receive=receive, **how)
        return outcome or Outcome("stopped")

    def finish(
        self, confined: Program | None = None, to_beat: float = inf, share: float = 1.0
    ) -> None:
        """Give the solver the model, and a share of the time left.

        A `confined` program has lost only solutions that are no better than `to_beat`.
        """
        best, by = self.run.plan, self.run.options.solver
        seconds = share * self.run.remaining
        run = self.run.within(seconds - min(_MARGIN, _MARGIN_SHARE * seconds))

        def solve(program: Program, listener: Listener) -> Outcome:
            if confined is None:
                outcome = self.solve(run, program, listener)
            else:
                outcome = Part.of(program).solved(partial(self.solve, run), listener)
            known = self.nodes is not None and outcome.nodes is not None
            self.nodes = (self.nodes or 0) + (outcome.nodes or 0) if known else None
            return outcome

        if best is not None:
            self.hold(best.values if confined is None else None)
        verdict = solve_exactly(
            self.model,
            self,
            solve,
            bounded=lambda bound: self.run.prove(int(bound), by, BY_SOLVER) if self.own else None,
            stop=lambda: run.done,
            to_beat=to_beat,
            relax=self.relax,
            flat=(confined or self.program, self.variables),
        )
        if verdict.bound == inf:
            self.run.prove_infeasible(by)
        elif not self.own and isfinite(verdict.bound):
            bound, objective = _tidy(verdict.bound), self.run.objective
            if objective is not None and abs(bound - objective) <= _NOISE * (1e4 + abs(bound)):
                bound = Fraction(objective)
            self.run.prove(bound, by, BY_SOLVER)


def _score(solution: Solution) -> Score:
    return Score(solution.objective)


def _tidy(value: float) -> Fraction:
    """A solver's figure without the noise in its last digits."""
    whole = abs(value) >= 10**_SHOWN_DIGITS
    return Fraction(round(value) if whole else f"{value:.{_SHOWN_DIGITS}g}")
