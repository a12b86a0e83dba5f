"""A plan from the page as a result: the checker's findings, and the gap to what is proven."""

from typing import Any, NamedTuple

from linebalance.balancing.result import BalanceResult
from linebalance.checking.grading import UNSOLVED, Solved, with_bound
from linebalance.core.balancing.checker import completed
from linebalance.core.balancing.checker.rules import Violation, located_violations
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.table import figures_of, first_objective
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.validation import MAX_STATIONS, MAX_TASKS
from linebalance.core.errors import InputError
from linebalance.core.sequencing import evaluator
from linebalance.core.sequencing.mix import Mix
from linebalance.formats.plans.plan_parts import read_parts
from linebalance.page.description import is_ordered, station_lists
from linebalance.page.question import Asked
from linebalance.page.requests import GivenPlan
from linebalance.page.solving import Solve, Solves
from linebalance.sequencing.result import SequenceResult


class Judged(NamedTuple):
    """`solve` is the one that found the plan, if that was for this very question.

    `known` is the result that proves most about the question.
    """

    result: Solved
    violations: list[Violation]
    solve: Solve | None
    known: Solved | None


def judge(asked: Asked, given: GivenPlan, solves: Solves) -> Judged:
    solve, known = solves.find(given.solve), solves.strongest(asked.key)
    if solve is not None and solve.key != asked.key:
        solve = None
    found = solve and solve.result
    if found:
        result, broken = found, list[Violation]()
    elif isinstance(asked.problem, Mix):
        result, broken = _checked_sequence(asked.problem, given.sequence)
    else:
        result, broken = _checked_plan(asked, given)
    is_valid = result.figures is not None and not broken and not asked.refusal
    if is_valid and result.status != "optimal":
        result = with_bound(result, known)
    return Judged(result, broken, solve, known)


def plan_of(line: Line, given: GivenPlan) -> Plan:
    """Tasks that the line no longer has, since its table was changed, are left out."""
    _refuse_beyond_any_line(len(given.stations))
    known = line.mean_times
    stations = [tuple(task for task in tasks if task in known) for tasks in given.stations]
    assignment = {task: number for number, tasks in enumerate(stations, 1) for task in tasks}
    parts = read_parts([], given.parts, line, "")
    if is_ordered(line):
        parts["order"] = tuple(stations)
    return Plan(assignment, **parts)


def as_given(line: Line, plan: Plan) -> dict[str, Any]:
    """The form in which the page keeps a plan."""
    parts = plan.to_dict()
    assignment, order = parts.pop("assignment", {}), parts.pop("order", None)
    _refuse_beyond_any_line(max(assignment.values(), default=0))
    return {"stations": order or station_lists(line, assignment), "parts": parts}


def _refuse_beyond_any_line(station: int) -> None:
    if station > MAX_STATIONS + MAX_TASKS:
        raise InputError(f"the plan's station {station:,} is beyond any line")


def _checked_plan(asked: Asked, given: GivenPlan) -> tuple[Solved, list[Violation]]:
    line, goal = asked.first_only, asked.goal
    plan = completed(line, plan_of(line, given), goal)
    is_whole = len(plan.assignment) == len(line.tasks)
    result = BalanceResult(
        problem=first_objective(line, goal).kind,
        line=line,
        goal=goal,
        assignment=dict(plan.assignment),
        plan=plan,
        figures=figures_of(line, plan, goal) if is_whole else None,
        **UNSOLVED,
    )
    return result, located_violations(line, plan, goal)


def _checked_sequence(mix: Mix, order: list[str]) -> tuple[Solved, list[Violation]]:
    broken = list(map(Violation, evaluator.violations(mix, order)))
    result = SequenceResult(
        problem="sequencing",
        mix=mix,
        sequence=None if broken else order,
        figures=None if broken else evaluator.measure(mix, order),
        **UNSOLVED,
    )
    return result, broken
