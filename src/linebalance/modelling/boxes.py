"""Letting the heuristics keep a user's rows, by barring the rows' tasks from some stations.

A box gives each task its stations, such that any choice among them keeps the rows. For "b at least
two stations after a", one box is "a at 4 or earlier, and b at 6 or later".
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from linebalance.core.arrays import Flags, Ints
from linebalance.core.balancing.problem import BalanceRun, Placement
from linebalance.core.errors import InvalidPlan
from linebalance.heuristics.balancing import hoffmann
from linebalance.heuristics.balancing.local import repair
from linebalance.milp.balancing.added import Added

MOST_TASKS = 16

_STEPS_A_TASK = 3_000
_TRIES_A_TASK = 4
_MOST_DOUBLINGS = 4


def search_boxes(
    added: Added, run: BalanceRun, candidates: Sequence[Placement], tries: int
) -> None:
    """Look for a better plan in so many boxes, each around a candidate or the plan in hand."""
    problem, rng = added.problem, np.random.default_rng(run.options.seed)
    for number in range(tries):
        if run.done:
            return
        wishes = [*candidates, *[run.plan] * (run.plan is not None)]
        candidate = wishes[rng.integers(len(wishes)) if number else 0]
        assert candidate is not None
        if run.objective is not None:
            value = int(run.objective) - 1
        else:  # ever more room, so that a first plan comes quickly
            value = int(problem.judge(candidate).objective)
            value += number * (1 + number * value // 50)
        cycle, stations = problem.longest_cycle, added.stations
        if problem.stations is None:
            stations = min(stations, value)
        else:
            cycle = min(cycle, value)
        allowed = added.narrowed(cycle, stations) if stations else None
        if allowed is None and run.plan is not None:
            return
        noise = rng.normal(0, min(2, number / 4), problem.size)
        if (
            allowed is None
            or (at := _pinned(added, allowed, candidate.station + noise, cycle, rng)) is None
        ):
            continue
        boxed = added.barred(added.around(at, added.allowed[:, :stations]))
        inner = run.apart(boxed.judge)
        inner.prove(run.bound or 0, "bounds")
        steps = _STEPS_A_TASK * problem.size * 2 ** min(number // 4, _MOST_DOUBLINGS)
        seeded = inner.within(seed=int(rng.integers(2**31)))
        repair.mend_rough_plan(boxed, seeded, candidate.station, cycle, stations, steps)
        if inner.plan is None:
            hoffmann.solve(boxed, inner, hoffmann.FULL[:4] if number % 2 else hoffmann.QUICK)
        if inner.objective is not None and inner.objective <= value:
            repair.improve(boxed, seeded, steps)
        if inner.plan is not None:
            with suppress(InvalidPlan):  # it has more stations than the model
                run.offer(inner.plan, f"{inner.record.found_by}, around the added rows")


def _pinned(
    added: Added, allowed: Flags, wish: np.ndarray, cycle: int, rng: np.random.Generator
) -> Ints | None:
    """Stations near their wishes for the rows' tasks, one by one, that the bounds do not refute."""
    numbers = np.arange(allowed.shape[1])
    for task in rng.permutation(added.involved).tolist():
        options = np.flatnonzero(allowed[task])
        for station in options[np.argsort(abs(options - wish[task]))[:_TRIES_A_TASK]]:
            pinned = allowed.copy()
            pinned[task] = numbers == station
            if (left := added.narrowed(cycle, len(numbers), pinned)) is not None:
                allowed = left
                break
        else:
            return None
    return allowed.argmax(axis=1)
