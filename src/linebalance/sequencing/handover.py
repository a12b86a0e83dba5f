"""From a line and a plan that is given for it to the mix that runs on it."""

from contextlib import suppress
from math import isclose
from typing import Any

from linebalance.balancing.question import doubts
from linebalance.core.balancing.checker import Figures, measure, violations
from linebalance.core.balancing.goal import Goal, choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.errors import InputError, first_few, located
from linebalance.core.files import PathLike
from linebalance.core.sequencing.balanced import mix_from_plan
from linebalance.core.sequencing.mix import Mix
from linebalance.formats.documents.syntax import read_document
from linebalance.formats.plans.any_plan import as_plan


def mix_from_saved_plan(line: Line, path: PathLike | None, goal: Goal | None, **keys: Any) -> Mix:
    """The mix of a saved plan, or with no `path` of today's.

    A station that is over the cycle time gets a warning. Any other broken rule is an error.
    """
    if path is None and line.current_plan is None:
        cause = "--plan today needs today's stations; give the table a Station column"
        raise located(cause, line.source)
    plan = Plan(line.current_plan or {}) if path is None else as_plan(path, line)
    last = max(plan.assignment.values(), default=1)
    any_pace = Goal(stations=(goal.budget if goal else None) or last)
    if broken := violations(line, plan, any_pace):
        raise located(f"the plan is not valid: {first_few(broken)}", str(path or line.source))
    if goal is None:
        figures, warnings = _at_a_likely_pace(line, plan, _likely_goals(line, path), any_pace)
    else:
        figures, warnings = _at_the_given_pace(line, plan, goal)
    return mix_from_plan(line, figures, [*doubts(line), *warnings], **keys)


def _at_the_given_pace(line: Line, plan: Plan, goal: Goal) -> tuple[Figures, list[str]]:
    if not (over := violations(line, plan, goal)):
        return measure(line, plan, goal), []
    warning = f"the plan is sequenced as it is, though {first_few(over)}"
    return measure(line, plan, Goal(goal.cycle_time)), [warning]


def _at_a_likely_pace(
    line: Line, plan: Plan, goals: list[Goal], any_pace: Goal
) -> tuple[Figures, list[str]]:
    """That of the first goal which the plan meets, or else that of its slowest station."""
    for goal in goals:
        if not violations(line, plan, goal):
            return measure(line, plan, goal), []
    paces = [Goal(goal.cycle_time) for goal in goals if goal.cycle_time]
    over = violations(line, plan, paces[0]) if paces else []
    warning = (
        f"{first_few(over)}, so the slowest station sets the pace; "
        "give --cycle-time or --rate to launch units faster"
    )
    return measure(line, plan, any_pace), [warning] if over else []


def _likely_goals(line: Line, path: PathLike | None) -> list[Goal]:
    """The goal that a saved result was made for, and the line's own. A table records none."""
    goals = []
    if path is not None:
        with suppress(InputError):
            saved = read_document(path)
            saved = saved["balance"] if isinstance(saved.get("balance"), dict) else saved
            key = "stations" if saved.get("problem") == "salbp-2" else "cycle_time"
            goals.append(choose_goal(line, **{key: saved.get(key)}))
    with suppress(InputError):
        own = choose_goal(line)
        # A cycle time such as 100/3 has lost its last digits in the file.
        same = goals and isclose(own.cycle_time or 0, goals[0].cycle_time or -1)
        goals.insert(0 if same else len(goals), own)
    return goals
