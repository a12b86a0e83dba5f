"""`curve` with ``moves=True``: the best cycle time for each number of tasks that may move."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from linebalance.balancing.methods import prepare
from linebalance.balancing.question import doubts
from linebalance.benchmarks.curve_points import Point, Progress, curve_table, solve_points, title_of
from linebalance.core.balancing.checker import matching
from linebalance.core.balancing.goal import Goal, choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.moves import moves_among, refuse_no_stations
from linebalance.core.errors import InputError, counted
from linebalance.core.method import Method
from linebalance.core.numbers import plain
from linebalance.core.options import Options
from linebalance.views.studies import MovesCurve
from linebalance.views.verdicts import conditions

_ROWS_BY_DEFAULT = 16
# The share of the time for the line with any number of moves, whose bound holds for every row.
_FREE_SHARE = 0.1


def moves_curve(
    line: Line,
    stations: int | Iterable[int] | None,
    method: Method,
    options: Options,
    progress: Progress,
) -> pd.DataFrame:
    refuse_no_stations(line, "curve --moves")
    method.admit(options, (*line.constraints, "max_moves"))
    today = moves_among(line, [(task.id,) for task in line.tasks])
    count = _one_count(line, stations) or today.stations
    first = today.least(count)
    last = first + _ROWS_BY_DEFAULT - 1 if line.max_moves is None else line.max_moves
    goal = Goal(stations=count)
    free = Point(today.count, "any number of moves", line.replace(max_moves=None), goal)
    points = [
        Point(moves, counted(moves, "move"), line.replace(max_moves=moves), goal)
        for moves in range(min(first, last), min(last, today.count) + 1)
    ]
    interrupted = False
    try:
        prepare(method)
        free.solve(method, replace(options, time_limit=_FREE_SHARE * options.time_limit))
        for point in points:
            point.bound, point.infeasible = free.bound, free.infeasible
        rest = replace(options, time_limit=max(0, options.time_limit - free.seconds))
        solve_points(points, method, rest, progress)
    except KeyboardInterrupt:
        interrupted = True
    return _table(line, points, free, interrupted)


def _one_count(line: Line, stations: int | Iterable[int] | None) -> int | None:
    if stations is None:
        return line.stations
    counts = list(stations) if isinstance(stations, Iterable) else [stations]
    if len(counts) != 1:
        raise InputError("a curve of moves is for one number of stations, as in --stations 12")
    return choose_goal(line, stations=counts[0]).stations


def _table(line: Line, points: list[Point], free: Point, interrupted: bool) -> pd.DataFrame:
    enough = next((p for p in points if p.cycle_time == free.bound is not None), points[-1])
    points = [point for point in points if point.count <= enough.count]
    frame, plans = curve_table(points, "moves", interrupted)
    moved = {count: matching(line, plan.assignment).moves for count, plan in plans.items()}
    counts = [len(moved[point.count]) if point.count in moved else None for point in points]
    frame.insert(len(frame.columns) - 1, "moved", pd.array(counts, "Int64"))
    notes, stations = frame.attrs["notes"], free.goal.stations or 0
    if points[0].count:
        least = counted(points[0].count, "task")
        notes.append(f"No plan with {counted(stations, 'station')} moves fewer than {least}.")
    if enough.cycle_time == free.bound is not None:
        notes.append("More moves cannot shorten the cycle time.")
    if any(point.open for point in points):
        notes.append("Some rows are not proven, so their moves may yet buy a shorter cycle time.")
    frame.attrs |= {
        "title": f"Cycle time by tasks moved for {title_of(line)}{conditions(free.line)}",
        "stations": stations,
        "least_cycle_time": None if free.bound is None or free.infeasible else plain(free.bound),
        "moved_tasks": {str(count): tasks for count, tasks in moved.items()},
        "warnings": doubts(line),
    }
    return MovesCurve.of(frame)
