"""`check`: someone else's plan against the rules, and against a proven bound."""

import dataclasses
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from linebalance.balancing.methods import MethodChoice
from linebalance.balancing.result import BalanceResult
from linebalance.checking.grading import UNSOLVED, Solved, check_result, with_bound
from linebalance.checking.result import CheckResult
from linebalance.core.balancing import checker
from linebalance.core.balancing.checker.schedules import scheduled
from linebalance.core.balancing.goal import Goal, choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import figures_of, first_objective, refuse_missing
from linebalance.core.balancing.rules.base import in_words
from linebalance.core.balancing.rules.table import parts_of
from linebalance.core.balancing.validation import MAX_STATIONS, MAX_TASKS
from linebalance.core.errors import InputError, counted
from linebalance.core.keywords import ProblemKeywords
from linebalance.core.numbers import Number, number
from linebalance.core.options import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Options
from linebalance.core.result import Result
from linebalance.core.runtime.compilation import working_time
from linebalance.core.runtime.run import TracePoint
from linebalance.core.sequencing import evaluator
from linebalance.core.sequencing.mix import Mix
from linebalance.formats.cells.sources import is_path
from linebalance.formats.documents.syntax import read_document
from linebalance.formats.plans.any_plan import as_plan, as_sequence
from linebalance.problems import settle, solver_for
from linebalance.sequencing.result import SequenceResult

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel


def check(
    problem: "Line | Mix | ConcreteModel",
    plan: Any,
    *,
    cycle_time: Number | None = None,
    stations: int | None = None,
    volume_limit: Number | None = None,
    boundaries: str | None = None,
    method: MethodChoice = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    threads: int | None = None,
    solver: str = "highs",
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    progress: Callable[[TracePoint], None] | None = None,
    **keys: Unpack[ProblemKeywords],
) -> CheckResult:
    """List every rule that a plan breaks, or give its figures and its gap to a proven bound.

    Parameters
    ----------
    problem
        A line or a mix; or a Pyomo model from one of our builders, whose rows and objective then
        judge the plan.
    plan
        A mapping of task to station, a list of each station's tasks, a list of model ids, a result,
        a table or a file.
    cycle_time, stations, volume_limit
        As for `balance`. If neither the call nor the line has a goal, a saved result's is taken.
    boundaries
        As for `sequence`.
    method, time_limit, seed, threads, solver, memory_limit, progress
        For the solve that proves the bound, which starts from the plan. An invalid plan needs none.
    **keys
        Other keys of the problem, as for `balance` or `sequence`.

    Returns
    -------
    CheckResult
        An invalid plan is a result, not an exception.
    """
    started = working_time()
    options = Options(time_limit, seed, threads, solver, memory_limit=memory_limit)
    time_limit, seed = options.time_limit, options.seed
    if any(kind.__module__.startswith("pyomo.") for kind in type(problem).__mro__):
        from linebalance.modelling.scoring import check_on_model

        asked = {"cycle_time": cycle_time, "stations": stations, "volume_limit": volume_limit}
        others = {"boundaries": boundaries, "method": None if method == "auto" else method}
        return check_on_model(problem, plan, options, {**asked, **others, **keys})
    problem = settle(problem, cycle_time, stations, volume_limit, boundaries, **keys)
    family = solver_for(problem)
    chosen = family.resolve(method)
    blank = UNSOLVED | {"method": chosen.name, "seed": seed}

    own: Solved
    if isinstance(problem, Line):
        # The verdict is on the first objective alone.
        problem = problem.replace(then=None) if problem.then else problem
        own, broken = _inspect_assignment(problem, plan, blank)
        start: Any = own.plan
        problem = settle(problem, **vars(own.goal))
    else:
        own, broken = _inspect_sequence(problem, plan, blank)
        start = own.sequence

    best = None
    if not broken:
        best = family.solve(
            problem,
            start=start,
            method=chosen,
            time_limit=max(0.0, time_limit - (working_time() - started)),
            seed=seed,
            threads=threads,
            solver=solver,
            memory_limit=memory_limit,
            progress=progress,
        )
        own = _against(own, best)
    own = dataclasses.replace(own, seconds=round(working_time() - started, 6))
    return check_result(own, broken, best)


def _inspect_assignment(
    line: Line, plan: Any, blank: dict[str, Any]
) -> tuple[BalanceResult, list[str]]:
    given = as_plan(plan, line)
    assignment = dict(given.assignment)
    goal, notes = _goal(line, plan)
    notes += _other_variant(line, plan) + _other_objective(line, goal, plan)
    refuse_missing(line, goal)
    whole = checker.completed(line, given, goal)
    for part in parts_of(line):
        if getattr(given, part.name) is None:
            notes += (f"The plan gives no {part.name}, so {part.filled}.",)
    if line.two_handed and (doubtful := scheduled(line, given, goal)[1]):
        where = f"station{'s' * (len(doubtful) > 1)} {in_words(doubtful, 'and')}"
        cause = f"There are too many schedules to try at {where}, so a shorter one may exist"
        notes += (f"{cause}; give the starts to settle it.",)
    broken = checker.violations(line, whole, goal)
    placed = all(1 <= assignment.get(t.id, 0) <= MAX_STATIONS + MAX_TASKS for t in line.tasks)
    if not placed and not broken:
        raise InputError(f"the plan's station {max(assignment.values()):,} is beyond any line")
    figures = figures_of(line, whole, goal) if placed and all(whole.operators or ()) else None
    own = BalanceResult(
        problem=first_objective(line, goal).kind,
        line=line,
        goal=goal,
        assignment=assignment,
        plan=whole,
        figures=figures,
        notes=notes,
        **blank,
    )
    return own, broken


def _inspect_sequence(
    mix: Mix, plan: Any, blank: dict[str, Any]
) -> tuple[SequenceResult, list[str]]:
    order = as_sequence(plan)
    broken = evaluator.violations(mix, order)
    made_for = _saved(plan).get("boundaries", mix.boundaries)
    note = f"The plan was made for {made_for} boundaries, and is checked for {mix.boundaries} ones."
    own = SequenceResult(
        problem="sequencing",
        mix=mix,
        sequence=None if broken else order,
        figures=None if broken else evaluator.measure(mix, order),
        notes=() if made_for == mix.boundaries else (note,),
        **blank,
    )
    return own, broken


def _goal(line: Line, plan: Any) -> tuple[Goal, tuple[str, ...]]:
    """The line's goal, or else that of a saved result, with a sentence where the two differ."""
    made_for = _saved_goal(line, plan)
    try:
        goal = choose_goal(line)
    except InputError:
        if made_for is None:
            raise
        return made_for, (f"The goal, {_spelled(made_for)}, is taken from the plan.",)
    if made_for is None or _spelled(made_for) == _spelled(goal):
        return goal, ()
    return goal, (
        f"The plan was made for {_spelled(made_for)}, and is checked for {_spelled(goal)}.",
    )


def _other_variant(line: Line, plan: Any) -> tuple[str, ...]:
    made_for = _saved(plan).get("variant")
    if made_for is None or line.variant is not None:
        return ()
    return (f"The plan was made for a variant ({made_for}), and is checked without it.",)


def _other_objective(line: Line, goal: Goal, plan: Any) -> tuple[str, ...]:
    """Stations and the cycle time follow from the goal, which has a sentence of its own."""
    made_for, checked = _saved(plan).get("minimize"), first_objective(line, goal).name
    if made_for in (None, checked, "stations", "operators", "cycle_time", "own"):
        return ()
    return (
        f"The plan was made to minimise {made_for}, and is checked for {checked}. "
        f"To judge it by the former, give --minimize {made_for}.",
    )


def _saved_goal(line: Line, plan: Any) -> Goal | None:
    if isinstance(plan, BalanceResult):
        return plan.goal
    saved = _saved(plan)
    key = {"salbp-1": "cycle_time", "salbp-2": "stations"}.get(str(saved.get("problem")))
    with suppress(InputError):
        if key == "stations" and line.max_operators > 1 and saved.get("goal_operators"):
            return choose_goal(line, operators=saved["goal_operators"])
        if key is not None and saved.get(key) is not None:
            return choose_goal(line, **{key: saved[key]})
    return None


def _spelled(goal: Goal) -> str:
    if goal == Goal():
        return "no limits"
    if goal.operators:
        return counted(goal.operators, "operator")
    if goal.stations:
        return counted(goal.stations, "station")
    return f"cycle time {number(goal.cycle_time or 0)}"


def _saved(plan: Any) -> Mapping[str, Any]:
    """The keys of a result, if the plan is one."""
    if isinstance(plan, Result):
        plan = plan.to_dict()
    elif is_path(plan) and Path(plan).suffix.lower() == ".json":
        with suppress(InputError):
            plan = read_document(plan)
    return plan if isinstance(plan, Mapping) else {}


def _against(own: Solved, best: Solved) -> Solved:
    """A valid plan's result, with the bound of the solve that started from it."""
    return dataclasses.replace(
        with_bound(own, best),
        interrupted=best.interrupted,
        notes=own.notes + best.notes,
        trace=best.trace,
        settings=best.settings,
    )
