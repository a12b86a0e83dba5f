"""The child process that a solver runs in. Importing this is cheap."""

from collections.abc import Callable
from functools import cache
from typing import Any

from linebalance.core.runtime import jobs
from linebalance.core.runtime.run import Run
from linebalance.milp.settings import HIGHS, SolverFailed, SolverSettings

MODULES = ("pyomo.repn", "linebalance.milp.balancing.jobs")


def start_solver() -> None:
    """Have Pyomo and HiGHS imported in the background."""
    jobs.start_ahead(MODULES)


def in_child(
    run: Run[Any],
    job: str,
    *arguments: Any,
    receive: Callable[[Any], object] = lambda message: None,
    stop: Callable[[], bool] | None = None,
    hurry: Callable[[], bool] | None = None,
) -> Any:
    """What ``job(channel, settings, *arguments)`` returns, or None if it was stopped or failed.

    It is stopped when `stop()` is true: by default, when the run is done. Its process is then
    given a moment to be of use again, unless `hurry()`: by default, unless the run has expired.
    """
    stop, hurry = stop or (lambda: run.done), hurry or (lambda: run.expired)
    how = {"receive": receive, "stop": stop, "hurry": hurry}
    try:
        return jobs.call(MODULES, job, SolverSettings.of(run), *arguments, **how)
    except jobs.Stopped:
        pass
    except jobs.Crashed as crash:
        run.note(f"The MILP solver crashed: {crash}.")
    except SolverFailed as failure:
        run.note(str(failure))
    return None


@cache
def check_solver(name: str) -> None:
    """Raise `InputError` unless Pyomo finds a MILP solver of this name."""
    if name != HIGHS:
        from linebalance.milp.other_solvers import find

        find(name)
