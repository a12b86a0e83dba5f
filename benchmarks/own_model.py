"""A campaign on a user's Pyomo model: `milp` solves it, and every other plan is scored on it."""

import dataclasses
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from linebalance.benchmarks.campaign.cases import Case, short_hash
from linebalance.benchmarks.campaign.entrants import code_hash
from linebalance.benchmarks.campaign.settings import Settings
from linebalance.benchmarks.campaign.shipping import by_value
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError, InvalidPlan, first_few
from linebalance.core.method import Method
from linebalance.core.options import Options
from linebalance.core.result import Result, outcome
from linebalance.core.runtime.run import Run, Score
from linebalance.own_methods.answers import heuristic_in
from linebalance.own_methods.user_code import load_function, running

KEY = "model"


@dataclass(frozen=True)
class OwnModel:
    """A user's `build(problem)`, ready to send to a child process."""

    name: str
    pickled: bytes
    hash: str

    @classmethod
    def of(cls, build: Any, remote: bool) -> "OwnModel":
        """From a function, or from "FILE.py:NAME"."""
        try:
            function = load_function(build) if isinstance(build, str) else build
        except InputError as error:
            raise InputError(str(error).replace("method", KEY, 1)) from error.__cause__
        if not callable(function):
            kind = type(build).__name__
            raise InputError(f"model must be a function that builds one from a line, not {kind}")
        name = getattr(getattr(function, "func", function), "__name__", type(function).__name__)
        return cls(name, by_value(function, name, remote), code_hash(function))

    def applied_to(self, case: Case) -> Case:
        """The case as another question. A suite's bounds hold only if it names this model."""
        labels = {header: text for header, text in case.labels.items() if header != KEY}
        if case.labels.get(KEY) != self.name:
            case = dataclasses.replace(case, lower=None, upper=None)
        parcel = case.parcel._replace(hash=short_hash(f"{case.parcel.hash} {self.hash}".encode()))
        keys = {**case.keys, KEY: self.name}
        return dataclasses.replace(case, parcel=parcel, keys=keys, labels=labels)

    def built(self, problem: Any, goal: Goal) -> Any:
        """The model of a problem, which gets the campaign's goal."""
        from linebalance.milp.program import maximises
        from linebalance.milp.users.components import is_model

        try:
            with running(self.name):
                model = pickle.loads(self.pickled)(_with_goal(problem, goal))
        except InputError as error:
            raise InputError(str(error).replace("method", KEY, 1)) from error.__cause__
        if not is_model(model) or getattr(model, "codec", None) is None:
            raise InputError(
                f"model {self.name} must return a model from one of our builders, such as "
                f"assignment_model, not {type(model).__name__}"
            )
        if maximises(model):
            raise InputError(
                f"model {self.name} maximises; a campaign needs its negative minimised"
            )
        return model


def solved(model: Any, settings: Settings, seed: int) -> Result:
    """What `milp` makes of the model."""
    from linebalance.modelling.solve import solve_model

    how = {name: getattr(settings, name) for name in ("time_limit", "threads", "solver")}
    return solve_model(model, seed=seed, warm_start=settings.warm_start, **how)


def scored(
    model: Any,
    method: Method,
    problem: Any,
    goal: Goal,
    options: Options,
    solve: Callable[[], Any],
) -> Result:
    """A method's plan as a solution of the model, with no bound. `solve` runs it as usual.

    A user's heuristic answers to the model alone, which may allow what the line does not.
    Raises `InvalidPlan` if the model rejects the plan.
    """
    from linebalance.modelling.scoring import score

    heuristic = heuristic_in(method) if isinstance(problem, Line) else None
    if heuristic is None:
        own = solve()
        plan = None if own.objective is None or own.interrupted else own
    else:
        run: Run[Any] = Run(lambda _: Score(0), options)
        line = _with_goal(problem, goal)
        plan = heuristic.call(line, run, **{key: getattr(line, key) for key in vars(goal)})
        own = Result(problem=KEY, method=method.name, **outcome(run))
    if plan is None:  # nor does a proof that the line has none say anything about the model
        return dataclasses.replace(own, status="unknown", bound=None, gap=None, proved_by=None)
    try:
        result, violations = score(model, plan, options)
    except InputError as error:
        raise InvalidPlan(f"The plan of {method.name} cannot be scored: {error}") from None
    if violations:
        raise InvalidPlan(f"The model rejects the plan of {method.name}: {first_few(violations)}.")
    notes = (*own.notes, *result.notes) if heuristic else result.notes
    found_by = own.found_by or method.name
    return dataclasses.replace(result, seconds=own.seconds, found_by=found_by, notes=notes)


def _with_goal(problem: Any, goal: Goal) -> Any:
    """A copy, so that nothing that the user's code does to it can sway another's run."""
    if isinstance(problem, Line) and goal != Goal():
        return problem.replace(available_time=None, **vars(goal))
    return problem.replace()
