"""Priority rules: list the tasks, and keep taking the first that is free and fits."""

from collections.abc import Callable

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.problem import BalanceRun, Problem, Stations
from linebalance.core.numbers import plain
from linebalance.heuristics.balancing import filling
from linebalance.heuristics.balancing.descent import descend
from linebalance.heuristics.balancing.explain import explain
from linebalance.heuristics.balancing.filling import Filler, FillStyle
from linebalance.heuristics.balancing.narrowing import with_merged_groups
from linebalance.heuristics.balancing.tables import positional_weights

# A named rule tries this many cycle times one by one; fewer on lines of over 200 tasks.
_SCANNED, _SCANNED_TASKS = 500, 100_000

warm_up = filling.warm_up


def lcr(problem: Problem, run: BalanceRun) -> None:
    """Largest candidate rule."""
    _solve(problem, run, "lcr", by_time, "time")


def kw(problem: Problem, run: BalanceRun) -> None:
    """Kilbridge and Wester's rule."""
    _solve(problem, run, "kw", by_column, "column")


def rpw(problem: Problem, run: BalanceRun) -> None:
    """Helgeson and Birnie's ranked positional weights."""
    _solve(problem, run, "rpw", by_weight, "positional weight")


def by_time(problem: Problem) -> Ints:
    return np.argsort(-problem.work, kind="stable")


def by_column(problem: Problem) -> Ints:
    """By column of the precedence diagram, then by falling time."""
    return np.lexsort((-problem.work, _columns(problem)))


def by_weight(problem: Problem, backward: bool = False) -> Ints:
    return np.argsort(-_weights(problem, backward), kind="stable")


def _columns(problem: Problem) -> Ints:
    columns: list[int] = []
    for before in problem.graph.predecessors:
        columns.append(1 + max((columns[task] for task in before), default=0))
    return np.array(columns)


def _weights(problem: Problem, backward: bool = False) -> Ints:
    """On a U-line, the larger of the two directions' (Miltenburg and Wijngaard 1994)."""
    weights = positional_weights(problem, backward)
    if problem.u_shaped and not backward:
        return np.maximum(weights, positional_weights(problem, True))
    return weights


def apply_rule(
    problem: Problem, run: BalanceRun, name: str, order: Ints, scan: int = 0
) -> Filler | None:
    """Offer a list's best plan. Returns what built it, if it became the run's."""
    built: list[tuple[Stations, Filler]] = []

    def attempt(cycle: int, stations: int) -> Stations | None:
        for look_ahead in (False, True) if problem.rules.zoned else (False,):
            filler = Filler(problem, cycle, stations, order, FillStyle(look_ahead=look_ahead))
            plan = filler.build(None if run.plan is None else run)
            if plan is not None:
                built.append((plan, filler))
                return plan
        return None

    descend(problem, run, name, attempt, scan)
    return next((filler for plan, filler in built if run.plan and plan is run.plan.station), None)


@with_merged_groups
def _solve(
    problem: Problem, run: BalanceRun, name: str, rank: Callable[[Problem], Ints], ranking: str
) -> None:
    scan = min(_SCANNED, _SCANNED_TASKS // problem.size)
    filler = apply_rule(problem, run, name, rank(problem), scan)
    if filler is not None and filler.style.look_ahead:
        run.note("To meet the station restrictions, tasks with the nearest deadlines went first.")
    if filler is not None and run.options.explain:
        keys = _columns(problem).tolist()
        if ranking != "column":
            works = problem.work if ranking == "time" else _weights(problem)
            keys = [plain(work * problem.work_unit) for work in works.tolist()]
        explain(problem, run, filler, ranking, keys)
