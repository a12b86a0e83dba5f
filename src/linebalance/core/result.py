"""What every result holds."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import isfinite
from typing import Any, Literal

from linebalance.core.numbers import plain
from linebalance.core.options import Options
from linebalance.core.runtime.run import Run, TracePoint, Value
from linebalance.core.version import VERSION

FORMAT = 1

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of a solve, with numbers in the file's own unit.

    Attributes
    ----------
    status
        ``optimal`` only when a checked plan meets a proven bound; ``feasible`` for a plan with a
        gap; ``infeasible`` when no plan can exist; ``unknown`` when none was found.
    objective, bound, gap
        The plan's value, a value that no plan can beat, and (objective - bound) / objective.
    found_by, proved_by
        Who reached the objective, and who proved the bound or the infeasibility.
    trace
        Time, objective and bound at each improvement.
    convergence
        A metaheuristic's state after each generation.
    notes
        Sentences on how the solve went.
    argument
        Why the bound holds, where that fits in a sentence.
    version, settings, problem_hash
        The release and the options that made it, and a digest of the problem with its goal.
    claimed_bound
        A bound that a user's heuristic claimed. Neither `bound` nor `status` relies on it.
    """

    problem: str
    method: str
    status: Status
    objective: float | None
    bound: float | None
    gap: float | None
    found_by: str | None
    proved_by: str | None
    seconds: float
    seed: int
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    trace: tuple[TracePoint, ...] = field(default=(), repr=False)
    convergence: tuple[dict[str, Any], ...] = field(default=(), repr=False)
    argument: str | None = field(default=None, repr=False)
    version: str = field(default=VERSION, repr=False)
    settings: dict[str, Any] = field(default_factory=dict, repr=False)
    claimed_bound: float | None = field(default=None, repr=False)

    @property
    def seconds_to_best(self) -> float | None:
        """When the final objective was first reached, or None if there is no plan."""
        if self.objective is None:
            return None
        reached = (point.time for point in self.trace if point.objective == self.objective)
        return next(reached, self.seconds)

    @cached_property
    def problem_hash(self) -> str:
        return digest(self._problem_keys())

    def _problem_keys(self) -> dict[str, Any]:
        """The problem file of the question that was asked."""
        return {}

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values, as ``--json`` prints it."""
        return {
            "format": FORMAT,
            "problem": self.problem,
            "method": self.method,
            "status": self.status,
            "objective": self.objective,
            "bound": self.bound,
            "gap": self.gap,
            "found_by": self.found_by,
            "proved_by": self.proved_by,
            "seconds": self.seconds,
            "seed": self.seed,
            "interrupted": self.interrupted,
            "notes": list(self.notes),
            "trace": [point._asdict() for point in self.trace],
            "convergence": [dict(row) for row in self.convergence],
            "argument": self.argument,
            "version": self.version,
            "settings": dict(self.settings),
            "problem_hash": self.problem_hash,
            "claimed_bound": self.claimed_bound,
        }


def digest(problem: Mapping[str, Any]) -> str:
    """The hash of a problem file's keys, whatever it is called."""
    keys = {key: value for key, value in problem.items() if key not in ("format", "name")}
    return hashlib.sha256(json.dumps(keys, sort_keys=True).encode()).hexdigest()[:16]


def relative_gap(objective: Value, bound: Value) -> float:
    """A user's own objective can be zero or negative."""
    size = abs(Fraction(objective or bound))
    return 0.0 if objective == bound else float(Fraction(objective - bound) / size)


def outcome(run: Run[Any]) -> dict[str, Any]:
    """The `Result` fields that a finished run decides: all but `problem` and `method`."""
    record, objective = run.record, run.objective
    bound = None if run.infeasible else run.bound
    if objective is None:
        status = "infeasible" if run.infeasible else "unknown"
    else:
        status = "optimal" if run.closed else "feasible"
    return {
        "status": status,
        "objective": None if objective is None else plain(objective * run.unit),
        "bound": None if bound is None else plain(bound * run.unit),
        "gap": None if objective is None or bound is None else relative_gap(objective, bound),
        "found_by": record.found_by,
        "proved_by": record.infeasible_by or record.proved_by,
        "seconds": round(run.elapsed, 6),
        "seed": int(run.options.seed),
        "interrupted": record.interrupted,
        "notes": tuple(record.notes),
        "trace": tuple(record.trace),
        "convergence": tuple(record.convergence),
        "argument": run.argument,
        "settings": _settings(run.options),
        "claimed_bound": record.claimed_bound,
    }


def _settings(options: Options) -> dict[str, Any]:
    settings = {key: value for key, value in vars(options).items() if key != "explain"}
    return settings | {
        "time_limit": options.time_limit if isfinite(options.time_limit) else None,
        "warm_start": bool(options.warm_start),
        "parameters": {name: str(value) for name, value in options.parameters.items()},
    }
