"""One run as it is sent to a child process, and what that process does with it."""

import dataclasses
import json
import pickle
import re
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache, partial
from itertools import pairwise
from math import isclose
from pathlib import Path
from time import perf_counter
from typing import Any

from linebalance.balancing.result import BalanceResult
from linebalance.benchmarks import own_model
from linebalance.benchmarks.campaign import machine
from linebalance.benchmarks.campaign.entrants import OURS, Entrant
from linebalance.benchmarks.campaign.rows import ANOTHER_OBJECTIVE, Row
from linebalance.benchmarks.campaign.settings import Settings
from linebalance.benchmarks.campaign.store import one_line
from linebalance.benchmarks.generate import generate_line, generate_mix
from linebalance.benchmarks.own_model import OwnModel
from linebalance.core.balancing.goal import GOAL_KEYS, Goal
from linebalance.core.balancing.rules.table import PARTS
from linebalance.core.errors import InputError, InvalidPlan
from linebalance.core.method import Method
from linebalance.core.options import Options
from linebalance.core.result import Result
from linebalance.core.runtime import jobs
from linebalance.core.runtime.compilation import announce_with
from linebalance.core.runtime.run import TracePoint, Watch
from linebalance.modelling.result import ModelResult
from linebalance.own_methods.adapter import recording
from linebalance.problems import solver_for

STARTED, COMPILING = "started", "compiling"

_BALANCING_ONLY = ("smooth", "formulation", *GOAL_KEYS)
_SECOND = ("second_objective", "second_bound", "second_proven")
_REHEARSAL_SECONDS = 0.2
_LONGEST_MESSAGE = 1000
_SCORING_SECONDS = 30.0
_LONGEST_TRACE = 200
# How a result says that the checker turned down the plan of a user's heuristic.
_REJECTION = re.compile("The plan of .* is invalid: ", re.DOTALL)


@dataclass(frozen=True)
class Job:
    """`row` holds all that is known before the run. It is killed `grace` seconds past its limit."""

    row: Row
    problem: bytes
    goal: Goal
    entrant: Entrant
    settings: Settings
    grace: float
    model: OwnModel | None = None

    @property
    def allowed(self) -> float:
        """The seconds after which it is killed. Scoring its plan on a model is off its clock."""
        scoring = self.settings.time_limit + _SCORING_SECONDS if self.is_scored else 0
        return self.settings.time_limit + self.grace + scoring

    @property
    def is_scored(self) -> bool:
        is_milp = self.entrant.process == OURS and pickle.loads(self.entrant.pickled).name == "milp"
        return self.model is not None and not is_milp

    def ended(self, status: str, message: str, seconds: float, **columns: Any) -> Row:
        """The row for this run, stamped with the machine that it ran on."""
        stamp: dict[str, Any] = {"hardware": machine.hardware(), "versions": machine.versions()}
        return dataclasses.replace(
            self.row,
            status=status,
            message=one_line(message)[:_LONGEST_MESSAGE],
            seconds=round(seconds, 6),
            finished=datetime.now(UTC).isoformat(timespec="seconds"),
            **stamp | columns,
        )


class _Reporter(Watch):
    """Hands on a heuristic's result at each better plan, which so outlives the heuristic."""

    def __init__(self, report: Callable[[Result], None]) -> None:
        super().__init__()
        self._report = report

    def __call__(self, point: TracePoint) -> None:
        if point.objective is not None and self.so_far is not None:
            self._report(self.so_far())


def perform(channel: jobs.Channel, job: Job) -> Row:
    """Get ready and run. The caller is told when the clock starts, and a user's best so far."""
    announce_with(lambda: channel.send(COMPILING))
    method = _prepared(job.entrant, job.settings)
    problem = pickle.loads(job.problem)
    try:
        model = job.model and job.model.built(problem, job.goal)
    except InputError as error:
        return job.ended(_failure(error), str(error), 0.0)
    answers: list[Any] = []
    method = recording(method, answers)
    jobs.wait_until_ready()
    measuring = machine.reset_peak_memory()
    channel.send(STARTED)
    started = perf_counter()

    def report(so_far: Result) -> None:
        channel.send(_finished(job, so_far, None))

    try:
        result = _run(job, problem, method, model, report)
    except InputError as error:
        return job.ended(_failure(error), str(error), perf_counter() - started)
    except InvalidPlan as error:
        return job.ended("invalid", str(error), perf_counter() - started)
    except (Exception, SystemExit) as error:
        return job.ended("crashed", describe(error), perf_counter() - started)
    if result.objective is None and any(map(_REJECTION.match, result.notes)):
        return job.ended("invalid", " ".join(result.notes), result.seconds)
    if result.interrupted:
        return job.ended("crashed", "it was interrupted", result.seconds)
    if asked := _other_objective(answers, result, job.model is not None):
        said = f"{ANOTHER_OBJECTIVE}: {asked}."
        if job.model is None:
            return job.ended(
                "invalid", f"{said} To score plans by yours, give model=.", result.seconds
            )
        result = dataclasses.replace(result, notes=(said, *result.notes))
    return _finished(job, result, machine.peak_memory() if measuring else None)


def _failure(error: InputError) -> str:
    """What a user's function raises arrives as the cause of an InputError."""
    return "refused" if error.__cause__ is None else "crashed"


def _run(
    job: Job, problem: Any, method: Method, model: Any, report: Callable[[Result], None]
) -> Any:
    settings, seed = job.settings, job.row.seed
    solve = partial(_solve, problem, method, job.entrant, settings, seed=seed, **vars(job.goal))
    if job.model is None:
        return solve(progress=_Reporter(report) if job.entrant.is_users else None)
    if not job.is_scored:
        return own_model.solved(model, settings, seed)
    options = Options(
        settings.time_limit,
        seed,
        settings.threads,
        settings.solver,
        parameters=pickle.loads(job.entrant.values),
    )
    return own_model.scored(model, method, problem, job.goal, options, solve, report)


def _other_objective(answers: list[Any], scored: Any, on_a_model: bool) -> str | None:
    """In words, the objective of a result that a user's function returned, if it is another."""
    answer = answers[-1] if answers else None
    if not isinstance(answer, Result) or answer.objective is None or scored.objective is None:
        return None
    if on_a_model:  # a plan for the plain line is fair there, but not one for another model
        ranks_alike = answer.status != "optimal" and answer.objective > scored.objective
        same = answer.problem != "model" or ranks_alike
    else:
        same = _asked(answer) == _asked(scored)
    same_value = isclose(answer.objective, scored.objective, rel_tol=1e-7)
    if same or (same_value and (on_a_model or scored.problem == "sequencing")):
        return None
    return (
        f"its {_asked(answer)} is {answer.objective:.10g}, and here it has {scored.objective:.10g}"
    )


def _asked(result: Result) -> str:
    """What a result's objective is."""
    if isinstance(result, ModelResult) and result.objective_name is not None:
        return f"model's objective {result.objective_name}"
    return result.minimised.name if isinstance(result, BalanceResult) else "objective"


def describe(error: BaseException) -> str:
    """An exception in one line, with the place that raised it."""
    frames = traceback.extract_tb(error.__traceback__)
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


@cache
def _prepared(entrant: Entrant, settings: Settings) -> Method:
    """Load a method, and rehearse it: that shows up bad settings, and does the late imports."""
    balancing = entrant.kind == "balancing"
    tiny = generate_line(tasks=6) if balancing else generate_mix(units=3, models=2, stations=2)
    solver = solver_for(tiny)
    try:
        choice = pickle.loads(entrant.pickled)
    except Exception as error:
        raise InputError(f"a child process cannot load {entrant.name}: {describe(error)}") from None
    method = solver.resolve(choice)
    solver.prepare(method)
    # A user's function sees only the campaign's problems, so one that finds nothing stands in.
    stand_in = solver.resolve(lambda problem: None) if entrant.is_users else method
    brief = dataclasses.replace(settings, time_limit=_REHEARSAL_SECONDS)
    brief = brief if entrant.process == OURS else dataclasses.replace(brief, smooth=False)
    try:
        _solve(tiny, stand_in, entrant, brief, **{"parameters": {}} if entrant.is_users else {})
    except InputError as error:
        raise InputError(f"{entrant.name}: {error}") from None
    return method


def _solve(problem: Any, method: Method, entrant: Entrant, settings: Settings, **more: Any) -> Any:
    options = vars(settings) | {"parameters": pickle.loads(entrant.values)} | more
    options["formulation"] = (entrant.takes_formulation and settings.formulation) or None
    if entrant.kind == "sequencing":
        options = {name: value for name, value in options.items() if name not in _BALANCING_ONLY}
    return solver_for(problem).solve(problem, method=method, **options)


def _finished(job: Job, result: Any, peak_mb: float | None) -> Row:
    balancing = isinstance(result, BalanceResult)
    plan = result.assignment if balancing else result.to_dict().get("sequence")
    columns: dict[str, Any] = {}
    if balancing:
        parts = {each.name: part for each in PARTS if (part := getattr(result, each.name))}
        columns = {name: getattr(result, name) for name in _SECOND}
        columns |= {"second": result.second or "", "plan_parts": _compact(parts or None)}
    return job.ended(
        result.status,
        " ".join(result.notes),
        result.seconds,
        objective=result.objective,
        bound=result.bound,
        gap=result.gap,
        found_by=one_line(result.found_by or ""),
        proved_by=one_line(result.proved_by or ""),
        smoothness_index=result.smoothness_index if balancing else None,
        smoothing_proven=balancing and result.smoothing_proven,
        peak_mb=peak_mb,
        plan=_compact(plan),
        seconds_to_best=result.seconds_to_best,
        claimed_bound=result.claimed_bound,
        trace=_compact(_trace(result)),
        **columns,
    )


def _trace(result: Result) -> list[TracePoint]:
    """A long one keeps only its ends, and the moments when the plan got better."""
    points = list(result.trace)
    if result.objective is not None and (not points or points[-1].objective != result.objective):
        points.append(TracePoint(result.seconds, result.objective, result.bound))
    if len(points) <= _LONGEST_TRACE:
        return points
    better = [now for before, now in pairwise(points[:-1]) if now.objective != before.objective]
    return [points[0], *better, points[-1]]


def _compact(value: Any) -> str:
    return "" if value is None else json.dumps(value, separators=(",", ":"))
