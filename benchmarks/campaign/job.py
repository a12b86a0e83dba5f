"""One run as it is sent to a child process, and what that process does with it."""

import dataclasses
import json
import pickle
import re
import traceback
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from time import perf_counter
from typing import Any

from linebalance.benchmarks.campaign import machine
from linebalance.benchmarks.campaign.entrants import OURS, Entrant
from linebalance.benchmarks.campaign.rows import Row
from linebalance.benchmarks.campaign.settings import Settings
from linebalance.benchmarks.campaign.store import one_line
from linebalance.benchmarks.generate import generate_line, generate_mix
from linebalance.core.balancing.goal import GOAL_KEYS, Goal
from linebalance.core.errors import InputError, InvalidPlan
from linebalance.core.method import Method
from linebalance.core.runtime import jobs
from linebalance.core.runtime.compilation import announce_with
from linebalance.problems import solver_for

STARTED, COMPILING = "started", "compiling"

_BALANCING_ONLY = ("smooth", "formulation", *GOAL_KEYS)
_PLAN_PARTS = ("legs", "operators", "workers", "order")
_SECOND = ("second_objective", "second_bound", "second_proven")
_REHEARSAL_SECONDS = 0.2
_LONGEST_MESSAGE = 1000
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


def perform(channel: jobs.Channel, job: Job) -> Row:
    """Get ready, tell the caller that the clock starts, and run."""
    announce_with(lambda: channel.send(COMPILING))
    method = _prepared(job.entrant, job.settings)
    problem = pickle.loads(job.problem)
    jobs.wait_until_ready()
    measuring = machine.reset_peak_memory()
    channel.send(STARTED)
    started = perf_counter()
    try:
        result = _solve(
            problem, method, job.entrant, job.settings, seed=job.row.seed, **vars(job.goal)
        )
    except InputError as error:
        # What a user's function raises arrives as the cause of an InputError.
        status = "refused" if error.__cause__ is None else "crashed"
        return job.ended(status, str(error), perf_counter() - started)
    except InvalidPlan as error:
        return job.ended("invalid", str(error), perf_counter() - started)
    except (Exception, SystemExit) as error:
        return job.ended("crashed", describe(error), perf_counter() - started)
    if result.objective is None and any(map(_REJECTION.match, result.notes)):
        return job.ended("invalid", " ".join(result.notes), result.seconds)
    if result.interrupted:
        return job.ended("crashed", "it was interrupted", result.seconds)
    return _finished(job, result, machine.peak_memory() if measuring else None)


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
        _solve(tiny, stand_in, entrant, brief)
    except InputError as error:
        raise InputError(f"{entrant.name}: {error}") from None
    return method


def _solve(problem: Any, method: Method, entrant: Entrant, settings: Settings, **more: Any) -> Any:
    options = vars(settings) | {"parameters": json.loads(entrant.parameters or "{}")} | more
    options["formulation"] = (entrant.takes_formulation and settings.formulation) or None
    if entrant.kind == "sequencing":
        options = {name: value for name, value in options.items() if name not in _BALANCING_ONLY}
    return solver_for(problem).solve(problem, method=method, **options)


def _finished(job: Job, result: Any, peak_mb: float | None) -> Row:
    balancing = job.entrant.kind == "balancing"
    plan = result.assignment if balancing else result.sequence
    columns: dict[str, Any] = {}
    if balancing:
        parts = {name: part for name in _PLAN_PARTS if (part := getattr(result, name))}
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
        **columns,
    )


def _compact(value: Any) -> str:
    return "" if value is None else json.dumps(value, separators=(",", ":"))
