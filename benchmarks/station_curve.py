"""`curve`: the best cycle time for each number of stations, of operators or of moves."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from math import ceil
from typing import Any, Unpack

import pandas as pd

from linebalance.balancing.methods import MethodChoice, prepare, resolve
from linebalance.balancing.question import doubts, with_keys
from linebalance.balancing.solve import admitted
from linebalance.benchmarks.curve_points import Point, curve_table, solve_points, title_of
from linebalance.benchmarks.front_curve import front_curve
from linebalance.benchmarks.moves_curve import moves_curve
from linebalance.core.balancing.goal import Goal, choose_goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.validation import station_number
from linebalance.core.errors import InputError, counted
from linebalance.core.keywords import CurveKeywords
from linebalance.core.numbers import plain
from linebalance.core.options import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Options
from linebalance.views.studies import StationCurve
from linebalance.views.verdicts import conditions

_MOST_BY_DEFAULT = 20


def curve(
    line: Line,
    stations: int | Iterable[int] | None = None,
    *,
    method: MethodChoice = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    threads: int | None = None,
    solver: str = "highs",
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
    progress: Callable[[str], None] | None = None,
    operators: int | Iterable[int] | None = None,
    moves: bool = False,
    between: str | Sequence[str] | None = None,
    **keys: Unpack[CurveKeywords],
) -> pd.DataFrame:
    """Find the shortest cycle time and the efficiency for each of several station counts.

    With `between`, find the Pareto front of two objectives instead.

    Parameters
    ----------
    stations
        The counts, such as ``range(2, 8)``. By default, from 2 to one more than the total time
        divided by the longest task; if those are over 20, the 20 nearest the line's own goal.
    operators
        Counts of operators in all. They take the stations' place on a line with `max_operators`.
    moves
        Keep one station count, by default the line's own or today's, and make a row for each
        number of tasks that may leave today's stations: up to the line's `max_moves`, or 16 rows.
    between
        Two objectives, such as ``("stations", "max:risk")``. One count of `stations` or
        `operators`, and a `cycle_time` or a `rate`, are then limits in place of the line's own.
    time_limit
        Wall seconds for the whole curve. Ctrl-C ends it with what is known.
    progress
        Called with a phrase before each solve.
    method, seed, threads, solver, memory_limit
        As for `balance`.
    **keys
        Other keys of the line, as for `balance`.

    Returns
    -------
    pandas.DataFrame
        A row per count. ``attrs["assignments"]`` has the plans, under the counts as text.
        ``attrs["plans"]`` adds the other parts that a line type has. A front has a row per point,
        with a column for each objective, ``proven`` and the ``plan``; ``attrs["complete"]`` says
        whether no point is missing.
    """
    if not isinstance(line, Line):
        raise InputError(f"a curve needs a line to balance, not {type(line).__name__}")
    if operators is not None and (moves or stations is not None):
        raise InputError(f"give operators or {'moves' if moves else 'stations'}, not both")
    if keys.get("minimize") or keys.get("then"):
        raise InputError("a curve takes its objectives as a pair, as in --between stations,cost")
    line = line.replace(then=None, minimize=None)
    chosen = resolve(method)
    options = Options(time_limit, seed, threads, solver, memory_limit=memory_limit)
    if between is not None:
        if moves:
            raise InputError("give between or moves, not both")
        most = {"stations": _one(stations, "stations"), "operators": _one(operators, "operators")}
        return front_curve(*with_keys(line, **most, **keys), between, chosen, options, progress)

    line, limits = with_keys(line, **keys)
    line = line.replace(minimize=None)  # which a variant's cost would set
    if limits is not None:
        raise InputError("this curve finds the cycle times; one is a limit only with --between")
    admitted(line, chosen, options, Goal(stations=1))
    if moves:
        return moves_curve(line, stations, chosen, options, progress)

    shared = operators is not None or (stations is None and line.max_operators > 1)
    along, given = ("operators", operators) if shared else ("stations", stations)
    points = [
        Point(count, counted(count, along[:-1]), line, choose_goal(line, **{along: count}))
        for count in _counts(line, given, along)
    ]
    interrupted = False
    try:
        if not line.line_types:
            prepare(chosen)
        solve_points(points, chosen, options, progress)
    except KeyboardInterrupt:
        interrupted = True
    return _table(line, points, along, interrupted)


def _one(given: int | Iterable[int] | None, what: str) -> Any:
    if not isinstance(given, Iterable) or isinstance(given, str):
        return given
    if len(counts := list(given)) != 1:
        raise InputError(f"for a front, give the most {what} as one number, as in --{what} 12")
    return counts[0]


def _counts(line: Line, given: int | Iterable[int] | None, along: str) -> list[int]:
    if given is None:
        return list(_default_counts(line))
    if not isinstance(given, Iterable) or isinstance(given, str):
        raise InputError(f"{along} must be several counts, such as range(2, 8), not {given!r}")
    counts = sorted({station_number(count, f"the number of {along}") for count in given})
    if not counts:
        raise InputError(f"the range of {along[:-1]} counts is empty")
    return counts


def _default_counts(line: Line) -> range:
    """One station is left out, because it is always fully efficient."""
    work, longest = sum(line.mean_times.values()), max(line.mean_times.values())
    own, most = 0, line.max_operators
    with suppress(InputError):
        goal = choose_goal(line)
        own = goal.budget or ceil(work / (goal.cycle_time or 1))
    last = max(own, min(most * len(line.tasks), ceil(most * work / (longest or 1)) + 1))
    last = min(last, len(line.workers) or last)
    first = max(min(2, last), min(own - _MOST_BY_DEFAULT // 2, last - _MOST_BY_DEFAULT + 1))
    return range(first, min(last + 1, first + _MOST_BY_DEFAULT))


def _table(line: Line, points: list[Point], along: str, interrupted: bool) -> pd.DataFrame:
    frame, plans = curve_table(points, along, interrupted)
    best = frame["efficiency"] == frame["efficiency"].max()
    frame.insert(len(frame.columns) - 1, "most_efficient", best)
    if along == "operators":
        used = (plans.get(point.count) for point in points)
        counts = [None if plan is None else max(plan.assignment.values()) for plan in used]
        frame.insert(1, "stations", pd.array(counts, "Int64"))
    if any(point.open for point in points):
        doubt = "Some counts are not proven, so another may yet be the most efficient."
        frame.attrs["notes"].append(doubt)
    frame.attrs |= {
        "along": along,
        "title": f"Cycle time by {along[:-1]} count for {title_of(line)}{conditions(line)}",
        "work": plain(sum(line.mean_times.values())),
        "plans": {str(count): plan.to_dict() for count, plan in plans.items()},
        "warnings": doubts(line),
    }
    return StationCurve.of(frame)
