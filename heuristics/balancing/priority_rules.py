"""Priority rules: list the tasks, and keep taking the first that is free and fits."""

from collections.abc import Callable
from typing import NamedTuple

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


class Ranking(NamedTuple):
    """A rule's list: what it is sorted by, and each task's value of that.

    A value that `is_work` counts the problem's units of work. With `then_longest`, the longer of
    two tasks with equal values goes first. Other ties are in the tasks' order.
    """

    name: str
    values: Callable[[Problem], Ints]
    highest_first: bool
    is_work: bool = False
    then_longest: bool = False

    def order(self, problem: Problem) -> Ints:
        values = self.values(problem) * (-1 if self.highest_first else 1)
        return np.lexsort((-problem.work, values) if self.then_longest else (values,))

    def shown(self, problem: Problem) -> list[float]:
        unit = problem.work_unit if self.is_work else 1
        return [plain(value * unit) for value in self.values(problem).tolist()]


def by_time(problem: Problem) -> Ints:
    return RANKINGS["lcr"].order(problem)


def by_weight(problem: Problem, backward: bool = False) -> Ints:
    return np.argsort(-_weights(problem, backward), kind="stable")


def _times(problem: Problem) -> Ints:
    return problem.work


def _followers(problem: Problem) -> Ints:
    """How many tasks must follow each, at once or later."""
    return np.bitwise_count(problem.graph.descendants).sum(axis=1, dtype=np.int64)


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


RANKINGS = {
    "lcr": Ranking("time", _times, highest_first=True, is_work=True),
    "kw": Ranking("column", _columns, highest_first=False, then_longest=True),
    "rpw": Ranking("positional weight", _weights, highest_first=True, is_work=True),
    "mft": Ranking("following tasks", _followers, highest_first=True),
    "fft": Ranking("following tasks", _followers, highest_first=False),
    "stt": Ranking("time", _times, highest_first=False, is_work=True),
}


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
def _solve(problem: Problem, run: BalanceRun, name: str) -> None:
    ranking, scan = RANKINGS[name], min(_SCANNED, _SCANNED_TASKS // problem.size)
    filler = apply_rule(problem, run, name, ranking.order(problem), scan)
    if filler is not None and filler.style.look_ahead:
        run.note("To meet the station restrictions, tasks with the nearest deadlines went first.")
    if filler is not None and run.options.explain:
        explain(problem, run, filler, ranking.shown(problem))
        run.record.steps[0] |= {"ranking": ranking.name, "highest_first": ranking.highest_first}


def lcr(problem: Problem, run: BalanceRun) -> None:
    """Largest candidate rule."""
    _solve(problem, run, "lcr")


def kw(problem: Problem, run: BalanceRun) -> None:
    """Kilbridge and Wester's rule."""
    _solve(problem, run, "kw")


def rpw(problem: Problem, run: BalanceRun) -> None:
    """Helgeson and Birnie's ranked positional weights."""
    _solve(problem, run, "rpw")


def mft(problem: Problem, run: BalanceRun) -> None:
    """Most following tasks."""
    _solve(problem, run, "mft")


def fft(problem: Problem, run: BalanceRun) -> None:
    """Fewest following tasks."""
    _solve(problem, run, "fft")


def stt(problem: Problem, run: BalanceRun) -> None:
    """Shortest task time."""
    _solve(problem, run, "stt")
