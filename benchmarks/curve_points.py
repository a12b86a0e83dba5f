"""The points of a curve: what is known of each, and how they share a time limit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil
from pathlib import Path
from typing import Any

import pandas as pd

from linebalance.balancing.solve import checked_plan
from linebalance.core.balancing.checker import Figures
from linebalance.core.balancing.goal import Goal
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.plan import Plan
from linebalance.core.balancing.problem import BalanceRun, Placement
from linebalance.core.method import Method
from linebalance.core.options import Options
from linebalance.core.result import relative_gap
from linebalance.core.runtime.compilation import working_time
from linebalance.core.runtime.run import Run
from linebalance.minimising.question import Question
from linebalance.minimising.routes import minimise

_NUMBERS = ("cycle_time", "bound", "gap", "efficiency")
# An exact method first gives every point a little time, since most need no more.
_FIRST_PASS = 0.2

Progress = Callable[[str], None] | None


@dataclass
class Point:
    """The shortest cycle time at one count. `granted` is the time limit of its last solve."""

    count: int
    label: str
    line: Line
    goal: Goal
    placement: Placement | None = None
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

    @cached_property
    def question(self) -> Question:
        return Question.first(self.line, self.goal)

    def solve(self, method: Method, options: Options) -> None:
        """Go on from the plan and the bound that are known."""
        run = self._run(options)
        try:
            if not run.closed:
                minimise(self.question, run, method)
        finally:
            self.seconds, self.granted = self.seconds + run.elapsed, options.time_limit
            self.infeasible, self.placement = run.infeasible, run.plan
            self.cycle_time, self.bound = (
                None if value is None else value * run.unit for value in (run.objective, run.bound)
            )
        if run.record.interrupted:
            raise KeyboardInterrupt

    def checked(self) -> tuple[Plan, Figures] | None:
        """The plan in the user's terms, with the checker's figures."""
        return self.placement and checked_plan(self.question, self._run(Options()))

    def _run(self, options: Options) -> BalanceRun:
        started, question = working_time(), self.question
        run: BalanceRun = Run(question.judge, options, question.measure.unit, started=started)
        if self.placement is not None:
            run.offer(self.placement, "start")
        if self.bound is not None:
            run.prove(ceil(self.bound / run.unit), "an earlier solve")
        return run


def solve_points(points: list[Point], method: Method, options: Options, progress: Progress) -> None:
    """Share the time limit among points, each of which allows every plan of the one before."""
    deadline = working_time() + options.time_limit

    def visit(until: float) -> bool:
        """Says whether any point got more time than it had before."""
        tried = False
        for at, point in enumerate(points):
            seconds = max(0, until - working_time()) / max(1, sum(p.open for p in points[at:]))
            if point.open and seconds > 2 * point.granted and (not at or working_time() < deadline):
                if progress is not None:
                    progress(point.label)
                try:
                    point.solve(method, replace(options, time_limit=seconds))
                finally:
                    share(points)
                tried = True
        return tried

    visit(working_time() + _FIRST_PASS * options.time_limit if method.exact else deadline)
    while method.exact and visit(deadline):
        pass


def share(points: list[Point]) -> None:
    """A plan holds for every later point, and a bound for every earlier one."""
    for fewer, more in pairwise(points):
        if fewer.cycle_time is not None and (
            more.cycle_time is None or fewer.cycle_time < more.cycle_time
        ):
            more.placement, more.cycle_time = fewer.placement, fewer.cycle_time
    for more, fewer in pairwise(reversed(points)):
        fewer.infeasible |= more.status == "infeasible"
        if more.bound is not None and (fewer.bound is None or more.bound > fewer.bound):
            fewer.bound = more.bound


def curve_table(
    points: list[Point], along: str, interrupted: bool
) -> tuple[pd.DataFrame, dict[int, Plan]]:
    """The columns and `attrs` that all curves have, and the plans by count."""
    line, rows, plans = points[0].line, [], {}
    for point in points:
        plan, figures = point.checked() or (None, None)
        rows.append({along: point.count, **_row(point, figures)})
        if plan is not None:
            plans[point.count] = plan
    frame = pd.DataFrame(rows).astype(dict.fromkeys(_NUMBERS, float))
    frame.attrs = {
        "unit": line.unit,
        "assignments": {str(count): dict(plan.assignment) for count, plan in plans.items()},
        "interrupted": interrupted,
        "notes": ["Stopped by Ctrl-C: the table holds what was known."] if interrupted else [],
    }
    return frame, plans


def title_of(line: Line) -> str:
    return line.name or Path(line.source).name or "one line"


def _row(point: Point, figures: Figures | None) -> dict[str, Any]:
    line, cycle_time = point.line, point.cycle_time
    if point.bound is None:  # the time ran out before its turn
        times = [Fraction(0)] if line.has_own_times else list(line.mean_times.values())
        evenly = sum(times, Fraction(0)) / (point.goal.budget or 1)
        point.bound = max(max(times) / line.max_operators, evenly)
    bound = None if point.status == "infeasible" else point.bound
    return {
        "cycle_time": cycle_time,
        "bound": bound,
        "gap": None if cycle_time is None or bound is None else relative_gap(cycle_time, bound),
        "status": point.status,
        "efficiency": None if figures is None else _efficiency(point, figures),
        "seconds": round(point.seconds, 6),
    }


def _efficiency(point: Point, figures: Figures) -> float:
    """Operators that the plan leaves out count as idle, as empty stations do."""
    capacity = (point.goal.budget or 0) * figures.cycle_time
    return float(sum(figures.loads) / capacity) if capacity else 1.0
