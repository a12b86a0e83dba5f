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
from linebalance.core.balancing.goal import GOAL_KEYS, Goal
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError, InvalidPlan, first_few
from linebalance.core.method import Method
from linebalance.core.options import Options
from linebalance.core.result import Result, outcome
from linebalance.core.runtime.run import Run, Score, TracePoint
from linebalance.own_methods.adapter import heuristic_in
from linebalance.own_methods.heuristic import Heuristic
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
        parcel = case.parcel._replace(
            hash=short_hash(f"{case.parcel.hash} {self.hash}".encode()), earlier_hash=""
        )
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
    report: Callable[[Result], None],
) -> Result:
    """A method's plan as a solution of the model, with no bound. `solve` runs it as usual.

    Raises `InvalidPlan` if the model rejects the plan.
    """
    heuristic = heuristic_in(method) if isinstance(problem, Line) else None
    if heuristic is not None:
        return _scored_offers(model, heuristic, _with_goal(problem, goal), options, report)
    own = solve()
    if own.objective is None or own.interrupted:
        # A proof that the line has no plan says nothing about the model.
        return dataclasses.replace(
            own, status="unknown", bound=None, gap=None, proved_by=None, trace=()
        )
    result = _score(model, own, method.name, options)
    trace = (TracePoint(own.seconds_to_best, result.objective, None),)
    found_by = own.found_by or method.name
    return dataclasses.replace(result, seconds=own.seconds, found_by=found_by, trace=trace)


def _scored_offers(
    model: Any, heuristic: Heuristic, line: Line, options: Options, report: Callable[[Result], None]
) -> Result:
    """A user's heuristic answers to the model alone, which may allow what the line does not."""
    run: Run[Any] = Run(lambda _: Score(0), options)
    best: Any = None

    def as_it_stands(seconds: float) -> Result:
        own = {"seconds": seconds, "trace": tuple(run.record.trace), "found_by": heuristic.name}
        notes = (*run.record.notes, *best.notes)
        return dataclasses.replace(best, notes=notes, claimed_bound=run.record.claimed_bound, **own)

    def take(plan: Any) -> bool:
        nonlocal best
        seconds = round(run.elapsed, 6)
        result = _score(model, plan, heuristic.name, options)
        if result.objective is None or (best is not None and result.objective >= best.objective):
            return False
        best = result
        run.record.trace.append(TracePoint(seconds, result.objective, None))
        report(as_it_stands(seconds))
        return True

    goal = {key: getattr(line, key) for key in GOAL_KEYS}
    plan = heuristic.call(line, run, take, start=None, **goal)
    unscored = Result(problem=KEY, method=heuristic.name, **outcome(run))
    try:
        if plan is not None:
            take(plan)
    except InvalidPlan as error:
        if best is None:
            raise
        run.note(str(error))
    return unscored if best is None else as_it_stands(unscored.seconds)


def _score(model: Any, plan: Any, by: str, options: Options) -> Result:
    from linebalance.modelling.scoring import score

    try:
        result, violations = score(model, plan, dataclasses.replace(options, parameters={}))
    except InputError as error:
        raise InvalidPlan(f"The plan of {by} cannot be scored: {error}") from None
    if violations:
        raise InvalidPlan(f"The model rejects the plan of {by}: {first_few(violations)}.")
    return result


def _with_goal(problem: Any, goal: Goal) -> Any:
    """A copy, so that nothing that the user's code does to it can sway another's run."""
    if isinstance(problem, Line) and goal != Goal():
        return problem.replace(available_time=None, **vars(goal))
    return problem.replace()
