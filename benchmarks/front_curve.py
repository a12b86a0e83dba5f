"""`curve` with `between`: the Pareto front of two objectives, as a table."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from linebalance.balancing.methods import prepare
from linebalance.balancing.question import doubts
from linebalance.benchmarks.curve_points import Progress, title_of
from linebalance.core.balancing.goal import Goal, choose_goal
from linebalance.core.balancing.keys import MINIMIZE
from linebalance.core.balancing.line import Line
from linebalance.core.balancing.objectives.moves import refuse_no_stations
from linebalance.core.balancing.objectives.table import objective_named
from linebalance.core.balancing.plan import Plan
from linebalance.core.errors import InputError
from linebalance.core.method import Method
from linebalance.core.numbers import plain
from linebalance.core.options import Options
from linebalance.milp.remote import check_solver
from linebalance.minimising.front import front
from linebalance.views import verdicts
from linebalance.views.studies import FrontTable


def front_curve(
    line: Line,
    goal: Goal | None,
    between: str | Iterable[str],
    method: Method,
    options: Options,
    progress: Progress,
) -> FrontTable:
    """`goal` has the call's limits. None leaves the line's own, if it has any."""
    names = _two_names(between, line.source)
    goal = goal or _own_limits(line)
    if line.max_moves is not None:
        refuse_no_stations(line, "--max-moves")
    check_solver(options.solver)
    if not line.line_types:
        prepare(method)
    found = front(line, goal, names, method, options, progress)

    columns: dict[str, Any] = {
        name: [plain(point.values[place]) for point in found.points]
        for place, name in enumerate(names)
    }
    columns.setdefault("stations", [point.figures.stations for point in found.points])
    columns["proven"] = pd.array([point.proven for point in found.points], bool)
    columns["plan"] = pd.Series([_as_given(point.plan) for point in found.points], dtype=object)

    asked = line.replace(minimize=names[0], then=names[1])
    objectives = [objective_named(name, line) for name in names]
    stopped = ["Stopped by Ctrl-C: the table holds what was known."] if found.interrupted else []
    return FrontTable.of(
        pd.DataFrame(columns),
        title=title_of(line),
        between=list(names),
        objectives=[verdicts.objective_facts(line, objective) for objective in objectives],
        terms=verdicts.limits(asked, goal) + verdicts.conditions(asked) + verdicts.kept(asked),
        complete=found.complete,
        points=len(found.points),
        seconds=round(found.seconds, 6),
        interrupted=found.interrupted,
        notes=[*found.notes, *stopped],
        warnings=doubts(asked),
    )


def _two_names(between: str | Iterable[str], source: str) -> tuple[str, str]:
    names = between.split(",") if isinstance(between, str) else between
    given = list(names) if isinstance(names, Iterable) else []
    if len(given) != 2:
        raise InputError(f"between takes two objectives, as in stations,max:risk, not {between!r}")
    key = MINIMIZE._replace(name="an objective of between")
    return key.settled(given[0], source), key.settled(given[1], source)


def _own_limits(line: Line) -> Goal:
    stated = line.cycle_time or line.stations or line.operators
    implied = line.workers or (line.available_time and line.models)
    return choose_goal(line) if stated or implied else Goal()


def _as_given(plan: Plan) -> dict[str, Any]:
    """As `check` takes it: each task's station, or with other parts, a result's keys for them."""
    parts = plan.to_dict()
    return dict(plan.assignment) if list(parts) == ["assignment"] else parts
