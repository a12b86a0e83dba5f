"""Multi-Hoffmann from both ends (Hoffmann 1963; Fleszar and Hindi 2003).

Each station gets the fullest load that a bounded enumeration finds. That spends the short tasks
early, so the line is also filled from its far end, and from both ends to many meeting points.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from linebalance.core.arrays import Ints
from linebalance.core.balancing.admission import NOWHERE
from linebalance.core.balancing.problem import BalanceRun, Problem, Stations, closed_up
from linebalance.heuristics.balancing import filling
from linebalance.heuristics.balancing.descent import descend
from linebalance.heuristics.balancing.filling import Filler, FillStyle
from linebalance.heuristics.balancing.narrowing import with_merged_groups
from linebalance.heuristics.balancing.priority_rules import by_time, by_weight

NAME = "hoffmann"


class Setting(NamedTuple):
    """The list, `FillStyle`'s effort and bulk, and the meeting points from each end."""

    longest_first: bool
    effort: int
    bulk: float
    meetings: int


QUICK = (Setting(False, 300, 0.02, 0), Setting(True, 300, 0.3, 0))
FULL = (
    *QUICK,
    Setting(False, 2_000, 0.02, 30),
    Setting(True, 2_000, 0.3, 30),
    Setting(True, 5_000, 0.0, 30),
    Setting(False, 5_000, 0.15, 30),
    Setting(False, 30_000, 0.0, 10),
)

warm_up = filling.warm_up


@with_merged_groups
def solve(problem: Problem, run: BalanceRun, settings: tuple[Setting, ...] = FULL) -> None:
    """Try each setting on the best plan so far. Even with no time left, one plan is attempted."""
    for setting in settings:
        if run.done and (run.plan is not None or setting != settings[0]):
            return
        forward = by_time(problem) if setting.longest_first else by_weight(problem)
        backward = forward if setting.longest_first else by_weight(problem, backward=True)
        descend(problem, run, NAME, partial(_attempt, problem, run, setting, (forward, backward)))


def _attempt(
    problem: Problem,
    run: BalanceRun,
    setting: Setting,
    orders: tuple[Ints, Ints],
    cycle: int,
    stations: int,
) -> Stations | None:
    ends = []
    for backward, order in zip((False, True), orders, strict=True):
        style = FillStyle(setting.effort, setting.bulk, backward=backward)
        filler = Filler(problem, cycle, stations, order, style)
        plan = filler.empty_plan()
        must_finish = run.plan is None and setting == QUICK[0] and not backward
        if filler.extend(plan, None if must_finish else run):
            return closed_up(problem, plan)
        if run.done:
            return None
        ends.append((filler, plan))
    if problem.u_shaped:
        return None
    for (_, begun), (other, _) in zip(ends, reversed(ends), strict=True):
        met = _meet(begun, other, setting.meetings, run)
        if met is not None:
            return closed_up(problem, met)
    return None


def _meet(begun: Stations, other: Filler, meetings: int, run: BalanceRun) -> Stations | None:
    """Keep the first stations of a failed plan, and fill the rest from the other end."""
    if not meetings or begun.min() != NOWHERE:
        return None
    depth = begun if other.style.backward else other.stations - 1 - begun
    filled = int(depth[begun != NOWHERE].max(initial=-1)) + 1
    for kept in range(filled, 0, -(filled // meetings + 1)):
        if run.done:
            break
        plan = np.where(depth < kept, begun, NOWHERE)
        if other.extend(plan, run, reserved=kept):
            return plan
    return None
