"""From a line and a saved balance to the mix that runs on it."""

from contextlib import suppress
from math import isclose
from typing import Any

from linebalance.balancing.question import doubts
from linebalance.core.balancing.checker import measure, violations
from linebalance.core.balancing.goal import Goal, choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.errors import InputError, first_few, located
from linebalance.core.files import PathLike
from linebalance.core.sequencing.balanced import mix_from_plan
from linebalance.core.sequencing.mix import Mix
from linebalance.formats.documents.syntax import read_document
from linebalance.formats.plans.any_plan import as_plan


def mix_from_saved_plan(line: Line, path: PathLike, goal: Goal | None, **keys: Any) -> Mix:
    """The mix of a plan that is valid for the goal given, or else for a goal that suits it."""
    plan = as_plan(path, line)
    used = Goal(stations=max(plan.assignment.values(), default=1))
    for tried in [*_likely_goals(line, path), used] if goal is None else [goal]:
        broken = violations(line, plan, tried)
        if not broken:
            return mix_from_plan(line, measure(line, plan, tried), doubts(line), **keys)
    raise located(f"the plan is not valid: {first_few(broken)}", str(path))


def _likely_goals(line: Line, path: PathLike) -> list[Goal]:
    """The goal that a saved result was made for, and the line's own. A table records none."""
    goals = []
    with suppress(InputError):
        saved = read_document(path)
        key = "cycle_time" if saved.get("problem") == "salbp-1" else "stations"
        goals.append(choose_goal(line, **{key: saved.get(key)}))
    with suppress(InputError):
        own = choose_goal(line)
        # A cycle time such as 100/3 has lost its last digits in the file.
        same = goals and isclose(own.cycle_time or 0, goals[0].cycle_time or -1)
        goals.insert(0 if same else len(goals), own)
    return goals
