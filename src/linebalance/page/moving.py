"""Where a task may go, by the checker's verdict on each move, and what moves between two plans."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from time import monotonic
from typing import Any

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.checker.rules import Violation, located_violations
from linebalance.page.judging import plan_of
from linebalance.page.question import Asked
from linebalance.page.requests import AboutTask, GivenPlan
from linebalance.views import changes

# In seconds. The stations that are not reached in this time get no verdict.
_PATIENCE = 0.7


def places(asked: Asked, request: AboutTask, superseded: Callable[[], bool]) -> dict[int, str]:
    """For each station, nearest first: the task "fits", it is too "full", or a rule "breaks"."""
    line, task, stations = asked.first_only, request.task, request.plan.stations
    own = next((k for k, tasks in enumerate(stations, 1) if task in tasks), 0)
    without = [[other for other in tasks if other != task] for tasks in stations]

    def broken(lists: list[list[str]]) -> list[Violation]:
        return located_violations(line, plan_of(line, GivenPlan(lists)), asked.goal)

    deadline = monotonic() + _PATIENCE
    # Some rules are checked only in a whole plan, so the plan as it is has its say too.
    anyway = {*broken(without), *(each for each in broken(stations) if _spares(each, task))}
    found = {}
    for k in sorted(request.joined, key=lambda station: abs(station - own)):
        if superseded() or monotonic() > deadline:
            break
        if 1 <= k <= len(stations):
            after = broken([*without[: k - 1], request.joined[k], *without[k:]])
            found[k] = _welcome(each for each in after if each not in anyway or k in each.stations)
    return found


def _spares(violation: Violation, task: str) -> bool:
    """Whether it is about other tasks alone."""
    return bool(violation.tasks) and task not in violation.tasks


def _welcome(caused: Iterable[Violation]) -> str:
    of_stations = [bool(violation.stations) for violation in caused]
    return "fits" if not of_stations else "full" if all(of_stations) else "breaks"


def moves(result: BalanceResult, before: GivenPlan | None) -> dict[str, Any] | None:
    """What moves from the plan `before`, or else from today's. None if either has no tasks."""
    if before is not None:
        line = result.line
        at = plan_of(line, before).assignment
        tasks = tuple(replace(t, current_station=at.get(t.id), pinned=False) for t in line.tasks)
        result = replace(result, line=line.replace(tasks=tasks, station_names={}))
    change = changes.change(result)
    if change is None:
        return None
    return {
        "sentences": [f"{change.to_move}.", *change.rebuilding],
        "rows": [[move.task.id, move.origin, move.destination] for move in change.moves],
    }
