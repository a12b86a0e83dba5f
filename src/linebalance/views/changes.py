"""Today's plan beside the new one: its figures, what it breaks, and what moves."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from linebalance.balancing.result import BalanceResult
from linebalance.core.balancing.checker import Figures, completed, measure, violations
from linebalance.core.balancing.goal import Goal, cycle_is_free
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.rules.table import parts_of
from linebalance.core.balancing.task import Task
from linebalance.views.balance_summary import key_figures
from linebalance.views.stations import StationView, describe, name_today, steps_by_station
from linebalance.views.wording import counted, shortlist

UNCHANGED = "This is today's plan: 0 tasks to move."

_LISTED_STATIONS = 20


class Move(NamedTuple):
    """Both ends have today's names, but for a station that is new. `station` is the new number."""

    task: Task
    origin: str
    destination: str
    station: int


class Change(NamedTuple):
    """`before` is None, and `rows` of (figure, today, new) is empty, if today's plan is partial."""

    today: list[StationView]
    before: Figures | None
    rows: list[tuple[str, str, str]]
    moves: list[Move]
    closed: list[str]
    opened: list[str]
    faults: list[str]
    assumed: list[str]

    @property
    def complaint(self) -> str:
        return f"Today's plan is {'not valid' if self.rows else 'incomplete'}:"

    @property
    def to_move(self) -> str:
        ends = ((move.destination, str(move.station)) for move in self.moves)
        renumbered = any(old.isdigit() and old != new for old, new in ends)
        return f"{counted(len(self.moves), 'task')} to move" + ", by today's numbers" * renumbered

    @property
    def rebuilding(self) -> list[str]:
        """A sentence for the stations that close, and one for those that open."""
        kinds = {"Today's stations that close": self.closed, "Stations that are new": self.opened}
        return [
            f"{k}: {shortlist(names, _LISTED_STATIONS)}." for k, names in kinds.items() if names
        ]


def change(result: BalanceResult) -> Change | None:
    """The comparison with today's plan, which may be partial or invalid."""
    line, today = result.line, result.line.current_plan
    if today is None or result.figures is None or result.assignment is None:
        return None
    matched, moved = result.matched or [], set(result.moves or ())
    places = {
        new: f"new station {new}" if old is None else name_today(line, old)
        for new, old in enumerate(matched, 1)
    }
    moves = [
        Move(task, name_today(line, today[task.id]), places[new], new)
        for task in line.tasks
        if task.id in moved and (new := result.assignment[task.id])
    ]
    closed = [name_today(line, old) for old in sorted(set(today.values()) - set(matched))]
    opened = [str(new) for new, old in enumerate(matched, 1) if old is None]
    stations, before, faults = _today(result, today, result.figures)
    rows = []
    if before is not None:
        old, new_figures = key_figures(before), key_figures(result)
        rows = [(name, old[name], new_figures[name]) for name in old]
    assumed = [part.assumed for part in parts_of(line) if part.assumed and rows]
    return Change(
        stations,
        None if before is None else before.figures,
        rows,
        moves,
        closed,
        opened,
        faults,
        assumed,
    )


def _today(
    result: BalanceResult, today: dict[str, int], after: Figures
) -> tuple[list[StationView], BalanceResult | None, list[str]]:
    """Today's line runs at its slowest station's pace, unless a longer cycle time is given."""
    line, count = result.line, max(today.values())
    names = [name_today(line, k) for k in range(1, count + 1)] if line.station_names else []
    capped = Goal(result.goal.cycle_time)
    if len(today) < len(line.tasks):
        stations = []
        for k, steps in enumerate(steps_by_station(line, Plan(today), count)):
            load = sum((step.time + step.setup for step in steps), Fraction(0))
            stations.append(StationView(k + 1, steps, load, load, names[k] if names else ""))
        return stations, None, violations(line, Plan(today), capped)
    unasked = line.replace(minimize=None, then=None)
    plan = Plan(today, operators=(1,) * count if result.plan and result.plan.operators else None)
    plan = completed(unasked, plan, Goal(after.cycle_time))
    cycle_time = measure(unasked, plan, Goal(stations=count)).cycle_time
    if not cycle_is_free(line, result.goal):
        cycle_time = max(after.cycle_time, cycle_time)
    before = measure(unasked, plan, Goal(cycle_time))
    faults = [_under_todays_names(result, fault) for fault in violations(line, plan, capped)]
    as_today = replace(result, assignment=today, plan=plan, figures=before)
    return describe(line, plan, before, names), as_today, faults


def _under_todays_names(result: BalanceResult, fault: str) -> str:
    """The checker knows stations by number, and the planner by name."""

    def named(found: re.Match[str]) -> str:
        name = result.line.station_names.get(int(found[1]))
        return found[0] if name is None else f"{found[0]} ({name})"

    return re.sub(r"\bstation (\d+)\b", named, fault)
