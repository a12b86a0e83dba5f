"""`curve`: the best cycle time for each station count."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from math import ceil
from typing import Any

import pandas as pd

from linebalance.balancing.methods import MethodChoice, prepare, resolve
from linebalance.balancing.solve import balance
from linebalance.benchmarks.curve_points import Point, curve_table, share
from linebalance.core.balancing.goal import choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.problem import BalanceRun, Problem
from linebalance.core.balancing.validation import station_number
from linebalance.core.errors import InputError
from linebalance.core.method import Method
from linebalance.core.options import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Options
from linebalance.core.runtime.compilation import working_time

_MOST_BY_DEFAULT = 20
# An exact method first gives every count a little time, since most need no more.
_FIRST_PASS = 0.2


def curve(
    line: Line,
    stations: Iterable[int] | None = None,
    *,
    method: MethodChoice = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    threads: int | None = None,
    solver: str = "highs",
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    progress: Callable[[str], None] | None = None,
) -> pd.DataFrame:
    """Find the shortest cycle time and the efficiency for each of several station counts.

    Parameters
    ----------
    stations
        The counts, such as ``range(2, 8)``. By default, from 2 to one more than the total time
        divided by the longest task; if those are over 20, the 20 nearest the line's own goal.
    time_limit
        Wall seconds for the whole curve. Ctrl-C ends it with what is known.
    progress
        Called with a phrase before each solve.
    method, seed, threads, solver, memory_limit
        As for `balance`.

    Returns
    -------
    pandas.DataFrame
        A row per count. ``attrs["assignments"]`` has the plans, under the counts as text.
    """
    if not isinstance(line, Line):
        raise InputError(f"a curve needs a line to balance, not {type(line).__name__}")
    settings: dict[str, Any] = {
        "seed": seed,
        "threads": threads,
        "solver": solver,
        "memory_limit": memory_limit,
    }
    chosen = resolve(method)
    chosen.admit(Options(time_limit, **settings), line.constraints)
    points = [Point(count) for count in _counts(line, stations)]
    time_limit = float(time_limit)
    deadline = working_time() + time_limit

    def visit(until: float) -> bool:
        """Share the time among the open counts. Says whether any got more than it had before."""
        tried = False
        for at, point in enumerate(points):
            seconds = max(0, until - working_time()) / max(1, sum(p.open for p in points[at:]))
            if point.open and seconds > 2 * point.granted and (not at or working_time() < deadline):
                if progress is not None:
                    progress(f"{point.stations} stations")
                try:
                    _solve(line, point, chosen, time_limit=seconds, **settings)
                finally:
                    share(points)
                point.granted, tried = seconds, True
        return tried

    interrupted = False
    try:
        prepare(chosen)
        visit(working_time() + _FIRST_PASS * time_limit if chosen.exact else deadline)
        while chosen.exact and visit(deadline):
            pass
    except KeyboardInterrupt:
        interrupted = True
    return curve_table(line, points, interrupted)


def _counts(line: Line, stations: Iterable[int] | None) -> list[int]:
    if stations is None:
        return list(_default_counts(line))
    if not isinstance(stations, Iterable) or isinstance(stations, str):
        raise InputError(f"stations must be several counts, such as range(2, 8), not {stations!r}")
    counts = sorted({station_number(count, "the number of stations") for count in stations})
    if not counts:
        raise InputError("the range of station counts is empty")
    return counts


def _default_counts(line: Line) -> range:
    """One station is left out, because it is always fully efficient."""
    work, longest = sum(line.mean_times.values()), max(line.mean_times.values())
    own = 0
    with suppress(InputError):
        goal = choose_goal(line)
        own = goal.stations or ceil(work / (goal.cycle_time or 1))
    last = max(own, min(len(line.tasks), ceil(work / (longest or 1)) + 1))
    first = max(min(2, last), min(own - _MOST_BY_DEFAULT // 2, last - _MOST_BY_DEFAULT + 1))
    return range(first, min(last + 1, first + _MOST_BY_DEFAULT))


def _solve(line: Line, point: Point, method: Method, **settings: Any) -> None:
    """Solve one count from the plan and the bound that are known for it."""
    runs: list[BalanceRun] = []

    def informed(problem: Problem, run: BalanceRun) -> None:
        runs.append(run)
        if point.bound is not None:
            run.prove(ceil(point.bound / run.unit), "an earlier solve")
        if not run.closed:
            method.load()(problem, run)

    result = balance(
        line,
        stations=point.stations,
        method=replace(method, solve=informed),
        start=point.assignment,
        **settings,
    )
    point.seconds += result.seconds
    point.infeasible = result.status == "infeasible"
    if result.figures is not None:
        point.assignment, point.cycle_time = result.assignment, result.figures.objective
    if runs and runs[0].bound is not None:
        point.bound = runs[0].bound * runs[0].unit
    if result.interrupted:
        raise KeyboardInterrupt
