"""What a solver is told, and the worker process that it runs in. Importing this is cheap."""

from collections.abc import Callable, Mapping
from functools import cache
from math import ceil, isfinite
from time import time
from typing import Any, NamedTuple

from linebalance.core import worker
from linebalance.core.run import Run

HIGHS = "highs"
WORKER = ("pyomo.repn", "linebalance.milp.balancing.jobs")


class Settings(NamedTuple):
    """`deadline` is on the clock of `time.time`, which processes share.

    `tuning` holds HiGHS options, and HiGHS is stopped once its process holds `memory` MB.
    """

    deadline: float
    solver: str = HIGHS
    threads: int = 1
    seed: int = 0
    tuning: Mapping[str, Any] = {}
    memory: float = 700.0

    @classmethod
    def of(cls, run: Run[Any]) -> "Settings":
        options = run.options
        return cls(time() + run.remaining, options.solver, options.threads or 1, options.seed)

    @property
    def remaining(self) -> float:
        return max(0.0, self.deadline - time())


def start_worker() -> None:
    """Have Pyomo and HiGHS imported in the background."""
    worker.start_ahead(WORKER)


def in_worker(
    run: Run[Any],
    job: str,
    *arguments: Any,
    receive: Callable[[Any], object],
    stop: Callable[[], bool] | None = None,
) -> Any:
    """What ``job(channel, settings, *arguments)`` returns, or None if it was stopped or died.

    It is stopped when `stop()` is true: by default, when the run is done.
    """
    how = {"receive": receive, "stop": stop or (lambda: run.done), "hurry": lambda: run.expired}
    try:
        return worker.call(WORKER, job, Settings.of(run), *arguments, **how)
    except worker.Stopped:
        pass
    except worker.Crashed as crash:
        run.note(f"The MILP solver crashed: {crash}.")
    return None


@cache
def check_solver(name: str) -> None:
    """Raise `InputError` unless Pyomo finds a MILP solver of this name."""
    if name != HIGHS:
        from linebalance.milp.other_solvers import find

        find(name)


def whole_bound(bound: float) -> int:
    """A solver's bound on a whole, non-negative objective, rounded up as far as is safe."""
    return max(0, ceil(bound - 1e-3 - 1e-6 * abs(bound))) if isfinite(bound) else 0
