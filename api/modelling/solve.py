"""`solve_model`: a Pyomo model, perhaps with a user's constraints, through our adapter."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf, isfinite
from time import time
from typing import Any

import numpy as np

from linebalance.core.errors import InputError
from linebalance.core.numbers import plain
from linebalance.core.options import DEFAULT_TIME_LIMIT, Options
from linebalance.core.result import Status
from linebalance.core.runtime import jobs
from linebalance.formats.plans.any_plan import as_assignment, as_sequence
from linebalance.milp.balancing.codec import Codec
from linebalance.milp.exact import Referee, Verdict, solve_exactly
from linebalance.milp.program import Listener, Outcome, Program
from linebalance.milp.remote import MODULES, check_solver, start_solver
from linebalance.milp.settings import HIGHS, Settings, SolverFailed

_SHOWN_DIGITS = 10


@dataclass(frozen=True, kw_only=True)
class ModelResult:
    """What `solve_model` found, with numbers in the file's own unit.

    Attributes
    ----------
    status
        ``optimal``, ``feasible``, ``infeasible`` or ``unknown``, for the model as it stands.
    objective, bound
        The best solution's value, and a value that no solution can beat.
    assignment, sequence
        The plan of a balancing or a sequencing model.
    """

    status: Status
    objective: float | None
    bound: float | None
    seconds: float
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    assignment: dict[str, int] | None = field(default=None, repr=False)
    sequence: list[str] | None = field(default=None, repr=False)


def solve_model(
    model: Any,
    *,
    start: Any = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    solver: str = HIGHS,
    threads: int | None = None,
    seed: int = 0,
    relax: bool = False,
    options: Mapping[str, Any] | None = None,
) -> ModelResult:
    """Minimise a linear Pyomo model, and leave the best solution in its variables.

    Parameters
    ----------
    model
        From one of our builders, with any constraints added, or any other linear model.
    start
        A plan to start from, as for `balance` or `sequence`. It is passed over if it breaks an
        added constraint. Without one, values already in the variables are the start.
    time_limit
        Wall seconds. At the limit, or on Ctrl-C, the best so far is returned.
    solver
        Any MILP solver that Pyomo finds.
    threads, seed
        For the solver. The default is one thread.
    relax
        Solve the linear relaxation, whose objective shows a formulation's strength.
    options
        HiGHS options, by name.

    Raises
    ------
    InputError
        For an invalid start, an unknown solver or option, or a model that is not linear.
    """
    started = time()
    given = Options(time_limit, seed, threads)
    if not hasattr(model, "component_data_objects"):
        raise InputError(f"expected a Pyomo model, not {type(model).__name__}")
    if options and solver != HIGHS:
        raise InputError(f"options are for {HIGHS} only, not {solver}")
    check_solver(solver)
    start_solver()
    codec: Any = getattr(model, "codec", None)
    if start is not None:
        if codec is None:
            raise InputError("only a builder's model takes a start; set the variables' values")
        line = getattr(codec, "line", None)
        codec.write(model, as_sequence(start) if line is None else as_assignment(start, line))

    ours = isinstance(codec, Codec) and not relax
    if ours and not codec.provable:
        raise InputError(
            "this model has too many digits to solve safely; build it with rounded=True"
        )
    tuning = {**(codec.tuning if ours else {}), **(options or {})}
    deadline = started + given.time_limit
    remote = _Remote(Settings(deadline, solver, given.threads or 1, given.seed, tuning, inf))
    exact = ours and codec.owns(model)
    referee = codec if exact else _Trusting(codec if ours else None)
    verdict = solve_exactly(model, referee, remote.solve, stop=remote.stop, relax=relax)
    if not exact and verdict.outcome.status == "optimal":
        verdict = verdict._replace(bound=verdict.value)

    unit = codec.step if exact else getattr(codec, "unit", Fraction(1))
    readable = codec is not None and not relax and verdict.value < inf
    return ModelResult(
        status=_status(verdict),
        objective=_shown(verdict.value, unit),
        bound=_shown(verdict.bound, unit),
        seconds=time() - started,
        interrupted=remote.interrupted,
        notes=tuple(remote.notes),
        **(codec.read(model) if readable else {}),
    )


class _Remote:
    """Sends programs to the child process."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.interrupted = settings, False
        self.notes: list[str] = []

    def stop(self) -> bool:
        return self.interrupted or self.settings.remaining <= 0

    def solve(self, program: Program, listener: Listener) -> Outcome:
        def receive(message: Any) -> None:
            (listener.found if isinstance(message, np.ndarray) else listener.bounded)(message)

        if program.admits(program.start):
            listener.found(program.start)
        try:
            job = "linebalance.milp.adapter:solve_job"
            outcome: Outcome = jobs.call(
                MODULES, job, self.settings, program, receive=receive, stop=self.stop
            )
            return outcome
        except KeyboardInterrupt:
            self.interrupted = True
        except jobs.Stopped:
            pass
        except jobs.Crashed as crash:
            self.notes.append(f"The MILP solver crashed: {crash}.")
        except SolverFailed as failure:
            self.notes.append(str(failure))
        return Outcome("stopped")


class _Trusting(Referee):
    """Takes the solver's word on an objective that is not ours. Plans are still checked."""

    def __init__(self, codec: Codec | None) -> None:
        self._codec = codec

    def objective(self, model: Any) -> None:
        return None

    def judge(self, model: Any, cuts: Any, reported: float) -> float | None:
        return None if self._codec is not None and self._codec.repair(cuts) else reported

    def bound(self, reported: float) -> float:
        return reported

    def demand_better(self, model: Any, cuts: Any, best: float, solved: bool) -> bool:
        return False


def _status(verdict: Verdict) -> Status:
    if verdict.value < inf:
        return "optimal" if verdict.bound >= verdict.value else "feasible"
    return "infeasible" if verdict.bound == inf else "unknown"


def _shown(value: float, unit: Fraction) -> float | None:
    if isinstance(value, int):
        return plain(value * unit)
    return float(f"{value * unit:.{_SHOWN_DIGITS}g}") if isfinite(value) else None
