"""What is known for each station count, and the table of it."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import pandas as pd

from linebalance.core.balancing.checker import measure
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.numbers import plain
from linebalance.core.result import relative_gap

_NUMBERS = ("cycle_time", "bound", "gap", "efficiency")


@dataclass
class Point:
    """What is known for one station count. `granted` is the time limit of its last solve."""

    stations: int
    assignment: dict[str, int] | None = None
    cycle_time: Fraction | None = None
    bound: Fraction | None = None
    infeasible: bool = False
    seconds: float = 0.0
    granted: float = -1.0

    @property
    def status(self) -> str:
        if self.cycle_time is None:
            return "infeasible" if self.infeasible else "unknown"
        return "optimal" if self.cycle_time == self.bound else "feasible"

    @property
    def open(self) -> bool:
        return self.status in ("feasible", "unknown")


def share(points: list[Point]) -> None:
    """A station may stay empty, so a plan holds for more stations, and a bound for fewer."""
    for fewer, more in pairwise(points):
        if fewer.cycle_time is not None and (
            more.cycle_time is None or fewer.cycle_time < more.cycle_time
        ):
            more.assignment, more.cycle_time = fewer.assignment, fewer.cycle_time
    for more, fewer in pairwise(reversed(points)):
        fewer.infeasible |= more.status == "infeasible"
        if more.bound is not None and (fewer.bound is None or more.bound > fewer.bound):
            fewer.bound = more.bound


def curve_table(line: Line, points: list[Point], interrupted: bool) -> pd.DataFrame:
    work, longest = sum(line.mean_times.values(), Fraction(0)), max(line.mean_times.values())
    for point in points:
        if point.bound is None:  # the time ran out before its turn
            point.bound = max(longest, work / point.stations)
    rows = [_row(line, point) for point in points]
    highest = max((row["efficiency"] for row in rows if row["efficiency"] is not None), default=-1)
    frame = pd.DataFrame(rows).astype(dict.fromkeys(_NUMBERS, float))
    frame.insert(len(frame.columns) - 1, "most_efficient", frame["efficiency"] == highest)
    notes = ["Stopped by Ctrl-C: the table holds what was known."] if interrupted else []
    if any(point.open for point in points):
        notes.append("Some counts are not proven, so another may yet be the most efficient.")
    frame.attrs = {
        "kind": "curve",
        "title": f"Cycle time by station count for {line.name or line.source or 'one line'}",
        "unit": line.unit,
        "work": plain(work),
        "assignments": {str(p.stations): p.assignment for p in points if p.assignment},
        "interrupted": interrupted,
        "notes": notes,
    }
    return frame


def _row(line: Line, point: Point) -> dict[str, Any]:
    cycle_time, bound = point.cycle_time, None if point.status == "infeasible" else point.bound
    plan, goal = point.assignment, Goal(stations=point.stations)
    return {
        "stations": point.stations,
        "cycle_time": cycle_time,
        "bound": bound,
        "gap": None if cycle_time is None or bound is None else relative_gap(cycle_time, bound),
        "status": point.status,
        "efficiency": None if plan is None else measure(line, Plan(plan), goal).efficiency,
        "seconds": round(point.seconds, 6),
    }
