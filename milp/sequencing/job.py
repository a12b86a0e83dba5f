"""Solving the sequencing model exactly, inside the child process."""

import dataclasses
from fractions import Fraction
from math import inf, isfinite
from typing import Any

from linebalance.core.runtime.serving import Channel
from linebalance.core.sequencing.evaluator import measure, violations
from linebalance.core.sequencing.mix import Mix
from linebalance.core.sequencing.problem import Problem, build_problem
from linebalance.milp.adapter import solve_program
from linebalance.milp.exact import Referee, solve_exactly
from linebalance.milp.sequencing.builder import build
from linebalance.milp.sequencing.compact import missing_secants
from linebalance.milp.sequencing.line import read_sequence
from linebalance.milp.settings import SolverSettings

# The solver's tolerances are absolute, so it gets times and an objective of about these sizes.
_TYPICAL_TIME, _TYPICAL_OBJECTIVE = 100, 10_000
_RELATIVE_DOUBT, _ABSOLUTE_DOUBT = 1e-6, 1e-3


class SequenceReferee(Referee):
    """Values are whole multiples of the problem's unit, as the evaluator finds them."""

    def __init__(self, problem: Problem, typical: Fraction) -> None:
        self.problem = problem
        self.scale = _TYPICAL_OBJECTIVE / max(typical, problem.unit)
        self.sequence: list[str] = []

    def objective(self, model: Any) -> Any:
        return float(self.scale) * model.objective.expr

    def judge(self, model: Any, cuts: Any, reported: float) -> float | None:
        sequence, codec = read_sequence(model), model.codec
        if violations(codec.mix, sequence):
            raise RuntimeError("the solver's solution does not launch one part set")
        self.sequence = sequence
        if codec.cells and self.problem.smoothing_weight:
            for secant in missing_secants(model, codec.mix, codec.cells, sequence):
                cuts.rows.add(secant)
        return measure(self.problem.mix, sequence).objective // self.problem.unit

    def bound(self, reported: float) -> float:
        if not isfinite(reported):
            return 0
        safe = Fraction(reported - _RELATIVE_DOUBT * abs(reported) - _ABSOLUTE_DOUBT)
        return self.problem.round_up(safe / self.scale / self.problem.unit)

    def demand_better(self, model: Any, cuts: Any, best: float, solved: bool) -> bool:
        """A sequence whose exact value is known need not be found again."""
        if solved:
            same = sum(model.x[j, m] for j, m in enumerate(self.sequence, 1))
            cuts.rows.add(same <= len(self.sequence) - 1)
        return True


def solve(
    channel: Channel, settings: SolverSettings, mix: Mix, form: str, start: list[str] | None
) -> None:
    """Send each better sequence as a list, and each better bound as an int."""
    problem = build_problem(mix)
    typical = measure(mix, start or _evenly(mix)).objective
    cutoff = float(typical) if start else inf
    model = build(_well_scaled(mix), form, cutoff, all_secants=False)
    if start:
        model.codec.write_sequence(model, start)
    referee = SequenceReferee(problem, typical)
    solve_exactly(
        model,
        referee,
        lambda program, listener: solve_program(program, settings, listener),
        found=lambda: channel.send(referee.sequence),
        bounded=channel.send,
        stop=lambda: channel.cancelled,
        to_beat=typical // problem.unit if start else inf,
    )


def _evenly(mix: Mix) -> list[str]:
    """Each model spread evenly: a sequence that tells how large the objective is."""
    due = [((unit + 0.5) / n, name) for name, n in mix.part_set.items() for unit in range(n)]
    return [name for _, name in sorted(due)]


def _well_scaled(mix: Mix) -> Mix:
    """The same objective from other units of time and of parts."""
    longest = max(mix.launch_interval, *(max(model.times) for model in mix.models))
    largest = max((n for model in mix.models for n in model.parts.values()), default=0)
    time, part = _TYPICAL_TIME / longest, 1 / Fraction(largest or 1)
    models = tuple(
        dataclasses.replace(
            model,
            times=tuple(t * time for t in model.times),
            parts={name: n * part for name, n in model.parts.items()},
        )
        for model in mix.models
    )
    return mix.replace(
        models=models,
        launch_interval=mix.launch_interval * time,
        conveyor_speed=mix.conveyor_speed / time,
        weights={
            "utility": mix.weights["utility"] / time,
            "smoothing": mix.weights["smoothing"] / part**2,
        },
    )
