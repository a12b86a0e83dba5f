"""One run as it is sent to a worker process, and what that process does with it."""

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

import linebalance
from linebalance.benchmarks.campaign import machine
from linebalance.benchmarks.campaign.cases import Kind
from linebalance.benchmarks.campaign.entrants import Entrant, method_table
from linebalance.benchmarks.campaign.rows import Row
from linebalance.benchmarks.campaign.settings import Settings
from linebalance.benchmarks.campaign.store import one_line
from linebalance.core import worker
from linebalance.core.balancing.goal import Goal
from linebalance.core.compilation import announce_with
from linebalance.core.errors import InputError, InvalidPlan
from linebalance.core.method import Method

STARTED, COMPILING = "started", "compiling"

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
        stamp = {"hardware": machine.hardware(), "versions": machine.versions()}
        return dataclasses.replace(
            self.row,
            status=status,
            message=one_line(message)[:_LONGEST_MESSAGE],
            seconds=round(seconds, 6),
            finished=datetime.now(UTC).isoformat(timespec="seconds"),
            **stamp | columns,
        )


def perform(channel: worker.Channel, job: Job) -> Row:
    """Get ready, tell the caller that the clock starts, and run."""
    announce_with(lambda: channel.send(COMPILING))
    method = _prepared(job.entrant.pickled, job.entrant.kind)
    problem = pickle.loads(job.problem)
    worker.wait_until_ready()
    measuring = machine.reset_peak_memory()
    channel.send(STARTED)
    started = perf_counter()
    try:
        result = _solve(job, problem, method)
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
def _prepared(pickled: bytes, kind: Kind) -> Method:
    table = method_table(kind)
    try:
        choice = pickle.loads(pickled)
    except Exception as error:
        raise InputError(f"a worker cannot load the method: {describe(error)}") from None
    method: Method = table.resolve(choice)
    table.prepare(method)
    getattr(linebalance, "balance" if kind == "balancing" else "sequence")
    return method


def _solve(job: Job, problem: Any, method: Method) -> Any:
    options = dict(vars(job.settings), method=method, seed=job.row.seed)
    options["parameters"] = json.loads(job.entrant.parameters or "{}")
    if job.entrant.kind == "balancing":
        return linebalance.balance(problem, **vars(job.goal), **options)
    del options["smooth"]
    return linebalance.sequence(problem, **options)


def _finished(job: Job, result: Any, peak_mb: float | None) -> Row:
    balancing = job.entrant.kind == "balancing"
    plan = result.assignment if balancing else result.sequence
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
        plan="" if plan is None else json.dumps(plan, separators=(",", ":")),
    )
