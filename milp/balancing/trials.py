"""The models that ask whether a plan can be as good as a value, and what they have shown."""

import dataclasses
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf
from typing import Any

import numpy as np

from linebalance.core.balancing.problem import BalanceRun, Placement, Problem, closed_up, tidied
from linebalance.core.errors import InvalidPlan
from linebalance.core.formulation import formulation_named
from linebalance.milp.balancing.added import Added
from linebalance.milp.balancing.bisection import NARROW
from linebalance.milp.balancing.layout import Layout
from linebalance.milp.balancing.preprocessing import ModelTooLarge, lay_out, most_stations
from linebalance.milp.formulations.idle import Idle
from linebalance.milp.program import Verdict
from linebalance.milp.remote import in_child
from linebalance.milp.settings import BY_SOLVER, HIGHS

NAME, RESOLVING = "milp", "re-solving"
BY_WINDOWS = "in any better plan, the tasks would not fit the stations that they can reach"
# HiGHS seldom decides a model with more entries than this for each second that it is given.
ENTRIES_A_SECOND = 5_000
SHORTEST_TRIAL = 0.5

_BY_ENDS = "any better plan has less idle time than the line's two ends must have"
_JOBS = "linebalance.milp.balancing.jobs"
# Shares of the time left, and the most seconds that a first look may take.
_GLANCE_SHARE, _LONGEST_GLANCE, _ENDS_SHARE = 0.08, 3.0, 0.25
# A trial this far above the bound is mainly a search for a plan.
_ROOMY = 1.1
# A shorter line is solved whole as quickly as a few stations at a time.
_FEWEST_TO_RESOLVE = 6


class ModelTrials:
    """For one run. A `classic` problem's models have no variables but the base's."""

    def __init__(self, problem: Problem, run: BalanceRun, added: Added | None) -> None:
        self._problem = problem if added is None else added.confined
        self._run, self._added = run, added
        self._formulation = formulation_named(run.options.formulation)
        self._idle: dict[int, Idle] = {}
        self.classic = not problem.line.line_types
        self.given_up = False

    def open_values(self) -> tuple[int, int]:
        return self._problem.open_values(self._run)

    def refute(self, value: int, why: str) -> None:
        self._problem.refute(self._run, value, NAME, why)

    def layout(self, value: int, fixed: bool = True) -> Layout | None:
        """That of the plans as good as `value`, or None if there can be none."""
        problem, added = self._problem, self._added
        cycle, budget = problem.limits(value)
        how: dict[str, Any] = {"formulation": self._formulation, "budget": budget, "fixed": fixed}
        if added is None:
            return lay_out(problem, cycle, most_stations(problem, budget), **how)
        narrow = self._formulation.windows
        allowed = added.narrowed(cycle, budget) if narrow else added.allowed[:, :budget]
        if allowed is None:
            return None
        layout = lay_out(added.barred(allowed), cycle, budget, **how)
        return layout and dataclasses.replace(layout, added=added.rows_within(allowed))

    def decide(self, run: BalanceRun, value: int, briefly: bool = False) -> None:
        """Find a plan as good as `value`, or prove that there is none, if time allows."""
        ends_share = 0.5 if briefly else _ENDS_SHARE
        try:
            layout = self._unless_refuted(run.within(ends_share * run.remaining), value)
        except ModelTooLarge as large:
            if not briefly:
                note_too_large(run, large)
                self.given_up = True
            return
        stop, started = partial(self._settled, run, value), run.remaining
        if layout is None or stop():
            return
        slow_to_start = run.options.solver != HIGHS and started < 2 * SHORTEST_TRIAL
        if briefly and (slow_to_start or layout.entries > ENTRIES_A_SECOND * 4 * started):
            return
        roomy = self.classic and value >= _ROOMY * self.open_values()[0] and not briefly
        # What the heuristics could not reach is seldom there to be found.
        proving = self.classic and run.options.warm_start and run.plan is not None and not roomy
        verdict = self._run_job(
            run, "trial", layout, roomy, self._idle.get(value), proving, stop=stop
        )
        if verdict is None:
            self.given_up = not stop()
        elif verdict.bound == inf:
            self.refute(value, BY_SOLVER)
        # Another solver is told to end early; one that gives up at once would do so again.
        elif not (briefly or stop() or run.remaining < started / 2 or started < SHORTEST_TRIAL):
            run.note(f"The solver {run.options.solver} gave up on the MILP.")
            self.given_up = True

    def glance(self) -> None:
        """Briefly try to beat the plan in hand, which is often the best already."""
        run = self._run.within(min(_GLANCE_SHARE * self._run.remaining, _LONGEST_GLANCE))
        low, high = self.open_values()
        has_target = run.plan is not None or self._added is not None
        if has_target and low <= high and not (run.done or self.given_up):
            self.decide(run, high, briefly=True)

    def resolve(self, run: BalanceRun) -> None:
        """Squeeze the plan in hand into ever better values, a few stations at a time."""
        with suppress(ModelTooLarge):
            while run.plan is not None and not (run.done or self.given_up):
                low, high = self.open_values()
                layout = self.layout(high) if low <= high else None
                if layout is None or layout.stations < _FEWEST_TO_RESOLVE:
                    return
                wish = closed_up(layout.problem, run.plan.station)
                plan = in_child(run, f"{_JOBS}:resolve", layout, wish, hurry=self._hurry)
                if plan is None:
                    return
                with suppress(InvalidPlan):  # it fits only in rounded times
                    run.offer(tidied(layout.problem, Placement(np.array(plan))), RESOLVING)
                if self.open_values()[1] == high:
                    return
                if not run.done:
                    briefly = run.within(_GLANCE_SHARE * run.remaining)
                    self._unless_refuted(briefly, self.open_values()[1])

    def narrow_down(self, run: BalanceRun) -> None:
        """Over a wide range of cycle times, minimise from the plan in hand."""
        plan, (low, high) = run.plan, self.open_values()
        if not self._problem.minimises_cycle or plan is None or high - low < NARROW:
            return
        if run.done or self.given_up:
            return
        with suppress(ModelTooLarge):
            if layout := self.layout(int(self._problem.judge(plan).objective), fixed=False):
                start, bounded = (
                    tidied(layout.problem, plan),
                    partial(run.prove, by=NAME, why=BY_SOLVER),
                )
                if start.station.max() < layout.stations:
                    self._run_job(run, "shortest", layout, low, start, bounded=bounded)

    def share_less(self, run: BalanceRun) -> None:
        """Look for a plan as good as the run's that has fewer shared stations."""
        plan = None
        with suppress(ModelTooLarge):
            while run.plan is not None and run.plan is not plan and not run.expired:
                plan = run.plan
                shared = sum(count > 1 for count in self._problem.staffing(plan)[1])
                if shared and (layout := self.layout(int(run.objective or 0))):
                    self._run_job(run, "fewer_shared", layout, shared, stop=lambda: run.expired)

    def _unless_refuted(self, run: BalanceRun, value: int) -> Layout | None:
        """The layout of a value, or None once its windows or the line's ends rule it out."""
        layout = self.layout(value)
        if layout is None:
            self.refute(value, BY_WINDOWS)
            return None
        if "ends" not in layout.formulation.cuts:
            return layout
        idle = self._idle.get(value) or Idle.of(layout)
        if idle is None:
            return layout

        def receive(known: Idle) -> None:
            self._idle[value] = known

        receive(idle)
        if not idle.finished:
            stop, job = partial(self._settled, run, value), f"{_JOBS}:probe_ends"
            in_child(run, job, layout, idle, receive=receive, stop=stop, hurry=self._hurry)
        if self._idle[value].refuted:
            self.refute(value, _BY_ENDS)
            return None
        return layout

    def _run_job(
        self, run: BalanceRun, job: str, layout: Layout, *arguments: Any, **how: Any
    ) -> Verdict | None:
        def found(placement: Placement) -> None:
            run.offer(tidied(layout.problem, placement), NAME)

        return run_job(run, job, layout, *arguments, found=found, hurry=self._hurry, **how)

    def _hurry(self) -> bool:
        return self._run.expired

    def _settled(self, run: BalanceRun, value: int) -> bool:
        low, high = self.open_values()
        return run.done or not low <= value <= high


def run_job(
    run: BalanceRun,
    job: str,
    *arguments: Any,
    found: Callable[[Placement], object],
    bounded: Callable[[int], object] = lambda bound: None,
    stop: Callable[[], bool] | None = None,
    hurry: Callable[[], bool] | None = None,
) -> Verdict | None:
    """Solve one model in the child process. None if it could not go on."""

    def receive(message: Placement | int) -> object:
        return found(message) if isinstance(message, Placement) else bounded(message)

    verdict: Verdict | None
    verdict = in_child(run, f"{_JOBS}:{job}", *arguments, receive=receive, stop=stop, hurry=hurry)
    if verdict is not None and verdict.outcome.out_of_memory:
        run.note("The MILP stopped early, to stay within 1 GB.")
        return None
    return verdict


def note_too_large(run: BalanceRun, large: ModelTooLarge) -> None:
    run.note(f"The MILP is too large to solve within 1 GB: about {large.entries:,} coefficients.")
